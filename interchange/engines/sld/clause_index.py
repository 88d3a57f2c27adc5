"""A predicate's clauses in order, indexed on demand on any argument."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, Generic, Protocol, TypeVar

from interchange.engines.sld.conversion import load, needs_record
from interchange.engines.sld.sorts import Sorts
from interchange.engines.sld.spelling import loose_key
from interchange.engines.sld.terms import NIL, NOT_ATOMIC, Ref, Value, deref
from interchange.model.terms import Compound, ListTerm, Term, Var


class Indexed(Protocol):
    @property
    def head(self) -> Sequence[Term] | None:
        """None for one that may match any call."""


T = TypeVar("T", bound=Indexed)

CELL = object()
# An index repeats the clauses that match anything under every key. Beyond this it is not built.
_LARGEST_INDEX_PER_CLAUSE = 64
_FEW = 4


class ClauseIndex(Generic[T]):
    """A list that `candidates` gave out only ever grows, so a call can keep to its length."""

    def __init__(self, sorts: Sorts, arity: int, clauses: list[T]) -> None:
        self._sorts = sorts
        self._loose = sorts.typing != "paper"
        self._arity = arity
        self._clauses = clauses
        self._removed: list[T] = []
        self._drop_indexes()

    def _drop_indexes(self) -> None:
        # For each position: the clauses by key, those that match anything under None.
        self._indexes: list[dict[Hashable, list[T]] | None] = [None] * self._arity
        self._positions = list(range(self._arity))

    def candidates(self, args: Sequence[Value] = ()) -> list[T]:
        """Those that the most telling argument leaves."""
        if self._removed:
            self._purge()
        best = self._clauses
        for position in self._positions if args else ():
            value = args[position]
            while type(value) is Ref and value.value is not None:
                value = value.value
            if (kind := type(value)) not in NOT_ATOMIC and not self._loose:
                key: Hashable = value
            elif kind is tuple:
                key = CELL
            elif kind is Ref or (key := self._key(value)) is None:
                continue
            if index := self._indexes[position] or self._build(position):
                found = index.get(key) or index[None]
                if len(found) <= 1:
                    return found
                if len(found) < len(best):
                    best = found
        return best

    def matching(self, position: int, key: Hashable) -> list[T]:
        keys = (key, None)
        return [each for each in self.candidates() if self.head_key(each, position) in keys]

    def add(self, clause: T, first: bool) -> None:
        if first:
            self._edit(clause, lambda clauses: [clause, *clauses])
        else:
            self._edit(clause, lambda clauses: clauses.__iadd__((clause,)))
        self._positions = list(range(self._arity))

    def remove(self, clause: T) -> None:
        self._removed.append(clause)

    def _purge(self) -> None:
        removed, self._removed = dict.fromkeys(self._removed), []
        if len(removed) > _FEW:
            self._clauses = [each for each in self._clauses if each not in removed]
            self._drop_indexes()
            return
        for clause in removed:
            self._edit(clause, lambda clauses: _without(clauses, clause))  # noqa: B023

    def _edit(self, clause: T, change: Callable[[list[T]], list[T]]) -> None:
        self._clauses = change(self._clauses)
        for position, index in enumerate(self._indexes):
            if index:
                key = self.head_key(clause, position)
                for each in list(index) if key is None else (key,):
                    index[each] = change(index.get(each) or index[None].copy())

    def _build(self, position: int) -> dict[Hashable, list[T]] | None:
        keys = [self.head_key(each, position) for each in self._clauses]
        distinct = {*keys} - {None}
        if not distinct or keys.count(None) * len(distinct) > _LARGEST_INDEX_PER_CLAUSE * len(keys):
            self._positions = [each for each in self._positions if each != position]
            return None
        index: dict[Hashable, list[T]] = {key: [] for key in (None, *distinct)}
        for key, clause in zip(keys, self._clauses, strict=True):
            for each in index if key is None else (key,):
                index[each].append(clause)
        self._indexes[position] = index
        return index

    def _key(self, value: Value) -> Hashable:
        """None for a value that clauses with any key may match."""
        if type(value) not in NOT_ATOMIC:
            return loose_key(value) if self._loose else value
        if type(value) is list and type(functor := deref(value[0])) not in NOT_ATOMIC:
            return self._key(functor), len(value)
        return None

    def head_key(self, clause: T, position: int) -> Hashable:
        term: Any = clause.head and clause.head[position]
        if term is None or isinstance(term, Var):
            return None
        if not isinstance(term, Compound | ListTerm) or term == NIL:
            return self._key(load(term, self._sorts, {}))
        if needs_record(term):
            return None
        if isinstance(term, ListTerm):
            return CELL
        return self._key([load(term.functor, self._sorts, {}), *term.args])


def _without(clauses: list[T], clause: T) -> list[T]:
    rest = clauses.copy()
    if clause in rest:
        rest.remove(clause)
    return rest
