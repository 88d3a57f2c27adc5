"""Rules and queries seen alike, as a head and a list of literals."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from interchange.builtins.table import lookup
from interchange.model.document import Assertion, Document, Query, Statement
from interchange.model.formulas import (
    TRUE,
    Atom,
    BuiltinAtom,
    Count,
    Equal,
    Formula,
    Neg,
    conjoin,
    conjuncts,
    head_and_body,
    rule,
)
from interchange.model.traversal import variables


class Rule(NamedTuple):
    """A query has `TRUE` as its head."""

    statement: Assertion | Query
    head: Formula
    body: tuple[Formula, ...]

    def restated(self, head: Formula, body: Iterable[Formula]) -> Statement:
        formula = conjoin(body) if isinstance(self.statement, Query) else rule(head, body)
        same = formula == self.statement.formula
        return self.statement if same else replace(self.statement, formula=formula)

    def helper(self, head: Formula, body: Iterable[Formula] = ()) -> Assertion:
        """A further rule that errors and proofs trace back to this one."""
        return Assertion(rule(head, body), position=self.statement.position)

    def is_safe(self) -> bool:
        """Whether the body alone gives every variable of the head a value."""
        needed = names(self.head)
        return not needed or needed <= bound_by(self.body)


def rule_of(statement: Statement) -> Rule | None:
    if isinstance(statement, Query):
        return Rule(statement, TRUE, conjuncts(statement.formula))
    if isinstance(statement, Assertion):
        return Rule(statement, *head_and_body(statement.formula))
    return None


def rules_of(document: Document) -> Iterator[Rule]:
    return filter(None, map(rule_of, document.leaves()))


def names(root: object) -> set[str]:
    return set(variables(root))


def atom_of(literal: Formula) -> Atom | None:
    """The atom of a positive literal. Explicit negation counts as part of the predicate."""
    inner = literal.formula if isinstance(literal, Neg) else literal
    return inner if isinstance(inner, Atom) else None


def bound_by(body: tuple[Formula, ...]) -> set[str]:
    bound: set[str] = set()
    size = -1
    while size < len(bound):
        size = len(bound)
        for literal in body:
            if _binds(literal, bound):
                bound |= names(literal.result if isinstance(literal, Count) else literal)
    return bound


def _binds(literal: Formula, bound: set[str]) -> bool:
    match literal:
        case Equal(left, right):
            return names(left) <= bound or names(right) <= bound
        case BuiltinAtom(name, args):
            builtin = lookup(name)
            return not builtin or builtin.can_run(args, bound)
    return isinstance(literal, Count) or atom_of(literal) is not None
