"""WSML's constructors of data values, such as `_date(2024, 2, 29)`, in both directions."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal

from interchange.model import datatypes, temporal, values
from interchange.model.namespaces import RDF, WSML, XSD, local_name
from interchange.model.numerals import simplest
from interchange.model.temporal import Duration, Moment, Seconds, add_seconds
from interchange.model.terms import Iri, Literal, Term
from interchange.model.wsml_datatypes import IRI, SQNAME

BARE = (datatypes.STRING, datatypes.INTEGER, datatypes.DECIMAL)  # need no constructor

_UNITS = ("year", "month", "day", "hour", "minute", "second")
_FIELDS = {
    **{each: tuple(filter(Moment(each).has, _UNITS)) for each in datatypes.MOMENTS},
    datatypes.DURATION: _UNITS,
    datatypes.YEAR_MONTH_DURATION: _UNITS[:2],
    datatypes.DAY_TIME_DURATION: _UNITS[2:],
}
_TAGGED = (datatypes.STRING, datatypes.PLAIN_LITERAL, datatypes.XML_LITERAL)
_SHORT_NAMES = {
    **{XSD + word: word for word in ("string", "integer", "decimal", "float", "double", "boolean")},
    **{XSD + word: word for word in ("date", "time", "dateTime", "duration")},
    **{
        each: local_name(each).lower()
        for each in (*datatypes.GREGORIAN, datatypes.HEX_BINARY, datatypes.BASE64_BINARY)
    },
}
_ZONE = re.compile(r"(?:Z|([+-])(\d\d+):(\d\d))$")
_FIELD = re.compile(r"(?:^-(?=\d))?\d+(?:\.\d+)?")


def construct(datatype: str, args: Sequence[Literal], warn: Callable[[str], None]) -> Term:
    """Raises ValueError with a message for users. A value that XSD lacks is kept, with a warning.

    WSML checks neither the ranges of fields nor the form of names, and real files rely on that.
    """
    texts = [values.lexical(each) for each in args]
    language = None
    if datatype in (IRI, SQNAME) and len(args) == (1 if datatype == IRI else 2):
        return Iri("".join(texts))
    if datatype in _FIELDS:
        text = _from_fields(datatype, args)
    elif datatype in _TAGGED and len(args) == 2:
        text, language = texts[0], None if datatype == datatypes.XML_LITERAL else texts[1]
    elif len(args) == 1 and datatype != SQNAME:
        text = texts[0]
    else:
        raise ValueError(f"{local_name(datatype)} cannot take {len(args)} arguments")
    if datatype == datatypes.PLAIN_LITERAL:
        datatype = datatypes.STRING
    try:
        return values.literal(text, datatype, language)
    except ValueError as failure:
        if (
            language
            or datatype == values.BOOLEAN
            or values.is_subdatatype(datatype, values.NUMERIC)
        ):
            raise
        warn(str(failure))
        return Literal(text, datatype)


def _from_fields(datatype: str, args: Sequence[Literal]) -> str:
    units = _FIELDS[datatype]
    zoned = datatype in datatypes.MOMENTS
    if len(args) != len(units) and not (zoned and len(args) == len(units) + 2):
        zone = ", then perhaps the zone's hours and minutes" if zoned else ""
        raise ValueError(f"{local_name(datatype)} takes numbers for {', '.join(units)}{zone}")
    labels = (*units, "zone's hour", "zone's minute")
    numbers = [_number(label, each) for label, each in zip(labels, args, strict=False)]
    fields = dict(zip(units, numbers, strict=False))
    if not zoned:
        return str(_duration(**fields)) if any(numbers) or "day" in units else "P0M"
    offset = numbers[len(units) :]
    minutes = 60 * abs(int(offset[0])) + abs(int(offset[1])) if offset else None
    if minutes and min(offset) < 0:
        minutes = -minutes
    if any(number < 0 for unit, number in fields.items() if unit != "year"):
        raise ValueError(f"only the year and the zone of a {local_name(datatype)} can be negative")
    return str(Moment(datatype, **fields, zone=minutes))  # type: ignore[arg-type]


def _number(label: str, field: Literal) -> Seconds:
    value = field.value
    number = simplest(value) if isinstance(value, Decimal) else value
    if type(number) is int or (type(number) is Decimal and label == "second"):
        return number
    raise ValueError(f"the {label} must be a whole number, not {values.lexical(field)!r}")


def _duration(**fields: Seconds) -> Duration:
    year, month, day, hour, minute, second = (fields.get(unit, 0) for unit in _UNITS)
    seconds = add_seconds(((day * 24 + hour) * 60 + minute) * 60, second)
    if min(fields.values()) < 0 < max(fields.values()):
        raise ValueError("the fields of a duration must all have the same sign")
    return Duration(int(12 * year + month), seconds)


def deconstruct(literal: Literal) -> tuple[Iri, tuple[Literal, ...]] | None:
    """The constructor and its arguments, which are `BARE`. None for a datatype that WSML lacks."""
    datatype, text = literal.datatype, values.lexical(literal)
    string = Literal(text, datatypes.STRING)
    if literal.lang:
        return Iri(RDF + "text"), (string, Literal(literal.lang, datatypes.STRING))
    if not datatypes.is_datatype(datatype):
        return None
    name = Iri(WSML + _SHORT_NAMES[datatype] if datatype in _SHORT_NAMES else datatype)
    if datatype in _FIELDS:
        return name, tuple(map(values.from_python, _to_fields(datatype, text)))
    if datatype == datatypes.XML_LITERAL:
        return name, (string, Literal("", datatypes.STRING))
    return name, (literal if datatype in BARE else string,)


def _to_fields(datatype: str, text: str) -> list[Seconds]:
    if datatype in datatypes.DURATIONS:
        parts = dict(zip(_UNITS, temporal.read_duration(text).parts(), strict=True))
        return [parts[unit] for unit in _FIELDS[datatype]]
    # Read by pattern, since the value may be one that XSD lacks.
    zone = _ZONE.search(text)
    fields = _FIELD.findall(text[: zone.start()] if zone else text)
    offset = [(zone[1] or "") + (digits or "0") for digits in zone.group(2, 3)] if zone else []
    return [simplest(Decimal(each)) for each in (*fields, *offset)]
