"""Distinct rows in numpy columns, with the indexes that joins have asked for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain
from math import prod

import numpy as np

from interchange.engines.datalog.indexes import (
    EXACT_WIDTH,
    Column,
    Columns,
    Grid,
    Run,
    SortedIndex,
    distinct,
    key_of,
    keys_of,
    spread,
)
from interchange.engines.datalog.rules import Positions, Row

_MOST_CELLS = 1 << 25
_CELLS_FOR_EACH_ROW = 128


def to_columns(rows: Sequence[Row]) -> list[Column]:
    table = np.fromiter(chain.from_iterable(rows), np.int32).reshape(len(rows), -1)
    return list(np.ascontiguousarray(table.T))


def to_tuples(columns: Columns) -> list[Row]:
    return list(zip(*[column.tolist() for column in columns], strict=True))


class Block:
    """Where a method takes `end`, it sees only the rows with lower numbers."""

    def __init__(self, arity: int) -> None:
        self.size = 0
        self.columns: list[Column] = [np.empty(0, np.int32)] * arity
        self._all = tuple(range(arity))
        self._indexes: dict[Positions, SortedIndex] = {}
        self._grid: Grid | None = None
        self._in_grid = 0
        self._offered = 0  # how many rows `add` has been given, which is what a grid speeds up
        self._next_grid = 0  # the value of that at which to try one

    def view(self, start: int, end: int) -> Block:
        part = Block(len(self._all))
        part.columns, part.size = [column[start:end] for column in self.columns], end - start
        return part

    def tuples(self, start: int, end: int) -> list[Row]:
        return to_tuples([column[start:end] for column in self.columns])

    def values(self, column: int) -> list[int]:
        found: list[int] = distinct([self.columns[column][: self.size]])[0].tolist()
        return found

    def append_tuples(self, rows: Sequence[Row]) -> None:
        self.append(to_columns(rows))

    def append(self, columns: Columns) -> None:
        """Add rows that are known to be new and distinct."""
        start, end = self.size, self.size + len(columns[0])
        if end > len(self.columns[0]):
            old, self.columns = self.columns, [np.empty(2 * end, np.int32) for _ in columns]
            for new, column in zip(self.columns, old, strict=True):
                new[:start] = column[:start]
        for own, column in zip(self.columns, columns, strict=True):
            own[start:end] = column
        self.size = end

    def add(self, columns: Columns) -> None:
        self._offered += len(columns[0])
        grid = self._current_grid()
        places = grid.admit(columns) if grid else None
        if places is None:
            self._grid = self._new_grid(columns)
            grid = self._current_grid()
            places = grid.places(columns) if grid else None
        if grid is None or places is None:
            columns = distinct(columns)
            if self.size:
                new = self.numbers_of(columns) < 0
                columns = [column[new] for column in columns]
            self.append(columns)
            return
        known = grid.cells.take(places)
        if known.any():
            fresh = (known == 0).nonzero()[0]
            places, columns = places.take(fresh), [column.take(fresh) for column in columns]
        # Of equal rows, the one that wrote last finds its own mark in the cell.
        marks = np.arange(self.size + 1, self.size + 1 + len(places), dtype=np.int32)
        grid.cells[places] = marks
        kept = grid.cells.take(places) == marks
        if not kept.all():
            places, columns = places[kept], [column[kept] for column in columns]
            grid.cells[places] = marks[: len(places)]
        self.append(columns)
        self._in_grid = self.size

    def numbers_of(self, columns: Columns) -> Column:
        """Each row's number, or -1."""
        if grid := self._current_grid():
            return grid.cells.take(grid.places(columns)) - 1
        numbers = np.full(len(columns[0]), -1)
        for owners, found in self.join(self._all, columns, self.size):
            numbers[owners] = found
        return numbers

    def number_of(self, row: Row) -> int:
        if grid := self._current_grid():
            return grid.number_of(row)
        key = key_of(row)
        for run in self._runs(self._all, self.size):
            number: int
            for number in run.numbers.data[run.span(key)]:
                if len(row) <= EXACT_WIDTH or self._row(number) == row:
                    return number
        return -1

    def join(self, at: Positions, values: Columns, end: int) -> Iterator[tuple[Column, Column]]:
        """Places in `values`, each beside the number of a row that holds the same `at` these."""
        keys = keys_of(values)
        for run in self._runs(at, end):
            for owners, places in spread(*run.spans(keys)):
                numbers = run.numbers.take(places)
                if len(at) > EXACT_WIDTH:
                    pairs = zip(at, values, strict=True)
                    same = [self.columns[c].take(numbers) == v.take(owners) for c, v in pairs]
                    right = np.logical_and.reduce(same)
                    owners, numbers = owners[right], numbers[right]
                yield owners, numbers

    def counts(self, at: Positions, values: Columns, end: int) -> Column:
        """How many rows `join` would give for each place in `values`."""
        if at == self._all:
            numbers = self.numbers_of(values)
            return (numbers >= 0) & (numbers < end)
        counts = np.zeros(len(values[0]), np.intp)
        if len(at) > EXACT_WIDTH:
            for owners, _ in self.join(at, values, end):
                np.add.at(counts, owners, 1)
            return counts
        keys = keys_of(values)
        for run in self._runs(at, end):
            counts += run.spans(keys)[1]
        return counts

    def count(self, at: Positions, values: Row, end: int) -> int:
        if len(at) > EXACT_WIDTH:
            return int(self.counts(at, to_columns([values]), end)[0])
        spans = [run.span(key_of(values)) for run in self._runs(at, end)]
        return sum(span.stop - span.start for span in spans)

    def matches(self, at: Positions, values: Row, end: int, most: int) -> list[Row] | None:
        key = key_of(values)
        parts = [run.numbers.data[run.span(key)] for run in self._runs(at, end)]
        if sum(map(len, parts)) > most:
            return None
        rows = [self._row(number) for part in parts for number in part]
        if len(at) > EXACT_WIDTH:
            return [row for row in rows if tuple([row[place] for place in at]) == values]
        return rows

    def _row(self, number: int) -> Row:
        return tuple([column.item(number) for column in self.columns])

    def _runs(self, at: Positions, end: int) -> list[Run]:
        index = self._indexes.get(at) or self._indexes.setdefault(at, SortedIndex())
        end = min(end, self.size)
        if index.size < end:
            index.extend([self.columns[place][index.size : end] for place in at])
        return list(index.runs)

    def _current_grid(self) -> Grid | None:
        """The grid, if there is one and it has room for the rows that were appended past it."""
        if self._grid is not None and self._in_grid < self.size:
            places = self._grid.admit([each[self._in_grid : self.size] for each in self.columns])
            if places is None:
                self._grid = None
            else:
                self._grid.cells[places] = np.arange(self._in_grid + 1, self.size + 1)
                self._in_grid = self.size
        return self._grid

    def _new_grid(self, columns: Columns) -> Grid | None:
        if self._offered < self._next_grid:
            return None
        pairs = zip(self.columns, columns, strict=True)
        values = [distinct([np.concatenate([own[: self.size], new])])[0] for own, new in pairs]
        most_cells = min(_MOST_CELLS, _CELLS_FOR_EACH_ROW * self._offered)
        # Best is room for every term up to the highest seen, as the rest of those tend to follow.
        highest = max(int(each[-1]) for each in values)
        sides = [highest + highest // 16 + 2] * len(values)
        if prod(sides) > most_cells:
            sides = [len(each) + len(each) // 4 + 2 for each in values]
        if prod(sides) > most_cells:
            self._next_grid = max(2 * self._offered, prod(sides) // _CELLS_FOR_EACH_ROW)
            return None
        # Building a grid costs a pass over all rows, so it must not happen often.
        self._next_grid = self._offered + self.size // 4
        self._in_grid = 0
        self._indexes.pop(self._all, None)
        return Grid(values, sides)
