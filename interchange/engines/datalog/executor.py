"""Runs plans. Each step works on tuples while its table is small, and on columns otherwise."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from interchange.engines.datalog.dictionary import Dictionary
from interchange.engines.datalog.plan import Action, Plan, Step
from interchange.engines.datalog.relation import Relation, picker
from interchange.engines.datalog.rules import Row
from interchange.model.document import FactTable
from interchange.model.limits import check_time
from interchange.model.terms import Term
from interchange.model.values import from_python

if TYPE_CHECKING:
    from interchange.engines.datalog.column_steps import ColumnSteps, Table

# Tuples are faster up to this many rows. Until numpy is loaded, they also save its start-up.
FEW_ROWS = 32
FEW_ROWS_WITHOUT_NUMPY = 1500


class Executor:
    def __init__(self, dictionary: Dictionary) -> None:
        self._dictionary = dictionary
        self._few_rows = FEW_ROWS_WITHOUT_NUMPY
        self._column_steps: ColumnSteps | None = None

    def load(self, relation: Relation, facts: Sequence[FactTable | Sequence[Term]]) -> None:
        number_of = self._dictionary.__getitem__
        relation.add(tuple(map(number_of, row)) for row in facts if not isinstance(row, FactTable))
        for table in (each for each in facts if isinstance(each, FactTable)):
            check_time()
            if len(table.columns[0]) > self._few_rows:
                self._columns().load(relation, table)
            else:
                relation.add(zip(*map(self._dictionary.numbers, table.columns), strict=True))
        relation.publish()

    def add(self, relation: Relation, rows: list[Row]) -> None:
        if len(rows) > self._few_rows and relation.arity:
            self._columns().add(relation, rows)
        else:
            relation.add(rows)

    def run(self, plan: Plan, sources: Sequence[Relation | None], target: Relation) -> bool:
        """Add the plan's rows to `target`, and say whether there were any, new or not."""
        steps = plan.steps
        all_new = plan.distinct and not target.size
        produced = False
        # A step on columns gives many chunks, and each goes all the way before the next is made.
        suspended: list[tuple[int, Iterator[Table]]] = []
        turn = 0
        table: Table | None = [()]
        while True:
            while table and turn < len(steps):
                step = steps[turn]
                source = None if step.operation else sources[step.source]
                turn += 1
                rows = self._on_tuples(step, table, source) if type(table) is list else None
                if rows is None:
                    suspended.append((turn, self._columns().run(step, table, source)))
                table = rows
            if table:
                produced, before = True, target.size
                if isinstance(table, list):
                    self.add(target, table)
                else:
                    self._columns().add(target, table, all_new)
                self._dictionary.spend(target.size - before)
                if not target.arity:  # one proof is enough
                    return True
            check_time()
            while suspended and (table := next(suspended[-1][1], None)) is None:
                suspended.pop()
            if not suspended:
                return produced
            turn = suspended[-1][0]

    def _columns(self) -> ColumnSteps:
        if self._column_steps is None:
            from interchange.engines.datalog.column_steps import ColumnSteps

            self._few_rows = FEW_ROWS
            self._column_steps = ColumnSteps(self._dictionary, FEW_ROWS)
        return self._column_steps

    def _on_tuples(self, step: Step, rows: list[Row], source: Relation | None) -> list[Row] | None:
        """The step's result, or None if it is better made on columns."""
        action, _, columns, operation, constants, inputs, equal, keep, merges = step
        if len(rows) > self._few_rows and rows[0]:
            return None
        if constants:
            rows = [row + constants for row in rows]
        key_of = picker(inputs)
        if operation is not None:
            rows = [row + made for row in rows for made in operation.run(key_of(row))]
        elif source is None:
            raise ValueError(step)
        elif action is Action.JOIN:
            joined: list[Row] = []
            for row in rows:
                matches = source.matches(columns, key_of(row), 2 * self._few_rows - len(joined))
                if matches is None:
                    return None
                joined += [row + match for match in matches]
            rows = joined
        elif action is Action.COUNT:
            totals = [from_python(int(source.count(columns, key_of(row)))) for row in rows]
            rows = [(*row, self._dictionary[n]) for row, n in zip(rows, totals, strict=True)]
        else:
            wanted = action is Action.EXISTS
            rows = [row for row in rows if bool(source.count(columns, key_of(row))) is wanted]
        for left, right in equal:
            rows = [row for row in rows if row[left] == row[right]]
        kept = map(picker(keep), rows)
        return list(dict.fromkeys(kept) if merges or not keep else kept)
