"""The rows of a CSV or TSV file, as spreadsheets save them. docs/data.md gives the rules."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from interchange.model.diagnostics import InvalidInput, Log, Position
from interchange.sources.text import Source

_DELIMITERS = "\t;,|"  # where two fit equally well, the earlier is less likely to be mere text
_DECLARED = re.compile(r'"?sep=(.)"?\n')
_SAMPLE_ROWS = 200
_NUMERIC = re.compile(r"[+-]?\d[\d.,]*(?:[eE][+-]\d+)?|\d{4}-\d\d-\d\d")
_TOTAL = re.compile(r"\s*(?:(?:grand )?totals?|sum)\s*:?\s*", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"\d,\d")


class Sheet(NamedTuple):
    columns: list[Sequence[str]]  # none, if there is no row
    lines: Sequence[int]
    delimiter: str


def read_sheet(source: Source, header: bool | None, log: Log) -> Sheet:
    """`header` says whether the first row names the columns; None is to tell by looking."""
    declared = _DECLARED.match(source.text)
    text = "\n" + source.text[declared.end() :] if declared else source.text
    delimiter = declared[1] if declared else _delimiter(text, source, log)
    rows, lines = _rows(text, delimiter, source)
    start = _titles(rows, lines, source, log) if header is not False else 0
    rows, lines = _rectangular(rows[start:], lines[start:], source, log), lines[start:]
    columns: list[Sequence[str]] = list(zip(*rows, strict=True))
    # Spreadsheets pad a table to the width of whatever was once beside it.
    while columns and not any(columns[-1]):
        columns.pop()
    while columns and not any(columns[0]):
        columns.pop(0)
    if columns and (_has_header(columns, lines[0], source, log) if header is None else header):
        columns, lines = [column[1:] for column in columns], lines[1:]
    if columns and lines and _TOTAL.fullmatch(columns[0][-1]):
        message, hint = "the last row looks like a total, and is read as a fact", "delete it if so"
        log.warn("ambiguous-table", message, Position(source.name, lines[-1]), hint)
    return Sheet(columns if lines else [], lines, delimiter)


def _delimiter(text: str, source: Source, log: Log) -> str:
    def fit(delimiter: str) -> tuple[float, int]:
        """The share of rows that have the commonest width, and that width."""
        widths: Counter[int] = Counter()
        with suppress(csv.Error):
            reader = csv.reader(io.StringIO(text[:200_000]), delimiter=delimiter)
            widths.update(len(row) for row in islice(reader, _SAMPLE_ROWS) if row)
        width, rows = max(widths.items(), key=lambda it: it[::-1], default=(1, 0))
        return (rows / widths.total(), width) if width > 1 else (0, 1)

    if source.name.lower().endswith((".tsv", ".tab")) and "\t" in text:
        return "\t"
    fits = {each: fit(each) for each in _DELIMITERS}
    best, second, *_ = sorted(fits, key=lambda each: -fits[each][0])
    if not fits[best][0]:
        return "\t" if source.name.lower().endswith(".tsv") else ","
    is_decimal_mark = second == "," and _DECIMAL_COMMA.search(text)
    if fits[second][0] == fits[best][0] and not is_decimal_mark:
        message = f"both {best!r} and {second!r} split the rows evenly; {best!r} is taken"
        hint = f"to choose the other, make sep={second} the first line"
        log.warn("ambiguous-table", message, Position(source.name, 1), hint)
    return best


def _rows(text: str, delimiter: str, source: Source) -> tuple[list[list[str]], list[int]]:
    """The rows that are not empty, and the line on which each starts."""
    # Tab-separated files rarely quote, so a quotation mark in one is usually text.
    plain = delimiter == "\t" and not re.search(r'(?:^|\t)"(?:[^"]|"")*+"(?:\t|$)', text, re.M)
    reader = csv.reader(
        io.StringIO(text),
        delimiter=delimiter,
        strict=True,
        skipinitialspace=delimiter != " ",
        quoting=csv.QUOTE_NONE if plain else csv.QUOTE_MINIMAL,
    )
    rows, lines, line = [], [], 1
    try:
        for row in reader:
            if any(row):
                rows.append(row)
                lines.append(line)
            line = reader.line_num + 1
    except csv.Error as failure:
        hint = 'close each quoted cell, and double the " marks inside it'
        message = f"this row cannot be read: {failure}"
        raise InvalidInput.of("bad-table", message, Position(source.name, line), hint) from None
    return rows, lines


def _titles(rows: list[list[str]], lines: list[int], source: Source, log: Log) -> int:
    """How many rows at the top fill one cell only, in a table that is wider."""
    filled = [sum(map(bool, row)) for row in rows[:_SAMPLE_ROWS]]
    count = next((at for at, cells in enumerate(filled) if cells > 1), 0)
    for row, line in zip(rows[:count], lines, strict=False):
        message = f"'{''.join(row)}' is taken for a title, because it fills only one cell"
        log.note("table-title", message, Position(source.name, line))
    return count


def _rectangular(
    rows: list[list[str]], lines: list[int], source: Source, log: Log
) -> list[list[str]]:
    if len(set(map(len, rows))) < 2:
        return rows
    width = len(rows[0])
    for row, line in zip(rows, lines, strict=True):
        if any(row[width:]):
            message = f"this row has {len(row)} cells, and the first has {width}"
            hint = "put quotes around a cell that contains the separator"
            raise InvalidInput.of("bad-table", message, Position(source.name, line), hint)
    short = [line for row, line in zip(rows, lines, strict=True) if len(row) < width]
    if short and rows[0][-1]:
        message = f"{len(short):,} of the rows lack cells at the end, which are read as empty"
        log.warn("short-row", message, Position(source.name, short[0]))
    return [(row + [""] * width)[:width] for row in rows]


def _has_header(columns: list[Sequence[str]], line: int, source: Source, log: Log) -> bool:
    first = [column[0].strip() for column in columns]
    if any(_NUMERIC.fullmatch(cell) or "://" in cell for cell in first):
        return False
    below = [[cell.strip() for cell in column[1:_SAMPLE_ROWS] if cell] for column in columns]
    if any(cells and all(map(_NUMERIC.fullmatch, cells)) for cells in below):
        return True
    recurs = any(cell and cell in column[1:] for cell in first for column in columns)
    shown, place = ", ".join(first), Position(source.name, line)
    if recurs:
        message = f"the first row ({shown}) is read as a fact, because its values occur again"
        log.warn("ambiguous-table", message, place, "if it is a header, pass --header")
    else:
        message = f"the first row ({shown}) is read as a header, though all the rows are text"
        hint = "pass --header to confirm that, or --no-header if it is a fact"
        log.warn("ambiguous-table", message, place, hint)
    return not recurs
