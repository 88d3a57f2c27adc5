"""Terms as flat tuples, equal exactly where the terms differ only in their variables' names.

A variant lists a term's nodes in prefix order. A constant stands for itself. Any other node is a
plain tuple: its class, then what rebuilding it takes.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

from interchange.engines.sld.terms import (
    NOT_ATOMIC,
    Record,
    Ref,
    Value,
    deref,
    fresh,
    parts,
    simplest,
)
from interchange.model.limits import active_limits, check_time, exceeded

Variant: TypeAlias = tuple[Any, ...]

_CELL = (tuple,)
_FUNCTION_TERMS = {size: (list, size) for size in range(16)}
_NODES_BETWEEN_CHECKS = 1 << 16


def flatten(values: Sequence[Value]) -> tuple[Variant, list[Ref]]:
    """The variant of several values, and their free variables in order."""
    flattened = flatten_within(values, None)
    assert flattened is not None
    return flattened


def flatten_within(values: Sequence[Value], size: int | None) -> tuple[Variant, list[Ref]] | None:
    """As `flatten`, but None for terms of more than about `size` nodes."""
    nodes: list[Any] = []
    variables: dict[Ref, Any] = {}
    pending = list(values[::-1])
    checkpoint = size or _NODES_BETWEEN_CHECKS
    while pending:
        value = pending.pop()
        while type(value) is Ref and value.value is not None:
            value = value.value
        if type(value) not in NOT_ATOMIC:
            nodes.append(value)
            continue
        if type(value) is Record:
            value = simplest(value)
        kind = type(value)
        if kind is tuple:
            pending.append(value[1])
            pending.append(value[0])
            value = _CELL
        elif kind is Ref:
            value = variables.setdefault(value, (Ref, len(variables), value.sort))
        elif kind is list:
            pending += value[::-1]
            value = _FUNCTION_TERMS.get(len(value)) or (list, len(value))
        elif kind is Record:
            value.slots = tuple(sorted(value.slots, key=_slot_order))
            pending += parts(value)[::-1]
            value = Record, len(value.slots), value.type
        nodes.append(value)
        if len(nodes) > checkpoint:
            if size:
                return None
            checkpoint += _NODES_BETWEEN_CHECKS
            _check_size(len(nodes))
    return tuple(nodes), list(variables)


def rebuild(variant: Variant) -> Sequence[Value]:
    """The values that a variant stands for, with fresh variables."""
    if tuple not in map(type, variant):
        return variant
    variables: dict[int, Ref] = {}
    built: list[Value] = []
    for node in reversed(variant):
        if type(node) is not tuple:
            built.append(node)
        elif node is _CELL:
            built.append((built.pop(), built.pop()))
        elif node[0] is list:
            built[-node[1] :] = [built[: -node[1] - 1 : -1]]
        elif node[0] is Ref:
            built.append(variables.setdefault(node[1], fresh(node[2])))
        else:
            functor, items, slot_rest = built.pop(), built.pop(), built.pop()
            slots = tuple((built.pop(), built.pop()) for _ in range(node[1]))
            built.append(Record(functor, items, slots, slot_rest, node[2]))
    return built[::-1]


def nesting(variant: Variant) -> int:
    """The depth of the deepest term. The elements of a list are all on one level."""
    depths: list[int] = []
    for node in reversed(variant):
        if type(node) is not tuple or node[0] is Ref:
            depths.append(0)
        elif node is _CELL:
            depths.append(max(depths.pop() + 1, depths.pop()))
        else:
            size = node[1] if node[0] is list else 3 + 2 * node[1]
            depths[-size:] = [max(depths[-size:]) + 1]
    return max(depths, default=0)


def copy(value: Value) -> Value:
    return rebuild(flatten((value,))[0])[0]


def _slot_order(slot: tuple[Value, Value]) -> tuple[str, ...]:
    atoms = (deref(part) for part in slot)
    return tuple("" if type(atom) in NOT_ATOMIC else repr(atom) for atom in atoms)


def _check_size(nodes: int) -> None:
    check_time("while copying a large term")
    if nodes > active_limits().facts:
        raise exceeded("facts", "a term has more parts than there may be facts")
