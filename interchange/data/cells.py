"""From the text of a table's cells to terms."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress

from interchange.data.spreadsheets import Sheet
from interchange.model import datatypes, values
from interchange.model.diagnostics import Log, Position
from interchange.model.terms import Iri, Literal, Symbol, Term

_WHOLE = r"-?(?:0|[1-9][0-9]*)"
_INTEGER = re.compile(r"0|-?[1-9][0-9]*")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9:.]+(?:Z|[+-][0-9:]+)?)?")
_IRI = re.compile(r"(?:https?://|urn:|mailto:)\S+")
_SHORT = 18


def _number(point: str, group: str) -> re.Pattern[str]:
    grouped = rf"-?[1-9][0-9]{{0,2}}(?:[{group}\u00a0\u202f'][0-9]{{3}})+"
    return re.compile(rf"(?:{_WHOLE}|{grouped})(?:[{point}][0-9]+)?(?:[eE][+-][0-9]+)?")


# By decimal mark.
_NUMBERS = {".": _number(".", ","), ",": _number(",", ".")}


def sheet_terms(
    sheet: Sheet, prefixes: Mapping[str, str], place: Position, log: Log
) -> tuple[list[list[Term]], Iterable[Term]]:
    """The columns, and the distinct terms in them."""
    plain: dict[str, Term] = {}  # the cells that read the same in any column
    others: dict[Term, None] = {}
    columns = []
    for cells in sheet.columns:
        doubtful = []
        for cell in dict.fromkeys(cells):
            if cell in plain:
                continue
            if cell.isidentifier():
                plain[cell] = Symbol(cell)
            elif len(cell) < _SHORT and _INTEGER.fullmatch(cell):
                plain[cell] = Literal(int(cell), datatypes.INTEGER)
            else:
                doubtful.append(cell)
        mark = _decimal_mark([cell.strip() for cell in doubtful], sheet.delimiter, place, log)
        own = {cell: _term(cell.strip(), mark, prefixes) for cell in doubtful}
        others.update(dict.fromkeys(own.values()))
        columns.append(list(map((plain | own if own else plain).__getitem__, cells)))
    return columns, dict.fromkeys(plain.values()) | others if others else plain.values()


def _decimal_mark(cells: list[str], delimiter: str, place: Position, log: Log) -> str:
    """One for the whole column, settled by the cells that can be read in only one way."""
    point, comma = ({it for it in cells if _NUMBERS[mark].fullmatch(it)} for mark in ".,")
    if bool(point - comma) != bool(comma - point):
        return "." if point - comma else ","
    mark = "," if delimiter == ";" else "."
    doubtful = (point ^ comma) or {cell for cell in point if "." in cell or "," in cell}
    # In a comma-separated file, nobody means a thousand by 1.000.
    if doubtful and not (delimiter == "," and point == comma and "," not in "".join(doubtful)):
        message = (
            f"the cells of this column do not show which decimal mark {min(doubtful)} has; "
            f"'{mark}' is taken"
        )
        log.warn("ambiguous-table", message, place, "save the numbers in one style, ungrouped")
    return mark


def _term(text: str, mark: str, prefixes: Mapping[str, str]) -> Term:
    if _NUMBERS[mark].fullmatch(text):
        numeral = re.sub(rf"[^0-9eE+\-{mark}]", "", text).replace(",", ".")
        datatype = datatypes.DECIMAL if "." in numeral else datatypes.INTEGER
        return values.literal(numeral, datatypes.DOUBLE if "e" in numeral.lower() else datatype)
    if date := _DATE.fullmatch(text):
        with suppress(ValueError):
            return values.literal(text, datatypes.DATE_TIME if date[1] else datatypes.DATE)
    return name_term(text, prefixes)


def name_term(text: str, prefixes: Mapping[str, str]) -> Term:
    if _IRI.fullmatch(text):
        return Iri(text)
    prefix, colon, local = text.partition(":")
    if colon and prefix in prefixes and re.fullmatch(r"\S+", local):
        return Iri(prefixes[prefix] + local)
    return Symbol(text)
