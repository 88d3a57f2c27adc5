"""Annotations, services, goals and mediators in WSML's human-readable syntax."""

from dataclasses import replace

from interchange.formats.scanner import END
from interchange.formats.wsml import sections
from interchange.formats.wsml.formula_parser import FormulaParser
from interchange.formats.wsml.sections import Section
from interchange.formats.wsml.vocabulary import CLOSERS, KEYWORDS, OPENERS, TYPINGS
from interchange.model.document import Assertion
from interchange.model.limits import check_time
from interchange.model.terms import Annotation, Blank, Term

_AFTER_AN_ATTRIBUTE = frozenset({"hasValue", "transitive", "symmetric", "inverseOf", *TYPINGS})
_PROPERTY_WORDS = ("nfp", sections.PROPERTY)


class SectionParser(FormulaParser):
    @property
    def at_annotations(self) -> bool:
        return self.text in OPENERS and (
            self.text in KEYWORDS or self.peek() not in _AFTER_AN_ATTRIBUTE
        )

    def annotations(self) -> tuple[Annotation, ...]:
        if not self.at_annotations:
            return ()
        closer = CLOSERS[OPENERS.index(self.advance())]
        found = []
        while self.text not in CLOSERS:
            if not self.at_identifier:
                raise self.unexpected(f"a property or {closer}")
            found.append(Annotation(*self.valued()))
        self.advance()
        return tuple(found)

    def valued(self) -> tuple[Term, tuple[Term, ...]]:
        key = self.identifier()
        self.expect("hasValue")
        return key, self.listed(self.term)

    def optional_name(self) -> Term | None:
        """The name of something that need not have one, which is what `_#` says too."""
        if not self.at_identifier or self.at_annotations or self.text == sections.PROPERTY:
            return None
        name = self.identifier()
        return None if type(name) is Blank else name

    def definition(self) -> tuple[Assertion, ...]:
        if not self.accept("definedBy"):
            return ()
        found: list[Assertion] = []
        while not found or (self.at_sentence and self.text != sections.PROPERTY):
            check_time()
            position = self.position
            found.append(Assertion(self.sentence(), position=position))
        return tuple(found)

    def references(self) -> Section:
        position = self.position
        return Section(self.advance(), self.listed(self.identifier), position=position)

    def section(self) -> list[Section]:
        """What the current keyword opens. A list of interfaces gives several sections."""
        keyword, position = self.text, self.position
        if keyword in sections.REFERENCES:
            return [self.references()]
        if keyword in sections.BLOCKS or keyword in sections.UPDATES:
            return [self._alternatives()]
        self.advance()
        if keyword == sections.SHARED_VARIABLES:
            found = [Section(keyword, self.listed(self.variable))]
        elif keyword in sections.MODES:
            found = [Section(keyword, parts=tuple(self.separated(self._entry)))]
        elif keyword in sections.CONDITIONS:
            found = [self._defined(Section(keyword, name=self.optional_name()))]
        elif keyword == "interface" and self.text == "{":
            found = [Section(keyword, name=name) for name in self.listed(self.identifier)]
        else:
            found = [self._container(keyword)]
        return [replace(each, position=position) for each in found]

    def _defined(self, section: Section) -> Section:
        annotations = () if self._at_property() else self.annotations()
        formulas = tuple(each.formula for each in self.definition())
        return replace(section, annotations=annotations, formulas=formulas)

    def _container(self, keyword: str) -> Section:
        name = self.optional_name()
        annotations: list[Annotation] = []
        parts: list[Section] = []
        while True:
            if self._at_property():
                self.advance()
                key, values = self.valued()
                parts.append(self._defined(Section(sections.PROPERTY, values, name=key)))
            elif self.at_annotations:
                annotations += self.annotations()
            elif self.text in sections.HEADERS:
                parts.append(self.references())
            else:
                break
        for stage in sections.STAGES[keyword]:
            while self.text in stage:
                parts += self.section()
        return Section(keyword, parts=tuple(parts), name=name, annotations=tuple(annotations))

    def _at_property(self) -> bool:
        """`nfp` opens a block in 0.21 and one property in 1.0. Only the block is closed."""
        if self.text not in _PROPERTY_WORDS:
            return False
        start, word = self.start, self.advance()
        pairs = 0
        while self.kind != END and self.text not in (*OPENERS, *CLOSERS, sections.PROPERTY):
            if self.text in KEYWORDS and self.text != "hasValue":
                break
            pairs += self.advance() == "hasValue"
        single = pairs == 1 and self.text not in CLOSERS
        self.seek(start)
        return single or word == sections.PROPERTY

    def _entry(self) -> Section:
        keyword = self.advance() if self.text in ("concept", "relation") else "concept"
        name = self.identifier()
        groundings = self.listed(self.identifier) if self.accept("withGrounding") else ()
        return Section(keyword, groundings, name=name)

    def _alternatives(self) -> Section:
        steps = self.separated(lambda: self.nested(self._step), "|")
        return steps[0] if len(steps) == 1 else Section(sections.ALTERNATIVES, parts=tuple(steps))

    def _step(self) -> Section:
        self.builder.start_sentence()
        if self.text in sections.UPDATES:
            return self._update()
        if self.text not in sections.BLOCKS:
            raise self.unexpected("if, forall, choose, add, delete or update")
        keyword = self.advance()
        variables = () if keyword == "if" else self.variables()
        if keyword != "if":
            self.expect("with")
        condition = self.formula()
        middle, closer = sections.BLOCKS[keyword]
        self.expect(middle)
        steps = [self._alternatives()]
        while self.text in sections.BLOCKS or self.text in sections.UPDATES:
            steps.append(self._alternatives())
        self.expect(closer)
        return Section(keyword, variables, (condition,), tuple(steps))

    def _update(self) -> Section:
        keyword = self.advance()
        self.expect("(")
        self.accept("@")
        self.allows_changes = True
        try:
            fact = self.unit()
        finally:
            self.allows_changes = False
        self.expect(")")
        return Section(keyword, formulas=(fact,))
