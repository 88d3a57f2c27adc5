"""Rows of text, as an aligned table or as CSV."""

import sys
from collections.abc import Iterable, Sequence

import click

from interchange.api.csv_text import csv_text
from interchange.cli.report import printable

_WIDEST_COLUMN = 60


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    body = [[printable(cell) for cell in row] for row in rows]
    widths = [min(max(map(len, it)), _WIDEST_COLUMN) for it in zip(header, *body, strict=True)]

    def line(cells: Sequence[str]) -> str:
        return "  ".join(it.ljust(width) for it, width in zip(cells, widths, strict=True)).rstrip()

    click.secho(line([printable(each) for each in header]), bold=True)
    print(line(["-" * width for width in widths]))
    sys.stdout.writelines(line(row) + "\n" for row in body)


def print_csv(header: Sequence[str], rows: Iterable[Iterable[str]]) -> None:
    sys.stdout.write(csv_text(header, rows))


def counted(number: int, noun: str) -> str:
    return f"{number or 'no':{',' if number else ''}} {noun}{'' if number == 1 else 's'}"
