"""Reading documents and queries in WSML's human-readable syntax, versions 0.21 and 1.0."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from interchange.formats.scanner import END
from interchange.formats.wsml import building, sections
from interchange.formats.wsml.classical import as_condition, as_sentence
from interchange.formats.wsml.formula_parser import FormulaParser
from interchange.formats.wsml.section_parser import SectionParser
from interchange.formats.wsml.vocabulary import (
    AXIOM,
    FAMILY,
    LINKING_FEATURES,
    ONTOLOGY,
    PLAIN_FEATURES,
    TYPINGS,
)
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
from interchange.model.diagnostics import MOST_ERRORS, Diagnostic, InvalidInput, Log
from interchange.model.document import Document, Group, Query, Statement
from interchange.model.limits import check_time
from interchange.model.namespaces import SYMBOLS, WELL_KNOWN_PREFIXES
from interchange.model.terms import Annotation, Term
from interchange.sources.text import Source

_TOP_LEVEL = (ONTOLOGY, *sections.TOP_LEVEL)


def read(source: Source, log: Log) -> Document:
    return _DocumentParser(source, log).document()


def read_query(source: Source, base: Document, log: Log) -> Query:
    bare_names = {} if FAMILY in base.families else {"": SYMBOLS}
    parser = FormulaParser(source, log, {**WELL_KNOWN_PREFIXES, **bare_names, **base.prefixes})
    position = parser.position
    formula = parser.formula()
    parser.accept(".")
    if parser.kind != END:
        raise parser.unexpected("and, or, or the end of the query", parser.arithmetic_hint())
    return Query(as_condition(formula), position=position)


class _DocumentParser(SectionParser):
    def __init__(self, source: Source, log: Log) -> None:
        super().__init__(source, log)
        self._errors: list[Diagnostic] = []
        self._elements: dict[str, Callable[[], Statement]] = {
            "concept": self._concept,
            "instance": self._instance,
            "relation": self._relation,
            "relationInstance": self._relation_instance,
            AXIOM: self._axiom,
        }

    def document(self) -> Document:
        variant = None
        if self.accept("wsmlVariant"):
            position = self.position
            variant = self.builder.variant(self.full_iri(), position)
        if self.accept("namespace"):
            self.prefixes.update(self.listed(self._namespace))
        statements: list[Statement] = []
        while self._goes_on():
            statements += self._recovering(self._top_level, _TOP_LEVEL)
        if self._errors:
            raise InvalidInput(*self._errors)
        return building.document(statements, self.prefixes, variant)

    def _goes_on(self) -> bool:
        check_time()
        return self.kind != END and len(self._errors) < MOST_ERRORS

    def _recovering(
        self, parse: Callable[[], list[Statement]], resume_at: tuple[str, ...]
    ) -> list[Statement]:
        start = self.start
        try:
            return parse()
        except InvalidInput as failure:
            known = {each.message for each in self._errors if each.code == "unknown-prefix"}
            self._errors += [each for each in failure.diagnostics if each.message not in known]
            while self.kind != END and (self.text not in resume_at or self.start == start):
                self.advance()
            return []

    def _namespace(self) -> tuple[str, str]:
        named = self.kind == "name" and "#" not in self.text
        return self.advance().replace("\\", "") if named else "", self.full_iri()

    def _top_level(self) -> list[Statement]:
        if self.text in sections.TOP_LEVEL:
            return [*self.section()]
        if self.text != ONTOLOGY:
            hint = "a file has wsmlVariant, then namespace, then 'ontology NAME' and its elements"
            raise self.unexpected("an ontology, a web service, a goal or a mediator", hint)
        position = self.position
        self.advance()
        ontology = Group((), ONTOLOGY, position=position)
        resume_at = (*self._elements, *_TOP_LEVEL)
        headers = self._recovering(lambda: [self._header(ontology)], resume_at)
        ontology = next((each for each in headers if isinstance(each, Group)), ontology)
        statements = list(ontology.statements)
        while self._goes_on() and self.text not in _TOP_LEVEL:
            statements += self._recovering(self._element, resume_at)
        return [replace(ontology, statements=tuple(statements))]

    def _header(self, ontology: Group) -> Group:
        name = self.optional_name()
        annotations: list[Annotation] = []
        statements: list[Statement] = []
        while self.at_annotations or self.text in sections.HEADERS:
            if self.text in sections.HEADERS:
                statements += building.header(self.references())
            else:
                annotations += self.annotations()
        return Group(
            tuple(statements),
            ONTOLOGY,
            name=name,
            annotations=tuple(annotations),
            position=ontology.position,
        )

    def _element(self) -> list[Statement]:
        if self.text not in self._elements:
            late = self.text in sections.HEADERS
            hint = "imports come before the ontology's first definition" if late else None
            raise self.unexpected("concept, instance, relation, relationInstance or axiom", hint)
        return [self._elements[self.text]()]

    def _after(self, keyword: str) -> tuple[Term, ...]:
        return self.listed(self.identifier) if self.accept(keyword) else ()

    def _concept(self) -> Concept:
        position = self.position
        self.advance()
        concept, parents = self.identifier(), self._after("subConceptOf")
        annotations = self.annotations()
        attributes = []
        while self.at_identifier:
            attributes.append(self._attribute())
        return Concept(
            concept, parents, tuple(attributes), annotations=annotations, position=position
        )

    def _attribute(self) -> AttributeDefinition:
        position = self.position
        attribute, features = self.identifier(), tuple(self._features())
        constraining = self._constraining()
        minimum, maximum = self._cardinality() if self.accept("(") else (0, None)
        typing = Typing(self.listed(self.identifier), constraining)
        return AttributeDefinition(
            attribute, typing, features, minimum, maximum, self.annotations(), position
        )

    def _features(self) -> Iterator[Feature]:
        while self.text in PLAIN_FEATURES or self.text in LINKING_FEATURES:
            keyword, other = self.advance(), None
            if keyword in LINKING_FEATURES:
                self.expect("(")
                other = self.identifier()
                self.expect(")")
            yield Feature(keyword, other)

    def _constraining(self) -> bool:
        if self.text not in TYPINGS:
            raise self.unexpected("ofType or impliesType")
        return TYPINGS[self.advance()]

    def _cardinality(self) -> tuple[int, int | None]:
        minimum = self._whole_number()
        maximum: int | None = minimum
        if self.text not in (")", ","):
            maximum = None if self.accept("*") else self._whole_number()
        self.expect(")", "a cardinality is (1), (0 1) or (1 *), without a comma")
        return minimum, maximum

    def _whole_number(self) -> int:
        if self.kind != "number" or not building.is_count(self.text):
            raise self.unexpected("a whole number")
        return int(self.advance())

    def _instance(self) -> Instance:
        position = self.position
        self.advance()
        named = self.at_identifier and not self.at_annotations and self.peek() != "hasValue"
        instance = self.identifier() if named else self.builder.anonymous()
        concepts, annotations = self._after("memberOf"), self.annotations()
        attributes = []
        while self.at_identifier:
            attribute = self.identifier()
            self.expect("hasValue")
            attributes.append(AttributeValues(attribute, self.listed(self._constant)))
        return Instance(
            instance, concepts, tuple(attributes), annotations=annotations, position=position
        )

    def _constant(self) -> Term:
        if self.kind == "variable":
            raise self.unexpected("a name or a value", "variables belong in an axiom")
        return self.term()

    def _relation(self) -> Relation:
        position = self.position
        self.advance()
        relation = self.identifier()
        arity = self._whole_number() if self.accept("/") else None
        parameters: list[Typing] = []
        if self.accept("("):
            parameters = self.separated(self._parameter)
            self.expect(")")
        return Relation(
            relation,
            building.arity(arity, parameters, position),
            tuple(parameters),
            self._after("subRelationOf"),
            annotations=self.annotations(),
            position=position,
        )

    def _parameter(self) -> Typing:
        constraining = self._constraining()
        return Typing(self.listed(self.identifier), constraining)

    def _relation_instance(self) -> RelationInstance:
        position = self.position
        self.advance()
        name = None if self.peek() == "(" else self.optional_name()
        relation = self.identifier()
        self.expect("(")
        args = tuple(self.separated(self._constant))
        self.expect(")")
        annotations = self.annotations()
        return RelationInstance(
            relation, args, name=name, annotations=annotations, position=position
        )

    def _axiom(self) -> Group:
        position = self.position
        self.advance()
        name, annotations = self.optional_name(), self.annotations()
        sentences = (replace(it, formula=as_sentence(it.formula)) for it in self.definition())
        return Group(tuple(sentences), AXIOM, name=name, annotations=annotations, position=position)
