"""Functions on proper lists. Positions count from 0, and negative ones from the end."""

from collections.abc import Callable
from itertools import chain
from typing import TypeAlias

from interchange.builtins.definition import function, generator, predicate
from interchange.builtins.domains import OutsideDomain, anything, integer, integer_term, items
from interchange.model.terms import Term

Items: TypeAlias = tuple[Term, ...]


def _place(within: Items, position: int) -> int:
    if not -len(within) <= position < len(within):
        raise OutsideDomain
    return position % len(within)


def _insert_before(within: Items, position: int, item: Term) -> Items:
    place = _place(within, position)
    return (*within[:place], item, *within[place:])


def _remove(within: Items, position: int) -> Items:
    place = _place(within, position)
    return within[:place] + within[place + 1 :]


def _index_of(within: Items, item: Term) -> Items:
    return tuple(integer_term(place) for place, each in enumerate(within) if each == item)


def _union(*lists: Items) -> Items:
    return tuple(dict.fromkeys(chain(*lists)))


def _filter_by(shared: bool) -> Callable[[Items, Items], Items]:
    def filtered(first: Items, second: Items) -> Items:
        others = set(second)
        return tuple(item for item in first if (item in others) == shared)

    return filtered


def _has_sublist(whole: Items, part: Items) -> bool:
    starts = range(len(whole) - len(part) + 1)
    return any(whole[start : start + len(part)] == part for start in starts)


ENTRIES = (
    predicate("is_list", lambda _: True, items),
    predicate("empty", lambda within: not within, items),
    predicate("has_sublist", _has_sublist, items, items),
    generator("member", iter, items),
    generator("list_contains", iter, items, output=1),
    function("make_list", lambda *given: given, repeated=anything),
    function("count", len, items),
    function("get", lambda within, position: within[_place(within, position)], items, integer),
    function("first", lambda within: within[_place(within, 0)], items),
    function("rest", lambda within: _remove(within, 0), items),
    function(
        "sublist",
        lambda within, start, stop=None: within[start:stop],
        items,
        integer,
        integer,
        optional=1,
    ),
    function("append", lambda within, *more: within + more, items, repeated=anything),
    function("concatenate", lambda *lists: tuple(chain(*lists)), repeated=items),
    function("insert_before", _insert_before, items, integer, anything),
    function("remove", _remove, items, integer),
    function("reverse", lambda within: within[::-1], items),
    function("index_of", _index_of, items, anything),
    function("union", _union, repeated=items),
    function("distinct_values", _union, items),
    function("intersect", _filter_by(shared=True), items, items),
    function("except", _filter_by(shared=False), items, items),
)
