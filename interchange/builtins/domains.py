"""Between terms and the Python values that built-ins compute with.

A domain is a function that gives a term's value, or raises `OutsideDomain`.
"""

import math
from collections.abc import Callable
from decimal import Decimal
from typing import Any, TypeAlias

from interchange.model import datatypes, numerals, temporal, values
from interchange.model.datatypes import DECIMAL, DOUBLE, FLOAT, INTEGER, STRING
from interchange.model.limits import active_limits, exceeded
from interchange.model.temporal import Duration, Moment
from interchange.model.terms import Iri, ListTerm, Literal, Symbol, Term

Domain: TypeAlias = Callable[[Term], Any]
Number: TypeAlias = int | Decimal | float

NUMBER_TYPES = frozenset({*datatypes.INTEGER_RANGES, DECIMAL, DOUBLE, FLOAT})
_TEXT_TYPES = frozenset(
    {STRING, datatypes.LANG_STRING, datatypes.ANY_URI, *datatypes.RESTRICTED_STRINGS}
)
_SMALL = 2**63


class OutsideDomain(ValueError):
    """A built-in does not apply to these arguments."""


class Single(float):
    """An xsd:float. Arithmetic on it gives plain floats, which must be wrapped again."""

    __slots__ = ()


def anything(term: Term) -> Term:
    return term


def data(term: Term) -> Literal:
    if type(term) is not Literal:
        raise OutsideDomain
    return term


def number(term: Term) -> Number:
    if type(term) is not Literal or term.datatype not in NUMBER_TYPES:
        raise OutsideDomain
    value: Any = term.value
    return Single(value) if term.datatype == FLOAT else value


def integer(term: Term) -> int:
    """A whole number, of any numeric type."""
    value = number(term)
    if value != int(value):
        raise OutsideDomain
    return int(value)


def exact(term: Term) -> int | Decimal:
    """A finite number. A float counts as the decimal that it is written as."""
    value = number(term)
    if not isinstance(value, float):
        return value
    if not math.isfinite(value):
        raise OutsideDomain
    return numerals.simplest(numerals.shortest_decimal(float(value), type(value) is Single))


def boolean(term: Term) -> bool:
    if data(term).datatype != datatypes.BOOLEAN:
        raise OutsideDomain
    return bool(data(term).value)


def text(term: Term) -> str:
    """A string. Languages with no strings of their own pass symbols."""
    if type(term) is Symbol and not term.scope:
        return term.name
    if type(term) is not Literal or term.datatype not in _TEXT_TYPES:
        raise OutsideDomain
    return str(term.value)


def spelling(term: Term) -> str:
    """A symbol or any data value as text, the way XPath casts it to a string."""
    if type(term) is not Literal:
        return text(term)
    value = term.value
    if isinstance(value, Decimal) or (
        isinstance(value, float) and (value == 0 or 1e-6 <= abs(value) < 1e6)
    ):
        return numerals.plain_notation(exact(term))
    return values.lexical(term)


def plain_literal(term: Term) -> tuple[str, str]:
    """Text and language."""
    return text(term), term.lang or "" if type(term) is Literal else ""


def iri(term: Term) -> str:
    if type(term) is not Iri:
        raise OutsideDomain
    return term.value


def items(term: Term) -> tuple[Term, ...]:
    """The items of a proper list."""
    found: tuple[Term, ...] = ()
    rest: Term | None = term
    while rest is not None:
        if type(rest) is not ListTerm or rest.slots or rest.slot_rest:
            raise OutsideDomain
        found, rest = found + rest.args, rest.rest
    return found


def moment(term: Term) -> Moment:
    value, datatype, *_ = data(term)
    if datatype not in datatypes.MOMENTS:
        raise OutsideDomain
    try:
        return temporal.read_moment(str(value), datatype)
    except ValueError:  # WSML keeps dates that do not exist
        raise OutsideDomain from None


def moment_of(datatype: str) -> Callable[[Term], Moment]:
    def read(term: Term) -> Moment:
        if not datatypes.is_subdatatype(data(term).datatype, datatype):
            raise OutsideDomain
        return moment(term)

    return read


date, time = moment_of(datatypes.DATE), moment_of(datatypes.TIME)


def date_time(term: Term) -> Moment:
    """A date counts as its first instant."""
    value = moment(term)
    if not (value.has("year") and value.has("day")):
        raise OutsideDomain
    return value._replace(datatype=datatypes.DATE_TIME)


def duration(term: Term) -> Duration:
    if data(term).datatype not in datatypes.DURATIONS:
        raise OutsideDomain
    return temporal.read_duration(str(data(term).value))


def year_month_duration(term: Term) -> Duration:
    if duration(term).seconds:
        raise OutsideDomain
    return duration(term)


def day_time_duration(term: Term) -> Duration:
    if duration(term).months:
        raise OutsideDomain
    return duration(term)


def integer_term(value: int) -> Literal:
    if not -_SMALL < value < _SMALL:
        numerals.check_digits((value.bit_length() - 1) * math.log10(2))
    return Literal(value, INTEGER)


def _decimal_term(value: Decimal) -> Literal:
    simplest = numerals.simplest(value)
    if isinstance(simplest, int):
        return integer_term(simplest)
    numerals.check_digits(max(simplest.adjusted(), 0) - int(simplest.as_tuple().exponent))
    return Literal(simplest, DECIMAL)


def check_length(length: int) -> None:
    if length > active_limits().digits:
        raise exceeded("digits", "a built-in made a text or list that is too long")


def _text_term(value: str, datatype: str = STRING) -> Literal:
    check_length(len(value))
    return Literal(value, datatype)


def _list_term(value: tuple[Term, ...]) -> ListTerm:
    check_length(len(value))
    return ListTerm(value)


_TERM_MAKERS: dict[type, Callable[[Any], Term]] = {
    int: integer_term,
    Decimal: _decimal_term,
    float: lambda value: values.canonical(Literal(value, DOUBLE)),
    Single: lambda value: values.canonical(Literal(numerals.single_precision(value), FLOAT)),
    bool: values.from_python,
    str: _text_term,
    tuple: _list_term,
    Moment: lambda value: _text_term(str(value), value.datatype),
    Duration: lambda value: _text_term(str(value), value.datatype),
}


def as_term(value: Any) -> Term:
    """The canonical term for what a built-in computed, which may be a term already."""
    term: Term = _TERM_MAKERS.get(type(value), anything)(value)
    return term
