"""The ways in which the slots of two records can meet."""

from collections.abc import Iterator

from interchange.engines.sld.terms import NIL, NOT_ATOMIC, Record, Slots, Value, deref, fresh

Equations = list[tuple[Value, Value]]


def is_plain(record: Record) -> bool:
    """Whether the slot names are constants and differ, so that there is one pairing at most."""
    names = [deref(name) for name, _ in record.slots]
    return NOT_ATOMIC.isdisjoint(map(type, names)) and len(set(names)) == len(names)


def pair_by_name(goal: Record, head: Record) -> Equations | None:
    """What must unify for two plain records to."""
    unpaired = {deref(name): value for name, value in head.slots}
    equations, surplus = [], []
    for name, value in goal.slots:
        if (partner := unpaired.pop(deref(name), None)) is None:
            surplus.append((name, value))
        else:
            equations.append((value, partner))
    rests = _fill_rests(goal, tuple(surplus), head, tuple(unpaired.items()))
    return None if rests is None else rests + equations


def pairings(goal: Record, head: Record) -> Iterator[Equations]:
    """Each way to give every slot a partner of its own, or a place in the other side's rest."""

    def extend(done: int, equations: Equations, surplus: Slots, free: Slots) -> Iterator[Equations]:
        if done == len(goal.slots):
            missed = any(_same_name(left, right) for left, _ in surplus for right, _ in free)
            if not missed and (rests := _fill_rests(goal, surplus, head, free)) is not None:
                yield rests + equations
            return
        name, value = slot = goal.slots[done]
        for index, (other_name, other_value) in enumerate(free):
            if _same_name(name, other_name) is not False:
                paired = [*equations, (value, other_value), (name, other_name)]
                yield from extend(done + 1, paired, surplus, free[:index] + free[index + 1 :])
        if head.slot_rest is not None:
            yield from extend(done + 1, equations, (*surplus, slot), free)

    return extend(0, [], (), head.slots)


def _same_name(left: Value, right: Value) -> bool | None:
    """None where only unification can tell."""
    left, right = deref(left), deref(right)
    return None if {type(left), type(right)} & NOT_ATOMIC else bool(left == right)


def _fill_rests(goal: Record, goal_only: Slots, head: Record, head_only: Slots) -> Equations | None:
    if goal.slot_rest is head.slot_rest:
        return None if goal_only or head_only else []
    if (goal_only and head.slot_rest is None) or (head_only and goal.slot_rest is None):
        return None
    shared = None if goal.slot_rest is None or head.slot_rest is None else fresh()
    equations = []
    if goal.slot_rest is not None:
        equations.append((goal.slot_rest, _remainder(head_only, shared)))
    if head.slot_rest is not None:
        equations.append((_remainder(goal_only, shared), head.slot_rest))
    return equations


def _remainder(slots: Slots, rest: Value) -> Value:
    if slots:
        return Record(None, NIL, slots, rest)
    return NIL if rest is None else rest
