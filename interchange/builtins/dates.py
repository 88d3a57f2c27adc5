"""Dates, times and durations: their parts, their arithmetic, and building them from parts."""

from collections.abc import Callable, Iterator
from functools import partial, reduce
from typing import Any

from interchange.builtins import arithmetic, domains
from interchange.builtins.definition import Builtin, function, invertible
from interchange.builtins.domains import Domain, OutsideDomain, anything, exact, integer, text
from interchange.model import datatypes
from interchange.model.temporal import Duration, Moment, Seconds, add_seconds, checked, read_zone
from interchange.model.terms import Term

MOMENT_KINDS: dict[str, Domain] = {
    "date_time": domains.date_time,
    "date": domains.date,
    "time": domains.time,
}
DURATION_KINDS: dict[str, Domain] = {
    "year_month_duration": domains.year_month_duration,
    "day_time_duration": domains.day_time_duration,
}
FIELDS = ("year", "month", "day", "hour", "minute", "second")
_FIELDS_OF_KIND = {"date_time": FIELDS, "date": FIELDS[:3], "time": FIELDS[3:]}


def shifted(moment: Moment, duration: Duration) -> Moment:
    if moment.datatype in datatypes.GREGORIAN or (duration.months and not moment.has("month")):
        raise OutsideDomain
    if moment.datatype == datatypes.DATE_TIME_STAMP:
        moment = moment._replace(datatype=datatypes.DATE_TIME)
    return moment.plus_months(duration.months).plus_seconds(duration.seconds)


def between(later: Moment, earlier: Moment) -> Duration:
    return Duration(seconds=_exactly(arithmetic.subtract, later.instant(), earlier.instant()))


def _whole_months_between(later: Moment, earlier: Moment) -> Duration:
    if later.instant() < earlier.instant():
        return -_whole_months_between(earlier, later)
    months = (later.year - earlier.year) * 12 + later.month - earlier.month + 1
    while earlier.plus_months(months).instant() > later.instant():
        months -= 1
    return Duration(months)


def _exactly(operate: Callable[..., Any], *numbers: Seconds) -> Seconds:
    result: Seconds = operate(*numbers)
    return add_seconds(result, 0)


def total(first: Duration, second: Duration) -> Duration:
    result = Duration(first.months + second.months, add_seconds(first.seconds, second.seconds))
    if min(result) < 0 < max(result):
        raise OutsideDomain
    return result


def scaled(operate: Callable[..., Any], duration: Duration, factor: Seconds) -> Duration:
    """Months are rounded to whole ones."""
    if all(duration):
        raise OutsideDomain
    months = int(arithmetic.round_half_up(operate(duration.months, factor)))
    return Duration(months, _exactly(operate, duration.seconds, factor))


def ratio(first: Duration, second: Duration) -> Seconds:
    if not first.months and not second.months:
        return _exactly(arithmetic.divide, first.seconds, second.seconds)
    if first.seconds or second.seconds:
        raise OutsideDomain
    return _exactly(arithmetic.divide, first.months, second.months)


def _field(field: str, moment: Moment) -> Seconds:
    if not moment.has(field):
        raise OutsideDomain
    value: Seconds = getattr(moment, field)
    return value


def _duration_part(field: str, duration: Duration) -> Seconds:
    return duration.parts()[FIELDS.index(field)]


def _any_part(field: str, term: Term) -> Seconds:
    if domains.data(term).datatype in datatypes.DURATIONS:
        return _duration_part(field, domains.duration(term))
    return _field(field, domains.moment(term))


def _zone(moment: Moment) -> Duration:
    if moment.zone is None:
        raise OutsideDomain
    return Duration(seconds=60 * moment.zone)


def _parts() -> Iterator[Builtin]:
    for kind, domain in MOMENT_KINDS.items():
        yield function(f"timezone_from_{kind}", _zone, domain)
        for field in _FIELDS_OF_KIND[kind]:
            word = field if field in FIELDS[:3] else field + "s"
            yield function(f"{word}_from_{kind}", partial(_field, field), domain)
    for field in FIELDS:
        yield function(f"{field}s_from_duration", partial(_duration_part, field), domains.duration)
        yield function(f"{field}_part", partial(_any_part, field), anything)
    yield function("timezone_part", lambda it: Duration(0, 60 * (it.zone or 0)), domains.moment)


def _arithmetic() -> Iterator[Builtin]:
    for kind, domain in MOMENT_KINDS.items():
        yield function(f"subtract_{kind}s", between, domain, domain)
    for span, domain in DURATION_KINDS.items():
        yield function(f"add_{span}s", lambda *all: reduce(total, all), domain, repeated=domain)
        yield function(f"subtract_{span}s", lambda a, b: total(a, -b), domain, domain)
        yield function(f"multiply_{span}", partial(scaled, arithmetic.multiply), domain, exact)
        yield function(f"divide_{span}", partial(scaled, arithmetic.divide), domain, exact)
        yield function(f"divide_{span}_by_{span}", ratio, domain, domain)
        for kind, start in MOMENT_KINDS.items():
            if (span, kind) != ("year_month_duration", "time"):
                yield function(f"add_{span}_to_{kind}", shifted, start, domain)
                name = f"subtract_{span}_from_{kind}"
                yield function(name, lambda moment, by: shifted(moment, -by), start, domain)
    name = "subtract_date_times_yielding_year_month_duration"
    yield function(name, _whole_months_between, domains.date_time, domains.date_time)


def _moment_builder(kind: str, datatype: str) -> Builtin:
    """Takes the fields, then perhaps the zone as text; "" stands for none."""
    fields = _FIELDS_OF_KIND[kind]

    def build(*parts: Any) -> Moment:
        zone = read_zone(parts[-1]) if len(parts) > len(fields) else None
        return checked(Moment(datatype, **dict(zip(fields, parts, strict=False)), zone=zone))

    def take_apart(term: Term) -> list[object]:
        moment = MOMENT_KINDS[kind](term)
        return [*(getattr(moment, field) for field in fields), moment.zone_text()]

    inputs: list[Domain] = [exact if field == "second" else integer for field in fields]
    return invertible(function(kind, build, *inputs, text, optional=1), take_apart)


def _day_time_duration(days: int, hours: int, minutes: int, seconds: Seconds) -> Duration:
    return Duration(0, add_seconds(((days * 24 + hours) * 60 + minutes) * 60, seconds))


ENTRIES = (
    *_parts(),
    *_arithmetic(),
    _moment_builder("date_time", datatypes.DATE_TIME),
    _moment_builder("date", datatypes.DATE),
    _moment_builder("time", datatypes.TIME),
    invertible(
        function("year_month_duration", lambda y, m: Duration(12 * y + m), integer, integer),
        lambda term: domains.year_month_duration(term).parts()[:2],
    ),
    invertible(
        function("day_time_duration", _day_time_duration, integer, integer, integer, exact),
        lambda term: domains.day_time_duration(term).parts()[2:],
    ),
)
