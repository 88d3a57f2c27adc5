"""SWRL's reading of atoms as triples, with the OWL 2 RL rules that the ontology calls for.

The user's rules stay as they are. Added rules, which have no position, carry their conclusions
to the triples, and the triples to their conditions.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from interchange.builtins import lists
from interchange.model import datatypes, meta
from interchange.model.diagnostics import Position
from interchange.model.document import Assertion, Document, FactTable, Query, Statement, Theory
from interchange.model.formulas import (
    Atom,
    BuiltinAtom,
    Formula,
    Implies,
    conjoin,
    conjuncts,
    head_and_body,
    rule,
)
from interchange.model.namespaces import AUXILIARY, META
from interchange.model.program import Signature
from interchange.model.terms import Iri, ListTerm, Literal, Symbol, Term, Var
from interchange.model.traversal import rewrite, walk
from interchange.model.values import is_number
from interchange.ontology.atoms import tables_of, triple_of, triples_of
from interchange.ontology.reasoners import rdfs_is_complete
from interchange.ontology.triples import Triples, table_of
from interchange.ontology.vocabulary import (
    DOMAIN,
    RANGE,
    SUBCLASS,
    SUBPROPERTY,
    THING,
    TYPE,
    Triple,
    is_reserved,
    owl,
    rdfs,
)
from interchange.passes.context import Context
from interchange.passes.flat_rules import asked, concluded
from interchange.passes.theories import data_ranges
from interchange.passes.theories.entailment import warn_if_weaker
from interchange.passes.theories.specialising import specialised
from interchange.passes.theories.triple_rules import (
    ON_REQUEST,
    OWL_RL,
    RDFS_HIERARCHY,
    Vocabulary,
    names_in,
    rules_for,
    triple,
)

_ARGUMENTS = (Var("X"), Var("Y"))
_RDFS_AXIOMS = (SUBCLASS, SUBPROPERTY, DOMAIN, RANGE)
_LIST_BUILTINS = frozenset(entry.name for entry in lists.ENTRIES)
_INDIVIDUALS = (THING, owl("NamedIndividual"))
_INEXACT = (datatypes.FLOAT, datatypes.DOUBLE)


def spell_out(document: Document, context: Context) -> Document:
    if Theory.SWRL not in document.theories:
        return document
    document = replace(
        document,
        statements=(*tables_of(_given(document, context), None), *document.statements),
        theories=document.theories - {Theory.SWRL},
    )
    document = _with_molecules(document, context)
    schema = _schema(document)
    document = _with_data_conditions(document, schema, context)
    nodes = walk(tuple(each for each in document.leaves() if not isinstance(each, FactTable)))
    if any(type(node) is BuiltinAtom and node.name in _LIST_BUILTINS for node in nodes):
        document = document.flat_map(lambda each: (_with_lists(each, schema),))
    conclusions, conditions = tuple(concluded(document)), tuple(asked(document))
    added = _entailment(document, conclusions, conditions, schema, context)
    if added and not context.executing and (plain := specialised(document, added, context)):
        return plain
    used = {each.predicate for each in (*conclusions, *conditions) if isinstance(each, Atom)}
    if added or used & {meta.VALUE, TYPE}:
        wanted = _signatures(conditions)
        if not context.executing:  # the output may be asked anything
            wanted |= _signatures(it for it in conclusions if _is_users(it)) | _declared(
                schema, conclusions
            )
        added += _bridges(_signatures(conclusions), wanted)
    return document.with_statements((*added, *document.statements))


def atoms_as_triples(document: Document, context: Context) -> Document:
    """For a target with frames, where a name cannot be both a predicate and an individual."""
    atoms = [node for node in walk(document.statements) if type(node) in (Atom, FactTable)]
    arguments = names_in(tuple(it.args if type(it) is Atom else it.distinct_terms for it in atoms))
    if not any(each.predicate in arguments for each in atoms):
        return document

    def restated(statement: Statement) -> Iterator[Statement]:
        match found := rewrite(statement, _as_triple):
            case Assertion(Implies(condition, conclusion)) if condition == conclusion:
                pass  # it only carried an atom to its triple
            case _:
                yield found

    return document.flat_map(restated)


def _as_triple(node: Any) -> Any:
    if type(node) is Atom and node.positional and _is_triple(*node.signature):
        return triple(*triple_of(node.predicate, node.args))
    if type(node) is FactTable and _is_triple(*node.signature):
        return table_of([triple_of(node.predicate, row) for row in node.rows()], node.position)
    return node


def _given(document: Document, context: Context) -> Iterator[Triple]:
    yield from context.triples()
    if document.reasoner == "dl":
        for name, members in context.types.individuals.items():
            if not is_reserved(Iri(name)):
                yield from ((member, TYPE, Iri(name)) for member in members)


def _with_molecules(document: Document, context: Context) -> Document:
    """Where RIF's or WSML's rules or queries meet SWRL, membership is `rdf:type`."""
    concluding = {each.predicate for each in concluded(document) if isinstance(each, Atom)}
    used = {each.predicate for each in asked(document)}
    # In SWRL's own conclusions these are properties like any other.
    is_mixed = document.theories & {Theory.RIF, Theory.WSML}
    used = (used | concluding if is_mixed else used - concluding) & {meta.MEMBER, meta.SUBCLASS}
    links = (each for each in context.axioms("rdf-frames") if not used.isdisjoint(walk(each)))
    return document.with_statements((*document.statements, *links)) if used else document


def _is_triple(predicate: Term, arity: int) -> bool:
    ours = type(predicate) is Iri and predicate.value.startswith((AUXILIARY, META))
    return arity in (1, 2) and type(predicate) in (Iri, Symbol) and not ours


def _signatures(formulas: Iterable[Formula]) -> dict[Signature, None]:
    found = (each.signature for each in formulas if type(each) is Atom and each.positional)
    return dict.fromkeys(each for each in found if _is_triple(*each))


def _is_users(formula: Formula) -> bool:
    return isinstance(formula, Atom) and not is_reserved(formula.predicate)


def _declared(schema: Triples, conclusions: Iterable[Formula]) -> dict[Signature, None]:
    """Whatever the axioms name. They do not always say whether it is a class or a property."""
    names = [term for row in schema.rows if is_reserved(row[1]) for term in row[::2]]
    names += names_in(tuple(each for each in conclusions if not _is_users(each)))
    individuals = {subject for subject, _, kind in schema.having(TYPE) if kind in _INDIVIDUALS}
    atoms = (Atom(it, _ARGUMENTS[:n]) for it in names if it not in individuals for n in (1, 2))
    return _signatures(filter(_is_users, atoms))


def _schema(document: Document) -> Triples:
    """The given triples that use the standard vocabularies."""
    standard = document.with_statements(
        each
        for each in document.leaves()
        if not isinstance(each, FactTable)
        or each.predicate == meta.VALUE
        or is_reserved(each.predicate)
    )
    return Triples(tuple(triples_of(standard)))


def _entailment(
    document: Document,
    conclusions: tuple[Formula, ...],
    conditions: tuple[Atom, ...],
    schema: Triples,
    context: Context,
) -> list[Assertion]:
    if document.reasoner == "none":
        return []
    tables = tuple(each for each in document.leaves() if isinstance(each, FactTable))
    vocabulary = Vocabulary(names_in((tables, conclusions, TYPE)), names_in(conditions))
    for predicate, arity in _signatures(conclusions):
        (vocabulary.classes if arity == 1 else vocabulary.properties)[predicate] = None
    for table in tables:
        if table.signature == (meta.VALUE, 3):
            vocabulary.add_triples(*table.columns[1:])
    needs_owl = not rdfs_is_complete(vocabulary.given) or any(map(is_reserved, vocabulary.asked))
    if document.reasoner == "rdfs" or not needs_owl:
        if not any(each in vocabulary.given for each in _RDFS_AXIOMS):
            return []
        return rules_for(RDFS_HIERARCHY, vocabulary, context.axioms)
    warn_if_weaker(schema, set(vocabulary.asked), _place_of_ontology(document), context)
    stems = (*OWL_RL, "owl-same", "owl-extras", ON_REQUEST)
    return [*data_ranges.typing_rules(schema), *rules_for(stems, vocabulary, context.axioms)]


def _place_of_ontology(document: Document) -> Position | None:
    tables = (each for each in document.leaves() if isinstance(each, FactTable))
    return next((each.position for each in tables if each.position), None)


def _bridges(outward: Iterable[Signature], inward: Iterable[Signature]) -> Iterator[Assertion]:
    for atom in (Atom(predicate, _ARGUMENTS[:arity]) for predicate, arity in outward):
        yield Assertion(Implies(atom, _as_triple(atom)))
    for atom in (Atom(predicate, _ARGUMENTS[:arity]) for predicate, arity in inward):
        yield Assertion(Implies(_as_triple(atom), atom))


def _with_data_conditions(document: Document, schema: Triples, context: Context) -> Document:
    """Spell out defined data ranges, and compare a number in a condition by its value."""
    own_datatypes = set(schema.instances(rdfs("Datatype")))
    mixed_numbers = any(
        type(node) is Literal and node.datatype in _INEXACT for node in walk(document.statements)
    )

    def spelled(part: Formula, position: Position | None) -> Formula:
        match part:
            case Atom(range, (value,)) if range in own_datatypes:
                return data_ranges.condition(value, range, schema, position)
            case BuiltinAtom("has_datatype", (value, range)) if type(range) is not Var:
                return data_ranges.condition(value, range, schema, position)
            case Atom(_, (subject, Literal() as number)) if mixed_numbers and is_number(number):
                found = context.names.variable()
                atom = replace(part, args=(subject, found))
                return conjoin([atom, BuiltinAtom("equal", (found, number))])
        return part

    def rewritten(statement: Statement) -> Iterator[Statement]:
        place = statement.position
        if isinstance(statement, Query):
            parts = (spelled(each, place) for each in conjuncts(statement.formula))
            yield replace(statement, formula=conjoin(parts))
        elif isinstance(statement, Assertion) and isinstance(statement.formula, Implies):
            head, body = head_and_body(statement.formula)
            yield replace(statement, formula=rule(head, (spelled(each, place) for each in body)))
        else:
            yield statement

    return document.flat_map(rewritten)


def _with_lists(statement: Statement, schema: Triples) -> Statement:
    """The RDF lists that are values of the user's properties, as lists that built-ins take."""

    def listed(term: Term, enclosing: tuple[Term, ...] = ()) -> Term:
        cells = None if term in enclosing else schema.cells(term)
        if cells is None:
            return term
        return ListTerm(tuple(listed(each, (*enclosing, term)) for each in cells.values()))

    match statement:
        case FactTable(predicate, (subjects, values)) if not is_reserved(predicate):
            return replace(statement, columns=(subjects, list(map(listed, values))))
        case Assertion(Atom(predicate, (subject, value))) if not is_reserved(predicate):
            return replace(statement, formula=Atom(predicate, (subject, listed(value))))
    return statement
