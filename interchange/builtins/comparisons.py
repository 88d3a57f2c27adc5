"""Comparisons: the generic ones, and those that take one kind of value."""

import operator
from collections.abc import Callable, Iterator
from typing import Any

from interchange.builtins import domains
from interchange.builtins.definition import Builtin, predicate, term_predicate
from interchange.builtins.domains import Domain, OutsideDomain, anything
from interchange.builtins.ordering import comparable, equal, sort_key
from interchange.builtins.vocabularies import entry_name
from interchange.model import datatypes
from interchange.model.datatypes import INTEGER
from interchange.model.namespaces import local_name
from interchange.model.terms import Literal, Term

_Test = Callable[[Term, Term], bool]


def _ordering(holds: Callable[[Any, Any], bool]) -> _Test:
    def test(first: Term, second: Term) -> bool:
        if type(first) is Literal and type(second) is Literal and first[1] == second[1] == INTEGER:
            return holds(first[0], second[0])
        try:
            return holds(*comparable(first, second))
        except OutsideDomain:
            return False

    return test


def _equal(first: Term, second: Term) -> bool:
    if type(first) is Literal and type(second) is Literal and first[1] == second[1] == INTEGER:
        return first[0] == second[0]
    return equal(first, second)


_EQUALITIES: dict[str, _Test] = {
    "equal": _equal,
    "not_equal": lambda first, second: not _equal(first, second),
}
COMPARISONS = _EQUALITIES | {
    "less": _ordering(operator.lt),
    "less_equal": _ordering(operator.le),
    "greater": _ordering(operator.gt),
    "greater_equal": _ordering(operator.ge),
}


def _xml(term: Term) -> Term:
    if domains.data(term).datatype != datatypes.XML_LITERAL:
        raise OutsideDomain
    return term


# The kinds of value that have comparisons of their own, named as in `date_less`.
ORDERED_KINDS: dict[str, Domain] = {
    "numeric": domains.number,
    "boolean": domains.boolean,
    "date_time": domains.date_time,
    "date": domains.date,
    "time": domains.time,
    "year_month_duration": domains.year_month_duration,
    "day_time_duration": domains.day_time_duration,
}
UNORDERED_KINDS: dict[str, Domain] = {
    "duration": domains.duration,
    "xml_literal": _xml,
    **{entry_name(local_name(each)): domains.moment_of(each) for each in datatypes.GREGORIAN},
}


def _restricted(test: _Test, domain: Domain) -> _Test:
    def restricted(first: Term, second: Term) -> bool:
        try:
            domain(first), domain(second)
        except OutsideDomain:
            return False
        return test(first, second)

    return restricted


def _typed_comparisons() -> Iterator[Builtin]:
    for kinds, tests in ((ORDERED_KINDS, COMPARISONS), (UNORDERED_KINDS, _EQUALITIES)):
        for kind, domain in kinds.items():
            for name, test in tests.items():
                yield term_predicate(f"{kind}_{name}", _restricted(test, domain), 2, 2)


ENTRIES = (
    *(term_predicate(name, test, 2, 2) for name, test in COMPARISONS.items()),
    *_typed_comparisons(),
    predicate("string_equal", operator.eq, domains.text, domains.text),
    predicate("string_not_equal", operator.ne, domains.text, domains.text),
    term_predicate("identical", operator.eq, 2, 2),
    term_predicate("differ", operator.ne, 2, 2),
    predicate("literal_not_identical", operator.ne, domains.data, domains.data),
    predicate("precedes", lambda a, b: sort_key(a) < sort_key(b), anything, anything),
)
