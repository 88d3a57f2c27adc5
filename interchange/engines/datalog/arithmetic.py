"""The common built-ins on whole columns, for the rows on which that is exact.

Integers below 2**53 and finite doubles are all exact as float64. Any other row, and any result that
leaves that range, goes to the built-in itself.
"""

from collections.abc import Callable
from math import isfinite

import numpy as np

from interchange.engines.datalog.dictionary import Dictionary
from interchange.engines.datalog.indexes import Column, Columns, distinct
from interchange.engines.datalog.rules import Operation
from interchange.model.terms import Blank, Iri, Literal, Symbol, Term
from interchange.model.values import DOUBLE, INTEGER

_EXACT = 2**53
_OTHER, _NAME, _INTEGER, _DOUBLE = range(4)

_COMPARISONS: dict[str | None, Callable[[Column, Column], Column]] = {
    "equal": np.equal,
    "not_equal": np.not_equal,
    "less": np.less,
    "less_equal": np.less_equal,
    "greater": np.greater,
    "greater_equal": np.greater_equal,
}
_ON_ANY_NUMBERS: dict[str | None, Callable[[Column, Column], Column]] = {
    "add": np.add,
    "subtract": np.subtract,
    "multiply": np.multiply,
}
_ON_INTEGERS: dict[str | None, Callable[[Column, Column], Column]] = {
    **_ON_ANY_NUMBERS,
    "min": np.minimum,
    "max": np.maximum,
    "mod": np.fmod,
    "floor_mod": np.mod,
    "integer_divide": lambda left, right: (left - np.fmod(left, right)) / right,
}


def _classify(term: Term) -> tuple[int, float]:
    if type(term) is Literal and term.type is None:
        value = term.value
        if type(value) is int and term.datatype == INTEGER and abs(value) < _EXACT:
            return _INTEGER, value
        if type(value) is float and term.datatype == DOUBLE and isfinite(value):
            return _DOUBLE, value
    return _NAME if isinstance(term, Symbol | Iri | Blank) and not term.type else _OTHER, 0


class Arithmetic:
    def __init__(self, dictionary: Dictionary) -> None:
        self._dictionary = dictionary
        self._kinds: Column = np.empty(0, np.int8)
        self._values: Column = np.empty(0)
        self._known = 0

    def apply(
        self, operation: Operation, inputs: Columns
    ) -> tuple[Column, Column, list[Column]] | None:
        """Which rows were decided, the places of those that succeed, and their outputs."""
        name = operation.builtin
        if name == "differ":
            return _tested(np.ones(len(inputs[0]), bool), inputs[0] != inputs[1], operation)
        if name in _COMPARISONS and len(inputs) == 2:
            return self._compare(operation, *inputs)
        if name in _ON_INTEGERS and len(inputs) == 2 and operation.invents:
            exact, kinds, results = self._calculate(name, *inputs)
            places = exact.nonzero()[0]
            return exact, places, [self._numbers(kinds.take(places), results.take(places))]
        if name in _ON_INTEGERS and len(inputs) == 3:
            exact, _, results = self._calculate(name, inputs[1], inputs[2])
            kinds, values = self._read(inputs[0])
            return _tested(exact & (kinds >= _INTEGER), values == results, operation)
        return None

    def _compare(
        self, operation: Operation, left: Column, right: Column
    ) -> tuple[Column, Column, list[Column]]:
        compare = _COMPARISONS[operation.builtin]
        (left_kinds, left_values), (right_kinds, right_values) = self._read(left), self._read(right)
        decided = np.minimum(left_kinds, right_kinds) >= _INTEGER
        holds = compare(left_values, right_values)
        if operation.builtin in ("equal", "not_equal"):
            names = (left_kinds == _NAME) & (right_kinds == _NAME)
            decided, holds = decided | names, np.where(names, compare(left, right), holds)
        return _tested(decided, holds, operation)

    def _calculate(
        self, name: str | None, left: Column, right: Column
    ) -> tuple[Column, Column, Column]:
        (left_kinds, left_values), (right_kinds, right_values) = self._read(left), self._read(right)
        kinds = np.maximum(left_kinds, right_kinds)
        with np.errstate(all="ignore"):
            results = _ON_INTEGERS[name](left_values, right_values)
        exact = (kinds == _INTEGER) & (np.abs(results) < _EXACT)
        if name in _ON_ANY_NUMBERS:  # a zero is left to the built-in, because it has a sign
            exact |= (kinds == _DOUBLE) & np.isfinite(results) & (results != 0)
        return exact & (np.minimum(left_kinds, right_kinds) >= _INTEGER), kinds, results

    def _numbers(self, kinds: Column, values: Column) -> Column:
        """The numbers under which the dictionary has these values."""
        numbers = np.empty(len(values), np.int32)
        invent = self._dictionary.invent
        self._dictionary.spend(len(values) * self._dictionary.counts_repeats)
        for kind, datatype, python in ((_INTEGER, INTEGER, int), (_DOUBLE, DOUBLE, float)):
            chosen = kinds == kind
            (found,) = distinct([values[chosen]])
            table = np.array([invent(Literal(python(each), datatype)) for each in found.tolist()])
            numbers[chosen] = table.take(found.searchsorted(values[chosen]))
        return numbers

    def _read(self, column: Column) -> tuple[Column, Column]:
        terms, known = self._dictionary.terms, self._known
        if known < len(terms):
            if len(terms) > len(self._kinds):
                self._kinds = np.pad(self._kinds, (0, len(terms)))
                self._values = np.pad(self._values, (0, len(terms)))
            kinds, values = zip(*map(_classify, terms[known:]), strict=True)
            self._kinds[known : len(terms)], self._values[known : len(terms)] = kinds, values
            self._known = len(terms)
        return self._kinds.take(column), self._values.take(column)


def _tested(
    decided: Column, holds: Column, operation: Operation
) -> tuple[Column, Column, list[Column]]:
    return decided, (decided & (holds != operation.negated)).nonzero()[0], []
