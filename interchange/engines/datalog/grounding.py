"""Decides the candidates of a component whose recursion passes through negation."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count, repeat

from interchange.engines.datalog.executor import Executor
from interchange.engines.datalog.magic import Instances
from interchange.engines.datalog.rules import Argument, Predicate, Read, Row, Sense
from interchange.engines.datalog.store import Store
from interchange.engines.datalog.tasks import Task, Triggers
from interchange.engines.datalog.well_founded import GroundProgram, Truth

MANY_INSTANCES = 5000


class Grounding:
    """Each ground instance is used once: what it depends on never changes afterwards."""

    def __init__(self, store: Store, executor: Executor) -> None:
        self._store = store
        self._executor = executor
        self._triggers: Triggers[Instances] = Triggers()
        self._unstarted: list[Instances] = []
        self._copied: dict[Predicate, int] = {}

    def add(self, instances: Instances) -> None:
        self._triggers.add(instances, [instances.task])
        self._unstarted.append(instances)
        self._copied.setdefault(instances.head.source, 0)

    def decide(self) -> None:
        self._copy_truths()
        numbering = count().__next__
        atoms: dict[Predicate, dict[Row, int]] = defaultdict(lambda: defaultdict(numbering))
        shapes = []
        for rule, table in self._open_instances():
            columns = dict(zip(rule.variables, table, strict=True))
            heads, *conditions = (
                list(map(atoms[read.source].__getitem__, _rows(read, columns, len(table[0]))))
                for read in (rule.head, *rule.conditions)
            )
            senses = [read.sense is Sense.PRESENT for read in rule.conditions]
            signed = list(zip(senses, conditions, strict=True))
            shapes.append((heads, [c for s, c in signed if s], [c for s, c in signed if not s]))
        if shapes:
            program = GroundProgram(self._floors(atoms))
            for shape in shapes:
                program.add_rules(*shape)
            self._record(atoms, program.solve())

    def _open_instances(self) -> list[tuple[Instances, Sequence[Sequence[int]]]]:
        """Each rule with its new instances, by column, less those that are quickly settled."""
        news, waiting = self._triggers.collect(list(self._triggers.marks))
        unstarted = {each.task: each for each in self._unstarted}
        self._unstarted = []
        found = []
        for each in ({each.task: each for each in waiting} | unstarted).values():
            instances, start = each.task.target, each.task.target.size
            each.task.fire(self._executor, None if each.task in unstarted else news)
            instances.publish()
            if instances.size > start:
                found.append((each, start))
        if sum(each.task.target.size - start for each, start in found) <= MANY_INSTANCES:
            return [(each, each.task.target.columns(start)) for each, start in found]
        from interchange.engines.datalog.narrowing import narrow

        tables = narrow(found, self._store)
        self._copy_truths()
        return [(each, table) for (each, _), table in zip(found, tables, strict=True)]

    def _copy_truths(self) -> None:
        """What the fixpoint has proved is not grounded, but it must be among what is possible."""
        for predicate, start in self._copied.items():
            true, possible, _ = self._store[predicate]
            if start < true.visible:
                names = tuple(map(str, range(predicate.arity)))
                Task(possible, names, [Read(true.since(start), names)], ()).fire(
                    self._executor, None
                )
                possible.publish()
                self._copied[predicate] = true.visible

    def _floors(self, atoms: dict[Predicate, dict[Row, int]]) -> list[int]:
        floors = [0] * sum(map(len, atoms.values()))
        for predicate, numbers in atoms.items():
            true, possible, _ = self._store[predicate]
            for relation, truth in ((possible, Truth.UNDEFINED), (true, Truth.TRUE)):
                for row in relation.among(numbers):
                    floors[numbers[row]] = int(truth)
        return floors

    def _record(self, atoms: dict[Predicate, dict[Row, int]], truths: Sequence[int]) -> None:
        for predicate, numbers in atoms.items():
            true, possible, _ = self._store[predicate]
            for relation, least in ((possible, int(Truth.UNDEFINED)), (true, int(Truth.TRUE))):
                rows = [row for row, atom in numbers.items() if truths[atom] >= least]
                self._executor.add(relation, rows)
                relation.publish()


def _rows(
    read: Read[Predicate], columns: dict[Argument, Sequence[int]], length: int
) -> Iterable[Row]:
    parts = [columns[each] if isinstance(each, str) else repeat(each, length) for each in read.args]
    return zip(*parts, strict=True) if parts else repeat((), length)
