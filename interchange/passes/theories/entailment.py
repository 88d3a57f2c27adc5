"""The entailment that a rule base asks for when it imports a graph, as rules."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from interchange.model import meta
from interchange.model.diagnostics import Position
from interchange.model.document import Assertion, Document, FactTable, Statement, Theory
from interchange.model.formulas import Atom
from interchange.model.terms import ListTerm, Term
from interchange.model.traversal import is_ground, walk
from interchange.ontology.profile import beyond_rules
from interchange.ontology.triples import Triples, table_of
from interchange.ontology.vocabulary import FIRST, ONTOLOGY, REST, TYPE, Triple, owl, rdfs
from interchange.passes.context import Context
from interchange.passes.flat_rules import asked
from interchange.passes.theories.data_ranges import typing_rules
from interchange.passes.theories.triple_rules import (
    ON_REQUEST,
    OWL_RL,
    RDFS_HIERARCHY,
    Vocabulary,
    names_in,
    rules_for,
)

_OWL = (*OWL_RL, "owl-extras", ON_REQUEST, "owl-equal")
_RULE_FILES = {
    Theory.SIMPLE: (),
    Theory.RDF: ("rdf",),
    Theory.RDFS: ("rdf", *RDFS_HIERARCHY, "rdfs"),
    Theory.OWL_RL: _OWL,
    Theory.OWL_DIRECT: (*_OWL, "owl-direct"),
}
_ANNOTATION_PROPERTIES = (
    *map(rdfs, ("label", "comment", "seeAlso", "isDefinedBy")),
    *map(owl, ("versionInfo", "deprecated", "priorVersion")),
    *map(owl, ("backwardCompatibleWith", "incompatibleWith")),
)
_MOST_SHOWN = 3


def spell_out(document: Document, context: Context) -> Document:
    theories = [each for each in _RULE_FILES if each in document.theories]
    if not theories:
        return document
    stems = ["rdf-frames", *(stem for each in theories for stem in _RULE_FILES[each])]
    if Theory.OWL_DIRECT in theories:
        document = _without_annotations(document)
    vocabulary = _vocabulary(document)
    asks_for_cells = FIRST in vocabulary.asked or REST in vocabulary.asked
    if asks_for_cells and any(type(node) is ListTerm for node in walk(document.statements)):
        stems.append("rdf-lists")
    added: list[Assertion] = []
    if "owl-rl" in stems:
        graph = _graph(document)
        tables = (each for each in document.leaves() if _is_graph(each))
        warn_if_weaker(graph, set(), next((each.position for each in tables), None), context)
        added += typing_rules(graph)
    added += rules_for(list(dict.fromkeys(stems)), vocabulary, context.axioms)
    return replace(
        document,
        statements=(*added, *document.statements),
        theories=document.theories.difference(theories),
    )


def warn_if_weaker(
    graph: Triples, wanted: set[Term], position: Position | None, context: Context
) -> None:
    if axioms := beyond_rules(graph, wanted):
        more = f" and {len(axioms) - _MOST_SHOWN} more" if len(axioms) > _MOST_SHOWN else ""
        message = (
            "the ontology is run by the rules of OWL 2 RL, which draw only some of the "
            f"conclusions from {', '.join(axioms[:_MOST_SHOWN])}{more}"
        )
        hint = "answers that need an unnamed individual, or reasoning by cases, are missing"
        context.log.warn("weaker-entailment", message, position, hint)


def _triples_in(root: object) -> Iterator[Triple]:
    for node in walk(root):
        match node:
            case FactTable() if _is_graph(node):
                yield from node.rows()  # type: ignore[misc]
            case Atom(meta.VALUE, (subject, predicate, value)):
                yield subject, predicate, value
            case Atom(meta.MEMBER, (instance, concept)):
                yield instance, TYPE, concept


def _is_graph(statement: Statement) -> bool:
    return isinstance(statement, FactTable) and statement.signature == (meta.VALUE, 3)


def _graph(document: Document) -> Triples:
    facts = (
        each
        for each in document.leaves()
        if _is_graph(each) or (isinstance(each, Assertion) and isinstance(each.formula, Atom))
    )
    return Triples(tuple(row for row in _triples_in(tuple(facts)) if is_ground(row)))


def _vocabulary(document: Document) -> Vocabulary:
    vocabulary = Vocabulary()
    rows = list(_triples_in(document.statements))
    vocabulary.add_triples((row[1] for row in rows), (row[2] for row in rows))
    # A rule's condition can pass a name on to its conclusion, so every name counts as given.
    vocabulary.given = names_in(document.statements) | dict.fromkeys((meta.MEMBER, meta.SUBCLASS))
    vocabulary.asked = names_in(tuple(asked(document)))
    return vocabulary


def _without_annotations(document: Document) -> Document:
    """Annotations mean nothing under the direct semantics, so rules do not see them."""
    graph = _graph(document)
    kinds = map(owl, ("AnnotationProperty", "OntologyProperty"))
    hidden = {*_ANNOTATION_PROPERTIES, *(each for kind in kinds for each in graph.instances(kind))}
    headers = set(graph.instances(ONTOLOGY))

    def visible(statement: Statement) -> Sequence[Statement]:
        if not _is_graph(statement):
            return (statement,)
        rows = [r for r in _triples_in(statement) if r[1] not in hidden and r[0] not in headers]
        return (table_of(rows, statement.position),) if rows else ()

    return document.flat_map(visible)
