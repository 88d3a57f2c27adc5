"""The four operations on numbers, dates and durations alike, solved for any one unknown."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

from interchange.builtins import arithmetic, dates
from interchange.builtins.definition import Arguments, Builtin, function, term_function
from interchange.builtins.domains import (
    Domain,
    OutsideDomain,
    date_time,
    duration,
    exact,
    moment,
    time,
)
from interchange.builtins.ordering import equal
from interchange.model.terms import Term

_Operation: TypeAlias = Callable[[Term, Term], Term | None]


def _overloaded(name: str, *cases: tuple[Callable[..., Any], Domain, Domain]) -> _Operation:
    """The arithmetic entry `name`, or else the first case that applies to the operands."""
    on_numbers = next(entry for entry in arithmetic.ENTRIES if entry.name == name)
    entries = on_numbers, *(function(name, *case) for case in cases)
    candidates = [entry.function for entry in entries if entry.function]

    def operate(first: Term, second: Term) -> Term | None:
        for candidate in candidates:
            if result := candidate(first, second):
                return result
        return None

    return operate


_plus = _overloaded(
    "add",
    (dates.shifted, moment, duration),
    (lambda span, start: dates.shifted(start, span), duration, moment),
    (dates.total, duration, duration),
)
_minus = _overloaded(
    "subtract",
    (dates.between, date_time, date_time),
    (dates.between, time, time),
    (lambda start, span: dates.shifted(start, -span), moment, duration),
    (lambda first, second: dates.total(first, -second), duration, duration),
)
_times = _overloaded(
    "multiply",
    (partial(dates.scaled, arithmetic.multiply), duration, exact),
    (lambda factor, span: dates.scaled(arithmetic.multiply, span, factor), exact, duration),
)
_over = _overloaded(
    "divide",
    (partial(dates.scaled, arithmetic.divide), duration, exact),
    (dates.ratio, duration, duration),
)


def _is_finite(term: Term) -> bool:
    try:
        exact(term)
    except OutsideDomain:
        return False
    return True


def _equation(name: str, forward: _Operation, first: _Operation, second: _Operation) -> Builtin:
    """`first` and `second` give that operand from the result and the other operand."""
    entry = term_function(name, forward, 3, 3)

    def solve(arguments: Arguments) -> Iterable[Sequence[Term]]:
        result, left, right = arguments
        if result is None or (left and right):
            return entry.solve(arguments)
        if right:
            left = first(result, right)
        elif left:
            right = second(result, left)
        if not (left and right and (again := forward(left, right))):
            return ()
        # A rounded quotient need not give the result back, but a shifted date must.
        return ((result, left, right),) if equal(again, result) or _is_finite(again) else ()

    return replace(entry, ready=lambda ground: sum(ground) >= 2, solve=solve)


ENTRIES = (
    _equation("solve_add", _plus, _minus, _minus),
    _equation("solve_subtract", _minus, _plus, lambda result, left: _minus(left, result)),
    _equation("solve_multiply", _times, _over, _over),
    _equation("solve_divide", _over, _times, lambda result, left: _over(left, result)),
)
