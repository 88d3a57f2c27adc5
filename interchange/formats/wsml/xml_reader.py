"""Reading WSML/XML, with or without its namespace. The schema has vouched for the structure."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from html import unescape

from lxml import etree

from interchange.formats.wsml import building, sections
from interchange.formats.wsml.classical import as_sentence
from interchange.formats.wsml.sections import Section
from interchange.formats.wsml.vocabulary import (
    ANONYMOUS,
    ANONYMOUS_IRI,
    AXIOM,
    CONSTRAINT,
    IMPLIED_BY,
    IMPLIES,
    LINKING_FEATURES,
    ONTOLOGY,
    PLAIN_FEATURES,
    RULE,
    is_absolute_iri,
)
from interchange.formats.wsml.xml_schema import checked_root
from interchange.model import datatypes, values
from interchange.model.conceptual import (
    AttributeDefinition,
    AttributeValues,
    Concept,
    Feature,
    Instance,
    Relation,
    RelationInstance,
    Typing,
)
from interchange.model.diagnostics import MOST_ERRORS, Diagnostic, InvalidInput, Log, Position
from interchange.model.document import Assertion, Document, Group, Statement
from interchange.model.formulas import (
    FALSE,
    AttributeType,
    Equivalent,
    Exists,
    Forall,
    Formula,
    Frame,
    Implies,
    Member,
    Naf,
    Neg,
    Subclass,
    conjoin,
    disjoin,
)
from interchange.model.terms import Annotation, Blank, Literal, Slot, Term, Var
from interchange.model.wsml_datatypes import IRI, datatype_named
from interchange.sources.text import Source
from interchange.sources.xml import Element, position_of, tag_of

_ANNOTATIONS = ("nonFunctionalProperties", "annotations")
_VARIABLES = ("variable", "var")
_CONNECTIVES: dict[str, Callable[..., Formula]] = {
    "and": lambda *parts: conjoin(parts),
    "or": lambda *parts: disjoin(parts),
    "naf": Naf,
    "neg": Neg,
    "equivalent": Equivalent,
    "implies": lambda *sides: Implies(sides[0], sides[1], IMPLIES),
    "impliedBy": lambda *sides: Implies(sides[1], sides[0], IMPLIED_BY),
    "impliedByLP": lambda *sides: Implies(sides[1], sides[0], RULE),
    "constraint": lambda *body: Implies(conjoin(body), FALSE, CONSTRAINT),
}
_QUANTIFIERS = {"forall": Forall, "exists": Exists}
_ANONYMOUS = re.compile(rf"(?:{ANONYMOUS}|{re.escape(ANONYMOUS_IRI)})([0-9]*)")
_NUMBER = re.compile(r"\s*-?[0-9]+(\.[0-9]+)?\s*")


def read(source: Source, log: Log) -> Document:
    root = checked_root(source)
    reader = _Reader(source, log)
    statements = reader.statements(root)
    if reader.errors:
        raise InvalidInput(*reader.errors[:MOST_ERRORS])
    declared = root.get("variant")
    variant = reader.builder.variant(declared, position_of(root, source)) if declared else None
    return building.document(statements, _prefixes(root, statements), variant)


def _prefixes(root: Element, statements: list[Statement]) -> dict[str, str]:
    """Names are written in full, so prefixes only serve queries and translations."""
    found = {
        unescape(prefix): unescape(each.get("namespace") or "")
        for each in reversed(list(root.itersiblings(etree.PI, preceding=True)))
        if each.target == "interchange" and (prefix := each.get("prefix")) is not None  # type: ignore[attr-defined]
    }
    return found or building.implied_prefixes(statements)


def _children(element: Element, *tags: str) -> list[Element]:
    return [each for each in element if tag_of(each) in tags]


def _text(element: Element) -> str:
    return (element.text or "").strip()


class _Reader:
    def __init__(self, source: Source, log: Log) -> None:
        self._source = source
        self.builder = building.Builder(source.name, log)
        self.errors: list[Diagnostic] = []
        self._readers: dict[str, Callable[[Element], Statement]] = {
            ONTOLOGY: lambda each: Group(tuple(self.statements(each)), ONTOLOGY),
            AXIOM: self._axiom,
            "concept": self._concept,
            "instance": self._instance,
            "relation": self._relation,
            "relationInstance": self._relation_instance,
        }

    def _at(self, element: Element) -> Position:
        return position_of(element, self._source)

    def _invalid(self, element: Element, message: str, hint: str) -> InvalidInput:
        return InvalidInput.of("syntax", message, self._at(element), hint)

    def statements(self, parent: Element) -> list[Statement]:
        found: list[Statement] = []
        for element in parent:
            try:
                found += self._statement(element)
            except InvalidInput as failure:
                self.errors += failure.diagnostics
        return found

    def _statement(self, element: Element) -> list[Statement]:
        tag = tag_of(element)
        if tag in _ANNOTATIONS:
            return []
        if tag not in self._readers:
            return building.header(self._section(element))
        named = tag in (ONTOLOGY, AXIOM, "relationInstance")
        labelled = replace(
            self._readers[tag](element),
            name=self._optional_name(element) if named else None,
            annotations=self._annotations(element),
            position=self._at(element),
        )
        return [labelled]

    def _identifier(self, text: str | None, element: Element) -> Term:
        text = (text or "").strip()
        if found := _ANONYMOUS.fullmatch(text):
            return self.builder.anonymous(found[1])
        if not is_absolute_iri(text):
            message = f"in <{tag_of(element)}>, {text[:80]!r} is not an absolute IRI"
            raise self._invalid(element, message, "write it as in http://example.org/shop#Order")
        return self.builder.named(text)

    def _name(self, element: Element) -> Term:
        return self._identifier(element.get("name", ANONYMOUS), element)

    def _optional_name(self, element: Element) -> Term | None:
        name = self._name(element) if element.get("name") else None
        return None if type(name) is Blank else name

    def _listed(self, element: Element, tag: str) -> tuple[Term, ...]:
        return tuple(self._identifier(each.text, each) for each in _children(element, tag))

    def _values(self, element: Element, tag: str = "value") -> tuple[Term, ...]:
        return tuple(map(self._term, _children(element, tag)))

    def _annotations(self, element: Element) -> tuple[Annotation, ...]:
        pairs = (pair for block in _children(element, *_ANNOTATIONS) for pair in block)
        return tuple(Annotation(self._name(each), self._values(each)) for each in pairs)

    def _concept(self, element: Element) -> Concept:
        attributes = tuple(map(self._attribute, _children(element, "attribute")))
        return Concept(self._name(element), self._listed(element, "superConcept"), attributes)

    def _typing(self, element: Element) -> Typing:
        return Typing(self._listed(element, "range"), element.get("type") == "constraining")

    def _attribute(self, element: Element) -> AttributeDefinition:
        features = [
            Feature(tag_of(each), self._identifier(each.get("type") or each.text, each))
            if tag_of(each) in LINKING_FEATURES
            else Feature(tag_of(each))
            for each in _children(element, *PLAIN_FEATURES, *LINKING_FEATURES)
        ]
        least, most = (
            [int(_text(each)) for each in _children(element, tag)]
            for tag in ("minCardinality", "maxCardinality")
        )
        return AttributeDefinition(
            self._name(element),
            self._typing(element),
            tuple(features),
            max(least, default=0),
            min(most, default=None),
            self._annotations(element),
            self._at(element),
        )

    def _instance(self, element: Element) -> Instance:
        instance, concepts = self._name(element), self._listed(element, "memberOf")
        attributes = (
            AttributeValues(self._name(each), self._constants(each))
            for each in _children(element, "attributeValue")
        )
        return Instance(instance, concepts, tuple(attributes))

    def _constants(self, element: Element) -> tuple[Term, ...]:
        found = self._values(element)
        if Var in map(type, found):
            raise self._invalid(element, "a variable is no value", "variables belong in an axiom")
        return found

    def _relation(self, element: Element) -> Relation:
        parameters = [self._typing(it) for each in _children(element, "parameters") for it in each]
        declared = element.get("arity")
        arity = building.arity(int(declared) if declared else None, parameters, self._at(element))
        parents = self._listed(element, "superRelation")
        return Relation(self._name(element), arity, tuple(parameters), parents)

    def _relation_instance(self, element: Element) -> RelationInstance:
        relations = self._listed(element, "memberOf")
        holders = (element, *_children(element, "parameterValue"))
        args = tuple(value for each in holders for value in self._constants(each))
        if len(relations) != 1 or not args:
            message = "a relationInstance needs one relation and its arguments"
            raise self._invalid(element, message, "give them in <memberOf> and <parameterValue>")
        return RelationInstance(relations[0], args)

    def _axiom(self, element: Element) -> Group:
        sentences = (
            Assertion(as_sentence(formula), position=place)
            for formula, place in self._definition(element)
        )
        return Group(tuple(sentences), AXIOM)

    def _definition(self, element: Element) -> Iterator[tuple[Formula, Position]]:
        for definition in _children(element, "definedBy"):
            for each in definition:
                self.builder.start_sentence()
                yield self._formula(each), self._at(each)

    def _section(self, element: Element) -> Section:
        tag, position = tag_of(element), self._at(element)
        if tag in sections.REFERENCES:
            return Section(tag, (self._identifier(element.text, element),), position=position)
        own = ("value", "definedBy", *_VARIABLES, *_ANNOTATIONS)
        name = self._optional_name(element)
        if name is None and tag in (sections.PROPERTY, "concept", "relation"):
            name = self._name(element)
        return Section(
            sections.SHARED_VARIABLES if tag == "sharedVariable" else tag,
            (*self._variables(element), *self._values(element)),
            tuple(formula for formula, _ in self._definition(element)),
            tuple(self._section(each) for each in element if tag_of(each) not in own),
            name=name,
            annotations=self._annotations(element),
            position=position,
        )

    def _variables(self, element: Element) -> tuple[Var, ...]:
        found = _children(element, *_VARIABLES)
        return tuple(self._variable(each.get("name") or _text(each), each) for each in found)

    def _variable(self, text: str, element: Element) -> Var:
        if not (name := text.removeprefix("?")).isalnum():
            message = f"{text[:80]!r} is not a variable"
            raise self._invalid(element, message, "write ? and then letters and digits")
        return Var(name)

    def _formula(self, element: Element) -> Formula:
        tag = tag_of(element)
        if tag in _CONNECTIVES:
            return _CONNECTIVES[tag](*map(self._formula, element))
        if tag in _QUANTIFIERS:
            return _QUANTIFIERS[tag](self._variables(element), self._formula(element[-1]))
        if tag == "atom":
            return self.builder.atom(self._name(element), self._values(element, "arg"))
        first, *parts = element
        subject = self._term(first)
        return conjoin(each for part in parts for each in self._molecules(subject, part))

    def _molecules(self, subject: Term, part: Element) -> list[Formula]:
        first, *others = map(self._term, part)
        kind = part.get("type")
        if tag_of(part) == "isa":
            is_a = Member if kind == "memberOf" else Subclass
            return [is_a(subject, each) for each in (first, *others)]
        if kind is None:
            return [Frame(subject, (Slot(first, each),)) for each in others]
        return [AttributeType(subject, first, each, kind == "constraining") for each in others]

    def _term(self, element: Element) -> Term:
        word = element.get("name") or element.get("type") or ""
        text, place = element.text or "", self._at(element)
        if word.startswith("?"):
            return self._variable(word, element)
        name = self._identifier(word or text, element)
        datatype = datatype_named(name)
        if len(element):
            args = [self._argument(each, datatype) for each in element]
            return self.builder.application(name, args, place)
        # Empty, a datatype's `name` is the datatype itself, and its `type` the empty string.
        if (
            word
            and datatype
            and (text or (datatype == values.STRING and "name" not in element.attrib))
        ):
            if datatype == IRI:
                return self._identifier(text, element)
            return self._lexical(name, datatype, text, place)
        if word and text.strip():
            raise self._invalid(element, f"{word} is no datatype", "remove the element's text")
        return name

    def _lexical(self, name: Term, datatype: str, text: str, place: Position) -> Term:
        if datatype in (*datatypes.MOMENTS, *datatypes.DURATIONS):
            try:
                return values.literal(text, datatype)
            except ValueError as failure:
                raise InvalidInput.of("bad-value", str(failure), place, "correct it") from None
        return self.builder.application(name, [Literal(text, values.STRING)], place)

    def _argument(self, element: Element, datatype: str | None) -> Term:
        """An <argument> with bare text is a number if it is a field of a date or a duration."""
        if element.attrib or len(element):
            return self._term(element)
        text = element.text or ""
        if datatype in (*datatypes.MOMENTS, *datatypes.DURATIONS) and _NUMBER.fullmatch(text):
            return values.literal(text, values.DECIMAL)
        return Literal(text, values.STRING)
