"""A document as SWRL's rules and triples, for both writers."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import Any

from interchange.builtins.ordering import equal, to_float
from interchange.builtins.vocabularies import SWRLB, iri_for, name_for
from interchange.formats.naming import unused
from interchange.formats.protocol import Output
from interchange.formats.swrl.linking import resolved
from interchange.formats.swrl.rules import ALWAYS, IdleRule, Rule, checked
from interchange.formats.swrl.vocabulary import DATA_RANGE, FAMILY, HOLDS, SELECT, SQWRL
from interchange.model import datatypes, meta, values
from interchange.model.diagnostics import NotExpressible, Position
from interchange.model.document import Assertion, Document, FactTable, Import, Query, Statement
from interchange.model.formulas import (
    FALSE,
    And,
    Atom,
    BuiltinAtom,
    Equal,
    Exists,
    Forall,
    Formula,
    Implies,
    conjuncts,
    head_and_body,
)
from interchange.model.terms import Iri, ListTerm, Literal, Symbol, Term, Var, word_of
from interchange.model.traversal import (
    answer_variables,
    free_variables,
    is_ground,
    substitute,
    variables,
    walk,
)
from interchange.model.values import is_number
from interchange.ontology.atoms import atom_of, triple_of, triples_of
from interchange.ontology.vocabulary import TYPE, is_reserved, rdfs
from interchange.passes.flat_rules import asked, concluded
from interchange.passes.ontology_atoms import with_ontology_facts

_MOLECULES = ((meta.VALUE, 3), (meta.MEMBER, 2))
_READ_BACK = "interchange itself reads it back as it was"


def prepared(document: Document, output: Output) -> Document:
    if FAMILY in document.families:
        return resolved(document, output.types)
    # Elsewhere conclusions do not feed an ontology, and OWL's terms are names like any other.
    document = with_ontology_facts(document, output.types)
    _refuse_mixed_numbers(document)
    _refuse_shared_names(document)
    uses_owl = any(
        is_reserved(node) and not datatypes.is_datatype(node.value)
        for node in walk(document.statements)
    )
    return replace(document, ontologies=(), reasoner="none" if uses_owl else None)


def rules_of(document: Document, output: Output) -> Iterator[tuple[Rule, Position | None]]:
    """Every statement but the imports. A fact is a rule without a body."""
    own_datatypes = declared_datatypes(document)
    for statement in document.leaves():
        place = statement.position
        if isinstance(statement, IdleRule):
            yield statement.rule, place
        elif isinstance(statement, FactTable):
            for row in statement.rows():
                yield Rule((), (_atom(Atom(statement.predicate, row), place, output),)), place
        elif not isinstance(statement, Import):
            rule = _rule(statement, own_datatypes, output)
            parts = [rule._replace(head=(atom,)) for atom in rule.head]
            are_facts = parts and all(map(is_fact, parts))
            yield from ((each, place) for each in (parts if are_facts else [rule]))


def declared_datatypes(document: Document) -> set[Term]:
    """As a class, such a name is a data range."""
    declarations = (row for row in triples_of(document) if row[1:] == (TYPE, rdfs("Datatype")))
    return {name for name, _, _ in declarations if type(name) is Iri}


def is_fact(rule: Rule) -> bool:
    plain = not rule.body and rule.name is None and not rule.annotations and rule.enabled
    return plain and len(rule.head) == 1 and isinstance(rule.head[0], Atom) and is_ground(rule.head)


def _rule(statement: Statement, own_datatypes: set[Term], output: Output) -> Rule:
    place = statement.position
    head: tuple[Formula, ...]
    if isinstance(statement, Query):
        shown = tuple(answer_variables(statement.formula, statement.ordered))
        body = conjuncts(_unquantified(statement.formula))
        head = (BuiltinAtom(SELECT, shown or (ALWAYS,)),)
    elif isinstance(statement, Assertion):
        conclusion, body = head_and_body(_unquantified(statement.formula))
        head = () if conclusion == FALSE else conjuncts(conclusion)
        if not head and not body:
            raise _refusal("a constraint without a condition", place)
    else:
        raise _refusal("this kind of statement", place)
    if isinstance(statement, Query) and not body:
        body = (Equal(ALWAYS, ALWAYS),)
    body, head = (tuple(_atom(each, place, output) for each in part) for part in (body, head))
    body = tuple(
        BuiltinAtom(DATA_RANGE, (*it.args, it.predicate))
        if isinstance(it, Atom) and len(it.args) == 1 and it.predicate in own_datatypes
        else it
        for it in body
    )
    rule = Rule(body, head, statement.name, statement.annotations)
    if fault := checked(rule)[1]:
        raise _refusal(f"this rule: {fault}", place)
    return rule


def _unquantified(formula: Formula) -> Formula:
    """Flat rules quantify only as SWRL does by itself, but may use one name for two variables."""
    taken = set(free_variables(formula))
    everywhere = set(variables(formula))

    def opened(part: Formula) -> Formula:
        match part:
            case Forall(bound, inner) | Exists(bound, inner):
                again = (each.name for each in bound if each.name in taken)
                renamed = {name: Var(unused(name, everywhere)) for name in again}
                taken.update(each.name for each in bound)
                return opened(substitute(inner, renamed))
            case And(parts):
                return And(tuple(map(opened, parts)))
            case Implies(condition, conclusion):
                return Implies(opened(condition), opened(conclusion))
        return part

    return opened(formula)


def _atom(formula: Formula, place: Position | None, output: Output) -> Formula:
    if isinstance(formula, Equal):
        formula = BuiltinAtom("equal", (formula.left, formula.right))
    if isinstance(formula, BuiltinAtom):
        if any(type(node) is ListTerm and node.rest for node in walk(formula)):
            raise _refusal("a list with a tail", place)
        return _builtin(formula, place, output)
    if not isinstance(formula, Atom):
        raise _refusal("a condition or conclusion that is not an atom", place)
    atom = _as_triple_atom(formula)
    predicate, arguments = atom.predicate, atom.args
    if type(predicate) not in (Iri, Symbol):
        raise _refusal("a predicate or attribute that is not a name", place)
    name = word_of(predicate)
    if len(arguments) not in (1, 2):
        raise _refusal(f"{name}, which has {len(arguments)} arguments and not 1 or 2", place)
    if isinstance(predicate, Iri) and (
        name_for(predicate.value) or datatypes.is_datatype(predicate.value)
    ):
        raise _refusal(f"the built-in name {name} as a predicate", place)
    if ListTerm in map(type, arguments):
        raise _refusal("a list outside a built-in", place)
    if type(arguments[0]) is Literal:
        message = "a data value stands where SWRL has an individual, which other tools may refuse"
        output.log.warn_once("nonstandard-subject", message, place, _READ_BACK)
    return atom_of(*triple_of(predicate, arguments))


def _as_triple_atom(atom: Atom) -> Atom:
    """A frame as a property atom, and a proposition as a member of the class `HOLDS`."""
    if not atom.args and atom.predicate != meta.INCONSISTENT:
        return Atom(HOLDS, (atom.predicate,))
    if atom.signature not in _MOLECULES:
        return atom
    subject, *key, value = atom.args
    return atom_of(subject, key[0] if key else TYPE, value)


def _builtin(atom: BuiltinAtom, place: Position | None, output: Output) -> BuiltinAtom:
    # Against a number, an ordering for numbers is the general one.
    general = atom.name.removeprefix("numeric_")
    if general != "not_equal" and SWRLB.iri_of(general) and any(map(is_number, atom.args)):
        atom = BuiltinAtom(general, atom.args)
    if not (SWRLB.iri_of(atom.name) or atom.name == DATA_RANGE or atom.name.startswith(SQWRL)):
        message = f"swrlb has no {atom.name}; other tools may not know <{iri_for(atom.name)}>"
        output.log.warn_once("nonstandard-builtin", message, place, _READ_BACK)
    return atom


def _refuse_mixed_numbers(document: Document) -> None:
    """SWRL matches a number by value, where other languages tell 1 from 1.0e0."""
    by_size: dict[float, dict[Literal, Position | None]] = defaultdict(dict)
    for statement in document.leaves():
        for number in filter(is_number, walk(statement)):
            by_size[to_float(number.value)].setdefault(values.canonical(number), statement.position)
    for numbers in by_size.values():
        for first, second in combinations(numbers, 2):
            if equal(first, second):
                pair = f"{values.lexical(first)} and {values.lexical(second)}"
                raise _refusal(f"{pair} as different values", numbers[second])


def _refuse_shared_names(document: Document) -> None:
    """A frame becomes an atom, so it must not meet an atom that the rule base has already."""
    origins: dict[tuple[Term, int], Any] = {}
    for statement in document.leaves():
        alone = document.with_statements((statement,))
        atoms = (*concluded(alone), *asked(alone))
        if isinstance(statement, FactTable) and statement.signature in _MOLECULES:
            atoms = tuple(Atom(statement.predicate, row) for row in statement.rows())
        for atom in (node for node in walk(atoms, (Atom,)) if isinstance(node, Atom)):
            origin = atom.signature if atom.signature in _MOLECULES else None
            if origins.setdefault(_as_triple_atom(atom).signature, origin) != origin:
                raise _refusal(
                    "a name that is used in a frame and as a predicate", statement.position
                )


def _refusal(what: str, place: Position | None) -> NotExpressible:
    return NotExpressible.by("SWRL", what, place)
