"""Tabled resolution under the well-founded semantics.

A tabled call from untabled code opens a session. Inside it, each distinct call gets a table, whose
clauses run once, and the caller is suspended as a consumer: its continuation and the bindings
made so far. Tables and consumers take turns from one queue, so an answer that exists is found
even if there are endlessly many. The first caller gets each true answer as it appears.

A negation inside a recursion is assumed to hold, and noted in `Machine.delays`. When the queue is
empty, these assumptions form a ground program, whose well-founded model settles them.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from interchange.engines.sld.machine import Frame, Machine, endless
from interchange.engines.sld.terms import Ref, Value, fresh
from interchange.engines.sld.variants import Variant, flatten, flatten_within, rebuild
from interchange.engines.sld.well_founded import Condition, well_founded
from interchange.model.limits import active_limits

if TYPE_CHECKING:
    from interchange.engines.sld.procedures import Procedure

_UNDEFINED_ATOM = object()
UNDEFINED: Condition = (_UNDEFINED_ATOM, False)

# Memory, counted in parts of an answer against `Limits.facts` and in levels against `Limits.depth`.
_TABLE_SIZE = 10
_CONSUMER_SIZE = 4
_SESSION_DEPTH = 4

_LARGEST_WATCHED_CALL = 256
_MOST_WATCHED_CALLS = 1 << 20


def assume(machine: Machine, condition: Condition) -> None:
    if condition not in machine.delays:
        machine.assign("delays", (*machine.delays, condition))


class Table:
    """The answers to one call, each the variant of the values of the call's variables."""

    __slots__ = ("answers", "call", "complete", "depth", "holds", "idle", "procedure", "queue")

    def __init__(self, procedure: Procedure, call: Variant, depth: int) -> None:
        self.procedure = procedure
        self.call = call
        self.depth = depth
        self.complete = False
        self.holds = False  # it has a true answer
        # With each answer, the sets of assumptions that it was derived under. None if it is true.
        self.answers: dict[Variant, set[tuple[Condition, ...]] | None] = {}
        # The answers in order, each with the length of the chain of answers that led to it.
        self.queue: list[tuple[Variant, int]] = []
        self.idle: list[Consumer] = []  # those that have seen every answer


class Consumer:
    """A suspended call."""

    __slots__ = ("bindings", "continuation", "owner", "registers", "seen", "table", "variables")

    def __init__(
        self, session: Session, table: Table, variables: list[Ref], continuation: Frame
    ) -> None:
        machine = session.machine
        trail = machine.trail[session.choice[0] :]
        self.bindings = [(entry, entry.value) for entry in trail if type(entry) is Ref]
        self.registers = machine.waiting, machine.delays, session
        self.owner = session.current
        self.table = table
        self.variables = variables
        self.continuation = continuation
        self.seen = 0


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
        _bind(machine, variables, answer)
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


class Session:
    """The evaluation of one call, with the tables that are not complete yet."""

    def __init__(
        self, tabling: Tabling, root: Table, variables: list[Ref], following: Frame
    ) -> None:
        self.machine = tabling.machine
        self.current = root  # the table whose clause is running
        self.generation = 0
        self._tabling = tabling
        self._complete = tabling.complete
        self._root = root
        self._variables = variables
        self._following = following
        self._registers = self.machine.waiting, self.machine.delays, None
        self._tables = {(root.procedure, root.call): root}
        self._tasks: deque[Table | Consumer] = deque([root])
        self._most_rounds = active_limits().rounds
        # A ground call could stop at its first proof. Where the rest is finite, finishing it leaves
        # tables for the calls to come.
        self._streams = bool(variables) or not root.procedure.worth_completing
        self._given: set[Variant] = set()

    def start(self) -> Frame:
        machine = self.machine
        machine.progress.store(_TABLE_SIZE, self._root.procedure.recursive_clause)
        machine.set_registers(session=self)
        self._height = len(machine.choices)
        self.choice = len(machine.trail), (self._next_task,)
        return self.choice[1]

    def table(self, procedure: Procedure, call: Variant, depth: int) -> Table:
        table = self._tables.get((procedure, call))
        if table is None:
            self.machine.progress.store_variant(call, _TABLE_SIZE, procedure.recursive_clause)
            table = self._tables[procedure, call] = Table(procedure, call, depth)
            self._tasks.append(table)
        return table

    def suspend(self, table: Table, variables: list[Ref], continuation: Frame) -> None:
        consumer = Consumer(self, table, variables, continuation)
        size = _CONSUMER_SIZE + len(consumer.bindings) // 2
        self.machine.progress.store(size, table.procedure.recursive_clause)
        (self._tasks if table.queue else table.idle).append(consumer)

    def _next_task(self, _: Frame) -> Frame:
        machine = self.machine
        while self._tasks:
            task = self._tasks.popleft()
            if isinstance(task, Table):
                machine.choices.append(self.choice)
                return self._run_clauses(task)
            if not task.owner.complete:
                machine.choices.append(self.choice)
                return self._feed(task)
        return self._finish()

    def _run_clauses(self, table: Table) -> Frame:
        self.current, self.generation = table, 0
        args = rebuild(table.call)
        record = self._record, table.depth, None, table, flatten(args)[1]
        return table.procedure.dispatch((None, table.depth, record, *args))

    def _feed(self, consumer: Consumer) -> Frame:
        machine, table = self.machine, consumer.table
        self.current = consumer.owner
        for variable, value in consumer.bindings:
            variable.value = value
            machine.trail.append(variable)
        if consumer.registers[0] or consumer.registers[1]:
            machine.set_registers(*consumer.registers)
        unseen = table.queue[consumer.seen :]
        consumer.seen = len(table.queue)
        table.idle.append(consumer)
        return self._tabling.replay(table, unseen, consumer.variables, consumer.continuation)

    def _record(self, frame: Frame) -> Frame:
        machine = self.machine
        if machine.waiting:
            return machine.settle, frame[1], frame
        table, variables = frame[3:]
        answer, _ = flatten(variables)
        if answer not in table.answers:
            self._add(table, answer)
        assumptions = table.answers[answer]
        if assumptions is None:
            return machine.fail
        if machine.delays:
            assumptions.add(machine.delays)
            return machine.fail
        table.answers[answer], table.holds = None, True
        if not variables:
            self._publish(table)
            del machine.choices[self._height + 1 :]
        if table is not self._root or not self._streams:
            return machine.fail
        if table.complete:
            del machine.choices[self._height :]
        self._given.add(answer)
        machine.set_registers(*self._registers)
        _bind(machine, self._variables, answer)
        return self._following

    def _add(self, table: Table, answer: Variant) -> None:
        clause = table.procedure.recursive_clause
        # A chain of answers that passes through each table once is deep, but not endless.
        rounds = self.generation - len(self._tables)
        if rounds > self._most_rounds and (growing := table.procedure.analysed().growing_clause):
            raise endless("rounds", growing)
        self.machine.progress.store_variant(answer, 1, clause)
        table.answers[answer] = _UNDERIVED if not self.machine.delays else set()
        table.queue.append((answer, self.generation))
        if table.idle:
            self._tasks += table.idle
            table.idle.clear()

    def _publish(self, table: Table) -> None:
        table.complete = True
        self._complete[table.procedure, table.call] = table

    def _finish(self) -> Frame:
        tables = self._tables.values()
        if any(any(table.answers.values()) for table in tables):
            self._settle_assumptions()
        for table in tables:
            table.idle = []
            self._publish(table)
        self.machine.set_registers(*self._registers)
        root = self._root
        rest = [entry for entry in root.queue if entry[0] not in self._given]
        return self._tabling.replay(root, rest, self._variables, self._following)

    def _settle_assumptions(self) -> None:
        truth = well_founded(self._residual_rules())
        for table in self._tables.values():
            for answer in [answer for answer, sets in table.answers.items() if sets]:
                value = truth.get((table, answer))
                if value:
                    table.answers[answer], table.holds = None, True
                elif value is None:
                    table.answers[answer] = _UNDERIVED
                else:
                    del table.answers[answer]
            table.queue = [entry for entry in table.queue if entry[0] in table.answers]

    def _residual_rules(self) -> Iterator[tuple[Hashable, Sequence[Condition]]]:
        """An atom is an answer in a table, or a table, which is true if it has any answer."""
        yield _UNDEFINED_ATOM, (UNDEFINED,)
        assumed: dict[Any, None] = {}
        for table in self._tables.values():
            if table.holds:
                yield table, ()
            for answer, sets in table.answers.items():
                if sets:
                    yield table, (((table, answer), True),)
                    for assumptions in sets:
                        yield (table, answer), assumptions
                        assumed.update((atom, None) for atom, positive in assumptions if positive)
        yield from (((table, answer), ()) for table, answer in assumed if not table.answers[answer])


# Stands for the assumptions of an answer that is not true and has none worth keeping.
_UNDERIVED: Any = frozenset()


def _is_hopeless(procedure: Procedure, frame: Frame) -> bool:
    largest = procedure.analysed().largest_term
    return largest is not None and not all(flatten_within((arg,), largest) for arg in frame[3:])


def _bind(machine: Machine, variables: list[Ref], answer: Variant) -> None:
    values: Sequence[Value] = rebuild(answer)
    for variable, value in zip(variables, values):  # noqa: B905
        variable.value = value
    machine.trail += variables
