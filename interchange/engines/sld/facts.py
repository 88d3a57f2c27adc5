"""Ground facts. A table of them is indexed for each pattern of bound and typed arguments."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, compress, repeat

from interchange.engines.sld.conversion import load, load_column
from interchange.engines.sld.machine import Frame, Machine, Step
from interchange.engines.sld.sorts import Sort
from interchange.engines.sld.spelling import loose_key
from interchange.engines.sld.terms import NOT_ATOMIC, STRUCTURES, Record, Ref, Value, is_ground
from interchange.engines.sld.variants import flatten
from interchange.model.document import FactTable
from interchange.model.formulas import Atom
from interchange.model.terms import Term, Var
from interchange.model.traversal import walk

# For each argument: True if rows are looked up by it, else the sort of the rows to keep, if any.
Pattern = tuple[Sort | bool | None, ...]
Row = tuple[Value, ...]
Index = dict[Hashable, list[Row]]


def is_plain_fact(head: Atom) -> bool:
    return not any(isinstance(node, Var) or getattr(node, "slots", ()) for node in walk(head))


def fact_entry(machine: Machine, args: Sequence[Term]) -> Step:
    """Runs one plain fact. A script may assert thousands, and compiling each would not pay."""
    row = [load(arg, machine.sorts, {}) for arg in args]
    return lambda frame: frame[2] if all(map(machine.unify, frame[3:], row)) else machine.fail


class Facts:
    """One alternative of a procedure, standing for many facts in a row."""

    head = None

    def __init__(self, machine: Machine, table: FactTable) -> None:
        self.tables = [table]
        self._machine = machine
        self._indexes: dict[tuple[Pattern, bool], Index] = {}

    @cached_property
    def _columns(self) -> list[Sequence[Value]]:
        pieces = zip(*(table.columns for table in self.tables), strict=True)
        return [load_column([*chain(*column)], self._machine.sorts) for column in pieces]

    def entry(self, frame: Frame) -> Frame:
        machine = self._machine
        pattern: list[Sort | bool | None] = []
        key, variables = [], []
        exact = True  # whether the index alone can tell which rows match
        for value in frame[3:]:
            while type(value) is Ref and value.value is not None:
                value = value.value
            if type(value) is Ref:
                if value in variables:
                    exact = False
                pattern.append(value.sort)
                variables.append(value)
            elif type(value) not in STRUCTURES and not machine.loose:
                pattern.append(True)
                key.append(value)
            else:
                exact = False
                part = self._key(value)
                pattern.append(part is not None)
                if part is not None:
                    key.append(part)
        view = tuple(pattern), exact
        if (index := self._indexes.get(view)) is None:
            index = self._indexes[view] = self._build_index(*view)
        rows = index.get(tuple(key))
        if not rows:
            return machine.fail
        if exact:
            return machine.bind_rows((machine.bind_rows, frame[1], frame[2], variables, rows, 0))
        return machine.each, frame[1], frame[2], self._matches(frame[3:], rows)

    def _matches(self, args: Sequence[Value], rows: list[Row]) -> Iterator[None]:
        for row in rows:
            yield from self._machine.unifiers(list(zip(args, row, strict=True)))

    def _key(self, value: Value) -> Hashable:
        """What a value shares with each ground term that it meets. None if nothing is known."""
        if type(value) not in NOT_ATOMIC:
            return loose_key(value) if self._machine.loose else value
        if self._machine.loose or not is_ground(value):
            return None
        variant, _ = flatten((value,))
        if any(type(node) is tuple and node[0] is Record for node in variant):
            return frozenset(variant)  # slots of one name can come in any order
        return variant if type(variant[0]) is tuple else variant[0]

    def _build_index(self, pattern: Pattern, exact: bool) -> Index:
        """An exact index holds only the columns that the call leaves free."""
        columns = self._columns
        for position, sort in enumerate(pattern):
            if isinstance(sort, Sort):
                kept = list(map(sort.admits, columns[position]))
                if not all(kept):
                    columns = [list(compress(column, kept)) for column in columns]
        keyed = [column for column, use in zip(columns, pattern, strict=True) if use is True]
        free = [column for column, use in zip(columns, pattern, strict=True) if use is not True]
        rows: Iterable[Row] = zip(*(free if exact else columns), strict=True)
        if not keyed:
            return {(): list(rows)}
        index: Index = {}
        keys = zip(*map(self._keys, keyed), strict=True)
        for key, row in zip(keys, chain(rows, repeat(())), strict=False):
            index.setdefault(key, []).append(row)
        return index

    def _keys(self, column: Sequence[Value]) -> Iterable[Hashable]:
        if self._machine.loose or not STRUCTURES.isdisjoint(map(type, column)):
            return map(self._key, column)
        return column
