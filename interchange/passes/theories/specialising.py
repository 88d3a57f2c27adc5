"""The entailment rules for one ontology, over its own classes and properties: `B(X) :- A(X)`.

People can read those, and any format can say them. They give the same facts about individuals,
provided that no rule concludes or asks anything about the schema itself.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from interchange.model import datatypes, meta
from interchange.model.document import Assertion, Document, FactTable, Statement
from interchange.model.formulas import Atom, Formula, Implies, head_and_body
from interchange.model.namespaces import META, OURS, OWL
from interchange.model.terms import Blank, Iri, Symbol, Term, Var
from interchange.model.traversal import rewrite, substitute, variables, walk
from interchange.ontology.atoms import atom_of, triple_of, triples_of
from interchange.ontology.vocabulary import (
    DIFFERENT_FROM,
    DOMAIN,
    NOTHING,
    RANGE,
    SAME_AS,
    SUBCLASS,
    SUBPROPERTY,
    THING,
    TYPE,
    is_reserved,
    owl,
    rdfs,
)
from interchange.passes.context import Context
from interchange.passes.flat_rules import asked, concluded
from interchange.passes.theories.triple_rules import triple
from interchange.passes.theories.unfolding import Unfolder

_OF_INDIVIDUALS = frozenset(
    (SAME_AS, DIFFERENT_FROM, THING, NOTHING, owl("NamedIndividual"))
) | frozenset(map(rdfs, ("label", "comment", "seeAlso")))
# What follows from these alone follows for each individual anyway, a step at a time.
_HIERARCHY = (SUBCLASS, SUBPROPERTY, DOMAIN, RANGE, TYPE)
_CHARACTERISTIC = re.compile(re.escape(OWL) + r"\w+Property")
_MOST_ROUNDS = 40
_LETTERS = "XYZUVW"


def specialised(
    document: Document, rules: Sequence[Assertion], context: Context
) -> Document | None:
    """The document with what `rules` come to for its schema; None if they must stay general."""
    schema = [atom for row in triples_of(document) if _is_schema(atom := triple(*row))]
    if _meddles(document, schema):
        return None
    about_schema = [each for each in rules if _is_known(head_and_body(each.formula)[0])]
    closure, steps = Unfolder(_is_known), Unfolder(_is_known)
    for atom in schema:
        closure.add(atom)
        steps.add(atom)
    if not closure.saturate(about_schema, _MOST_ROUNDS):
        return None
    for each in (each for each in about_schema if not _is_implied(each)):
        for case in closure.unfolded(each):
            steps.add(case.formula)
    others = (each for each in rules if each not in about_schema)
    instances = [instance for each in others for instance in steps.unfolded(each)]

    own_datatypes = {it.args[0] for it in schema if it.args[1:] == (TYPE, rdfs("Datatype"))}

    def made_up(term: Term) -> Term:
        return context.names.auxiliary("unnamed" if type(term) is Blank else term, key=term)

    def plain(node: Any) -> Any:
        match node:
            case Atom(meta.VALUE, (subject, predicate, value)):
                name = made_up(predicate) if type(predicate) is Blank else predicate
                return plain(atom_of(subject, name, value))
            case Atom(predicate, (member, Blank() as concept)) if predicate == TYPE:
                return Atom(made_up(concept), (member,))
            case Atom(predicate, (_,) as members) if (
                _is_datatype(predicate) or predicate in own_datatypes
            ):
                return Atom(made_up(predicate), members)
        return node

    def restated(statement: Statement) -> Iterable[Statement]:
        is_typing = isinstance(statement, FactTable) and statement.signature == (TYPE, 2)
        parts = statement.assertions() if is_typing else (statement,)  # type: ignore[attr-defined]
        return (rewrite(each, plain) for each in parts)

    added = [rewrite(each, plain) for each in _for_each_name(instances, document)]
    document = document.flat_map(restated)
    return document.with_statements((*document.statements, *_useful(added, document)))


def _is_datatype(term: Term) -> bool:
    return type(term) is Iri and datatypes.is_datatype(term.value)


def _is_schema(atom: Atom) -> bool:
    _, predicate, value = atom.args
    name = value if predicate == TYPE else predicate
    return is_reserved(name) and name not in _OF_INDIVIDUALS and not _is_datatype(name)


def _is_known(formula: Formula) -> bool:
    match formula:
        case Atom(meta.VALUE):
            return _is_schema(formula)
        case Atom(Iri(name)):
            return name.startswith(META)
    return False


def _is_implied(statement: Assertion) -> bool:
    head, body = head_and_body(statement.formula)
    is_triple = isinstance(head, Atom) and head.predicate == meta.VALUE
    return is_triple and all(
        isinstance(each, Atom) and each.predicate == meta.VALUE and each.args[1] in _HIERARCHY
        for each in body
    )


def _meddles(document: Document, schema: list[Atom]) -> bool:
    """Whether rules or axioms treat the schema as data."""
    rules = document.with_statements(
        each for each in document.leaves() if type(getattr(each, "formula", None)) is Implies
    )
    for atom in (*asked(document), *concluded(rules)):
        if isinstance(atom, Atom) and len(atom.args) in (1, 2):
            row = triple(*triple_of(atom.predicate, atom.args))
            if _is_schema(row) or (row.args[1] == TYPE and type(row.args[2]) is Var):
                return True
    atoms = (*asked(document), *concluded(document))
    predicates = {each.predicate for each in atoms if isinstance(each, Atom)}
    named = {term for atom in schema for term in atom.args[::2] if type(term) is not Blank}
    equated = {end for row in triples_of(document) if row[1] == SAME_AS for end in row[::2]}
    standard = {TYPE, *(atom.args[1] for atom in schema)}
    classes = {it for atom in schema if atom.args[1] in _HIERARCHY[:4] for it in atom.args[::2]}
    makes_axioms = any(_CHARACTERISTIC.fullmatch(it.value) for it in classes if type(it) is Iri)
    is_punned = bool((predicates | classes) & equated or named & standard)
    return meta.VALUE in predicates or makes_axioms or is_punned


def _for_each_name(rules: list[Assertion], document: Document) -> Iterator[Assertion]:
    """Equality's rules hold for any class and property, so there is one for each."""
    rows = [node.args for node in walk(tuple(rules)) if type(node) is Atom]
    for atom in concluded(document):
        if isinstance(atom, Atom) and len(atom.args) in (1, 2):
            rows.append(triple_of(atom.predicate, atom.args))
    rows += (row for row in triples_of(document) if row[1] == TYPE and type(row[2]) is Blank)
    names = dict.fromkeys(
        (predicate, value if predicate == TYPE else None)
        for subject, predicate, value in rows
        if type(value if predicate == TYPE else predicate) in (Iri, Symbol, Blank)
        if not _is_schema(triple(subject, predicate, value))
    )
    for each in rules:
        head, body = head_and_body(each.formula)
        if not isinstance(head, Atom) or type(key := head.args[1]) is not Var:
            yield each
        elif isinstance(general := body[-1], Atom) and general.args[1] == key:
            for predicate, concept in names:
                bindings = {key.name: predicate}
                if concept and isinstance(value := head.args[2], Var) and value == general.args[2]:
                    yield substitute(each, bindings | {value.name: concept})
                elif not concept:
                    yield substitute(each, bindings)


def _useful(rules: list[Assertion], document: Document) -> list[Assertion]:
    """Without repeats, tautologies, and rules about a standard or made-up class that is empty."""
    kept: dict[Assertion, tuple[Formula, list[Term]]] = {}
    for each in map(_with_short_names, rules):
        head, body = head_and_body(each.formula)
        if head not in body:
            kept[each] = head, [it.predicate for it in body if isinstance(it, Atom)]
    filled = {each.predicate for each in concluded(document) if isinstance(each, Atom)}
    live: set[Assertion] = set()
    while ready := [
        each
        for each, (_, needs) in kept.items()
        if each not in live and all(name in filled or not _is_closed(name) for name in needs)
    ]:
        live.update(ready)
        heads = (kept[each][0] for each in ready)
        filled.update(head.predicate for head in heads if isinstance(head, Atom))
    return [each for each in kept if each in live]


def _is_closed(name: Term) -> bool:
    return is_reserved(name) or (type(name) is Iri and name.value.startswith(OURS))


def _with_short_names(statement: Assertion) -> Assertion:
    names = variables(statement.formula)
    short = (f"{_LETTERS[at % 6]}{at // 6 or ''}" for at in range(len(names)))
    return substitute(statement, dict(zip(names, map(Var, short), strict=True)))
