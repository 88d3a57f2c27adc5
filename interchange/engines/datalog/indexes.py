"""Finding rows in numpy columns: by sorted keys, or in a grid where the values are few."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from interchange.engines.datalog.rules import Row

Column: TypeAlias = NDArray[Any]
Columns: TypeAlias = Sequence[Column]

# Two numbers fit in a key. The key of more is a hash, and rows that share it must be compared.
EXACT_WIDTH = 2
_MIXER = 0x5851F42D4C957F2D
# A join gives its rows in chunks of this size, which keeps them in the processor's cache.
CHUNK = 1 << 16


def keys_of(columns: Columns) -> Column:
    if len(columns) == 1:
        return columns[0]
    keys = columns[0].astype(np.int64)
    keys <<= 32
    keys |= columns[1]
    for column in columns[EXACT_WIDTH:]:
        keys *= _MIXER
        keys += column
    return keys


def key_of(row: Row) -> int:
    """What `keys_of` gives for one row."""
    key = row[0] if len(row) == 1 else row[0] << 32 | row[1]
    for value in row[EXACT_WIDTH:]:
        key = (key * _MIXER + value + (1 << 63)) % (1 << 64) - (1 << 63)
    return key


def run_starts(ordered: Column) -> Column:
    """Whether each value differs from the one before it."""
    starts = np.ones(len(ordered), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=starts[1:])
    return starts


def distinct(columns: Columns) -> list[Column]:
    keys = keys_of(columns)
    if len(columns) <= EXACT_WIDTH:
        keys = np.sort(keys)
        keys = keys[run_starts(keys)]
        if len(columns) == 1:
            return [keys]
        return [(keys >> 32).astype(np.int32), keys.astype(np.int32)]
    order = keys.argsort()
    ordered = [column.take(order) for column in columns]
    starts = np.logical_or.reduce([run_starts(column) for column in ordered])
    if not np.array_equal(starts, run_starts(keys.take(order))):  # two rows share a hash
        order = np.lexsort(columns)
        ordered = [column.take(order) for column in columns]
        starts = np.logical_or.reduce([run_starts(column) for column in ordered])
    return [column[starts] for column in ordered]


def spread(starts: Column, counts: Column) -> Iterator[tuple[Column, Column]]:
    """Each i with every number from `starts[i]` up to `starts[i] + counts[i]`, in chunks."""
    if counts.max() <= 1:
        owners = counts.nonzero()[0]
        yield owners, starts.take(owners)
        return
    ends = counts.cumsum()
    offsets = starts + counts - ends
    total = int(ends[-1])
    for begin in range(0, total, CHUNK):
        end = min(begin + CHUNK, total)
        first, last = ends.searchsorted([begin, end - 1], "right")
        shares = counts[first : last + 1].copy()
        shares[-1] -= ends[last] - end
        shares[0] -= begin - (ends[first] - counts[first])
        owners = np.arange(first, last + 1).repeat(shares)
        yield owners, offsets.take(owners) + np.arange(begin, end)


class Run:
    """Some rows' numbers, sorted by key."""

    def __init__(self, keys: Column, numbers: Column) -> None:
        self.keys, self.numbers = keys, numbers

    def span(self, key: int) -> slice:
        keys = self.keys.data
        start = bisect_left(keys, key)
        if start == len(keys) or keys[start] != key:
            return slice(0, 0)
        return slice(start, bisect_right(keys, key, start))

    def spans(self, keys: Column) -> tuple[Column, Column]:
        """Where the rows with each key start, and how many there are."""
        if self._by_key is not None:
            return self._by_key[0].take(keys, mode="clip"), self._by_key[1].take(keys, mode="clip")
        known, starts, counts = self._groups
        if len(known) > 4096 and len(keys) > 4096 and (keys[1:] < keys[:-1]).any():
            order = keys.argsort()  # searching in order spares the cache
            places = np.empty(len(keys), np.intp)
            places[order] = known.searchsorted(keys.take(order))
        else:
            places = known.searchsorted(keys)
        found = known.take(places, mode="clip") == keys
        if starts is None or counts is None:
            return places, found.view(np.int8)
        return starts.take(places, mode="clip"), counts.take(places, mode="clip") * found

    @cached_property
    def _groups(self) -> tuple[Column, Column | None, Column | None]:
        """The distinct keys and, if any is repeated, where each starts and how often it comes."""
        firsts = run_starts(self.keys)
        if firsts.all():
            return self.keys, None, None
        starts = firsts.nonzero()[0]
        return self.keys.take(starts), starts, np.diff(starts, append=len(self.keys))

    @cached_property
    def _by_key(self) -> tuple[Column, Column] | None:
        """Starts and counts with the key as their index, where that wastes little room."""
        largest = int(self.keys[-1])
        if self.keys.dtype != np.int32 or largest > 16 * len(self.keys) + 4096:
            return None
        counts = np.bincount(self.keys, minlength=largest + 2)
        return counts.cumsum() - counts, counts


class SortedIndex:
    """Runs of falling length, so that a few new rows never cost a sort of all."""

    def __init__(self) -> None:
        self.runs: list[Run] = []
        self.size = 0

    def extend(self, columns: Columns) -> None:
        keys = keys_of(columns)
        order = keys.argsort()
        keys, numbers = keys.take(order), (order + self.size).astype(np.int32)
        self.size += len(keys)
        merged = [Run(keys, numbers)]
        while self.runs and len(self.runs[-1].keys) <= 3 * sum(len(run.keys) for run in merged):
            merged.append(self.runs.pop())
        if len(merged) > 1:
            keys = np.concatenate([run.keys for run in merged])
            order = keys.argsort(kind="stable")  # this sort merges what is sorted already
            numbers = np.concatenate([run.numbers for run in merged])
            merged = [Run(keys.take(order), numbers.take(order))]
        self.runs += merged


class Grid:
    """A cell for each row that the values seen so far could form. It holds the row's number + 1.

    Each column numbers its own values from 1, so the size does not depend on the other terms of
    the program. The cells of 0, which stands for any other value, stay empty.
    """

    def __init__(self, values: Columns, sides: Sequence[int]) -> None:
        self._codes = [np.zeros(int(each[-1]) + 2, np.int32) for each in values]
        self._used = [len(each) for each in values]
        self._sides = sides
        for codes, each in zip(self._codes, values, strict=True):
            codes[each] = np.arange(1, len(each) + 1)
        self.cells = np.zeros(int(np.prod(self._sides)), np.int32)

    def places(self, columns: Columns) -> Column:
        codes = zip(self._codes, columns, strict=True)
        return self._combine([own.take(column, mode="clip") for own, column in codes])

    def admit(self, columns: Columns) -> Column | None:
        """Like `places`, after giving new values their codes. None if there is no room for them."""
        parts = []
        for at, column in enumerate(columns):
            part = self._codes[at].take(column, mode="clip")
            if not part.all():
                (new,) = distinct([column[part == 0]])
                used = self._used[at] + len(new)
                if used >= self._sides[at]:
                    return None
                if new[-1] + 2 > len(self._codes[at]):
                    self._codes[at] = np.pad(self._codes[at], (0, int(new[-1]) + 2))
                self._codes[at][new] = np.arange(self._used[at] + 1, used + 1)
                self._used[at] = used
                part = self._codes[at].take(column)
            parts.append(part)
        return self._combine(parts)

    def number_of(self, row: Row) -> int:
        place = 0
        for codes, side, value in zip(self._codes, self._sides, row, strict=True):
            place = place * side + (codes.item(value) if value < len(codes) else 0)
        return int(self.cells.item(place)) - 1

    def _combine(self, parts: Columns) -> Column:
        places = parts[0]
        for part, side in zip(parts[1:], self._sides[1:], strict=True):
            places *= side
            places += part
        return places.astype(np.intp)
