"""The conflict set, kept up to date from the facts that change."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple, TypeAlias

from interchange.engines.datalog.structures import Bindings, build
from interchange.engines.production.actions import Actions
from interchange.engines.production.conditions import Absence, Conjunction, names_in, patterns
from interchange.engines.production.matching import Matcher, Search, match_row
from interchange.engines.production.memory import Fact, Memory, Row
from interchange.model.formulas import Atom
from interchange.model.immutable import immutable
from interchange.model.productions import Production
from interchange.model.program import Signature
from interchange.model.terms import Term, Var
from interchange.model.traversal import is_ground


@immutable(eq=False)
class Rule:
    """One alternative of a production. Its instances differ in the values of `variables`."""

    production: Production
    tests: Conjunction
    variables: tuple[Var, ...]
    actions: Actions
    admits: Callable[[Var, Term], bool]

    def bindings(self, values: Row) -> Bindings:
        return {each.name: value for each, value in zip(self.variables, values, strict=True)}

    def instances(self, search: Search, start: Bindings) -> Iterator["Instance"]:
        for found in search(start):
            values = tuple([found[each.name] for each in self.variables])
            if all(map(self.admits, self.variables, values)):
                yield self, values


Instance: TypeAlias = tuple[Rule, Row]


class _Watch(NamedTuple):
    """An atom of a rule, and the search for the instances that a fact which meets it bears on."""

    rule: Rule
    atom: Atom
    negated: bool
    shared: frozenset[str]
    search: Search


class Agenda:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        # By signature, by the places at which the atom has constants, and by those constants.
        self._watches: dict[Signature, dict[tuple[int, ...], dict[Row, list[_Watch]]]] = {}
        self._rechecks: dict[Rule, Search] = {}
        self._ranks: dict[Rule, int] = {}
        # An instance that has fired stays here until it stops matching: that is refraction.
        self._matching: dict[Instance, int] = {}
        self._queue: list[tuple[int, int, int, int, Instance]] = []
        self._tickets = count()
        self._time = 0

    def register(self, rule: Rule) -> None:
        matcher = Matcher(self._memory, rule.production.position)
        whole = matcher.search(rule.tests, frozenset())
        outer = names_in(tuple(test for test in rule.tests if not isinstance(test, Absence)))
        for atom, negated in patterns(rule.tests):
            shared = names_in(atom) & outer
            places = tuple(place for place, term in enumerate(atom.args) if is_ground(term))
            key = tuple(build(atom.args[place], {}) for place in places)
            by_key = self._watches.setdefault(atom.signature, {}).setdefault(places, {})
            watch = _Watch(rule, atom, negated, shared, matcher.search(rule.tests, shared))
            by_key.setdefault(key, []).append(watch)
        self._rechecks[rule] = matcher.search(rule.tests, names_in(rule.variables))
        self._ranks[rule] = len(self._ranks)
        for instance in rule.instances(whole, {}):
            self._activate(instance)

    def pop(self) -> Instance | None:
        """By priority, then recency, then the order of the rules in the source."""
        while self._queue:
            *_, ticket, instance = heapq.heappop(self._queue)
            if self._matching.get(instance) == ticket:
                return instance
        return None

    def change(self, facts: Sequence[Fact], adding: bool) -> None:
        """Add or remove these facts in one step."""
        facts = [fact for fact in dict.fromkeys(facts) if (fact in self._memory) != adding]
        touched = list(self._touched(facts))
        at_risk = [
            instance
            for watch, start in touched
            if watch.negated or not adding
            for instance in watch.rule.instances(watch.search, start)
        ]
        for fact in facts:
            (self._memory.add if adding else self._memory.remove)(fact)
        self._time += 1
        for rule, values in dict.fromkeys(at_risk):
            if next(self._rechecks[rule](rule.bindings(values)), None) is None:
                del self._matching[rule, values]
        for watch, start in touched:
            if watch.negated or adding:
                for instance in watch.rule.instances(watch.search, start):
                    self._activate(instance)

    def _touched(self, facts: Sequence[Fact]) -> Iterator[tuple[_Watch, Bindings]]:
        for signature, row in facts:
            for places, by_key in self._watches.get(signature, {}).items():
                for watch in by_key.get(tuple([row[place] for place in places]), ()):
                    for found in match_row(watch.atom.args, row, {}):
                        yield watch, {name: found[name] for name in watch.shared}

    def _activate(self, instance: Instance) -> None:
        if instance not in self._matching:
            rule = instance[0]
            ticket = self._matching[instance] = next(self._tickets)
            order = -rule.production.priority, -self._time, self._ranks[rule], ticket
            heapq.heappush(self._queue, (*order, instance))
