"""Reading long runs of ground facts in bulk, without a token for each mark."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import cache, partial
from itertools import accumulate, count, filterfalse, repeat
from operator import itemgetter
from typing import NamedTuple, TypeVar

from interchange.formats.datalog import vocabulary as words
from interchange.formats.datalog.terms import TermParser
from interchange.model.diagnostics import Position
from interchange.model.document import FactTable
from interchange.model.limits import check_time
from interchange.model.terms import Constant, Iri, Literal, Symbol, Term
from interchange.model.values import INTEGER, STRING
from interchange.sources.text import Source

T = TypeVar("T")

# Fewer facts than this stay separate statements.
SHORTEST_RUN = 64

_NAMED = rf"{words.NAME}+(?::{words.LOCAL_NAME}|)|{words.IRI}|{words.QUOTED}"
_CONSTANT = (
    rf"(?>{_NAMED}|-?{words.NUMBER}"
    rf"|{words.STRING}(?:{words.LANGUAGE}|\^\^(?:{words.PREFIXED}|{words.IRI}))?)"
)
_ARGUMENTS = rf"{_CONSTANT}(?:, *+{_CONSTANT})*+"
_GAP = r"\s*+(?:%[^\n]*+\s*+)*+"
# Where none of these occurs, every bracket and comma is what it seems.
_HIDING_MARKS = "\"'<%"


class _Patterns(NamedTuple):
    run: re.Pattern[str]
    fact: re.Pattern[str]
    constant: re.Pattern[str]


@cache
def _patterns() -> _Patterns:
    run = rf"(?:{_GAP}(?>{_NAMED})\({_ARGUMENTS}\)\.)*+"
    fact = rf"({_GAP}(?>{_NAMED}))\(({_ARGUMENTS})\)\."
    return _Patterns(*map(re.compile, (run, fact, _CONSTANT)))


class FactRun:
    """The facts that follow one another from the parser's current token, up to the offset `end`."""

    def __init__(self, parser: TermParser) -> None:
        self._parser = parser
        found = _patterns().run.match(parser.source.text, parser.start)
        self._text = found[0] if found else ""
        self.end = parser.start + len(self._text)
        self._is_plain = not any(mark in self._text for mark in _HIDING_MARKS)

    def tables(self) -> list[FactTable]:
        """One for each predicate, or none if the facts are better read one by one.

        Raises `InvalidInput`, with no useful place, for a bad term.
        """
        if self._text.count(").") < SHORTEST_RUN:
            return []
        openings, arguments = self._facts()
        names = {each: re.sub(rf"\A{_GAP}", "", each) for each in set(openings)}
        if not words.KEYWORDS.isdisjoint(names.values()):
            return []
        first_line = self._parser.position.line
        breaks = {each: each.count("\n") for each in names}
        lines = list(accumulate(map(breaks.__getitem__, openings[1:]), initial=first_line or 1))
        tables = []
        for (name, commas), rows in self._groups(names, openings, arguments):
            check_time()
            cells = self._cells(_chosen(arguments, rows))
            tables.append(self._table(name, commas + 1, cells, _chosen(lines, rows)))
        return tables

    def _facts(self) -> tuple[list[str], list[str]]:
        """For each fact, all that stands before its bracket, and what stands inside."""
        if self._is_plain:
            parts = self._text.replace(").", "(").split("(")[:-1]
        else:
            parts = _patterns().fact.split(self._text)
            del parts[::3]  # the nothing between two facts
        return parts[0::2], parts[1::2]

    def _groups(
        self, names: dict[str, str], openings: list[str], arguments: list[str]
    ) -> Iterable[tuple[tuple[str, int], list[int] | None]]:
        """The rows of each predicate and number of commas; None stands for all."""
        if self._is_plain:
            commas = list(map(str.count, arguments, repeat(",")))
        else:
            commas = [len(found) - 1 for found in map(_patterns().constant.findall, arguments)]
        if len(set(names.values())) == len(set(commas)) == 1:
            return [((openings[0], commas[0]), None)]
        groups: defaultdict[tuple[str, int], list[int]] = defaultdict(list)
        for row, key in enumerate(zip(map(names.__getitem__, openings), commas, strict=True)):
            groups[key].append(row)
        return groups.items()

    def _cells(self, arguments: list[str]) -> list[str]:
        joined = ",".join(arguments)
        if self._is_plain:
            return joined.replace(" ", "").split(",")
        return _patterns().constant.findall(joined)

    def _table(self, name: str, arity: int, cells: list[str], lines: list[int]) -> FactTable:
        spellings: defaultdict[str, int] = defaultdict(count().__next__)
        numbers = list(map(spellings.__getitem__, cells))
        only_names = all(map(str.isidentifier, spellings))
        terms = _copies(Symbol(""), spellings) if only_names else self._terms(spellings)
        columns = tuple(list(map(terms.__getitem__, numbers[at::arity])) for at in range(arity))
        place = Position(self._parser.source.name, lines[0], 1)
        table = FactTable(self._parser_of(name).term(), columns, lines, position=place)
        # Only a name has just one spelling: 7 is also 07.
        return table.with_distinct_terms(terms if only_names else dict.fromkeys(terms))

    def _terms(self, spellings: Collection[str]) -> list[Term]:
        """The common kinds are made in bulk, and only the others are parsed."""
        terms: dict[str, Term] = {}
        others = list(spellings)
        for pattern, model, value_of in self._common_kinds():
            if found := list(filter(pattern.fullmatch, others)):
                terms.update(zip(found, _copies(model, map(value_of, found)), strict=True))
                others = list(filterfalse(terms.__contains__, others))
        if others:
            parser = self._parser_of(", ".join(others))
            terms.update(zip(others, parser.separated(parser.term), strict=True))
        return list(map(terms.__getitem__, spellings))

    def _common_kinds(self) -> Iterator[tuple[re.Pattern[str], Constant, Callable[[str], object]]]:
        """For each: how it is spelled, a term of that kind, and what gives the first field."""
        inside = itemgetter(slice(1, -1))
        yield re.compile("[0-9]{1,18}"), Literal(0, INTEGER), int
        yield re.compile(words.NAME), Symbol(""), str
        yield re.compile(r"'[^'\\]*'"), Symbol(""), inside
        yield re.compile(r'"[^"\\]*"'), Literal("", STRING), inside
        yield re.compile(r"<[^\\]*>"), Iri(""), inside
        if prefixes := self._parser.prefixes:
            declared = re.compile(f"(?:{'|'.join(map(re.escape, prefixes))}):[\\w-]+")
            yield declared, Iri(""), partial(_expanded, prefixes)

    def _parser_of(self, text: str) -> TermParser:
        return TermParser(Source("", text), self._parser.prefixes, self._parser.scope)


def _expanded(prefixes: Mapping[str, str], name: str) -> str:
    prefix, _, local = name.partition(":")
    return prefixes[prefix] + local


def _copies(model: Constant, firsts: Iterable[object]) -> list[Term]:
    """`model` with each of these as its first field."""
    fields = zip(firsts, *map(repeat, model[1:]), strict=False)
    return list(map(tuple.__new__, repeat(type(model)), fields))


def _chosen(items: list[T], rows: list[int] | None) -> list[T]:
    return items if rows is None else list(map(items.__getitem__, rows))
