"""Rows of text, as an aligned table or as CSV."""

import csv
import re
import sys
from collections.abc import Iterable, Sequence

import click

from interchange.cli.report import printable

_WIDEST_COLUMN = 60
_FORMULA = re.compile(r"[=+\-@\t\r]")
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?([eE][+-]?\d+)?")


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    body = [[printable(cell) for cell in row] for row in rows]
    widths = [min(max(map(len, it)), _WIDEST_COLUMN) for it in zip(header, *body, strict=True)]

    def line(cells: Sequence[str]) -> str:
        return "  ".join(it.ljust(width) for it, width in zip(cells, widths, strict=True)).rstrip()

    click.secho(line([printable(each) for each in header]), bold=True)
    print(line(["-" * width for width in widths]))
    sys.stdout.writelines(line(row) + "\n" for row in body)


def print_csv(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(_inert, header))
    writer.writerows(map(_inert, row) for row in rows)


def print_rows(style: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    (print_csv if style == "csv" else print_table)(header, rows)


def counted(number: int, noun: str) -> str:
    return f"{number or 'no':{',' if number else ''}} {noun}{'' if number == 1 else 's'}"


def _inert(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell
