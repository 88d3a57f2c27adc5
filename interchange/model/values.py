"""XSD values: from text, to canonical text, and their identity."""

import base64
import datetime
import math
import re
from collections.abc import Callable
from decimal import Decimal
from typing import TypeAlias

from interchange.model import datatypes, numerals, temporal
from interchange.model.datatypes import (
    BOOLEAN,
    DECIMAL,
    DOUBLE,
    FLOAT,
    INTEGER,
    LANG_STRING,
    NUMERIC,
    STRING,
    is_datatype,
    is_subdatatype,
)
from interchange.model.namespaces import XSD, local_name
from interchange.model.temporal import Duration, Moment
from interchange.model.terms import Literal

__all__ = [
    "BOOLEAN",
    "DECIMAL",
    "DOUBLE",
    "FLOAT",
    "INTEGER",
    "LANG_STRING",
    "NUMERIC",
    "STRING",
    "PythonValue",
    "canonical",
    "from_python",
    "has_datatype",
    "is_datatype",
    "is_number",
    "is_subdatatype",
    "lexical",
    "literal",
    "to_python",
]

_Value: TypeAlias = int | Decimal | float | bool | str
PythonValue: TypeAlias = _Value | bytes | datetime.date | datetime.time | datetime.timedelta

_WHITE_SPACE = " \t\r\n"
_INTEGER = re.compile(r"[+-]?[0-9]+")
_DECIMAL = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)")
_FLOATING = re.compile(rf"{_DECIMAL.pattern}([eE][+-]?[0-9]+)?|[+-]?INF|NaN")
_LANGUAGE = re.compile(r"[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*")
_SHORT_NUMERAL = 18


def literal(text: str, datatype: str = STRING, lang: str | None = None) -> Literal:
    """Read a lexical form, keeping the datatype. Raises ValueError, with a message for users.

    The text of a datatype that we do not know is kept as it is.
    """
    if datatype == datatypes.PLAIN_LITERAL and not lang:
        if "@" not in text:
            raise _refusal(text, datatype, "end it with @ and a language, or with @ alone")
        text, _, lang = text.rpartition("@")
        datatype = STRING
    if lang:
        if not _LANGUAGE.fullmatch(lang):
            raise ValueError(f"{lang!r} is not a language tag such as en or de-AT")
        return Literal(text, LANG_STRING, lang.lower())
    datatype = datatypes.STRAY_NAMES.get(datatype, datatype)
    if datatype not in _READERS:
        return Literal(text, datatype)
    read, advice = _READERS[datatype]
    try:
        return Literal(read(text, datatype), datatype)
    except (ValueError, ArithmeticError):
        raise _refusal(text, datatype, advice) from None


def _refusal(text: str, datatype: str, advice: str) -> ValueError:
    shown = text if len(text) <= 60 else text[:57] + "..."
    prefix = "xsd" if datatype.startswith(XSD) else "rdf"
    return ValueError(f"{shown!r} is not a valid {prefix}:{local_name(datatype)}: {advice}")


def _numeral(text: str, pattern: re.Pattern[str]) -> str:
    text = text.strip(_WHITE_SPACE)
    if not pattern.fullmatch(text):
        raise ValueError
    return text


def _read_integer(text: str, datatype: str) -> int:
    text = _numeral(text, _INTEGER)
    value = int(text) if len(text) <= _SHORT_NUMERAL else int(_read_decimal(text, datatype))
    if datatype != INTEGER and not _in_range(value, datatype):
        raise ValueError
    return value


def _in_range(value: int, datatype: str) -> bool:
    least, most = datatypes.INTEGER_RANGES[datatype]
    return (least is None or value >= least) and (most is None or value <= most)


def _integer_advice(least: int | None, most: int | None) -> str:
    bounds = [f"{word} {n}" for word, n in (("from", least), ("up to", most)) if n is not None]
    return " ".join(["write a whole number", *bounds])


def _read_decimal(text: str, _datatype: str) -> Decimal:
    text = _numeral(text, _DECIMAL)
    numerals.check_digits(len(text.lstrip("+-")) - ("." in text))
    return Decimal(text)


def _read_floating(text: str, datatype: str) -> float:
    value = float(_numeral(text, _FLOATING))
    if math.isnan(value):
        return numerals.NAN
    return numerals.single_precision(value) if datatype == FLOAT else value


def _read_boolean(text: str, _datatype: str) -> bool:
    return bool(("false", "true", "0", "1").index(text.strip(_WHITE_SPACE)) % 2)


def _read_moment(text: str, datatype: str) -> str:
    numerals.check_digits(sum(map(str.isdigit, text)) if len(text) > 40 else 0)
    return str(temporal.read_moment(text.strip(_WHITE_SPACE), datatype))


def _read_duration(text: str, datatype: str) -> str:
    numerals.check_digits(sum(map(str.isdigit, text)) if len(text) > 40 else 0)
    duration = temporal.read_duration(text.strip(_WHITE_SPACE))
    if datatype == datatypes.DAY_TIME_DURATION and re.match("[^T]*[YM]", text):
        raise ValueError
    if datatype == datatypes.YEAR_MONTH_DURATION:
        if re.search("[DT]", text):
            raise ValueError
        return str(duration) if duration.months else "P0M"
    return str(duration)


def _read_restricted_string(text: str, datatype: str) -> str:
    text = re.sub("[\t\r\n]", " ", text)
    if datatype == XSD + "normalizedString":
        return text
    text = " ".join(filter(None, text.split(" ")))
    if datatype not in (XSD + "token", datatypes.ANY_URI):
        temporal.xsd_class(datatype)(text)
    return text


def _read_hex(text: str, _datatype: str) -> str:
    return base64.b16encode(base64.b16decode(text.strip(_WHITE_SPACE), casefold=True)).decode()


def _read_base64(text: str, _datatype: str) -> str:
    text = "".join(text.split())
    if base64.b64encode(base64.b64decode(text, validate=True)).decode() != text:
        raise ValueError
    return text


def _read_xml(text: str, _datatype: str) -> str:
    from xml.etree.ElementTree import ParseError, canonicalize

    # Inside an element no document type can be declared, so no entity can be either.
    try:
        return canonicalize(f"<r>{text}</r>", with_comments=True)[len("<r>") : -len("</r>")]
    except ParseError:
        raise ValueError from None


_EXAMPLES = {
    datatypes.DATE: "2024-02-29",
    datatypes.TIME: "13:20:00",
    datatypes.DATE_TIME: "2024-02-29T13:20:00",
    datatypes.DATE_TIME_STAMP: "2024-02-29T13:20:00Z",
    XSD + "gYear": "2024",
    XSD + "gYearMonth": "2024-02",
    XSD + "gMonth": "--02",
    XSD + "gMonthDay": "--02-29",
    XSD + "gDay": "---29",
    datatypes.DURATION: "P1Y2M3DT4H5M6S",
    datatypes.DAY_TIME_DURATION: "P3DT4H5M6S",
    datatypes.YEAR_MONTH_DURATION: "P1Y2M",
}

# For each datatype, the reader and the advice to give when it refuses.
_READERS: dict[str, tuple[Callable[[str, str], _Value], str]] = {
    **{
        datatype: (_read_integer, _integer_advice(*bounds))
        for datatype, bounds in datatypes.INTEGER_RANGES.items()
    },
    DECIMAL: (_read_decimal, "write digits with a point if need be, as in -12.5"),
    DOUBLE: (_read_floating, "write a number as in 1.5 or 1.5e3, or INF, -INF or NaN"),
    FLOAT: (_read_floating, "write a number as in 1.5 or 1.5e3, or INF, -INF or NaN"),
    BOOLEAN: (_read_boolean, "write true, false, 1 or 0"),
    **{
        datatype: (_read_moment, f"write one that exists, as in {_EXAMPLES[datatype]}")
        for datatype in datatypes.MOMENTS
    },
    **{
        datatype: (_read_duration, f"write it as in {_EXAMPLES[datatype]}")
        for datatype in datatypes.DURATIONS
    },
    **dict.fromkeys(
        (*datatypes.RESTRICTED_STRINGS, datatypes.ANY_URI),
        (_read_restricted_string, "write one name, without spaces"),
    ),
    XSD + "language": (_read_restricted_string, "write a tag such as en or de-AT"),
    datatypes.HEX_BINARY: (_read_hex, "write two hexadecimal digits for each byte"),
    datatypes.BASE64_BINARY: (_read_base64, "write Base64, with its padding"),
    datatypes.XML_LITERAL: (_read_xml, "write well-formed XML that declares its prefixes"),
}


def lexical(term: Literal) -> str:
    """The XSD canonical form, except that a time zone is not moved to UTC."""
    value = term.value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Decimal):
        text = numerals.plain_notation(value)
        return text if "." in text else text + ".0"
    if isinstance(value, float):
        return numerals.scientific_notation(value, term.datatype == FLOAT)
    return str(value)


_WIDER = {
    **dict.fromkeys(datatypes.INTEGER_RANGES.keys() - {INTEGER}, INTEGER),
    **dict.fromkeys(datatypes.RESTRICTED_STRINGS, STRING),
    datatypes.DATE_TIME_STAMP: datatypes.DATE_TIME,
}


def canonical(term: Literal) -> Literal:
    """The one spelling of this value that engines see: `3.0` and `"3"^^xsd:int` both become `3`.

    A literal that is canonical already comes back as the same object.
    """
    value, datatype = term.value, term.datatype
    if datatype in _WIDER:
        datatype = _WIDER[datatype]
    elif isinstance(value, Decimal):
        simplest = numerals.simplest(value)
        if isinstance(simplest, int):
            value, datatype = simplest, INTEGER
        elif simplest.compare_total(value):
            value = simplest
    elif isinstance(value, float):
        if math.isnan(value):
            value = numerals.NAN
        elif value == 0 and math.copysign(1, value) < 0:
            value = 0.0
    elif datatype == DECIMAL and isinstance(value, int):
        datatype = INTEGER
    elif datatype in datatypes.DURATIONS:
        datatype = temporal.read_duration(str(value)).datatype
        value = "PT0S" if value == "P0M" else value
    if value is term.value and datatype == term.datatype:
        return term
    return term._replace(value=value, datatype=datatype)


def is_number(term: object) -> bool:
    return type(term) is Literal and is_subdatatype(term.datatype, NUMERIC)


def has_datatype(term: Literal, datatype: str) -> bool:
    """Whether the value lies in the datatype's value space, however it was written."""
    if term.datatype == datatype or datatypes.holds_every_literal(datatype):
        return True
    value, own, *_ = canonical(term)
    if is_subdatatype(own, datatype):
        return True
    if own == INTEGER and datatype in datatypes.INTEGER_RANGES:
        return _in_range(int(value), datatype)
    if own == STRING and datatype in datatypes.RESTRICTED_STRINGS:
        try:
            return _read_restricted_string(str(value), datatype) == value
        except ValueError:
            return False
    if (own, datatype) == (datatypes.DATE_TIME, datatypes.DATE_TIME_STAMP):
        return temporal.read_moment(str(value), own).zone is not None
    return (own, value, datatype) == _ZERO_MONTHS


_ZERO_MONTHS = datatypes.DAY_TIME_DURATION, "PT0S", datatypes.YEAR_MONTH_DURATION
_PYTHON_DATATYPES = {bool: BOOLEAN, int: INTEGER, str: STRING}


def from_python(value: PythonValue) -> Literal:
    """Raises ValueError for a value that XSD lacks, and TypeError for another class."""
    if datatype := _PYTHON_DATATYPES.get(type(value)):
        return Literal(value, datatype)  # type: ignore[arg-type]
    match value:
        case float():
            return Literal(numerals.NAN if math.isnan(value) else float(value), DOUBLE)
        case Decimal() if value.is_finite():
            numerals.check_digits(abs(value.adjusted()))
            return Literal(value, DECIMAL)
        case Decimal():
            raise ValueError(f"{value} is not a valid xsd:decimal: use a float")
        case int():
            return Literal(int(value), INTEGER)
        case str():
            return Literal("".join(value), STRING)
        case bytes():
            return Literal(value.hex().upper(), datatypes.HEX_BINARY)
        case datetime.datetime():
            return literal(value.isoformat(), datatypes.DATE_TIME)
        case datetime.date():
            return literal(value.isoformat(), datatypes.DATE)
        case datetime.time():
            return literal(value.isoformat(), datatypes.TIME)
        case datetime.timedelta():
            seconds = Decimal(value // datetime.timedelta.resolution).scaleb(-6, numerals.EXACT)
            return Literal(str(Duration(seconds=seconds)), datatypes.DAY_TIME_DURATION)
    raise TypeError(f"a {type(value).__name__} has no XSD datatype")


def to_python(term: Literal) -> PythonValue:
    """The value as Python has it, or its canonical text where Python would lose some of it."""
    text, datatype = str(term.value) if isinstance(term.value, str) else "", term.datatype
    try:
        if datatype in (datatypes.DATE_TIME, datatypes.DATE_TIME_STAMP, datatypes.TIME):
            return _python_clock(temporal.read_moment(text, datatype))
        if datatype == datatypes.DATE:
            return datetime.date.fromisoformat(text)
        if datatype in datatypes.DURATIONS and not (span := temporal.read_duration(text)).months:
            return datetime.timedelta(microseconds=_microseconds(span.seconds))
    except (ValueError, OverflowError):
        return text
    if datatype == datatypes.HEX_BINARY:
        return bytes.fromhex(text)
    return base64.b64decode(text) if datatype == datatypes.BASE64_BINARY else term.value


def _python_clock(moment: Moment) -> datetime.datetime | datetime.time:
    offset = datetime.timedelta(minutes=moment.zone or 0)
    zone = None if moment.zone is None else datetime.timezone(offset)
    second, microsecond = divmod(_microseconds(moment.second), 1_000_000)
    time = datetime.time(moment.hour, moment.minute, second, microsecond, zone)
    if moment.datatype == datatypes.TIME:
        return time
    return datetime.datetime.combine(datetime.date(moment.year, moment.month, moment.day), time)


def _microseconds(seconds: temporal.Seconds) -> int:
    count = numerals.simplest(numerals.EXACT.multiply(seconds, 1_000_000))
    if not isinstance(count, int):
        raise ValueError
    return count
