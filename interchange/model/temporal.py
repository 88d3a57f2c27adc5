"""Dates, times and durations.

elementpath says which texts are legal. The fields are kept here, since its own classes cut seconds
off at six places and compare years before they apply time zones.
"""

import datetime
import math
import re
from decimal import Decimal, localcontext
from functools import lru_cache
from typing import Any, NamedTuple, Self, TypeAlias

from interchange.model import datatypes
from interchange.model.namespaces import XSD
from interchange.model.numerals import EXACT, plain_notation, simplest

Seconds: TypeAlias = int | Decimal

_DAYS_PER_400_YEARS = 146_097
_DATE, _TIME = "{year}-{month:02}-{day:02}", "{hour:02}:{minute:02}:{second}"
_LAYOUTS = {
    datatypes.DATE_TIME: f"{_DATE}T{_TIME}",
    datatypes.DATE_TIME_STAMP: f"{_DATE}T{_TIME}",
    datatypes.DATE: _DATE,
    datatypes.TIME: _TIME,
    XSD + "gYear": "{year}",
    XSD + "gYearMonth": "{year}-{month:02}",
    XSD + "gMonth": "--{month:02}",
    XSD + "gMonthDay": "--{month:02}-{day:02}",
    XSD + "gDay": "---{day:02}",
}
_FIELDS = {datatype: re.findall(r"{(\w+)", layout) for datatype, layout in _LAYOUTS.items()}


class Moment(NamedTuple):
    """A value of any date or time type. The fields that its type lacks have their defaults."""

    datatype: str
    year: int = 1972  # a leap year, so that --02-29 is legal
    month: int = 1
    day: int = 1
    hour: int = 0
    minute: int = 0
    second: Seconds = 0
    zone: int | None = None  # minutes east of UTC

    def has(self, field: str) -> bool:
        return field in _FIELDS[self.datatype]

    def as_type(self, datatype: str) -> "Moment":
        fields = {name: getattr(self, name) for name in _FIELDS[datatype]}
        return Moment(datatype, **fields, zone=self.zone)

    def local_seconds(self) -> Seconds:
        # The calendar repeats every 400 years, which takes `datetime` to any year.
        cycles, year = divmod(self.year - 1, 400)
        days = datetime.date(year + 1, self.month, self.day).toordinal()
        days += cycles * _DAYS_PER_400_YEARS
        return add_seconds(((days * 24 + self.hour) * 60 + self.minute) * 60, self.second)

    def instant(self) -> Seconds:
        """Where it starts on the time line. A missing zone is UTC."""
        return add_seconds(self.local_seconds(), -60 * (self.zone or 0))

    def plus_seconds(self, seconds: Seconds) -> "Moment":
        total = add_seconds(self.local_seconds(), seconds)
        days, hour, minute, second = _split_seconds(total)
        cycles, day = divmod(days - 1, _DAYS_PER_400_YEARS)
        date = datetime.date.fromordinal(day + 1)
        fields = date.year + 400 * cycles, date.month, date.day, hour, minute, second
        return Moment(self.datatype, *fields, self.zone).as_type(self.datatype)

    def plus_months(self, months: int) -> Self:
        """A day that the new month lacks becomes its last."""
        year, month = divmod(self.year * 12 + self.month - 1 + months, 12)
        following = datetime.date(year % 400 + 400 + (month + 1) // 12, (month + 1) % 12 + 1, 1)
        last_day = (following - datetime.timedelta(days=1)).day
        return self._replace(year=year, month=month + 1, day=min(self.day, last_day))

    def zone_text(self) -> str:
        if not self.zone:
            return "" if self.zone is None else "Z"
        hours, minutes = divmod(abs(self.zone), 60)
        return f"{'-' if self.zone < 0 else '+'}{hours:02}:{minutes:02}"

    def __str__(self) -> str:
        fields = self._asdict()
        fields["year"] = "-" * (self.year < 0) + f"{abs(self.year):04}"
        fields["second"] = "0" * (self.second < 10) + plain_notation(self.second)
        return _LAYOUTS[self.datatype].format_map(fields) + self.zone_text()


class Duration(NamedTuple):
    """The two fields never have opposite signs."""

    months: int = 0
    seconds: Seconds = 0

    @property
    def datatype(self) -> str:
        """The narrowest that holds it."""
        if not self.months:
            return datatypes.DAY_TIME_DURATION
        return datatypes.DURATION if self.seconds else datatypes.YEAR_MONTH_DURATION

    def __neg__(self) -> "Duration":
        return Duration(-self.months, simplest(EXACT.minus(self.seconds)))

    def parts(self) -> tuple[Seconds, ...]:
        """Years, months, days, hours, minutes and seconds, each with the sign of the whole."""
        if min(self) < 0:
            return tuple(simplest(EXACT.minus(part)) for part in (-self).parts())
        return *divmod(self.months, 12), *_split_seconds(self.seconds)

    def __str__(self) -> str:
        if min(self) < 0:
            return f"-{-self}"
        units = zip(self.parts(), "YMDHMS", strict=True)
        spelt = [plain_notation(part) + unit if part else "" for part, unit in units]
        return f"P{''.join(spelt[:3])}T{''.join(spelt[3:])}".rstrip("T") if any(self) else "PT0S"


def add_seconds(first: Seconds, second: Seconds) -> Seconds:
    if isinstance(first, int) and isinstance(second, int):
        return first + second
    return simplest(EXACT.add(first, second))


def _split_seconds(seconds: Seconds) -> tuple[int, int, int, Seconds]:
    with localcontext(EXACT):
        minutes = math.floor(seconds) // 60
        hours, minute = divmod(minutes, 60)
        return *divmod(hours, 24), minute, simplest(seconds - 60 * minutes)


def xsd_class(datatype: str) -> Any:
    """elementpath's class for an XSD 1.1 type. The first call is slow, for the import."""
    from elementpath.datatypes import builtin_atomic_types

    return builtin_atomic_types[f"{{{XSD[:-1]}}}{datatype.removeprefix(XSD)}"]


def read_zone(text: str) -> int | None:
    if text in ("", "Z"):
        return 0 if text else None
    if not re.fullmatch(r"[+-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00)", text):
        raise ValueError
    return int(text[0] + "1") * (int(text[1:3]) * 60 + int(text[4:]))


@lru_cache(maxsize=65_536)
def read_moment(text: str, datatype: str) -> Moment:
    match = xsd_class(datatype).pattern.fullmatch(text)
    if match is None or re.match(r"-?0[0-9]{4}", text):
        raise ValueError
    found = match.groupdict("")
    fields: dict[str, Any] = {name: int(found[name]) for name in _FIELDS[datatype]}
    if found.get("microsecond"):
        fields["second"] = simplest(Decimal(f"{found['second']}.{found['microsecond']}"))
    return checked(Moment(datatype, **fields, zone=read_zone(found["tzinfo"])))


def checked(moment: Moment) -> Moment:
    """Raises ValueError for fields that are out of range. 24:00:00 starts the next day."""
    moment.local_seconds()
    if (moment.hour, moment.minute, moment.second) == (24, 0, 0):
        return moment.plus_seconds(0)
    datetime.time(moment.hour, moment.minute, math.floor(moment.second))
    return moment


@lru_cache(maxsize=65_536)
def read_duration(text: str) -> Duration:
    match = xsd_class(datatypes.DURATION).pattern.fullmatch(text)
    if match is None:
        raise ValueError
    sign, *whole, second = match.groups("0")
    years, months, days, hours, minutes = map(int, whole)
    seconds = add_seconds(((days * 24 + hours) * 60 + minutes) * 60, Decimal(second))
    duration = Duration(years * 12 + months, seconds)
    return -duration if sign == "-" else duration
