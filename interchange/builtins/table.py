"""The table of built-ins."""

from collections.abc import Mapping

from interchange.builtins import (
    arithmetic,
    casts,
    comparisons,
    dates,
    equations,
    lists,
    patterns,
    text,
    uris,
)
from interchange.builtins.definition import Builtin

TABLE: Mapping[str, Builtin] = {
    entry.name: entry
    for family in (arithmetic, casts, comparisons, dates, equations, lists, patterns, text, uris)
    for entry in family.ENTRIES
}


def lookup(name: str) -> Builtin | None:
    return TABLE.get(name)
