"""Finding the axioms from which rules such as OWL 2 RL's cannot draw every conclusion."""

from collections.abc import Iterator

from interchange.model.namespaces import local_name
from interchange.model.terms import Blank, Iri, Literal, Term
from interchange.ontology.triples import Triples
from interchange.ontology.vocabulary import DOMAIN, RANGE, SUBCLASS, TYPE, owl, rdfs

_CARDINALITIES = ("cardinality", "qualifiedCardinality")
_MAXIMA = tuple(map(owl, ("maxCardinality", "maxQualifiedCardinality")))
_MINIMA = tuple(map(owl, ("minCardinality", "minQualifiedCardinality")))
# A rule cannot conclude that something exists, or that one of several things holds.
_NOT_CONCLUDED = (
    *map(owl, ("someValuesFrom", "unionOf", "oneOf", "disjointUnionOf", *_CARDINALITIES)),
    *_MINIMA,
)
# Nor can it find out that something is absent.
_NOT_RECOGNISED = (*map(owl, ("allValuesFrom", "complementOf", *_CARDINALITIES)), *_MAXIMA)
_FILLERS = tuple(map(owl, ("someValuesFrom", "allValuesFrom")))
_OPERANDS = tuple(map(owl, ("intersectionOf", "unionOf")))


def beyond_rules(graph: Triples, asked: set[Term]) -> list[str]:
    """Each such axiom, as its construct and what it is about. `asked` are classes to recognise."""
    found: list[str] = []
    for owner, expression, concluded in _uses(graph, asked):
        where = f" on {local_name(owner.value)}" if isinstance(owner, Iri) else ""
        found += [f"owl:{name}{where}" for name in _faults(graph, expression, concluded, set())]
    return list(dict.fromkeys(found))


def _uses(graph: Triples, asked: set[Term]) -> Iterator[tuple[Term, Term, bool]]:
    """Each class expression with its owner, and whether membership in it is concluded."""
    for property in (SUBCLASS, DOMAIN, RANGE, TYPE):
        yield from ((s, o, True) for s, _, o in graph.having(property) if type(o) is Blank)
    yield from ((o, s, False) for s, _, o in graph.having(SUBCLASS) if type(s) is Blank)
    yield from ((each, each, False) for each in asked if type(each) is Blank)
    definitions: list[tuple[Term, Term]] = [
        (s, o) for s, _, o in graph.having(owl("equivalentClass")) if type(o) is Blank
    ]
    for property in (*_OPERANDS, owl("oneOf"), owl("complementOf"), owl("disjointUnionOf")):
        definitions += [(s, s) for s, _, _ in graph.having(property) if type(s) is not Blank]
    for owner, expression in definitions:
        yield owner, expression, True
        yield owner, expression, False


def _faults(graph: Triples, expression: Term, concluded: bool, seen: set[Term]) -> Iterator[str]:
    if expression in seen or rdfs("Datatype") in graph.objects(expression, TYPE):
        return
    seen.add(expression)
    for construct in _NOT_CONCLUDED if concluded else _NOT_RECOGNISED:
        if graph.objects(expression, construct):
            yield local_name(construct.value)
    for construct in _MAXIMA if concluded else _MINIMA:
        bound = graph.object(expression, construct)
        if isinstance(bound, Literal) and bound.value not in (0, 1):
            yield local_name(construct.value)
    parts = [part for property in _FILLERS for part in graph.objects(expression, property)]
    for head in (each for property in _OPERANDS for each in graph.objects(expression, property)):
        parts += (graph.cells(head) or {}).values()
    for part in parts:
        if type(part) is Blank:
            yield from _faults(graph, part, concluded, seen)
