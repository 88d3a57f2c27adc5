"""The part of translators/prolog/library.jinja that a program needs, and the facts it is given."""

import re
from collections.abc import Iterable
from functools import cached_property

from interchange.formats.outside.program import OutsideProgram
from interchange.formats.prolog.spelling import PrologSpeller
from interchange.formats.prolog.vocabulary import LIBRARY_PREFIX, MAKE_TEXT
from interchange.model import datatypes, values
from interchange.model.formulas import BuiltinAtom
from interchange.model.terms import Iri, Literal
from interchange.model.traversal import walk

_NAME = re.compile(rf"\b{LIBRARY_PREFIX}\w+")
_COMPUTED = (datatypes.INTEGER, datatypes.DECIMAL, datatypes.DOUBLE, datatypes.FLOAT, values.STRING)


def needed_part(library: str, code: Iterable[str]) -> str:
    """Each paragraph of the library defines the first name in it."""
    paragraphs = {
        found[0]: paragraph
        for paragraph in re.split(r"\n{2,}", library.strip())
        if (found := _NAME.search(paragraph))
    }
    needed: set[str] = set()
    texts = list(code)
    for text in texts:  # the list grows as it is read
        for name in (set(_NAME.findall(text)) - needed) & paragraphs.keys():
            needed.add(name)
            texts.append(paragraphs[name])
    return "".join(f"\n{text}\n" for name, text in paragraphs.items() if name in needed)


class Datatypes:
    """What the test of a datatype must know about the datatypes that the program names."""

    def __init__(self, program: OutsideProgram, speller: PrologSpeller) -> None:
        self._program, self._speller = program, speller
        iris = dict.fromkeys(node.value for node in program.nodes if type(node) is Iri)
        self._named = list(filter(datatypes.is_datatype, iris))

    @cached_property
    def _literals(self) -> list[Literal]:
        found = (node for node in self._program.nodes if type(node) is Literal)
        return list(dict.fromkeys(map(values.canonical, dict.fromkeys(found))))

    def facts(self) -> dict[str, list[str]]:
        """The arguments of each fact, by the name that the template knows the facts by."""
        iri = self._speller.iri
        own = dict.fromkeys((*_COMPUTED, *(each.datatype for each in self._literals)))
        ranges = {
            each: datatypes.INTEGER_RANGES[each]
            for each in self._named
            if each in datatypes.INTEGER_RANGES and each != datatypes.INTEGER
        }
        return {
            "within": [
                f"{iri(lower)}, {iri(upper)}"
                for upper in self._named
                for lower in own
                if lower != upper and _lies_within(lower, upper)
            ],
            "ranges": [
                f"{iri(name)}, {'-inf' if low is None else low}, {'inf' if high is None else high}"
                for name, (low, high) in ranges.items()
            ],
            "others": [
                f"{self._speller.literal(each)}, {iri(name)}"
                for name in self._named
                for each in (self._literals if name not in ranges else ())
                if not _lies_within(each.datatype, name) and values.has_datatype(each, name)
            ],
        }

    def check(self, has_floats: bool) -> None:
        """Refuses the few uses of a built-in that the library would get wrong."""
        restricted = not set(self._named).isdisjoint(datatypes.RESTRICTED_STRINGS)
        for clause in self._program.clauses():
            for name in (node.name for node in walk(clause.body) if type(node) is BuiltinAtom):
                if name == "concat" and has_floats:
                    what = "concat in a rule base with floating-point numbers"
                    raise self._program.refusal(what, clause)
                if name in MAKE_TEXT and restricted:
                    what = f"{name} in a rule base that names a restriction of xsd:string"
                    raise self._program.refusal(what, clause)


def _lies_within(lower: str, upper: str) -> bool:
    return datatypes.holds_every_literal(upper) or datatypes.is_subdatatype(lower, upper)
