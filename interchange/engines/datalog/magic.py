"""Magic sets: turns a rule into tasks that derive only what has been asked for.

A request is a task that copies the bindings with which a condition is reached into the callee's
demands. A callee in a lower component runs to its end before the next task does, so negation and
counting only ever read finished answers, and a stratified program stays stratified.
"""

from collections.abc import Callable, Sequence
from dataclasses import field
from typing import NamedTuple

from interchange.engines.datalog.bindings import Call, Stage, Variant
from interchange.engines.datalog.components import Components
from interchange.engines.datalog.relation import Relation
from interchange.engines.datalog.rules import (
    Argument,
    Compute,
    Predicate,
    Read,
    Rule,
    Sense,
    names_in,
)
from interchange.engines.datalog.store import Store
from interchange.engines.datalog.tasks import Task
from interchange.model.immutable import stateful


class Request(NamedTuple):
    task: Task
    call: Call
    below: bool  # the callee is in a lower component
    exhaustive: bool  # the caller needs all the answers, to negate or to count them


class Instances(NamedTuple):
    """A task that lists a rule's ground instances, and the atoms that its columns spell."""

    task: Task
    variables: tuple[Argument, ...]  # a rule that has none gets a column with one constant
    head: Read[Predicate]
    conditions: list[Read[Predicate]]


@stateful(slots=True)
class Job:
    """The tasks of one variant of a rule, in the order in which they run."""

    rule: Rule
    requests: list[Request] = field(default_factory=list)
    conclusions: list[Task] = field(default_factory=list)
    instances: Instances | None = None

    def tasks(self) -> list[Task]:
        return [request.task for request in self.requests] + self.conclusions


class JobWriter:
    def __init__(self, variant: Variant, components: Components, store: Store) -> None:
        self._rule, self._given = variant
        self._components = components
        self._store = store
        self._component = components[self._rule.predicate]

    def write(self, stages: Sequence[Stage], needs_demand: Callable[[Call], bool]) -> Job:
        """`needs_demand` says which calls inside the component use a magic set."""
        rule, job = self._rule, Job(self._rule)
        finite = all(self._components[read.source].finite for read in rule.reads())
        for turn, (read, call) in enumerate(stages):
            if call is None or isinstance(read, Compute):
                continue
            below = self._components[call.predicate] is not self._component
            if below or needs_demand(call):
                head = [read.args[place] for place in call.given]
                before = _connected(stages[:turn], head) if finite else stages[:turn]
                task = self._task(self._store.demands(call.predicate, call.given), head, before)
                job.requests.append(Request(task, call, below, read.sense is not Sense.PRESENT))
        extent = self._store[rule.predicate]
        job.conclusions.append(self._task(extent.candidates, rule.head, stages))
        if self._component.three_valued and not any(map(self._is_undecided, rule.reads())):
            job.conclusions.append(self._task(extent.true, rule.head, stages, surely=True))
        if self._component.unstratified:
            job.instances = self._instances(stages)
        return job

    def _is_undecided(self, read: Read[Predicate]) -> bool:
        return read.sense is Sense.ABSENT and self._components[read.source] is self._component

    def _instances(self, stages: Sequence[Stage]) -> Instances:
        head = Read(self._rule.predicate, self._rule.head, Sense.ABSENT)
        conditions = [
            read
            for read, _ in stages
            if isinstance(read, Read)
            and read.sense is not Sense.COUNT
            and self._components[read.source].three_valued
        ]
        names = tuple(sorted(head.names.union(*(read.names for read in conditions)))) or (0,)
        task = self._task(Relation(len(names)), names, [*stages, Stage(head)])
        return Instances(task, names, head, conditions)

    def _task(
        self,
        target: Relation,
        head: Sequence[Argument],
        stages: Sequence[Stage],
        surely: bool = False,
    ) -> Task:
        """A task for what may hold or, with `surely`, for what is true."""
        body: list[Read[Relation] | Compute] = []
        growing = []
        if self._given:
            demands = self._store.demands(self._rule.predicate, self._given)
            body.append(Read(demands, tuple(self._rule.head[place] for place in self._given)))
            growing.append(0)
        for read, _ in stages:
            if isinstance(read, Compute):
                body.append(read)
                continue
            extent = self._store[read.source]
            inside = self._components[read.source] is self._component
            if read.sense is Sense.PRESENT:
                source = extent.true if surely else extent.candidates if inside else extent.possible
                growing += [len(body)] * inside
            else:
                source = extent.possible if surely and read.sense is Sense.ABSENT else extent.true
            body.append(Read(source, read.args, read.sense, read.result))
        return Task(target, head, body, growing)


def _connected(stages: Sequence[Stage], arguments: Sequence[Argument]) -> list[Stage]:
    """The stages that bear on `arguments`. Leaving the others out only asks for more."""
    names = set(names_in(arguments))
    while names:
        chosen = [stage for stage in stages if not names.isdisjoint(stage.condition.names)]
        reached = names.union(*(stage.condition.names for stage in chosen))
        if reached == names:
            return chosen
        names = reached
    return []
