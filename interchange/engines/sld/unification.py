"""Typed unification with the occurs check, and the trail that undoes it."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from interchange.engines.sld.slots import Equations, is_plain, pair_by_name, pairings
from interchange.engines.sld.sorts import Sort, Sorts
from interchange.engines.sld.spelling import covers
from interchange.engines.sld.terms import (
    NOT_ATOMIC,
    STRUCTURES,
    Record,
    Ref,
    Value,
    as_record,
    deref,
    fresh,
    parts,
)
from interchange.model.diagnostics import EngineUnsupported
from interchange.model.limits import check_time

Ambiguities = list[tuple[Record, Record]]

_SHORT_LIST = range(32)
_STEPS_BETWEEN_CHECKS = 1 << 16


class _GroundMarks:
    """On the trail: takes back the marks that one occurs check left."""

    __slots__ = ("ground", "marked")

    def __init__(self, ground: dict[int, Value], marked: dict[int, Value]) -> None:
        self.ground = ground
        self.marked = marked
        ground.update(marked)

    def _undo(self, _: None) -> None:
        for identity in self.marked:
            self.ground.pop(identity, None)

    value = property(fset=_undo)


class Unifier:
    """The goal's term comes first: under OO jDREW's typing the two sides are not alike."""

    def __init__(self, sorts: Sorts) -> None:
        self.sorts = sorts
        self.loose = sorts.typing != "paper"
        # Setting an entry's `value` to None undoes it.
        self.trail: list[Any] = []
        # Large structures known to be ground, by id. Without them, a loop that passes a long list
        # along would search all of it at every step.
        self.ground: dict[int, Value] = {}

    def undo(self, mark: int) -> None:
        trail = self.trail
        while len(trail) > mark:
            trail.pop().value = None

    def unify(self, goal: Value, head: Value, ambiguities: Ambiguities | None = None) -> bool:
        """Bind variables to make the terms equal. After a failure the caller must backtrack.

        Records whose slots can pair up in several ways are left in `ambiguities`.
        """
        pending: Equations = []
        steps = 0
        while True:
            while type(goal) is Ref and goal.value is not None:
                goal = goal.value
            while type(head) is Ref and head.value is not None:
                head = head.value
            kind, head_kind = type(goal), type(head)
            if goal is head:
                pass
            elif head_kind is Ref:
                if not self.bind(head, goal):
                    return False
            elif kind is Ref:
                if not self.bind(goal, head):
                    return False
            elif kind in STRUCTURES or head_kind in STRUCTURES:
                if kind is Record or head_kind is Record:
                    if not self._open_records(goal, head, pending, ambiguities):
                        return False
                elif kind is head_kind and len(goal) == len(head):
                    pending += zip(goal[::-1], head[::-1], strict=False)
                else:
                    return False
                steps += 1
                if not steps % _STEPS_BETWEEN_CHECKS:
                    check_time("while unifying two large terms")
            elif goal != head and not (self.loose and covers(goal, head, self.sorts.types)):
                return False
            if not pending:
                return True
            goal, head = pending.pop()

    def equate(self, left: Value, right: Value) -> bool:
        """Unify the sides of an equation, of which neither is the goal."""
        if not self.loose:
            return self.unify(left, right)
        mark = len(self.trail)
        if self.unify(left, right):
            return True
        self.undo(mark)
        return self.unify(right, left)

    def unifiers(self, equations: Equations) -> Iterator[None]:
        """Make the bindings of each way to solve the equations in turn."""
        mark = len(self.trail)
        ambiguities: Ambiguities = []
        if all(self.unify(goal, head, ambiguities) for goal, head in equations):
            yield from self.resolve_ambiguities(ambiguities)
        self.undo(mark)

    def resolve_ambiguities(self, ambiguities: Ambiguities) -> Iterator[None]:
        if not ambiguities:
            yield None
            return
        (goal, head), *others = ambiguities
        goal_now, head_now = as_record(goal), as_record(head)
        assert goal_now and head_now
        for equations in pairings(goal_now, head_now):
            check_time("while pairing slots")
            yield from self.unifiers([*equations[::-1], *others])

    def bind(self, variable: Ref, value: Value) -> bool:
        """Bind a free variable to a dereferenced value other than itself."""
        sort, kind = variable.sort, type(value)
        if sort is not None:
            if kind is Ref and value.sort is None:
                variable, value = value, variable
            elif not self.restrict(value, sort):
                return False
        if kind in STRUCTURES and self._occurs(variable, value):
            return False
        variable.value = value
        self.trail.append(variable)
        return True

    def restrict(self, value: Value, sort: Sort) -> bool:
        """Require a dereferenced value to have this sort, narrowing it if it is a variable."""
        if type(value) is not Ref:
            return sort.admits(value)
        narrowed = sort if value.sort is None else value.sort.meet(sort)
        if narrowed is None:
            return False
        if narrowed is not value.sort:
            value.value = fresh(narrowed)
            self.trail.append(value)
        return True

    def _occurs(self, variable: Ref, value: Value) -> bool:
        rest = value
        for _ in _SHORT_LIST:
            if type(rest) is tuple and type(rest[0]) not in NOT_ATOMIC:
                rest = rest[1]
            elif type(rest) is Ref and rest.value is not None:
                rest = rest.value
            elif type(rest) in STRUCTURES:
                break
            else:
                return rest is variable
        known, is_ground, builds_on_known = self.ground, True, False
        entered: dict[int, Value] = {}
        pending = [value]
        while pending:
            value = deref(pending.pop())
            if value is variable:
                return True
            if type(value) is Ref:
                is_ground = False
            elif type(value) in STRUCTURES:
                if (identity := id(value)) in known:
                    builds_on_known = True
                elif identity not in entered:
                    entered[identity] = value
                    pending += parts(value) if type(value) is Record else value
        if is_ground and entered and (builds_on_known or len(entered) > len(_SHORT_LIST)):
            self.trail.append(_GroundMarks(known, entered))
        return False

    def _open_records(
        self, left: Value, right: Value, pending: Equations, ambiguities: Ambiguities | None
    ) -> bool:
        goal, head = as_record(left), as_record(right)
        if not goal or not head or (goal.functor is None) != (head.functor is None):
            return False
        if goal.type != head.type and not self._type_covers(goal.type, head.type):
            return False
        if is_plain(goal) and is_plain(head):
            equations = pair_by_name(goal, head)
            if equations is None:
                return False
            pending += equations
        elif ambiguities is not None:
            ambiguities.append((goal, head))
        elif not self._take_only_pairing(goal, head):
            return False
        pending += (goal.items, head.items), (goal.functor, head.functor)
        return True

    def _type_covers(self, goal: str | None, head: str | None) -> bool:
        if not self.loose or head is None:
            return False
        return goal is None or self.sorts.types.is_subtype(head, goal)

    def _take_only_pairing(self, goal: Record, head: Record) -> bool:
        mark = len(self.trail)
        ways = self.resolve_ambiguities([(goal, head)])
        bound = [len(self.trail) > mark for _ in islice(ways, 2)]
        self.undo(mark)
        if len(bound) > 1 and any(bound):
            message = "two terms with repeated or variable slot names meet in several ways here"
            hint = "write the slots in the rule's head or in an equation, where each way is tried"
            raise EngineUnsupported.because(message, None, hint)
        return any(True for _ in self.resolve_ambiguities([(goal, head)]))
