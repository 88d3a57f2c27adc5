"""The trampoline: runs frames, and backtracks through its own stack of choices.

A frame is the tuple `(function, depth, continuation, *arguments)`. Running it means calling its
function with it, which returns the next frame: the continuation on success, `Machine.fail` on
failure. `depth` counts down the recursive calls that may still nest. Frames never change, so a
continuation can be kept and run again, and no recursion of the rules uses Python's stack.
"""

import gc
import sys
from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter
from typing import Any, Protocol, TypeAlias

from interchange.engines.sld.sorts import Sorts
from interchange.engines.sld.terms import Ref, Value
from interchange.engines.sld.unification import Unifier
from interchange.engines.sld.variants import Variant, nesting
from interchange.model.diagnostics import InterchangeError, LimitReached, Position
from interchange.model.limits import Limits, active_limits, exceeded, seconds_left, timed_out
from interchange.model.program import Clause
from interchange.model.terms import Symbol, word_of

Frame: TypeAlias = Any
Step: TypeAlias = Callable[[Frame], Frame]

# The head predicate of the clause that a goal is run as.
GOAL = Symbol("?-", scope="goal")

_SLICE = range(2048)
_SHORT_TRAIL = 2000
_ENTRIES_PER_LEVEL = 5
# A large term is copied whole at each step, so its nodes weigh more against `Limits.facts`.
_FEW_NODES = 16
_WEIGHT_OF_NODE = 4
_SYMPTOMS = {
    "depth": "keeps recursing",
    "facts": "keeps making new calls or answers",
    "nesting": "keeps nesting terms more deeply",
    "rounds": "keeps giving new answers",
}
# What belongs to one goal. Goals whose answers are taken in turns swap it.
_GOAL_STATE = ("trail", "ground", "choices", "waiting", "delays", "session", "progress")
_goal_state: Callable[[object], tuple[Any, ...]] = attrgetter(*_GOAL_STATE)


class Callee(Protocol):
    """Whatever a body literal calls."""

    @property
    def entry(self) -> Step: ...


class Patient(Protocol):
    """A callee that can wait for its inputs."""

    def ready(self, args: Sequence[Value], last_chance: bool) -> bool: ...

    def resume(self, frame: Frame) -> Frame: ...

    def never_ready(self, args: Sequence[Value]) -> InterchangeError: ...


class Progress:
    """What one goal has done so far. Backtracking leaves it alone."""

    def __init__(self, scripted: bool = False, suspect: Clause | None = None) -> None:
        self.scripted = scripted  # the order and number of solutions can be observed
        self.suspect = suspect  # a rule that can give endless answers
        self.room = active_limits().facts
        self.watched: dict[object, tuple[Ref, Ref]] = {}
        self.looping: set[object] = set()
        self._largest = 0

    def store(self, size: int, clause: Clause | None) -> None:
        """Account for answers or tables that are kept."""
        self.room -= size
        if self.room < 0:
            raise endless("facts", clause)

    def store_variant(self, variant: Variant, overhead: int, clause: Clause | None) -> None:
        size = len(variant)
        if size > _FEW_NODES:
            # Measuring every large term would double the cost of copying it.
            deepest = active_limits().nesting
            if size > max(deepest, self._largest * 1.1):
                self._largest = size
                if nesting(variant) > deepest:
                    raise endless("nesting", clause)
            size *= _WEIGHT_OF_NODE
        self.store(overhead + size, clause)


class _Halt(Exception):
    pass


class _Restore(tuple["Machine", str, object]):
    """On the trail: gives a machine's register its earlier value."""

    __slots__ = ()

    def _undo(self, _: None) -> None:
        setattr(*self)

    value = property(fset=_undo)


def describe(clause: Clause | None) -> str:
    """How a message refers to a rule."""
    if clause is None or clause.head.predicate == GOAL:
        return "the query"
    label = f" {word_of(clause.name)}" if clause.name else ""
    return f"the rule{label} for {word_of(clause.head.predicate)}/{len(clause.head.args)}"


def endless(limit: str, clause: Clause | None) -> LimitReached:
    return exceeded(limit, f"{describe(clause)} {_SYMPTOMS[limit]}", _position(clause))


def _position(clause: Clause | None) -> Position | None:
    return clause.position if clause else None


def _drop_unreachable(trail: list[Any], start: int) -> None:
    """Forget the variables that only the trail refers to, or it would keep every value alive."""
    entry = Ref()
    unshared = sys.getrefcount(entry)
    pending = trail[start:][::-1]
    del trail[start:]
    while pending:
        entry = pending.pop()
        if type(entry) is not Ref or sys.getrefcount(entry) > unshared:
            trail.append(entry)


def _halt(frame: Frame) -> Frame:
    raise _Halt(frame[1])


_SOLVED = (_halt, True)
_EXHAUSTED = (_halt, False)


class Machine(Unifier):
    def __init__(self, sorts: Sorts) -> None:
        super().__init__(sorts)
        self.fail: Frame = (self._backtrack,)
        self.barrier = 0  # the height of `choices` when the clause now starting was chosen
        self._tidy_at = _SHORT_TRAIL
        self.begin(Progress())

    def begin(self, progress: Progress) -> None:
        """Start on a new goal."""
        self.trail, self.ground, self.progress = [], {}, progress
        # Each choice is the length of the trail to go back to, and the frame to run then.
        self.choices: list[tuple[int, Frame]] = []
        # Three registers, which change only through `assign`.
        self.waiting: tuple[tuple[Patient, Sequence[Value]], ...] = ()
        self.delays: tuple[Any, ...] = ()  # what this derivation assumes; see `tabling`
        self.session: Any = None

    def suspend(self) -> tuple[Any, ...]:
        return _goal_state(self)

    def resume(self, state: tuple[Any, ...]) -> None:
        if state[0] is not self.trail:
            for name, value in zip(_GOAL_STATE, state, strict=True):
                setattr(self, name, value)

    def assign(self, register: str, value: object) -> None:
        """Set a register until backtracking passes this point."""
        if (earlier := getattr(self, register)) is not value:
            self.trail.append(_Restore((self, register, earlier)))
            setattr(self, register, value)

    def set_registers(
        self, waiting: object = (), delays: object = (), session: object = None
    ) -> None:
        self.assign("waiting", waiting)
        self.assign("delays", delays)
        self.assign("session", session)

    def solutions(self, entry: Step, depth: int, args: Sequence[Value]) -> Iterator[None]:
        """Run a call on its own, pausing with the bindings of each solution."""
        self.choices.append((len(self.trail), _EXHAUSTED))
        self.set_registers()
        frame = (entry, depth, (self.settle, depth, _SOLVED), *args)
        while self._run(frame):
            yield None
            frame = self.fail

    def _run(self, frame: Frame) -> bool:
        # The occurs check keeps values free of cycles, so the collector would search in vain.
        collecting = gc.isenabled()
        gc.disable()
        try:
            while True:
                self._check_time(frame)
                for _ in _SLICE:
                    frame = frame[0](frame)
                frame = self._step_and_tidy(frame)
                self._check_memory(frame)
        except _Halt as halt:
            return bool(halt.args[0])
        finally:
            if collecting:
                gc.enable()

    def _backtrack(self, _: Frame) -> Frame:
        mark, frame = self.choices.pop()
        trail = self.trail
        while len(trail) > mark:
            trail.pop().value = None
        return frame

    def bind_rows(self, frame: Frame) -> Frame:
        """Bind distinct free variables to each row in turn, from the one at `index`."""
        step, depth, continuation, variables, rows, index = frame
        if index + 1 < len(rows):
            following = (step, depth, continuation, variables, rows, index + 1)
            self.choices.append((len(self.trail), following))
        for variable, value in zip(variables, rows[index]):  # noqa: B905
            variable.value = value
        self.trail += variables
        return continuation

    def each(self, frame: Frame) -> Frame:
        """Go on once for each item of a generator that makes and undoes its own bindings.

        An item is the frame to go on with, or None for the continuation.
        """
        for following in frame[3]:
            self.choices.append((len(self.trail), frame))
            return following or frame[2]
        return self.fail

    def postpone(self, callee: Patient, args: Sequence[Value]) -> None:
        self.assign("waiting", (*self.waiting, (callee, args)))

    def wake(self, following: Frame, last_chance: bool = False) -> Frame:
        """Run the waiting literals that have become ready, and then `following`."""
        waiting = self.waiting
        for index, (callee, args) in enumerate(waiting):
            if callee.ready(args, last_chance):
                self.assign("waiting", waiting[:index] + waiting[index + 1 :])
                depth = following[1]
                return (callee.resume, depth, (self._wake_more, depth, following), *args)
        return following

    def _wake_more(self, frame: Frame) -> Frame:
        return self.wake(frame[2])

    def settle(self, frame: Frame) -> Frame:
        """End a derivation, which may leave no literal waiting."""
        if not self.waiting:
            return frame[2]
        for last_chance in (False, True):
            if (following := self.wake(frame, last_chance)) is not frame:
                return following
        callee, args = self.waiting[0]
        raise callee.never_ready(args)

    def tick(self, depth: int, clause: Clause) -> None:
        """Recursive clauses call this at every 1,024th level, 0 among them."""
        if depth <= 0:
            raise endless("depth", clause)
        if (left := seconds_left()) is not None and left <= 0:
            raise timed_out(f"in {describe(clause)}", clause.position)

    def _check_time(self, frame: Frame) -> None:
        if (left := seconds_left()) is not None and left <= 0:
            clause = self._running(frame)
            raise timed_out(f"in {describe(clause)}", _position(clause))

    def _step_and_tidy(self, frame: Frame) -> Frame:
        """Shorten the trail above the newest choice, where no mark points into it.

        A choice that has just been resumed is off the stack for one step, so look before and after.
        """
        height, trail = len(self.choices), self.trail
        frame = frame[0](frame)
        if len(trail) > self._tidy_at and 0 < height == len(self.choices):
            if self.session:
                _drop_unreachable(trail, max(self.choices[-1][0], self.session.choice[0]))
            elif height == 1:  # the only choice left ends the goal
                trail.clear()
                self.ground.clear()
            else:
                _drop_unreachable(trail, self.choices[-1][0])
            self._tidy_at = 2 * len(trail) + _SHORT_TRAIL
        self._tidy_at = min(self._tidy_at, 2 * len(trail) + _SHORT_TRAIL)
        return frame

    def _check_memory(self, frame: Frame) -> None:
        levels = max(active_limits().depth, Limits().depth)
        if len(self.trail) + 2 * len(self.choices) > _ENTRIES_PER_LEVEL * levels:
            clause = self._running(frame)
            what = f"{describe(clause)} keeps leaving alternatives to come back to"
            raise exceeded("depth", what, _position(clause))

    def _running(self, frame: Frame) -> Clause | None:
        """The rule that is most likely at work: the nearest that has something left to do."""
        if self.session is not None:
            tabled: Clause | None = self.session.current.procedure.recursive_clause
            return tabled
        for candidate in (frame, *(choice for _, choice in self.choices[:-8:-1])):
            while candidate and len(candidate) > 2:
                clause = getattr(candidate[0], "clause", None)
                if isinstance(clause, Clause) and clause.head.predicate != GOAL:
                    return clause
                candidate = candidate[2]
        return self.progress.suspect
