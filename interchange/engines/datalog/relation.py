"""A set of rows that only grows.

Its older rows may lie in a block of numpy columns and its newer ones in Python tuples, so that
neither a small step nor a large one has to convert the whole. Rows are numbered as they arrive.
Readers see those before `visible`, which lets a round add rows without meeting them.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache
from operator import itemgetter
from typing import TYPE_CHECKING, cast

from interchange.engines.datalog.rules import Positions, Row

if TYPE_CHECKING:
    from interchange.engines.datalog.block import Block

# A tuple takes ten times the memory of a row in a block.
_MOST_TUPLES = 200_000
_ROWS_AT_ONCE = 10_000


@cache
def picker(places: Positions) -> Callable[[Row], Row]:
    """A function from a row to the tuple of its values at `places`."""
    if len(places) > 1:
        return itemgetter(*places)
    start = places[0] if places else 0
    return cast("Callable[[Row], Row]", itemgetter(slice(start, start + len(places))))


class Relation:
    __slots__ = ("_indexes", "_numbers", "_tuples", "arity", "block", "size", "visible")

    def __init__(self, arity: int) -> None:
        self.arity = arity
        self.size = self.visible = 0
        self.block: Block | None = None
        self._tuples: list[Row] = []
        self._numbers: dict[Row, int] = {}
        self._indexes: dict[Positions, tuple[dict[Row, list[Row]], int]] = {}

    def publish(self) -> None:
        self.visible = self.size

    def add(self, rows: Iterable[Row]) -> None:
        numbers, block = self._numbers, self.block
        for row in rows:
            if row not in numbers and (block is None or block.number_of(row) < 0):
                numbers[row] = self.size
                self._tuples.append(row)
                self.size += 1
        if len(numbers) > _MOST_TUPLES:
            self.as_block()

    def as_block(self) -> Block:
        """Move every row into the block. Whoever adds to that must update `size`."""
        if self.block is None:
            from interchange.engines.datalog.block import Block

            self.block = Block(self.arity)
        if self._tuples:
            self.block.append_tuples(self._tuples)
            self._tuples, self._numbers, self._indexes = [], {}, {}
        return self.block

    def since(self, start: int) -> Relation:
        """The visible rows from number `start` on, as a relation to read from."""
        part = Relation(self.arity)
        part.size = part.visible = self.visible - start
        in_block = self.size - len(self._tuples)
        if start >= in_block:
            part._tuples = self._tuples[start - in_block : self.visible - in_block]
            part._numbers = dict.fromkeys(part._tuples, 0)
        else:
            part.block = self.as_block().view(start, self.visible)
        return part

    def rows(self, start: int = 0) -> Iterator[Row]:
        """The rows from number `start` on that are visible when the first is asked for."""
        end = self.visible
        for first in range(start, end, _ROWS_AT_ONCE):
            last, in_block = min(first + _ROWS_AT_ONCE, end), self.size - len(self._tuples)
            newer = self._tuples[max(first - in_block, 0) : max(last - in_block, 0)]
            if self.block is not None and first < in_block:
                yield from self.block.tuples(first, min(last, in_block))
            yield from newer

    def columns(self, start: int) -> Sequence[Sequence[int]]:
        """The visible rows from number `start` on, which must be some, by column."""
        if self.block is None:
            return list(zip(*self._tuples[start : self.visible], strict=True))
        return [column[start : self.visible].tolist() for column in self.as_block().columns]

    def among(self, rows: Collection[Row]) -> Iterable[Row]:
        """Those of `rows` that it holds."""
        if self.visible < 4 * len(rows):
            return filter(rows.__contains__, self.rows())
        return filter(self.holds, rows)

    def holds(self, row: Row) -> bool:
        number = self._numbers.get(row, -1)
        if number < 0 and self.block is not None:
            number = self.block.number_of(row)
        return 0 <= number < self.visible

    def count(self, columns: Positions, key: Row) -> int:
        """How many visible rows hold `key` in `columns`."""
        if not columns:
            return self.visible
        if len(columns) == self.arity:
            return self.holds(key)
        total = len(self._index(columns).get(key, ()))
        if self.block is not None:
            total += self.block.count(columns, key, self.visible)
        return total

    def matches(self, columns: Positions, key: Row, most: int) -> Sequence[Row] | None:
        """The visible rows that hold `key` in `columns`. None stands for more than `most`."""
        if not columns:
            if self.visible > most:
                return None
            return self._tuples[: self.visible] if self.block is None else list(self.rows())
        newer = self._index(columns).get(key, ()) if self._tuples else ()
        if self.block is None:
            return newer if len(newer) <= most else None
        older = self.block.matches(columns, key, self.visible, most - len(newer))
        return None if older is None else [*older, *newer]

    def values(self, column: int) -> Iterable[int]:
        """What the rows hold in one column, perhaps with repeats."""
        newer = [row[column] for row in self._tuples]
        return newer if self.block is None else self.block.values(column) + newer

    def _index(self, columns: Positions) -> dict[Row, list[Row]]:
        index, done = self._indexes.get(columns) or ({}, 0)
        end = self.visible - self.size + len(self._tuples)
        if done < end:
            key_of = picker(columns)
            for row in self._tuples[done:end]:
                index.setdefault(key_of(row), []).append(row)
            self._indexes[columns] = index, end
        return index
