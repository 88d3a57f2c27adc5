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
from interchange.model.diagnostics import InvalidInput, Position

TABLE: Mapping[str, Builtin] = {
    entry.name: entry
    for family in (arithmetic, casts, comparisons, dates, equations, lists, patterns, text, uris)
    for entry in family.ENTRIES
}


def lookup(name: str) -> Builtin | None:
    return TABLE.get(name)


def required(name: str, arity: int, position: Position | None) -> Builtin:
    """The entry for a call that must run. `arity` counts a function's result."""
    if name not in TABLE:
        message, hint = f"the built-in {name} is not known", "check its spelling and namespace"
        raise InvalidInput.of("unknown-builtin", message, position, hint)
    if not TABLE[name].takes(arity):
        message = f"the built-in {name} does not take {arity} arguments"
        hint = "a function's result counts as its first argument"
        raise InvalidInput.of("builtin-arity", message, position, hint)
    return TABLE[name]
