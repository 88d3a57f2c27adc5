"""Ground terms by number, and the account of how much a run has made."""

from collections.abc import Sequence
from itertools import islice, repeat

from interchange.engines.datalog import structures
from interchange.model.limits import active_limits
from interchange.model.terms import Literal, Term

# A term takes the memory of about this many facts, so it counts as many against the limit.
TERM_WEIGHT = 30
_PART_WEIGHT = 4
# Making a term again takes the time of about this many facts.
_REPEAT_WEIGHT = 20


class Overgrown(Exception):
    """A run passed the limit that is named. Whoever knows the running rule words the error."""

    def __init__(self, limit: str) -> None:
        self.limit = limit


class Dictionary(dict[Term, int]):
    """Numbers each term that it is asked for. Equal terms get one number."""

    def __init__(self) -> None:
        self.terms: list[Term] = []
        self.invented = 0  # the weight of the terms that rules have made
        self.room = 0  # how many more facts the running goal may derive
        # Set during a recursion that may never end. It can spend ages on making few new terms, so
        # there those that it makes again count too.
        self.counts_repeats = False
        self._measures: dict[int, tuple[int, int]] = {}  # by the address of one of `terms`

    def __missing__(self, term: Term) -> int:
        if isinstance(term, structures.STRUCTURES):
            normal = structures.build(term, {})
            if normal != term:
                return self[normal]
        return self._append(term)

    def numbers(self, terms: Sequence[Term]) -> list[int]:
        """Like asking for each in turn, but without a Python call for each new one."""
        if not set(map(type, terms)).isdisjoint(structures.STRUCTURES):
            return list(map(self.__getitem__, terms))
        numbers = list(map(self.setdefault, terms, map(len, repeat(self))))
        self.terms += reversed(list(islice(reversed(self), len(self) - len(self.terms))))
        return numbers

    def invent(self, term: Term) -> int:
        """The number of a term that a rule has computed."""
        number = self.get(term)
        if number is not None:
            if self.counts_repeats:
                self.spend(_REPEAT_WEIGHT)
            return number
        weight, depth = TERM_WEIGHT, 0
        if type(term) is Literal:
            weight += term.value.__sizeof__() // 8 - 3
        elif isinstance(term, structures.STRUCTURES):
            size, depth = self._measures[id(term)] = self._measure(term)
            weight += _PART_WEIGHT * size
        number = self._append(term)
        if depth > active_limits().nesting:
            raise Overgrown("nesting")
        self.invented += weight
        self.spend(weight)
        return number

    def part(self, term: Term) -> int:
        """The number of a term that a rule has found inside another."""
        number = self.get(term)
        return self.invent(term) if number is None else number

    def spend(self, facts: int) -> None:
        self.room -= facts
        if self.room < 0:
            raise Overgrown("facts")

    def _measure(self, term: structures.Structure) -> tuple[int, int]:
        """The number of subterms, and the depth of nesting."""
        parts = structures.parts(term)
        size, depth = 1 + len(parts), 0
        for part in parts:
            if isinstance(part, structures.STRUCTURES):
                inner_size, inner_depth = self._measures.get(id(part)) or self._measure(part)
                size, depth = size + inner_size - 1, max(depth, inner_depth)
        return size, depth + 1

    def _append(self, term: Term) -> int:
        number = self[term] = len(self.terms)
        self.terms.append(term)
        return number
