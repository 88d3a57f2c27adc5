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
from interchange.engines.sld.terms import Ref, Value
from interchange.engines.sld.variants import Variant, flatten, rebuild
from interchange.engines.sld.well_founded import Condition, well_founded
from interchange.model.limits import active_limits

if TYPE_CHECKING:
    from interchange.engines.sld.procedures import Procedure
    from interchange.engines.sld.tabling import Tabling

_UNDEFINED_ATOM = object()
UNDEFINED: Condition = (_UNDEFINED_ATOM, False)
# Stands for the assumptions of an answer that is not true and has none worth keeping.
_UNDERIVED: Any = frozenset()

# Memory, counted in parts of an answer against `Limits.facts`.
_TABLE_SIZE = 10
_CONSUMER_SIZE = 4


def assume(machine: Machine, condition: Condition) -> None:
    if condition not in machine.delays:
        machine.assign("delays", (*machine.delays, condition))


def bind_answer(machine: Machine, variables: list[Ref], answer: Variant) -> None:
    values: Sequence[Value] = rebuild(answer)
    for variable, value in zip(variables, values):  # noqa: B905
        variable.value = value
    machine.trail += variables


class Table:
    """The answers to one call, each the variant of the values of the call's variables."""

    __slots__ = (
        "answers", "call", "complete", "depth", "holds", "idle", "needs", "parked", "procedure",
        "queue",
    )  # fmt: skip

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
        self.needs: list[Table] = []  # those that its clauses have called or negated
        # Its work that is put aside while the first caller does not need it. None if it does.
        self.parked: list[Table | Consumer] | None = None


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
        self._has_early_proof = False
        self._turns_to_review = 0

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
        elif table.parked is not None:
            self._unpark(table)
        self.current.needs.append(table)
        return table

    def _park_unneeded(self) -> None:
        """A ground call ends at its first proof, and what only it needed may be endless."""
        needed, pending = {self._root}, [self._root]
        self._turns_to_review = len(self._tables)
        while pending:
            needs = pending.pop().needs
            self._turns_to_review += len(needs)
            pending += (new := set(needs) - needed)
            needed |= new
        for table in self._tables.values():
            if table not in needed and not table.complete and table.parked is None:
                table.parked = []
        self._has_early_proof = False

    def _unpark(self, table: Table) -> None:
        pending = [table]
        while pending:
            if (table := pending.pop()).parked is not None:
                self._tasks += table.parked
                table.parked = None
                pending += table.needs

    def suspend(self, table: Table, variables: list[Ref], continuation: Frame) -> None:
        consumer = Consumer(self, table, variables, continuation)
        size = _CONSUMER_SIZE + len(consumer.bindings) // 2
        self.machine.progress.store(size, table.procedure.recursive_clause)
        (self._tasks if table.queue else table.idle).append(consumer)

    def _next_task(self, _: Frame) -> Frame:
        machine = self.machine
        while self._tasks:
            self._turns_to_review -= 1
            if self._has_early_proof and self._turns_to_review < 0:
                self._park_unneeded()
            task = self._tasks.popleft()
            owner = task if isinstance(task, Table) else task.owner
            if owner.parked is not None:
                owner.parked.append(task)
            elif not owner.complete:
                machine.choices.append(self.choice)
                return self._run_clauses(task) if isinstance(task, Table) else self._feed(task)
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
            # Parking is no gain where the rest is finite and its tables are worth having.
            self._has_early_proof |= not table.procedure.worth_completing
            del machine.choices[self._height + 1 :]
        if table is not self._root or not self._streams:
            return machine.fail
        if table.complete:
            del machine.choices[self._height :]
        self._given.add(answer)
        machine.set_registers(*self._registers)
        bind_answer(machine, self._variables, answer)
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
        table.complete, table.needs = True, []
        self._complete[table.procedure, table.call] = table

    def _finish(self) -> Frame:
        self._tables = {key: each for key, each in self._tables.items() if each.parked is None}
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
