"""Terms while the engine runs.

| Term | Value |
|---|---|
| variable | `Ref` |
| untyped integer | `int` |
| other constant, empty list | the model's own term |
| list cell | the tuple `(head, tail)` |
| function term | the list `[functor, *arguments]` |
| whatever has slots, a type, or a rest that no list cell can hold | `Record` |

Only a `Ref` ever changes. Values nest to any depth, so nothing here recurses along them, and a
structure is never hashed or compared by Python. `type(value) is tuple` tells a cell from a
constant, which is a named tuple.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from interchange.model.immutable import stateful
from interchange.model.terms import ListTerm

if TYPE_CHECKING:
    from interchange.engines.sld.sorts import Sort

Value: TypeAlias = Any
Slots: TypeAlias = tuple[tuple[Value, Value], ...]

NIL = ListTerm()


class Ref:
    """A variable, free while `value` is None. It has no `__init__`, which would be slow."""

    __slots__ = ("sort", "value")
    sort: Sort | None
    value: Value


@stateful(slots=True)
class Record:
    """The general structure. A list has no `functor`; `items` is a list that may end in a rest."""

    functor: Value
    items: Value
    slots: Slots = ()
    slot_rest: Value = None
    type: str | None = None


STRUCTURES = frozenset({tuple, list, Record})
NOT_ATOMIC = STRUCTURES | {Ref}


def fresh(sort: Sort | None = None) -> Ref:
    variable = Ref()
    variable.value = None
    variable.sort = sort
    return variable


def deref(value: Value) -> Value:
    """Follow bindings. The result is a `Ref` only if that is free."""
    while type(value) is Ref and (bound := value.value) is not None:
        value = bound
    return value


def make_list(items: Sequence[Value], tail: Value = NIL) -> Value:
    for item in reversed(items):
        tail = item, tail
    return tail


def split_list(value: Value) -> tuple[list[Value], Value]:
    """The items, dereferenced, and what follows them: `NIL` if the list is complete."""
    items = []
    while type(value := deref(value)) is tuple:
        item, value = value
        items.append(deref(item))
    return items, value


def is_nil(value: Value) -> bool:
    return type(value) is ListTerm


def as_record(value: Value) -> Record | None:
    """Any structure in the general form, with what its slot rest is bound to taken in."""
    if type(value) is tuple or is_nil(value):
        return Record(None, value)
    if type(value) is list:
        return Record(value[0], make_list(value[1:]))
    if type(value) is not Record:
        return None
    slots, rest = value.slots, deref(value.slot_rest)
    while type(rest) is Record and rest.functor is None and is_nil(deref(rest.items)):
        slots, rest = slots + rest.slots, deref(rest.slot_rest)
    return Record(value.functor, value.items, slots, None if is_nil(rest) else rest, value.type)


def simplest(value: Record) -> Value:
    """The same term as a list or a plain function term, if its bindings have made it one."""
    record = as_record(value)
    assert record is not None
    if record.slots or record.slot_rest is not None or record.type:
        return record
    if record.functor is None:
        items = deref(record.items)
        return items if type(items) is tuple or is_nil(items) else record
    arguments, rest = split_list(record.items)
    return [record.functor, *arguments] if is_nil(rest) else record


def parts(record: Record) -> list[Value]:
    """The values directly inside a record, with None for those that it lacks."""
    slots = [part for slot in record.slots for part in slot]
    return [record.functor, record.items, record.slot_rest, *slots]


def free_variables(value: Value) -> Iterator[Ref]:
    """The free variables of a value from left to right, perhaps with repeats."""
    pending = [value]
    # Bindings let a small term stand for a huge tree, so each shared part is entered once.
    entered: set[int] = set()
    while pending:
        value = pending.pop()
        kind = type(value)
        if kind is Ref:
            if value.value is None:
                yield value
            else:
                pending.append(value.value)
        elif kind in STRUCTURES and id(value) not in entered:
            entered.add(id(value))
            pending += (parts(value) if kind is Record else value)[::-1]


def is_ground(value: Value) -> bool:
    return type(value := deref(value)) not in NOT_ATOMIC or not any(free_variables(value))
