"""Gathering long runs of facts into tables, which passes and engines take in bulk."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from interchange.model.document import Assertion, FactTable, Statement
from interchange.model.formulas import Atom
from interchange.model.terms import CONSTANT_TYPES

_SMALLEST_TABLE = 50


def with_tables(statements: list[Statement]) -> list[Statement]:
    if len(statements) < _SMALLEST_TABLE:
        return statements
    result: list[Statement] = []
    for predicate, group in groupby(statements, _predicate):
        run = list(group)
        result += _tabulated(run) if predicate and len(run) >= _SMALLEST_TABLE else run
    return result


def _predicate(statement: Statement) -> object:
    if type(statement) is Assertion and type(statement.formula) is Atom:
        return statement.formula.predicate
    return None


def _tabulated(facts: list[Any]) -> Iterator[Statement]:
    for width, group in groupby(facts, _width):
        run = list(group)
        if width and len(run) >= _SMALLEST_TABLE:
            columns = tuple(zip(*(each.formula.args for each in run), strict=True))
            lines = [each.position.line for each in run]
            yield FactTable(run[0].formula.predicate, columns, lines, position=run[0].position)
        else:
            yield from run


def _width(fact: Any) -> int:
    """The arity of a fact that can be a row, else 0."""
    atom = fact.formula
    bare = fact.name is None and not fact.annotations and atom.positional
    constant = type(atom.predicate) in CONSTANT_TYPES and CONSTANT_TYPES.issuperset(
        map(type, atom.args)
    )
    return len(atom.args) if bare and constant else 0
