"""Writing WSML's human-readable syntax, in the words of version 0.21 where it has them."""

import re
from collections.abc import Iterable, Iterator

from interchange.formats.protocol import Output
from interchange.formats.templates import render
from interchange.formats.wsml import sections
from interchange.formats.wsml.layout import lay_out
from interchange.formats.wsml.sections import Section
from interchange.formats.wsml.spelling import Speller, typing_word
from interchange.formats.wsml.vocabulary import AXIOM, VARIANT_STEM
from interchange.model.conceptual import (
    AttributeDefinition,
    Concept,
    Instance,
    Relation,
    RelationInstance,
)
from interchange.model.diagnostics import NotExpressible
from interchange.model.document import Assertion, Document, Group, Statement
from interchange.model.formulas import Atom, Formula
from interchange.model.terms import Annotation, Literal, Term
from interchange.model.traversal import walk

_WIDTH = 92
_INDENT = "  "
_UNREADABLE = re.compile(r"[\x00-\x08\r\x0e-\x19]")


def write(document: Document, output: Output) -> str:
    layout = lay_out(document, output)
    writer = _Writer(layout.prefixes)
    return render(
        "wsml",
        output,
        {"statement": writer.statement, "term": writer.term},
        variant=layout.variant and VARIANT_STEM + layout.variant,
        namespaces=writer.namespaces,
        tops=layout.tops,
    )


def _indented(lines: Iterable[str]) -> Iterator[str]:
    """A line may hold a string with line breaks, which must stay as they are."""
    return (_INDENT + line for line in lines)


class _Writer(Speller):
    def statement(self, statement: Statement) -> str:
        text = "\n".join(self.lines(statement))
        if _UNREADABLE.search(text):
            # An annotation may have its line breaks normalised, but a value may not.
            text = re.sub(r"\r\n?", "\n", text)
            strings = [str(node.value) for node in walk(statement) if type(node) is Literal]
            if found := _UNREADABLE.search("".join((text, *strings))):
                message = f"a WSML string cannot hold the character U+{ord(found[0]):04X}"
                raise NotExpressible.because(message, statement.position)
        return text

    def lines(self, statement: Statement) -> Iterator[str]:
        """Of an ontology, only the header."""
        if isinstance(statement, Section) and statement.keyword == sections.ALTERNATIVES:
            yield from [line for step in statement.parts for line in ("|", *self.lines(step))][1:]
            return
        opening, inside = self._parts(statement)
        yield opening
        yield from _indented(self._annotations(statement.annotations))
        yield from _indented(inside)
        if isinstance(statement, Section) and statement.keyword in sections.BLOCKS:
            yield sections.BLOCKS[statement.keyword][1]

    def _parts(self, statement: Statement) -> tuple[str, Iterable[str]]:
        name = f" {self.term(statement.name)}" if statement.name else ""
        match statement:
            case Concept(concept, parents, attributes):
                opening = f"concept {self.term(concept)}{self._after('subConceptOf', parents)}"
                return opening, (line for each in attributes for line in self._attribute(each))
            case Instance(instance, concepts, attributes):
                opening = f"instance {self.term(instance)}{self._after('memberOf', concepts)}"
                return opening, (self._valued(each.attribute, each.values) for each in attributes)
            case Relation():
                return self._relation(statement), ()
            case RelationInstance(relation, args):
                return f"relationInstance{name} {self.applied(relation, args)}", ()
            case Group(members, role):
                formulas = [each.formula for each in members if isinstance(each, Assertion)]
                return f"{role}{name}", self._definition(formulas) if role == AXIOM else ()
        assert isinstance(statement, Section)
        return self._section(statement, name)

    def _after(self, keyword: str, terms: tuple[Term, ...]) -> str:
        return f" {keyword} {self.listed(terms)}" if terms else ""

    def _valued(self, key: Term, values: tuple[Term, ...]) -> str:
        return f"{self.term(key)} hasValue {self.listed(values)}"

    def _annotations(self, annotations: tuple[Annotation, ...]) -> Iterator[str]:
        if annotations:
            yield "nfp"
            yield from _indented(self._valued(it.key, it.values) for it in annotations)  # type: ignore[arg-type]
            yield "endnfp"

    def _attribute(self, definition: AttributeDefinition) -> Iterator[str]:
        words = [self.term(definition.attribute)]
        for feature in definition.features:
            words.append(
                feature.keyword + (f"({self.term(feature.other)})" if feature.other else "")
            )
        words.append(typing_word(definition.typing.constraining))
        least, most = definition.minimum, definition.maximum
        if least or most is not None:
            words.append(
                f"({least})" if least == most else f"({least} {'*' if most is None else most})"
            )
        yield " ".join([*words, self.listed(definition.typing.ranges)])
        yield from _indented(self._annotations(definition.annotations))

    def _relation(self, relation: Relation) -> str:
        parameters = ", ".join(
            f"{typing_word(each.constraining)} {self.listed(each.ranges)}"
            for each in relation.parameters
        )
        arity = "" if relation.arity is None else f"/{relation.arity}"
        signature = self.term(relation.relation) + (f" ({parameters})" if parameters else arity)
        return f"relation {signature}{self._after('subRelationOf', relation.parents)}"

    def _definition(self, formulas: Iterable[Formula]) -> Iterator[str]:
        lines = [line for formula in formulas for line in self._sentence_lines(formula)]
        if lines:
            yield "definedBy"
            yield from _indented(lines)

    def _sentence_lines(self, formula: Formula) -> list[str]:
        lead, pieces = self.sentence(formula)
        pieces[-1] += "."
        whole = " ".join(filter(None, (lead, *pieces)))
        if len(whole) <= _WIDTH:
            return [whole]
        if len(lead) <= len(_INDENT):
            lead = f"{lead} {pieces.pop(0)}".lstrip()
        return [lead, *_indented(pieces)]

    def _section(self, section: Section, name: str) -> tuple[str, Iterable[str]]:
        keyword, terms = section.keyword, section.terms
        inside = (line for part in section.parts for line in self.lines(part))
        if keyword in sections.MODES:
            entries = (
                f"{it.keyword} {self.term(it.name)}{self._after('withGrounding', it.terms)}"
                for it in section.parts
                if it.name
            )
            return f"{keyword} {', '.join(entries)}", ()
        if keyword in sections.BLOCKS:
            variables = "" if keyword == "if" else f" {self.listed(terms)} with"
            condition = self.formula(section.formulas[0])
            return f"{keyword}{variables} ({condition}) {sections.BLOCKS[keyword][0]}", inside
        if keyword in sections.UPDATES:
            mark = "@" * isinstance(section.formulas[0], Atom)
            return f"{keyword}({mark}{self.formula(section.formulas[0])})", ()
        if keyword in sections.REFERENCES or keyword == sections.SHARED_VARIABLES:
            return f"{keyword} {self.listed(terms)}", ()
        values = f" hasValue {self.listed(terms)}" if keyword == sections.PROPERTY else ""
        return f"{keyword}{name}{values}", (*self._definition(section.formulas), *inside)
