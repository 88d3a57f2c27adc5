"""Reading long runs of ground facts in bulk, without a token for each mark."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import accumulate, repeat
from typing import TypeVar

from interchange.formats.datalog import vocabulary as words
from interchange.formats.datalog.terms import TermParser
from interchange.model.diagnostics import Position
from interchange.model.document import FactTable
from interchange.model.terms import Literal, Symbol, Term
from interchange.model.values import INTEGER
from interchange.sources.text import Source

T = TypeVar("T")

# Fewer facts than this stay separate statements, in the author's order.
SHORTEST_RUN = 64
_SHORT_NUMERAL = 18

_NAMED = rf"{words.NAME}+(?::{words.LOCAL_NAME})?|{words.IRI}"
_CONSTANT = (
    rf"(?>-?{words.NUMBER}|{_NAMED}|{words.QUOTED}"
    rf"|{words.STRING}(?:{words.LANGUAGE}|\^\^(?:{words.PREFIXED}|{words.IRI}))?)"
)
_PREDICATE = rf"(?!(?:{'|'.join(sorted(words.KEYWORDS))})\()(?>{_NAMED}|{words.QUOTED})"
_GAP = r"\s*+(?:%[^\n]*+\s*+)*+"
_FACT = rf"({_PREDICATE})\(({_CONSTANT}(?:, *{_CONSTANT})*+)\)\.({_GAP})"


@cache
def _patterns() -> tuple[re.Pattern[str], re.Pattern[str]]:
    # Whatever is no fact matches too, to the end, so that one search finds one unbroken run.
    return re.compile(rf"{_FACT}|(?s:.+)"), re.compile(_CONSTANT)


class _Constants(dict[str, Term]):
    """The term for each spelling, read once."""

    def __init__(self, parser: TermParser) -> None:
        self._parser = parser

    def __missing__(self, text: str) -> Term:
        term: Term
        if text.isdigit() and len(text) <= _SHORT_NUMERAL:
            term = Literal(int(text), INTEGER)
        elif text.isidentifier():
            term = Symbol(text)
        else:
            term = TermParser(Source("", text), self._parser.prefixes, self._parser.scope).term()
        self[text] = term
        return term


class FactRun:
    """The facts that follow one another from the parser's current token. They stop at `end`."""

    def __init__(self, parser: TermParser) -> None:
        self._parser = parser
        text = parser.source.text
        rows = _patterns()[0].findall(text, parser.start)
        if rows and not rows[-1][0]:
            rows.pop()
        self._predicates, self._arguments, self._gaps = (
            [row[part] for row in rows] for part in range(3)
        )
        parts = (self._predicates, self._arguments, self._gaps)
        self.end = parser.start + len("().") * len(rows) + sum(sum(map(len, p)) for p in parts)
        self._quotes = any(text.find(mark, parser.start, self.end) >= 0 for mark in "\"'<")

    def __len__(self) -> int:
        return len(self._predicates)

    def tables(self) -> list[FactTable]:
        """One for each predicate. Raises `InvalidInput`, with no useful place, for a bad term."""
        file, first_line, _ = self._parser.position
        breaks = map(str.count, self._gaps[:-1], repeat("\n"))
        lines = list(accumulate(breaks, initial=first_line or 1))
        constants = _Constants(self._parser)
        tables = []
        for (name, commas), rows in self._groups():
            own_lines, arguments = _chosen(lines, rows), _chosen(self._arguments, rows)
            terms = list(map(constants.__getitem__, self._split(arguments)))
            columns = tuple(terms[column :: commas + 1] for column in range(commas + 1))
            place = Position(file, own_lines[0], 1)
            tables.append(FactTable(constants[name], columns, own_lines, position=place))
        return tables

    def _groups(self) -> Iterable[tuple[tuple[str, int], list[int] | None]]:
        """The rows of each predicate and number of commas; None stands for all."""
        if self._quotes:
            commas = [len(found) - 1 for found in map(_patterns()[1].findall, self._arguments)]
        else:
            commas = list(map(str.count, self._arguments, repeat(",")))
        if len(set(self._predicates)) == len(set(commas)) == 1:
            return [((self._predicates[0], commas[0]), None)]
        groups: defaultdict[tuple[str, int], list[int]] = defaultdict(list)
        for row, key in enumerate(zip(self._predicates, commas, strict=True)):
            groups[key].append(row)
        return groups.items()

    def _split(self, arguments: Sequence[str]) -> list[str]:
        joined = ",".join(arguments)
        if self._quotes:
            return _patterns()[1].findall(joined)
        return joined.replace(" ", "").split(",")


def _chosen(items: list[T], rows: list[int] | None) -> list[T]:
    return items if rows is None else [items[row] for row in rows]
