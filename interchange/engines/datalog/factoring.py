"""Rewrites a linear recursion so that a call with few starting points does linear work.

Given `reach(X, Y) :- edge(X, Z), reach(Z, Y)`, magic sets answer `reach(a, Y)` by asking the same
of every node on the way, which on a connected graph is the whole closure. As Y only passes through,
it is enough to list those nodes once and give the answers found there straight to the start:

    visited(S, S).
    visited(S, Z) :- visited(S, X), edge(X, Z).
    reach'(S, Y) :- visited(S, X), <a rule or fact that ends the recursion at X with Y>.
"""

from collections.abc import Sequence
from dataclasses import replace

from interchange.engines.datalog.components import Component
from interchange.engines.datalog.rules import (
    Argument,
    Compute,
    Condition,
    Positions,
    Predicate,
    Read,
    Rule,
    Sense,
    names_in,
)


def factored(component: Component, given: Positions) -> Predicate | None:
    """A predicate with the same answers for such a call, if the rewriting applies."""
    original, *others = component.predicates
    if others or not component.finite or component.unstratified or not component.recursive:
        return None
    if any(rule.fault for rule in original.rules):
        return None
    recursive = [rule for rule in original.rules if _own_reads(rule)]
    transitive = all(map(_is_transitivity, recursive))
    given = given[:1] if transitive else given
    free = tuple(place for place in range(original.arity) if place not in given)
    onward = [rule for rule in recursive if free and _passes_through(rule, free)]
    backward = [rule for rule in recursive if rule not in onward and _passes_through(rule, given)]
    if not transitive and not (onward and len(onward) + len(backward) == len(recursive)):
        return None

    writer = _Writer(original, given)
    for rule in original.rules:
        if rule not in recursive:
            writer.add_ending(rule)
    if transitive:
        writer.add_transitivity(recursive[0])
    for rule in onward:
        writer.add_onward_step(rule)
    for rule in backward:
        writer.add_backward_step(rule)
    return writer.answers


def _own_reads(rule: Rule) -> list[Read[Predicate]]:
    return [read for read in rule.reads() if read.source is rule.predicate]


def _other_conditions(rule: Rule) -> list[Condition]:
    own = _own_reads(rule)
    return [each for each in rule.body if each not in own]


def _is_transitivity(rule: Rule) -> bool:
    reads = _own_reads(rule)
    if not len(rule.head) == len(reads) == len(rule.body) == 2:
        return False
    start, end = rule.head
    middle = (reads[0].names & reads[1].names) - {start, end}
    links = {read.args for read in reads if read.sense is Sense.PRESENT}
    distinct_ends = len(names_in(rule.head)) == 2
    return distinct_ends and any(links == {(start, each), (each, end)} for each in middle)


def _passes_through(rule: Rule, places: Positions) -> bool:
    """Whether the rule recurses once, and these arguments go to the head untouched."""
    read, *more = _own_reads(rule)
    if more or read.sense is not Sense.PRESENT:
        return False
    conditions = _other_conditions(rule)
    passed = names_in(rule.head[place] for place in places)
    if len(passed) < len(places) or any(read.args[at] != rule.head[at] for at in places):
        return False
    if any(
        isinstance(c, Compute) and any(m.operation.invents for m in c.modes) for c in conditions
    ):
        return False
    rest = [place for place in range(len(rule.head)) if place not in places]
    in_head, in_read = (names_in(args[at] for at in rest) for args in (rule.head, read.args))
    joined = (c.names for c in conditions if isinstance(c, Read) and c.sense is Sense.PRESENT)
    untouched = passed.isdisjoint(in_head.union(in_read, *(each.names for each in conditions)))
    return untouched and in_read <= in_head.union(*joined)


class _Writer:
    def __init__(self, original: Predicate, given: Positions) -> None:
        self._given = given
        self._start: tuple[Argument, ...] = tuple(f"_#start {place}" for place in given)
        self.answers = Predicate(original.subject, original.arity)
        self._visited = Predicate(original.subject, 2 * len(given))
        self._visited.rules.append(Rule(self._visited, self._start * 2))
        if original.facts:
            facts = Predicate(original.subject, original.arity, facts=original.facts)
            names = tuple(map(str, range(original.arity)))
            self.add_ending(Rule(original, names, (Read(facts, names),)))

    def add_ending(self, rule: Rule) -> None:
        body = Read(self._visited, self._visit(rule.head)), *rule.body
        self._add(rule, self.answers, self._answer(rule.head), body)

    def add_onward_step(self, rule: Rule) -> None:
        body = Read(self._visited, self._visit(rule.head)), *_other_conditions(rule)
        self._add(rule, self._visited, self._visit(_own_reads(rule)[0].args), body)

    def add_backward_step(self, rule: Rule) -> None:
        earlier = Read(self.answers, self._answer(_own_reads(rule)[0].args))
        self._add(rule, self.answers, self._answer(rule.head), (earlier, *_other_conditions(rule)))

    def add_transitivity(self, rule: Rule) -> None:
        answer = Read(self.answers, self._answer(("node", "node")))
        self._add(rule, self._visited, self._visit(("node", "node")), (answer,))

    def _visit(self, args: Sequence[Argument]) -> tuple[Argument, ...]:
        return self._start + tuple(args[place] for place in self._given)

    def _answer(self, args: Sequence[Argument]) -> tuple[Argument, ...]:
        start = dict(zip(self._given, self._start, strict=True))
        return tuple(start.get(place, each) for place, each in enumerate(args))

    def _add(
        self, rule: Rule, to: Predicate, head: tuple[Argument, ...], body: tuple[Condition, ...]
    ) -> None:
        to.rules.append(replace(rule, predicate=to, head=head, body=body, ordered=False))
