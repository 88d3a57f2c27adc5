"""Class expressions and data ranges in the Manchester syntax, as the triples that define them."""

from collections.abc import Callable, Sequence
from itertools import count

from interchange.formats.swrl.text_terms import TermReader
from interchange.formats.swrl.vocabulary import ShortName
from interchange.model import datatypes
from interchange.model.namespaces import RDF, XSD
from interchange.model.terms import Blank, Iri, Literal, Term
from interchange.ontology.vocabulary import FIRST, NIL, REST, TYPE, Triple, owl, rdfs

FACETS = {
    "<": XSD + "maxExclusive",
    "<=": XSD + "maxInclusive",
    ">": XSD + "minExclusive",
    ">=": XSD + "minInclusive",
    **{name: XSD + name for name in ("length", "minLength", "maxLength", "pattern")},
    "langRange": RDF + "langRange",
}
QUANTIFIERS = {"some": owl("someValuesFrom"), "only": owl("allValuesFrom")}
BOUNDS = {
    "min": (owl("minCardinality"), owl("minQualifiedCardinality")),
    "max": (owl("maxCardinality"), owl("maxQualifiedCardinality")),
    "exactly": (owl("cardinality"), owl("qualifiedCardinality")),
}


class ExpressionReader:
    def __init__(self, tokens: TermReader) -> None:
        self._tokens = tokens
        self._numbers = count(1)
        self._data_ranges: set[Term] = set()
        self.triples: list[Triple] = []

    def is_data(self, expression: Term) -> bool:
        is_datatype = isinstance(expression, Iri) and datatypes.is_datatype(expression.value)
        return is_datatype or isinstance(expression, Literal) or expression in self._data_ranges

    def primary(self) -> Term:
        """A name, a restricted datatype, an enumeration, or any expression in brackets."""
        tokens = self._tokens
        if tokens.accept("("):
            inner = tokens.nested(self._union)
            tokens.expect(")")
            return inner
        if tokens.accept("{"):
            members = tokens.separated(tokens.term)
            tokens.expect("}")
            return self._combined("oneOf", members)
        name = tokens.name("an atom")
        if tokens.text != "[":
            return name
        if isinstance(name, ShortName) and datatypes.is_datatype(XSD + name.local):
            name = Iri(XSD + name.local)
        tokens.advance()
        facets = self._list(tokens.separated(self._facet))
        tokens.expect("]")
        return self._range((owl("onDatatype"), name), (owl("withRestrictions"), facets))

    def _union(self) -> Term:
        return self._joined("or", "unionOf", self._intersection)

    def _intersection(self) -> Term:
        return self._joined("and", "intersectionOf", self._operand)

    def _joined(self, word: str, property: str, operand: Callable[[], Term]) -> Term:
        operands = self._tokens.separated(operand, word)
        return operands[0] if len(operands) == 1 else self._combined(property, operands)

    def _operand(self) -> Term:
        tokens = self._tokens
        if tokens.accept("not"):
            inner = tokens.nested(self._operand)
            if self.is_data(inner):
                return self._range((owl("datatypeComplementOf"), inner))
            return self._node((TYPE, owl("Class")), (owl("complementOf"), inner))
        if tokens.accept("inverse"):
            return self._restriction(self._node((owl("inverseOf"), self.primary())))
        first = self.primary()
        is_property = tokens.text in (*QUANTIFIERS, *BOUNDS, "value", "Self")
        return self._restriction(first) if is_property else first

    def _restriction(self, property: Term) -> Term:
        tokens, word = self._tokens, self._tokens.text
        parts: list[tuple[Term, Term]] = [(TYPE, owl("Restriction")), (owl("onProperty"), property)]
        if word in QUANTIFIERS:
            tokens.advance()
            parts.append((QUANTIFIERS[word], tokens.nested(self._operand)))
        elif word in BOUNDS:
            tokens.advance()
            bound, (plain, qualified) = tokens.literal(), BOUNDS[word]
            if tokens.text in (")", "and", "or"):
                parts.append((plain, bound))
            else:
                filler = self.primary()
                role = owl("onDataRange" if self.is_data(filler) else "onClass")
                parts += (qualified, bound), (role, filler)
        elif tokens.accept("value"):
            parts.append((owl("hasValue"), tokens.term()))
        else:
            tokens.expect("Self", "a restriction has some, only, value, min, max, exactly or Self")
            parts.append((owl("hasSelf"), Literal(True, datatypes.BOOLEAN)))
        return self._node(*parts)

    def _facet(self) -> Term:
        if self._tokens.text not in FACETS:
            raise self._tokens.unexpected("a facet", f"the facets are {', '.join(FACETS)}")
        return self._node((Iri(FACETS[self._tokens.advance()]), self._tokens.literal()))

    def _combined(self, property: str, operands: Sequence[Term]) -> Term:
        part = owl(property), self._list(operands)
        return (
            self._range(part)
            if self.is_data(operands[0])
            else self._node((TYPE, owl("Class")), part)
        )

    def _range(self, *parts: tuple[Term, Term]) -> Term:
        self._data_ranges.add(node := self._node((TYPE, rdfs("Datatype")), *parts))
        return node

    def _list(self, items: Sequence[Term]) -> Term:
        rest: Term = NIL
        for item in reversed(items):
            rest = self._node((FIRST, item), (REST, rest))
        return rest

    def _node(self, *parts: tuple[Term, Term]) -> Term:
        # No label in the text can have a space.
        node = Blank(f"expression {next(self._numbers)}", None, self._tokens.source.name)
        self.triples += [(node, property, value) for property, value in parts]
        return node
