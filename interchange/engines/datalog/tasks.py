"""A rule over relations, which fires again and again on what is new."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Generic, TypeVar

from interchange.engines.datalog.executor import Executor
from interchange.engines.datalog.plan import Plan, plan_rule
from interchange.engines.datalog.relation import Relation
from interchange.engines.datalog.rules import Argument, Compute, Read, Sense

Owner = TypeVar("Owner")
# The rows that the last round added to each relation.
News = Mapping[Relation, Relation]


class Task:
    """`growing` holds the places of the reads whose relations grow along with the target."""

    def __init__(
        self,
        target: Relation,
        head: Sequence[Argument],
        body: Sequence[Read[Relation] | Compute],
        growing: Iterable[int],
    ) -> None:
        self.target = target
        self._head = head
        self._body = body
        self._sources = [each.source if isinstance(each, Read) else None for each in body]
        self.growing = [(at, read) for at in growing if isinstance(read := body[at], Read)]
        self._joined = [
            each.source for each in body if isinstance(each, Read) and each.sense is Sense.PRESENT
        ]
        # For each growing read: a plan, the rows it was made for, and how often it has run.
        self._plans: dict[int, tuple[Plan, int, int]] = {}

    def fire(self, executor: Executor, news: News | None) -> bool:
        """Derive what follows from `news`, or else from everything. Say whether anything did."""
        for relation in self._joined:
            if not relation.visible:
                return False
        if news is None:
            return executor.run(self._plan(self._sources, None), self._sources, self.target)
        produced = False
        for place, read in self.growing:
            if (new := news.get(read.source)) is None:
                continue
            sources = self._sources.copy()
            sources[place] = new
            plan, size, runs = self._plans.get(place) or (None, 0, 0)
            # Sizes drift, so plan anew, but ever more rarely.
            if plan is None or not runs & (runs - 1) or not size <= 4 * new.size <= 16 * size + 64:
                plan, size = self._plan(sources, place), new.size
            self._plans[place] = plan, size, runs + 1
            produced |= executor.run(plan, sources, self.target)
            if new.size == read.source.visible:  # everything was new, so nothing is left to join
                break
        return produced

    def _plan(self, sources: Sequence[Relation | None], newest: int | None) -> Plan:
        def size_of(place: int) -> int:
            read, source = self._body[place], sources[place]
            assert isinstance(read, Read) and source is not None
            columns = tuple([at for at, _ in read.pattern])
            return source.count(columns, tuple([number for _, number in read.pattern]))

        return plan_rule(self._head, self._body, size_of, newest)


class Triggers(Generic[Owner]):
    """Who has to run when a relation grows.

    A read with a constant waits for that constant, so that thousands of rules can share a relation.
    """

    def __init__(self) -> None:
        self._owners: list[Owner] = []
        self._always: dict[Relation, set[int]] = defaultdict(set)
        self._by_constant: dict[Relation, dict[int, dict[int, set[int]]]] = defaultdict(dict)
        self.marks: dict[Relation, int] = {}  # how many rows of each relation have been news

    def add(self, owner: Owner, tasks: Iterable[Task]) -> None:
        number = len(self._owners)
        self._owners.append(owner)
        for _, read in (each for task in tasks for each in task.growing):
            self.marks.setdefault(read.source, read.source.size)
            if read.pattern:
                column, constant = read.pattern[-1]
                waiting = self._by_constant[read.source].setdefault(column, {})
                waiting.setdefault(constant, set()).add(number)
            else:
                self._always[read.source].add(number)

    def collect(self, relations: Iterable[Relation]) -> tuple[News, list[Owner]]:
        """Publish these relations. Give their new rows, and the owners who wait for them."""
        news = {}
        numbers: set[int] = set()
        for relation in relations:
            relation.publish()
            mark = self.marks.get(relation, relation.size)
            if mark == relation.size:
                continue
            new = news[relation] = relation.since(mark)
            self.marks[relation] = relation.size
            numbers |= self._always[relation]
            for column, waiting in self._by_constant[relation].items():
                for constant in waiting.keys() & new.values(column):
                    numbers |= waiting[constant]
        return news, [self._owners[number] for number in sorted(numbers)]
