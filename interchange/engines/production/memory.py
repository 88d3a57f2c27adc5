"""The working memory: ground facts, indexed on demand."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from interchange.model.program import Signature
from interchange.model.terms import Term

Row: TypeAlias = tuple[Term, ...]
Places: TypeAlias = tuple[int, ...]
# Dictionaries stand for sets, because their order makes a run repeatable.
_Rows: TypeAlias = dict[Row, None]


class Fact(NamedTuple):
    signature: Signature
    row: Row


class Memory:
    def __init__(self) -> None:
        self._rows: dict[Signature, _Rows] = defaultdict(dict)
        self._indexes: dict[Signature, dict[Places, dict[Row, _Rows]]] = defaultdict(dict)
        self.size = 0

    def __contains__(self, fact: Fact) -> bool:
        return fact.row in self._rows[fact.signature]

    def add(self, fact: Fact) -> None:
        if fact not in self:
            self.size += 1
            self._rows[fact.signature][fact.row] = None
            for places, index in self._indexes[fact.signature].items():
                index.setdefault(_key(fact.row, places), {})[fact.row] = None

    def remove(self, fact: Fact) -> None:
        self.size -= 1
        del self._rows[fact.signature][fact.row]
        for places, index in self._indexes[fact.signature].items():
            key = _key(fact.row, places)
            del index[key][fact.row]
            if not index[key]:
                del index[key]

    def matching(self, signature: Signature, places: Places, key: Row) -> Iterable[Row]:
        """The rows that have `key` at `places`."""
        rows, indexes = self._rows[signature], self._indexes[signature]
        if len(places) == signature[1]:
            return (key,) if key in rows else ()
        if places not in indexes:
            index = indexes[places] = {}
            for row in rows:
                index.setdefault(_key(row, places), {})[row] = None
        return indexes[places].get(key, ())

    def starting_with(self, signature: Signature, *key: Term) -> list[Fact]:
        rows = self.matching(signature, tuple(range(len(key))), key)
        return [Fact(signature, row) for row in rows]

    def relations(self) -> Iterator[tuple[Term, list[Row]]]:
        return ((name, list(rows)) for (name, _), rows in self._rows.items() if rows)


def _key(row: Row, places: Places) -> Row:
    return tuple([row[place] for place in places])
