"""The well-founded model of a ground program, by propagation. Atoms are numbers from 0."""

from collections.abc import Iterable, Sequence
from enum import IntEnum

from interchange.model.limits import check_time


class Truth(IntEnum):
    FALSE = 0
    UNDEFINED = 1
    TRUE = 2


_FALSE, _UNDEFINED, _TRUE = map(int, Truth)


class GroundProgram:
    def __init__(self, floors: Sequence[int]) -> None:
        """Each atom is at least as true as its floor, whatever the rules say."""
        self._floors = floors
        self._heads: list[int] = []
        self._unmet: list[int] = []  # each rule's conditions that are not yet true; < 0 if false
        self._positive: list[tuple[int, Sequence[int]]] = []  # a first rule, and an atom for each
        self._negative: list[tuple[int, Sequence[int]]] = []

    def add_rules(
        self,
        heads: Sequence[int],
        positive: Sequence[Sequence[int]],
        negative: Sequence[Sequence[int]],
    ) -> None:
        """Add rules of one shape. Each condition is a column with an atom for each rule."""
        first = len(self._heads)
        self._heads += heads
        self._unmet += [len(positive) + len(negative)] * len(heads)
        self._positive += [(first, column) for column in positive]
        self._negative += [(first, column) for column in negative]

    def solve(self) -> list[int]:
        """The `Truth` of each atom."""
        floors, heads, unmet = self._floors, self._heads, self._unmet
        needing, refusing = self._watchers(self._positive), self._watchers(self._negative)
        support = [int(floor > _FALSE) for floor in floors]  # how many ways each could still hold
        truth = [_TRUE if floor == _TRUE else _UNDEFINED for floor in floors]
        for head, conditions in zip(heads, unmet, strict=True):
            support[head] += 1
            if not conditions:
                truth[head] = _TRUE
        truth = [value if ways else _FALSE for value, ways in zip(truth, support, strict=True)]
        decided = [atom for atom, value in enumerate(truth) if value != _UNDEFINED]
        while True:
            for atom in decided:  # the list grows as it is read
                met, failed = needing[atom], refusing[atom]
                if truth[atom] == _FALSE:
                    met, failed = failed, met
                for rule in met:
                    unmet[rule] -= 1
                    if not unmet[rule] and truth[head := heads[rule]] == _UNDEFINED:
                        truth[head] = _TRUE
                        decided.append(head)
                for rule in failed:
                    if unmet[rule] > 0:
                        unmet[rule] = -1
                        support[head := heads[rule]] -= 1
                        if not support[head] and truth[head] == _UNDEFINED:
                            truth[head] = _FALSE
                            decided.append(head)
            check_time()
            decided = self._unfounded(truth, needing) if self._positive else []
            if not decided:
                return truth
            for atom in decided:
                truth[atom] = _FALSE

    def _watchers(self, columns: Iterable[tuple[int, Sequence[int]]]) -> Sequence[Sequence[int]]:
        """For each atom, the rules that have it in one of these conditions."""
        if not columns:
            return [()] * len(self._floors)
        watchers: list[list[int]] = [[] for _ in self._floors]
        for first, column in columns:
            for rule, atom in enumerate(column, first):
                watchers[atom].append(rule)
        return watchers

    def _unfounded(self, truth: list[int], needing: Sequence[Sequence[int]]) -> list[int]:
        """The open atoms that only support each other."""
        heads, unmet = self._heads, self._unmet
        doubted = {
            atom
            for atom, value in enumerate(truth)
            if value == _UNDEFINED and self._floors[atom] == _FALSE
        }
        waiting = [0] * len(heads)
        for atom in doubted:
            for rule in needing[atom]:
                waiting[rule] += 1
        ready = [rule for rule, count in enumerate(waiting) if not count]
        for rule in ready:  # the list grows as it is read
            if unmet[rule] > 0 and (head := heads[rule]) in doubted:
                doubted.remove(head)
                for other in needing[head]:
                    waiting[other] -= 1
                    if not waiting[other]:
                        ready.append(other)
        return list(doubted)
