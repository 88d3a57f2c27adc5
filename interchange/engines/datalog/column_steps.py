"""Runs the steps of a plan on numpy columns."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TypeAlias

import numpy as np

from interchange.engines.datalog.arithmetic import Arithmetic
from interchange.engines.datalog.block import to_columns, to_tuples
from interchange.engines.datalog.dictionary import Dictionary
from interchange.engines.datalog.indexes import CHUNK, Column, Columns, distinct, run_starts, spread
from interchange.engines.datalog.plan import Action, Step
from interchange.engines.datalog.relation import Relation
from interchange.engines.datalog.rules import Operation, Row
from interchange.model.document import FactTable
from interchange.model.limits import check_time
from interchange.model.values import from_python

# A table is a tuple of columns, or a list of rows where it has no column or few rows.
Table: TypeAlias = tuple[Column, ...] | list[Row]
# Places in the incoming table; and columns to append, read at the given places or else in full.
_Extension: TypeAlias = tuple[Column, Columns, Column | None]

_CALLS_AT_ONCE = 4096


class ColumnSteps:
    def __init__(self, dictionary: Dictionary, few_rows: int) -> None:
        self._dictionary = dictionary
        self._arithmetic = Arithmetic(dictionary)
        self._few_rows = few_rows

    def run(self, step: Step, table: Table, source: Relation | None) -> Iterator[Table]:
        if isinstance(table, list):
            length, columns = len(table), to_columns(table) if table[0] else []
        else:
            length, columns = len(table[0]), list(table)
        if step.action is Action.JOIN and source and not columns:
            yield from self._scan(step, source)
            return
        columns += [np.full(length, constant, np.int32) for constant in step.constants]
        inputs = [columns[place] for place in step.inputs]
        for owners, appended, places in self._extend(step, inputs, length, source):
            wide = {}
            for at in chain(step.keep, *step.equal):
                if at < len(columns):
                    wide[at] = columns[at].take(owners)
                else:
                    column = appended[at - len(columns)]
                    wide[at] = column if places is None else column.take(places)
            yield self._finish(step, wide, len(owners))

    def add(self, relation: Relation, table: Table, new: bool = False) -> None:
        """Add rows to a relation. If they are `new`, and distinct, it need not look for them."""
        block = relation.as_block()
        (block.append if new else block.add)(
            to_columns(table) if isinstance(table, list) else table
        )
        relation.size = block.size

    def load(self, relation: Relation, table: FactTable) -> None:
        # Readers share one object among equal terms, and sorting addresses is faster than hashing.
        cells = list(chain.from_iterable(table.columns))
        addresses = np.fromiter(map(id, cells), np.uintp, len(cells))
        order = addresses.argsort()
        starts = run_starts(addresses.take(order))
        firsts = np.minimum.reduceat(order, starts.nonzero()[0])
        written = np.sort(firsts)  # numbers must not depend on addresses, as answers follow them
        numbers = np.empty(len(cells), np.int32)
        numbers[written] = self._dictionary.numbers(list(map(cells.__getitem__, written.tolist())))
        numbers[order] = numbers.take(firsts).take(starts.cumsum() - 1)
        self.add(relation, tuple(numbers.reshape(len(table.columns), -1)))

    def _scan(self, step: Step, source: Relation) -> Iterator[Table]:
        """The first join of a plan, which has only constants to look for."""
        block, first = source.as_block(), len(step.constants)
        needed = set(chain(step.keep, *step.equal))
        chunks: Iterator[Column | slice]
        if step.columns:
            key = to_columns([tuple(step.constants[place] for place in step.inputs)])
            chunks = (numbers for _, numbers in block.join(step.columns, key, source.visible))
        else:
            end = source.visible
            chunks = (slice(start, min(start + CHUNK, end)) for start in range(0, end, CHUNK))
        for chunk in chunks:
            length = chunk.stop - chunk.start if isinstance(chunk, slice) else len(chunk)
            wide = {
                at: block.columns[at - first][chunk]
                if at >= first
                else np.full(length, step.constants[at], np.int32)
                for at in needed
            }
            yield self._finish(step, wide, length)

    def _finish(self, step: Step, wide: dict[int, Column], length: int) -> Table:
        kept = [wide[at] for at in step.keep]
        if step.equal:
            same = np.logical_and.reduce([wide[left] == wide[right] for left, right in step.equal])
            length, kept = int(same.sum()), [column[same] for column in kept]
        if not kept or not length:
            return [()] if length else []
        if step.merges:
            kept = distinct(kept)
        return tuple(kept) if len(kept[0]) > self._few_rows else to_tuples(kept)

    def _extend(
        self, step: Step, inputs: Columns, length: int, source: Relation | None
    ) -> Iterator[_Extension]:
        if step.operation is not None:
            yield from self._apply(step.operation, inputs, length)
            return
        assert source is not None
        end = source.visible
        if step.action is Action.JOIN:
            block = source.as_block()
            if inputs:
                pairs = block.join(step.columns, inputs, end)
            else:
                pairs = spread(np.zeros(length, np.intp), np.full(length, end))
            yield from ((owners, block.columns, numbers) for owners, numbers in pairs)
            return
        if inputs and end:
            counts = source.as_block().counts(step.columns, inputs, end)
        else:
            counts = np.full(length, end)
        if step.action is Action.COUNT:
            (totals,) = distinct([counts.astype(np.intp)])
            numbers = np.array([self._dictionary[from_python(each)] for each in totals.tolist()])
            yield np.arange(length), [numbers], totals.searchsorted(counts)
        else:
            yield (counts if step.action is Action.EXISTS else counts == 0).nonzero()[0], (), None

    def _apply(self, operation: Operation, inputs: Columns, length: int) -> Iterator[_Extension]:
        remaining = np.arange(length)
        if outcome := self._arithmetic.apply(operation, inputs):
            decided, owners, outputs = outcome
            yield owners, outputs, None
            remaining = remaining[~decided]
        results: dict[Row, Sequence[Row]] = {}
        for start in range(0, len(remaining), _CALLS_AT_ONCE):
            check_time()
            places = remaining[start : start + _CALLS_AT_ONCE]
            rows = to_tuples([each.take(places) for each in inputs]) or [()] * len(places)
            results.update({row: operation.run(row) for row in set(rows) if row not in results})
            found = [results[row] for row in rows]
            if made := list(chain.from_iterable(found)):
                owners = places.repeat(list(map(len, found)))
                yield owners, to_columns(made) if made[0] else (), None
