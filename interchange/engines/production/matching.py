"""Finds the ways in which a conjunction holds in the working memory."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias

from interchange.builtins.table import TABLE
from interchange.engines.datalog.structures import Bindings, build, match
from interchange.engines.production.conditions import Absence, Conjunction, Test, names_in
from interchange.engines.production.memory import Memory
from interchange.model.diagnostics import InvalidInput, Position
from interchange.model.formulas import Atom, BuiltinAtom, Equal
from interchange.model.limits import check_time
from interchange.model.terms import Term, Var

_Step: TypeAlias = Callable[[Bindings], Iterable[Bindings]]
Search: TypeAlias = Callable[[Bindings], Iterator[Bindings]]


def match_row(patterns: Sequence[Term], row: Sequence[Term], start: Bindings) -> list[Bindings]:
    found = [start]
    for pattern, term in zip(patterns, row, strict=True):
        found = [extended for each in found for extended in match(pattern, term, each)]
    return found


def unsafe(names: Iterable[str], position: Position | None) -> InvalidInput:
    name = min((each for each in names if not Var(each).anonymous), default="a variable")
    hint = f"add an atom or a frame, outside any negation, that gives {name} a value"
    return InvalidInput.of("unsafe-rule", f"nothing in this rule binds {name}", position, hint)


class Matcher:
    """Plans the searches of one rule."""

    def __init__(self, memory: Memory, position: Position | None) -> None:
        self._memory, self._position = memory, position

    def search(self, tests: Conjunction, given: frozenset[str]) -> Search:
        """A search from bindings of exactly the `given` variables."""
        steps = list(self._steps(tests, set(given)))

        def extend(bindings: Bindings, depth: int = 0) -> Iterator[Bindings]:
            if depth == len(steps):
                yield bindings
                return
            check_time("while matching this rule", self._position)
            for extended in steps[depth](bindings):
                yield from extend(extended, depth + 1)

        return extend

    def _steps(self, tests: Conjunction, bound: set[str]) -> Iterator[_Step]:
        waiting = [test for test in tests if not isinstance(test, Absence)]
        while waiting:
            ranked = [(rank, test) for test in waiting if (rank := _rank(test, bound)) is not None]
            if not ranked:
                raise unsafe(names_in(tuple(waiting)) - bound, self._position)
            test = min(ranked, key=lambda each: each[0])[1]
            waiting.remove(test)
            yield self._step(test, bound)
            bound |= names_in(test)
        for absence in tests:
            if isinstance(absence, Absence):
                yield self._absence_step(absence, frozenset(bound))

    def _step(self, test: Atom | Equal | BuiltinAtom, bound: set[str]) -> _Step:
        if isinstance(test, Equal):
            sides = test.left, test.right
            known, other = sides if names_in(test.left) <= bound else sides[::-1]
            return lambda bindings: match(other, build(known, bindings), bindings)
        args = test.args
        given = [names_in(each) <= bound for each in args]
        if isinstance(test, BuiltinAtom) and _is_call(test):
            given[0] = False  # a call's value is matched as it is, not compared by value
        places = tuple(place for place, known in enumerate(given) if known)
        others = [place for place, known in enumerate(given) if not known]
        wanted = [args[place] for place in others]

        def step(bindings: Bindings) -> Iterator[Bindings]:
            rows: Iterable[Sequence[Term]]
            if isinstance(test, Atom):
                key = tuple([build(args[place], bindings) for place in places])
                rows = self._memory.matching(test.signature, places, key)
            else:
                pairs = zip(args, given, strict=True)
                rows = TABLE[test.name].solve([build(t, bindings) if k else None for t, k in pairs])
            for row in rows:
                yield from match_row(wanted, [row[place] for place in others], bindings)

        return step

    def _absence_step(self, absence: Absence, bound: frozenset[str]) -> _Step:
        searches = [self.search(tests, bound) for tests in absence.alternatives]

        def step(bindings: Bindings) -> Iterable[Bindings]:
            present = any(True for search in searches for _ in search(bindings))
            return () if present else (bindings,)

        return step


def _is_call(test: BuiltinAtom) -> bool:
    result = test.args[0] if TABLE[test.name].function else None
    return isinstance(result, Var) and result.anonymous


def _rank(test: Test, bound: set[str]) -> tuple[int, int] | None:
    """Lower ranks go first. None means that the test cannot run yet."""
    match test:
        case Equal(left, right):
            return (0, 0) if names_in(left) <= bound or names_in(right) <= bound else None
        case BuiltinAtom(name, args):
            given = [names_in(each) <= bound for each in args]
            if TABLE[name].function and not all(given[1:]):
                return (3, 0) if TABLE[name].ready(given) and not _is_call(test) else None
            return (0, 0) if TABLE[name].ready(given) else None
    open_variables = len(names_in(test) - bound)
    joined = not open_variables or not names_in(test).isdisjoint(bound)
    return 1 if joined else 2, open_variables
