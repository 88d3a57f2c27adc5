"""The ways into tabled resolution: a call, a negation, and a call that is watched for loops."""

from __future__ import annotations

from typing import TYPE_CHECKING

from interchange.engines.sld.machine import Frame, Machine
from interchange.engines.sld.sessions import UNDEFINED, Session, Table, assume, bind_answer
from interchange.engines.sld.terms import Ref, fresh
from interchange.engines.sld.variants import Variant, flatten, flatten_within

if TYPE_CHECKING:
    from interchange.engines.sld.procedures import Procedure

# A session takes as much memory as this many levels of plain recursion.
_SESSION_DEPTH = 4
_LARGEST_WATCHED_CALL = 256
_MOST_WATCHED_CALLS = 1 << 20


class Tabling:
    """The entry points for tabled calls, and the tables that are complete."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.complete: dict[tuple[Procedure, Variant], Table] = {}

    def forget(self) -> None:
        # Sessions that are under way keep the old dictionary, and leave their stale tables there.
        self.complete = {}

    def call(self, procedure: Procedure, frame: Frame) -> Frame:
        machine = self.machine
        if _is_hopeless(procedure, frame):
            return machine.fail
        call, variables = flatten(frame[3:])
        table = self.complete.get((procedure, call))
        if table is None:
            if machine.session is None:
                root = Table(procedure, call, frame[1] - _SESSION_DEPTH)
                return Session(self, root, variables, frame[2]).start()
            table = machine.session.table(procedure, call, frame[1])
            if not table.complete:
                machine.session.suspend(table, variables, frame[2])
                return machine.fail
        return self.replay(table, table.queue, variables, frame[2])

    def negate(self, procedure: Procedure, frame: Frame) -> Frame:
        """Go on unless the call has a true answer, in the session that will answer it."""
        machine = self.machine
        if _is_hopeless(procedure, frame):
            return frame[2]
        call, _ = flatten(frame[3:])
        table = self.complete.get((procedure, call))
        table = table or machine.session.table(procedure, call, frame[1])
        if table.holds:
            return machine.fail
        if not table.complete:
            assume(machine, (table, False))
        elif table.answers:
            assume(machine, UNDEFINED)
        return frame[2]

    def replay(
        self, table: Table, queue: list[tuple[Variant, int]], variables: list[Ref], following: Frame
    ) -> Frame:
        if not queue:
            return self.machine.fail
        return self._replay, 0, following, table, variables, queue, 0

    def _replay(self, frame: Frame) -> Frame:
        step, _, continuation, table, variables, queue, index = frame
        machine = self.machine
        if index + 1 < len(queue):
            following = step, 0, continuation, table, variables, queue, index + 1
            machine.choices.append((len(machine.trail), following))
        answer, generation = queue[index]
        if not table.complete:
            machine.session.generation = generation + 1
        if table.answers[answer] is not None:
            assume(machine, UNDEFINED if table.complete else ((table, answer), True))
        bind_answer(machine, variables, answer)
        return continuation

    def watch(self, procedure: Procedure, frame: Frame) -> Frame:
        """Run a call untabled, with its repeats, until it is seen to call itself again."""
        machine = self.machine
        progress, component = machine.progress, procedure.component
        if not progress.scripted or machine.session or component in progress.looping:
            return self.call(procedure, frame)
        flattened = flatten_within(frame[3:], _LARGEST_WATCHED_CALL)
        if flattened is None:
            return procedure.dispatch(frame)
        call, variables = flattened
        if self._is_open((procedure, call)):
            progress.looping.add(component)
            return self.call(procedure, frame)
        if len(progress.watched) > _MOST_WATCHED_CALLS:
            progress.watched.clear()
        entered, left = marks = progress.watched[procedure, call] = fresh(), fresh()
        seen: set[Variant] | None = None
        if not self._is_open(component):
            progress.watched[component], seen = marks, set()
        machine.bind(entered, 1)
        leave = self._leave, frame[1], frame[2], left, component, variables, seen
        return procedure.dispatch((None, frame[1], leave, *frame[3:]))

    def _is_open(self, call: object) -> bool:
        marks = self.machine.progress.watched.get(call)
        return marks is not None and marks[0].value is not None and marks[1].value is None

    def _leave(self, frame: Frame) -> Frame:
        _, _, continuation, left, component, variables, seen = frame
        machine = self.machine
        # Once tabling has taken over, the outermost call drops the repeats that the switch causes.
        if seen is not None and (flattened := flatten_within(variables, _LARGEST_WATCHED_CALL)):
            answer = flattened[0], machine.delays
            if answer in seen and component in machine.progress.looping:
                return machine.fail
            seen.add(answer)
        machine.bind(left, 1)
        return continuation


def _is_hopeless(procedure: Procedure, frame: Frame) -> bool:
    largest = procedure.analysed().largest_term
    return largest is not None and not all(flatten_within((arg,), largest) for arg in frame[3:])
