"""Taking flat rules and queries apart, and putting them together again."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from interchange.model.document import Assertion, Document, FactTable, Query
from interchange.model.formulas import (
    Atom,
    Formula,
    conjoin,
    conjuncts,
    head_and_body,
    rule,
)
from interchange.model.productions import Production
from interchange.model.traversal import walk

Flat = TypeVar("Flat", bound=Assertion | Query)


def parts_of(statement: Assertion | Query) -> tuple[Formula | None, tuple[Formula, ...]]:
    """The conclusion, which a query lacks, and the conditions."""
    if isinstance(statement, Query):
        return None, conjuncts(statement.formula)
    return head_and_body(statement.formula)


def with_parts(statement: Flat, head: Formula | None, body: Iterable[Formula]) -> Flat:
    formula = conjoin(body) if head is None else rule(head, body)
    return replace(statement, formula=formula)


def concluded(document: Document) -> Iterator[Formula]:
    """The conclusion of each rule and fact. One row stands for a table."""
    for statement in document.leaves():
        if isinstance(statement, FactTable):
            yield Atom(statement.predicate, next(statement.rows()))
        elif isinstance(statement, Assertion):
            yield head_and_body(statement.formula)[0]


def asked(document: Document) -> Iterator[Atom]:
    """The atoms in conditions and queries, negated ones too."""
    for statement in document.leaves():
        conditions: object = None
        if isinstance(statement, Production):
            conditions = statement.condition
        elif isinstance(statement, Assertion | Query):
            conditions = parts_of(statement)[1]
        if conditions:
            yield from (it for it in walk(conditions, stop_at=(Atom,)) if isinstance(it, Atom))
