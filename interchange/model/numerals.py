"""XSD numbers: exact decimals, single precision, and their spellings."""

import decimal
import math
import struct
from decimal import Decimal

from interchange.model.limits import active_limits, exceeded

# Sums and products never round in this context. Never divide in it.
EXACT = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)

# Tuples compare their items by identity first, so literals that share this one NaN are equal.
NAN = math.nan


def check_digits(count: float) -> None:
    if count > active_limits().digits:
        raise exceeded("digits", "a number has too many digits")


def simplest(number: int | Decimal) -> int | Decimal:
    """The same number as an int if it is whole, and else without trailing zeros."""
    if isinstance(number, int):
        return number
    return int(number) if number == number.to_integral_value() else number.normalize(EXACT)


def single_precision(number: float) -> float:
    try:
        return float(struct.unpack("f", struct.pack("f", number))[0])
    except OverflowError:
        return math.copysign(math.inf, number)


def shortest_decimal(number: float, single: bool = False) -> Decimal:
    """The decimal with the fewest digits that reads back as this finite number."""
    if single:
        for digits in range(1, 10):
            if single_precision(float(text := f"{number:.{digits}g}")) == number:
                return Decimal(text)
    return Decimal(repr(number))


def plain_notation(number: int | Decimal) -> str:
    return format(Decimal(simplest(number)), "f")


def scientific_notation(number: float, single: bool = False) -> str:
    if not math.isfinite(number):
        return "NaN" if math.isnan(number) else "INF" if number > 0 else "-INF"
    shortest = shortest_decimal(number, single).normalize(EXACT)
    sign, (first, *others), _ = shortest.as_tuple()
    return f"{'-' * sign}{first}.{''.join(map(str, others)) or 0}E{shortest.adjusted()}"
