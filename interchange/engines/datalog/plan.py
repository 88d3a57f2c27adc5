"""The relational plan of a rule: its joins in order, as plain data that names no way to run it."""

from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

from interchange.engines.datalog.rules import (
    Argument,
    Compute,
    Operation,
    Positions,
    Read,
    Row,
    Sense,
    names_in,
)

# It is cheaper to scan new facts than to index them, unless they far outnumber what they meet.
_SCAN_ADVANTAGE = 32


class Action(Enum):
    """What a step appends to each row."""

    JOIN = auto()  # each row of the source whose `columns` hold the inputs
    EXISTS = auto()  # nothing, if there is such a row
    ABSENT = auto()  # nothing, if there is none
    COUNT = auto()  # how many there are
    APPLY = auto()  # each row of outputs that the operation gives for the inputs


class Step(NamedTuple):
    """Turns a table into the next. The first step gets one row of no columns.

    `inputs`, `equal` and `keep` are places in the incoming row, followed by `constants`, followed
    by what the action appends.
    """

    action: Action
    source: int  # the condition's place in the body
    columns: Positions
    operation: Operation | None
    constants: Row
    inputs: Positions
    equal: tuple[tuple[int, int], ...]
    keep: Positions
    merges: bool  # rows may have become equal, and it pays to drop the repeats now


class Plan(NamedTuple):
    steps: tuple[Step, ...]
    distinct: bool  # no row comes out twice


_PASS = Operation(lambda row: ((),))


def plan_rule(
    head: Sequence[Argument],
    body: Sequence[Read[Any] | Compute],
    size_of: Callable[[int], int],
    newest: int | None = None,
) -> Plan:
    """`size_of` gives the number of rows that agree with the constants of the read at a place.

    The read at `newest` sees only the last round's facts.
    """
    if not body:
        constants = tuple(each for each in head if type(each) is int)
        keep = tuple(range(len(head)))
        return Plan((Step(Action.APPLY, 0, (), _PASS, constants, (), (), keep, False),), True)
    order = _join_order(body, size_of, newest)
    last_use = {name: turn for turn, place in enumerate(order) for name in body[place].names}
    last_use.update(dict.fromkeys(names_in(head), len(order)))
    last_join = max((t for t, place in enumerate(order) if _is_join(body[place])), default=0)
    steps: list[Step] = []
    layout: Sequence[Argument] = ()
    distinct = True
    for turn, place in enumerate(order):
        names = [*layout, *sorted(body[place].names.difference(layout))]
        live = [name for name in names if last_use[str(name)] > turn]
        wanted = head if turn == len(order) - 1 else live
        step = _step(body[place], place, layout, wanted)
        multiplies = step.action in (Action.JOIN, Action.APPLY)
        loses = not set(names if multiplies else layout) <= set(live)
        distinct &= not loses and step.action is not Action.APPLY
        steps.append(step._replace(merges=loses and turn < last_join))
        layout = wanted
    return Plan(tuple(steps), distinct)


def _is_join(condition: Read[Any] | Compute) -> bool:
    return isinstance(condition, Read) and condition.sense is Sense.PRESENT


def _join_order(
    body: Sequence[Read[Any] | Compute], size_of: Callable[[int], int], newest: int | None
) -> list[int]:
    """Greedily, the condition that should multiply the rows least."""
    sizes = {place: size_of(place) for place, each in enumerate(body) if _is_join(each)}
    bound: set[str] = set()

    def growth(place: int) -> float:
        condition = body[place]
        if isinstance(condition, Compute):
            mode = condition.mode_for(bound)
            return float("inf") if mode is None else 1.5 if mode.operation.invents else 1
        if condition.sense is not Sense.PRESENT:
            return 1 if names_in(condition.args) <= bound else float("inf")
        if not bound:
            return sizes[place] / _SCAN_ADVANTAGE if place == newest else sizes[place] + 1
        open_share = len(condition.names - bound) / len(condition.names)
        if open_share == 1:  # a cross product leaves every later join more to do
            return sizes[place] ** 2
        return float(sizes[place] ** (open_share**2))

    order: list[int] = []
    waiting = list(range(len(body)))
    while waiting:
        tests = [place for place in waiting if body[place].names <= bound]
        tests.sort(key=lambda place: sizes.get(place, float("inf")))
        chosen = tests or [min(waiting, key=growth)]
        order += chosen
        bound |= body[chosen[0]].names
        waiting = sorted(set(waiting).difference(chosen))
    return order


def _step(
    condition: Read[Any] | Compute,
    place: int,
    layout: Sequence[Argument],
    wanted: Sequence[Argument],
) -> Step:
    bound = set(names_in(layout))
    appended: Sequence[Argument | None]
    if isinstance(condition, Compute):
        mode = condition.mode_for(bound)
        assert mode is not None
        action, columns, operation = Action.APPLY, tuple[int, ...](), mode.operation
        inputs, appended = mode.inputs, mode.outputs
    else:
        columns = condition.bound_positions(bound)
        inputs, operation = tuple(condition.args[at] for at in columns), None
        rest = [None if at in columns else each for at, each in enumerate(condition.args)]
        new = [each for each in rest if each is not None]
        if condition.sense is not Sense.PRESENT:
            action = Action.COUNT if condition.sense is Sense.COUNT else Action.ABSENT
            appended = condition.result
        elif len(set(new)) == len(new) and set(new).isdisjoint(wanted):
            action, appended = Action.EXISTS, ()
        else:
            action, appended = Action.JOIN, rest
    constants = tuple({each: None for each in (*inputs, *appended, *wanted) if type(each) is int})
    places: dict[Argument, int] = {}
    equal = []
    for at, each in enumerate((*layout, *constants, *appended)):
        if each is not None and places.setdefault(each, at) != at:
            equal.append((places[each], at))
    return Step(
        action,
        place,
        columns,
        operation,
        constants,
        tuple(places[each] for each in inputs),
        tuple(equal),
        tuple(places[each] for each in wanted),
        merges=False,
    )
