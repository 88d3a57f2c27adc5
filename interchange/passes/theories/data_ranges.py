"""OWL's data ranges as conditions on a value."""

from collections.abc import Iterator

from interchange.model import datatypes
from interchange.model.diagnostics import InvalidInput, Position
from interchange.model.document import Assertion
from interchange.model.formulas import And, BuiltinAtom, Formula, Implies, Naf, conjoin, disjoin
from interchange.model.namespaces import RDF, XSD
from interchange.model.terms import Blank, Call, Iri, Literal, Term, Var
from interchange.ontology.triples import Triples
from interchange.ontology.vocabulary import TYPE, owl, rdfs
from interchange.passes.theories.triple_rules import triple

_ON_VALUE = {
    XSD + "minInclusive": "greater_equal",
    XSD + "minExclusive": "greater",
    XSD + "maxInclusive": "less_equal",
    XSD + "maxExclusive": "less",
    RDF + "langRange": "matches_language_range",
}
_ON_LENGTH = {
    XSD + "length": "equal",
    XSD + "minLength": "greater_equal",
    XSD + "maxLength": "less_equal",
}
_FILLERS = tuple(map(owl, ("someValuesFrom", "onDataRange")))
_KINDS = (rdfs("Datatype"), owl("DataRange"))


def is_defined(range: Term, graph: Triples) -> bool:
    """Whether the graph says what this data range holds."""
    declared = any(kind in _KINDS for kind in graph.objects(range, TYPE))
    described = type(range) is Blank or bool(graph.objects(range, owl("equivalentClass")))
    return (declared and described) or bool(graph.objects(range, owl("onDatatype")))


def typing_rules(graph: Triples) -> Iterator[Assertion]:
    """Rules that put values into the defined data ranges that restrictions ask about."""
    value = Var("V")
    for restriction, _, range in (row for each in _FILLERS for row in graph.having(each)):
        if is_defined(range, graph):
            for property in graph.objects(restriction, owl("onProperty")):
                body = triple(Var("X"), property, value), condition(value, range, graph, None)
                yield Assertion(Implies(And(body), triple(value, TYPE, range)))


def condition(value: Term, range: Term, graph: Triples, position: Position | None) -> Formula:
    def fault(what: str) -> InvalidInput:
        hint = "use a datatype, its facets, or a union, intersection, complement or enumeration"
        return InvalidInput.of("data-range", f"a data range {what}", position, hint)

    def items(head: Term) -> list[Term]:
        if (cells := graph.cells(head)) is None:
            raise fault("has a broken list")
        return list(cells.values())

    def facets(head: Term) -> Iterator[Formula]:
        for _, facet, bound in (row for each in items(head) for row in graph.about(each)):
            name = facet.value if isinstance(facet, Iri) else ""
            if name in _ON_VALUE:
                yield BuiltinAtom(_ON_VALUE[name], (value, bound))
            elif name in _ON_LENGTH:
                yield BuiltinAtom(_ON_LENGTH[name], (Call("string_length", (value,)), bound))
            elif name == XSD + "pattern" and isinstance(bound, Literal):
                whole = Literal(f"^({bound.value})$", datatypes.STRING)
                yield BuiltinAtom("matches", (value, whole))
            elif facet != TYPE:
                raise fault(f"has the facet {name}, which is not supported")

    def within(range: Term, enclosing: tuple[Term, ...]) -> Formula:
        if range in enclosing:
            raise fault("is defined by itself")
        path = (*enclosing, range)
        if base := graph.object(range, owl("onDatatype")):
            heads = graph.objects(range, owl("withRestrictions"))
            return conjoin([within(base, path), *(each for h in heads for each in facets(h))])
        if head := graph.object(range, owl("oneOf")):
            return disjoin(BuiltinAtom("equal", (value, each)) for each in items(head))
        for name, join in (("unionOf", disjoin), ("intersectionOf", conjoin)):
            if head := graph.object(range, owl(name)):
                return join(within(each, path) for each in items(head))
        if other := graph.object(range, owl("datatypeComplementOf")):
            return conjoin([within(rdfs("Literal"), path), Naf(within(other, path))])
        if definition := graph.object(range, owl("equivalentClass")):
            return within(definition, path)
        if type(range) is not Iri:
            raise fault("has no definition")
        return BuiltinAtom("has_datatype", (value, range))

    return within(range, ())
