"""When two terms are equal by value, and which of them comes first."""

import math
from decimal import Decimal
from typing import Any

from interchange.builtins import domains
from interchange.builtins.domains import NUMBER_TYPES, Number, OutsideDomain, Single
from interchange.model import datatypes, numerals
from interchange.model.terms import Compound, Iri, ListTerm, Literal, Symbol, Term


def to_float(number: Number) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def promoted(first: Number, second: Number) -> tuple[Any, Any]:
    """Two numbers in the wider of their types: integer, decimal, float, double."""
    types = type(first), type(second)
    if float in types:
        return to_float(first), to_float(second)
    if Single in types:
        left, right = (numerals.single_precision(to_float(each)) for each in (first, second))
        return Single(left), Single(right)
    return (Decimal(first), Decimal(second)) if Decimal in types else (first, second)


def comparable(first: Term, second: Term) -> tuple[Any, Any]:
    """Python values that compare as the terms do. Raises OutsideDomain if they have no order."""
    if type(first) is Literal and type(second) is Literal:
        if first.datatype in NUMBER_TYPES:
            return promoted(domains.number(first), domains.number(second))
        if first.datatype in datatypes.MOMENTS:
            read = domains.moment if first.datatype == second.datatype else domains.date_time
            return read(first).instant(), read(second).instant()
        if first.datatype in datatypes.DURATIONS:
            return _comparable_durations(first, second)
        if first.datatype == datatypes.BOOLEAN:
            return first.value, domains.boolean(second)
    return domains.text(first), domains.text(second)


def _comparable_durations(first: Term, second: Term) -> tuple[Any, Any]:
    left, right = domains.duration(first), domains.duration(second)
    # A month has no fixed length, so months and seconds must not pull in opposite directions.
    if left.months == right.months or left.seconds == right.seconds:
        return left, right
    if (left.months < right.months) == (left.seconds < right.seconds):
        return left, right
    raise OutsideDomain


_BY_VALUE = frozenset({*NUMBER_TYPES, *datatypes.MOMENTS, *datatypes.DURATIONS})


def equal(first: Term, second: Term) -> bool:
    """Numbers, moments and durations are equal by value; other terms only if identical."""
    if type(first) is Literal and type(second) is Literal:
        if first.datatype not in _BY_VALUE:
            return first[:3] == second[:3]
        try:
            left, right = comparable(first, second)
        except OutsideDomain:
            return False
        return bool(left == right)
    return first == second


def is_result(computed: Term, given: Term) -> bool:
    """Whether a function's result is the one that the caller gave."""
    if computed == given:
        return True
    if type(given) is Symbol and not given.scope:
        return computed == Literal(given.name, datatypes.STRING)
    return equal(computed, given)


def sort_key(term: Term | None) -> tuple[Any, ...]:
    """A total order on ground terms: numbers by value, other data, names, then structures."""
    if type(term) is Literal:
        rest = term.datatype, term.lang or "", term.type or ""
        if term.datatype in NUMBER_TYPES and not _is_nan(term):
            return 1, Decimal(term.value), rest
        return 2, str(term.value), rest
    if isinstance(term, Compound | ListTerm):
        functor = term.functor if isinstance(term, Compound) else None
        slots = sorted((sort_key(name), sort_key(value)) for name, value in term.slots)
        parts = map(sort_key, (functor, *term.args, term.rest, term.slot_rest))
        return 5, len(term.args), tuple(parts), slots, term.type or ""
    if isinstance(term, tuple):
        return 4 if type(term) is Iri else 3, tuple(field or "" for field in term)
    return (0,)


def _is_nan(term: Literal) -> bool:
    return isinstance(term.value, float) and math.isnan(term.value)
