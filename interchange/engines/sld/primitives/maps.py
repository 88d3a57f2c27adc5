"""Primitives on maps, which are records with slots and nothing else."""

from collections.abc import Callable

from interchange.engines.sld.extension import Context, Outcome
from interchange.engines.sld.primitives.arguments import pair
from interchange.engines.sld.terms import NIL, NOT_ATOMIC, Record, Value, as_record, deref, is_nil


def _entries(value: Value) -> dict[Value, Value] | None:
    record = as_record(value)
    if record is None or record.functor is not None or not is_nil(deref(record.items)):
        return None
    pairs = [(deref(key), entry) for key, entry in record.slots]
    return None if any(type(key) in NOT_ATOMIC for key, _ in pairs) else dict(pairs)


def covers(context: Context, goal: Value, head: Value) -> bool:
    """Unify, but let a map of the goal have keys that the head's map lacks."""
    pending = [(goal, head)]
    while pending:
        goal, head = map(deref, pending.pop())
        given, wanted = _entries(goal), _entries(head)
        if given and wanted:
            if not wanted.keys() <= given.keys():
                return False
            pending += [(given[key], entry) for key, entry in wanted.items()]
        elif type(goal) is type(head) and type(goal) in (tuple, list) and len(goal) == len(head):
            pending += zip(goal, head, strict=True)
        elif not context.unify(goal, head):
            return False
    return True


def _merge(context: Context, inputs: Value, result: Value) -> bool:
    first, second = map(_entries, pair(inputs))
    if first is None or second is None:
        return False
    if not all(context.unify(first[key], second[key]) for key in first if key in second):
        return False
    merged = tuple((first | second).items())
    return covers(context, result, Record(None, NIL, merged) if merged else NIL)


PURE: dict[str, Callable[..., Outcome]] = {"covers": covers, "map_merge": _merge}
