"""The body literals other than atoms: built-ins, negation, counting and unification."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from interchange.builtins.definition import Builtin
from interchange.engines.sld.conversion import export, load
from interchange.engines.sld.machine import Callee, Frame, Machine, describe
from interchange.engines.sld.sessions import UNDEFINED, assume
from interchange.engines.sld.terms import Ref, Value, deref, is_ground
from interchange.engines.sld.variants import flatten
from interchange.model.diagnostics import (
    EngineUnsupported,
    InterchangeError,
    InvalidInput,
    LimitReached,
    error,
)
from interchange.model.formulas import BuiltinAtom
from interchange.model.immutable import stateful
from interchange.model.program import Clause, Unrunnable
from interchange.model.terms import Var
from interchange.model.traversal import variables
from interchange.passes.results import with_known

if TYPE_CHECKING:
    from interchange.engines.sld.procedures import Procedure
    from interchange.engines.sld.unification import Ambiguities

# Where a body runs from left to right, these fail on a free input. The others are errors.
_FAIL_WHEN_FREE = frozenset(
    {"add", "subtract", "multiply", "truncating_divide", "mod", "negate", "not_equal", "differ"}
)


def _never_bound(clause: Clause, needer: str, variable: Var | None) -> InvalidInput:
    name = None if variable is None or variable.anonymous else variable.name
    subject = f"the variable {name}" if name else "an unnamed variable"
    message = f"{needer} in {describe(clause)} needs a value for {subject}, which is still free"
    place = "before it" if clause.ordered else "that binds it, or bind it in the query"
    hint = f"add a condition on {name or 'that variable'} {place}"
    return InvalidInput(error("unsafe-rule", message, clause.position, hint, name))


@stateful()
class BuiltinCall:
    """A `patient` function runs from its result to its inputs only if nothing else binds them."""

    machine: Machine
    builtin: Builtin
    literal: BuiltinAtom
    clause: Clause
    patient: bool = False

    def entry(self, frame: Frame) -> Frame:
        args = frame[3:]
        ground = self._given(args)
        if not self._can_run(ground, not self.patient):
            return frame[2] if self._wait(args) else self.machine.fail
        return self._run(frame, ground)

    def attempt(self, *args: Value) -> bool:
        """Run, within a compiled clause, a built-in that has one solution at most."""
        ground = self._given(args)
        if not self._can_run(ground, not self.patient):
            return self._wait(args)
        return any(self._bind(args, ground, row) for row in self._solve(args, ground))

    def ready(self, args: Sequence[Value], last_chance: bool) -> bool:
        return self._can_run(list(map(is_ground, args)), last_chance)

    def resume(self, frame: Frame) -> Frame:
        return self._run(frame, self._given(frame[3:]))

    def never_ready(self, args: Sequence[Value]) -> InterchangeError:
        first_input = 1 if self.builtin.function else 0
        pairs = list(zip(self.literal.args, args, strict=True))[first_input:]
        free = (name for term, value in pairs if not is_ground(value) for name in _named(term))
        return _never_bound(self.clause, f"the built-in {self.builtin.name}", next(free, None))

    def _given(self, args: Sequence[Value]) -> list[bool]:
        """A result that the caller has bound is computed and unified, not compared by value."""
        ground = list(map(is_ground, args))
        for place in self._results:
            if ground[place]:
                ground[place] = False
                ground[place] = not self.builtin.ready(ground)
        return ground

    @cached_property
    def _results(self) -> list[int]:
        """The places of the variables that no earlier condition binds."""
        if self.clause.ordered or self.builtin.test:
            return []
        before = (known for each, known in with_known(self.clause.body) if each is self.literal)
        if (known := next(before, None)) is None:  # it is negated
            return []
        args = self.literal.args[:1] if self.builtin.function else self.literal.args
        return [at for at, it in enumerate(args) if isinstance(it, Var) and it.name not in known]

    def _can_run(self, ground: list[bool], backwards: bool) -> bool:
        if self.builtin.function and not backwards:
            return all(ground[1:])
        return self.builtin.ready(ground)

    def _wait(self, args: Sequence[Value]) -> bool:
        if not self.clause.ordered:
            self.machine.postpone(self, args)
            return True
        if self.builtin.name in _FAIL_WHEN_FREE:
            return False
        raise self.never_ready(args)

    def _run(self, frame: Frame, ground: list[bool]) -> Frame:
        args = frame[3:]
        rows = self._solve(args, ground)
        if len(rows) > 1:
            return self.machine.each, frame[1], frame[2], self._bind_each(args, ground, rows)
        return frame[2] if rows and self._bind(args, ground, rows[0]) else self.machine.fail

    def _solve(self, args: Sequence[Value], ground: list[bool]) -> list[Sequence[Any]]:
        terms = [export(arg, {}) if known else None for arg, known in zip(args, ground)]  # noqa: B905
        try:
            return list(self.builtin.solve(terms))
        except LimitReached as reached:
            raise _blamed_on(self.clause, reached) from None

    def _bind(self, args: Sequence[Value], ground: list[bool], row: Sequence[Any]) -> bool:
        machine = self.machine
        for arg, known, term in zip(args, ground, row, strict=True):
            if not known and not machine.unify(arg, load(term, machine.sorts, {})):
                return False
        return True

    def _bind_each(
        self, args: Sequence[Value], ground: list[bool], rows: list[Sequence[Any]]
    ) -> Iterator[None]:
        mark = len(self.machine.trail)
        for row in rows:
            if self._bind(args, ground, row):
                yield None
            self.machine.undo(mark)


def _named(term: object) -> list[Var]:
    return sorted(variables(term).values(), key=lambda variable: variable.anonymous)


def _blamed_on(clause: Clause, reached: LimitReached) -> LimitReached:
    found = reached.diagnostics[0]
    if found.position:
        return reached
    message = f"in {describe(clause)}, {found.message}"
    return LimitReached.of(found.code, message, clause.position, found.hint)


@stateful()
class _Subgoal:
    """Looks at all solutions of a call. Its first arguments are the values of `needed`."""

    machine: Machine
    callee: Callee
    clause: Clause
    needed: Sequence[Var]

    def entry(self, frame: Frame) -> Frame:
        if self.needed and not self.ready(frame[3:], False):
            self.machine.postpone(self, frame[3:])
            return frame[2]
        return self.resume(frame)

    def ready(self, args: Sequence[Value], last_chance: bool) -> bool:
        return all(map(is_ground, args[: len(self.needed)]))

    def resume(self, frame: Frame) -> Frame:
        raise NotImplementedError

    def never_ready(self, args: Sequence[Value]) -> InterchangeError:
        free = (
            each for each, value in zip(self.needed, args, strict=False) if not is_ground(value)
        )
        return _never_bound(self.clause, f"a {type(self).__name__.lower()}", next(free))

    def _explore(self, args: Sequence[Value], on_solution: Frame, at_the_end: Frame) -> Frame:
        machine, depth = self.machine, on_solution[1]
        machine.choices.append((len(machine.trail), at_the_end))
        machine.set_registers()
        return (self.callee.entry, depth, (machine.settle, depth, on_solution), *args)


@stateful()
class Negation(_Subgoal):
    # For the negation of an atom in a rule: the rule's procedure and the atom's.
    caller: Procedure | None = None
    target: Procedure | None = None

    def resume(self, frame: Frame) -> Frame:
        machine, target = self.machine, self.target
        depth, continuation, args = frame[1], frame[2], frame[3 + len(self.needed) :]
        if machine.session and self.caller and target and target.is_tabled_with(self.caller):
            return target.tabling.negate(target, (None, depth, continuation, *args))
        doubts: list[bool] = []
        refute = self._refute, depth, continuation, doubts, len(machine.choices)
        return self._explore(args, refute, (self._confirm, depth, continuation, doubts))

    def _refute(self, frame: Frame) -> Frame:
        _, _, _, doubts, height = frame
        if self.machine.delays:
            doubts[:] = [True]
        else:
            del self.machine.choices[height:]
        return self.machine.fail

    def _confirm(self, frame: Frame) -> Frame:
        if frame[3]:
            assume(self.machine, UNDEFINED)
        return frame[2]


@stateful()
class Count(_Subgoal):
    """After `needed` come the result, the list of counted variables, and the atom's arguments."""

    caller: Procedure
    target: Procedure

    def resume(self, frame: Frame) -> Frame:
        if self.target.analysed() is self.caller.analysed():
            message = f"{describe(self.clause)} counts answers that depend on the rule itself"
            hint = "count a predicate that is defined without this rule"
            raise EngineUnsupported.because(message, self.clause.position, hint)
        result, counted, *args = frame[3 + len(self.needed) :]
        seen: set[object] = set()
        note = self._note, frame[1], frame[2], seen, counted
        return self._explore(args, note, (self._total, frame[1], frame[2], seen, result))

    def _note(self, frame: Frame) -> Frame:
        _, _, _, seen, counted = frame
        if not self.machine.delays:
            variant, free = flatten((counted,))
            if free:
                message = f"{describe(self.clause)} counts values that are still variables"
                hint = "bind the counted variables in each rule and fact of the counted predicate"
                raise InvalidInput.of("unsafe-rule", message, self.clause.position, hint)
            if variant not in seen:
                self.machine.progress.store(1, self.clause)
                seen.add(variant)
        return self.machine.fail

    def _total(self, frame: Frame) -> Frame:
        _, _, continuation, seen, result = frame
        self.machine.progress.room += len(seen)
        return continuation if self.machine.unify(result, len(seen)) else self.machine.fail


@stateful()
class Unification:
    """Unifies a goal's term with a head's, or the sides of an `equation`, in every way."""

    machine: Machine
    equation: bool

    def entry(self, frame: Frame) -> Frame:
        _, depth, continuation, goal, head = frame
        machine = self.machine
        mark = len(machine.trail)
        sides = [(goal, head), (head, goal)] if self.equation and machine.loose else [(goal, head)]
        for left, right in sides:
            ambiguities: Ambiguities = []
            if machine.unify(left, right, ambiguities):
                if ambiguities:
                    ways = machine.resolve_ambiguities(ambiguities)
                    return machine.each, depth, continuation, ways
                return continuation
            machine.undo(mark)
        return machine.fail


@stateful()
class Individuals:
    """Runs a fact's typed variable, if it is still free, through the members of its class."""

    machine: Machine

    def __post_init__(self) -> None:
        self._rows: dict[object, list[tuple[Value]] | None] = {}

    def entry(self, frame: Frame) -> Frame:
        _, depth, continuation, value = frame
        if type(value := deref(value)) is not Ref:
            return continuation
        if value.sort not in self._rows:
            assert value.sort
            members = value.sort.individuals()
            self._rows[value.sort] = None if members is None else [(each,) for each in members]
        rows = self._rows[value.sort]
        if rows is None:
            return continuation
        machine = self.machine
        return (machine.bind_rows, depth, continuation, (value,), rows, 0) if rows else machine.fail


@stateful()
class Refusal:
    literal: Unrunnable
    clause: Clause

    def entry(self, frame: Frame) -> Frame:
        raise EngineUnsupported.because(
            self.literal.reason, self.clause.position, self.literal.hint
        )
