"""Arithmetic on XSD numbers: integers are unbounded and decimals exact."""

import decimal
import math
import operator
from collections.abc import Callable
from decimal import Decimal
from functools import reduce
from typing import Any

from interchange.builtins.definition import Builtin, function, term_function
from interchange.builtins.domains import Number, Single, exact, integer, integer_term, number
from interchange.builtins.ordering import promoted, to_float
from interchange.model.datatypes import INTEGER
from interchange.model.numerals import EXACT, check_digits, shortest_decimal
from interchange.model.terms import Literal, Term

# How many significant digits a quotient that never ends keeps, beyond those before the point.
QUOTIENT_DIGITS = 28


def _promoting(
    on_integers: Callable[[int, int], Number],
    on_decimals: Callable[[Decimal, Decimal], Number],
    on_floats: Callable[[float, float], Number],
) -> Callable[[Number, Number], Number]:
    def operate(first: Number, second: Number) -> Number:
        left, right = promoted(first, second)
        if isinstance(left, float):
            result = on_floats(left, right)
            return Single(result) if type(left) is Single and type(result) is float else result
        return (on_integers if type(left) is int else on_decimals)(left, right)

    return operate


def _exact_quotient(dividend: int | Decimal, divisor: int | Decimal) -> int | Decimal:
    (a, b), (c, d) = dividend.as_integer_ratio(), divisor.as_integer_ratio()
    numerator, denominator = a * d, b * c
    whole, remainder = divmod(numerator, denominator)
    if not remainder:
        return whole
    # A quotient that ends has fewer places than its denominator has bits.
    places = denominator.bit_length()
    scaled, remainder = divmod(numerator * 10**places, denominator)
    if not remainder:
        return Decimal(scaled).scaleb(-places, EXACT)
    context = EXACT.copy()
    whole = abs(numerator) // abs(denominator)
    context.prec = QUOTIENT_DIGITS + (Decimal(whole).adjusted() + 1 if whole else 0)
    return context.divide(numerator, denominator)


def _float_quotient(dividend: float, divisor: float) -> float:
    return dividend / divisor if divisor else dividend * math.inf


def _truncated_quotient(dividend: int, divisor: int) -> int:
    quotient = abs(dividend) // abs(divisor)
    return quotient if (dividend < 0) == (divisor < 0) else -quotient


def _integer_remainder(dividend: int, divisor: int) -> int:
    return dividend - divisor * _truncated_quotient(dividend, divisor)


def _float_remainder(dividend: float, divisor: float) -> float:
    return math.fmod(dividend, divisor) if divisor and math.isfinite(dividend) else math.nan


def _decimal_floor_remainder(dividend: Decimal, divisor: Decimal) -> Decimal:
    remainder = EXACT.remainder(dividend, divisor)
    differs = remainder and (remainder < 0) != (divisor < 0)
    return EXACT.add(remainder, divisor) if differs else remainder


add = _promoting(operator.add, EXACT.add, operator.add)
subtract = _promoting(operator.sub, EXACT.subtract, operator.sub)
multiply = _promoting(operator.mul, EXACT.multiply, operator.mul)
divide = _promoting(_exact_quotient, _exact_quotient, _float_quotient)
_truncating_divide = _promoting(_truncated_quotient, _exact_quotient, _float_quotient)
_integer_divide = _promoting(_truncated_quotient, EXACT.divide_int, lambda a, b: int(a / b))
_mod = _promoting(_integer_remainder, EXACT.remainder, _float_remainder)
_floor_mod = _promoting(operator.mod, _decimal_floor_remainder, operator.mod)


def _floor_divide(dividend: Number, divisor: Number) -> Number:
    return _integer_divide(subtract(dividend, _floor_mod(dividend, divisor)), divisor)


def _exact_power(base: int | Decimal, exponent: int | Decimal) -> Number:
    if exponent != int(exponent):
        return _float_power(to_float(base), to_float(exponent))
    numerator, denominator = base.as_integer_ratio()
    times = abs(int(exponent))
    if (size := max(abs(numerator), denominator)) > 1:
        check_digits(to_float(times) * math.log10(size))
    ratio = numerator**times, denominator**times
    return _exact_quotient(*ratio) if exponent >= 0 else _exact_quotient(*reversed(ratio))


def _float_power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except OverflowError:
        return -math.inf if base < 0 and exponent % 2 else math.inf


def _shift_left(value: int, places: int) -> int:
    check_digits(places * math.log10(2) if value else 0)
    return value << places


def _rounding(mode: str, negative_mode: str | None = None) -> Callable[..., Number]:
    """Rounds to a number of places, and keeps the type."""

    def rounded(value: Number, places: int = 0) -> Number:
        if isinstance(value, float):
            if not math.isfinite(value):
                return value
            written = shortest_decimal(float(value), type(value) is Single)
            return type(value)(rounded(written, places))
        value = Decimal(value)
        if -places <= int(value.as_tuple().exponent):
            return value
        unit = Decimal(1).scaleb(min(-places, max(value.adjusted(), 0) + 2), EXACT)
        return value.quantize(unit, negative_mode or mode if value < 0 else mode, EXACT)

    return rounded


round_half_up = _rounding(decimal.ROUND_HALF_UP, decimal.ROUND_HALF_DOWN)
_round_half_away = _rounding(decimal.ROUND_HALF_UP)


def _negate(value: Number) -> Number:
    return multiply(value, -1)


def _sign(value: Number) -> Number:
    return type(value)((value > 0) - (value < 0))


def _extreme(before: Callable[[Any, Any], bool]) -> Callable[[Number, Number], Number]:
    return lambda first, second: second if before(*promoted(second, first)) else first


def _on_floats(compute: Callable[..., float]) -> Callable[..., float]:
    return lambda *numbers: compute(*map(to_float, numbers))


def _binary(
    name: str,
    operate: Callable[[Number, Number], Number],
    on_integers: Callable[[Any, Any], int],
    variadic: bool = False,
) -> Builtin:
    """An operator with a short path for two integers, which is what most rules compute with."""
    general = function(
        name,
        lambda *numbers: reduce(operate, numbers),
        number,
        number,
        optional=variadic,
        repeated=number if variadic else None,
    )
    evaluate: Any = general.function

    def shortcut(*terms: Any) -> Term | None:
        if len(terms) == 2:
            first, second = terms
            if type(first) is type(second) is Literal and first[1] == second[1] == INTEGER:
                try:
                    return integer_term(on_integers(first[0], second[0]))
                except ZeroDivisionError:
                    return None
        result: Term | None = evaluate(*terms)
        return result

    return term_function(name, shortcut, general.min_arity, general.max_arity)


ENTRIES = (
    _binary("add", add, operator.add, variadic=True),
    _binary("multiply", multiply, operator.mul, variadic=True),
    _binary("min", _extreme(operator.lt), min, variadic=True),
    _binary("max", _extreme(operator.gt), max, variadic=True),
    _binary("subtract", subtract, operator.sub),
    _binary("integer_divide", _integer_divide, _truncated_quotient),
    _binary("truncating_divide", _truncating_divide, _truncated_quotient),
    _binary("floor_divide", _floor_divide, operator.floordiv),
    _binary("mod", _mod, _integer_remainder),
    _binary("floor_mod", _floor_mod, operator.mod),
    function("divide", divide, number, number),
    function("real_divide", _on_floats(_float_quotient), number, number),
    function("pow", _promoting(_exact_power, _exact_power, _float_power), number, number),
    function("negate", _negate, number),
    function("unary_plus", lambda value: value, number),
    function("abs", lambda value: _negate(value) if value < 0 else value, number),
    function("sign", _sign, number),
    function("ceiling", _rounding(decimal.ROUND_CEILING), number),
    function("floor", _rounding(decimal.ROUND_FLOOR), number),
    function("round", round_half_up, number),
    function("round_half_to_even", _rounding(decimal.ROUND_HALF_EVEN), number, integer, optional=1),
    function("integer_above", math.ceil, number),
    function("integer_below", math.floor, number),
    function("nearest_integer", _round_half_away, exact),
    function("truncate", math.trunc, number),
    *(
        function(name, _on_floats(getattr(math, name)), number)
        for name in ("sqrt", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan")
    ),
    function("atan2", _on_floats(math.atan2), number, number),
    function("gcd", math.gcd, integer, integer),
    function("shift_left", _shift_left, integer, integer),
    function("shift_right", operator.rshift, integer, integer),
    function("bit_and", operator.and_, integer, integer),
    function("bit_or", operator.or_, integer, integer),
    function("bit_xor", operator.xor, integer, integer),
    function("bit_not", operator.invert, integer),
)
