"""The states that a rule base goes through as its assertions and retractions take effect."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from interchange.model import values
from interchange.model.document import (
    Assertion,
    Document,
    FactTable,
    Query,
    Retraction,
    Statement,
)
from interchange.model.formulas import And, Atom, Forall, Formula, Implies, conjoin
from interchange.model.terms import Compound, ListTerm, Literal, Slot, Var
from interchange.model.traversal import rewrite, variables, without_inner_annotations


class State(NamedTuple):
    statements: tuple[Statement, ...]  # no query or retraction among them
    queries: tuple[Query, ...]


def states(document: Document) -> list[State]:
    """Each state that a query sees, and last the final one, which may have no query."""
    result: list[State] = []
    current: list[Statement] = []
    waiting: list[Query] = []
    at_the_end: list[Query] = []
    for statement in document.leaves():
        if isinstance(statement, Query):
            (waiting if statement.sequential else at_the_end).append(statement)
            continue
        if waiting and getattr(statement, "affects_answers", True):
            result.append(State(tuple(current), tuple(waiting)))
            waiting = []
        if isinstance(statement, Retraction):
            current = list(_without(current, statement))
        else:
            current.append(statement)
    return [*result, State(tuple(current), (*waiting, *at_the_end))]


def _without(statements: list[Statement], retraction: Retraction) -> Iterator[Statement]:
    key = _key(retraction)
    for statement in statements:
        if isinstance(statement, FactTable):
            if isinstance(key, Atom) and key.signature == statement.signature:
                yield from _without(list(statement.assertions()), retraction)
                continue
        elif isinstance(statement, Assertion) and _key(statement) == key:
            continue
        yield statement


def _key(statement: Assertion | Retraction) -> Formula:
    """Equal for formulas that differ only in how they were written down."""
    formula = rewrite(without_inner_annotations(statement).formula, _plain)
    while isinstance(formula, Forall):
        formula = formula.formula
    numbered = {
        name: Var(str(number), variable.type)
        for number, (name, variable) in enumerate(variables(formula).items())
    }
    return rewrite(formula, lambda node: numbered[node.name] if type(node) is Var else node)


def _plain(node: Any) -> Any:
    match node:
        case Literal():
            return values.canonical(node)
        case And(parts):
            return conjoin(parts)
        case Implies(condition, conclusion):
            return Implies(condition, conclusion)
        case Atom() if node.slots:
            return replace(node, slots=_in_order(node))
        case Compound() | ListTerm() if node.slots:
            return node._replace(slots=_in_order(node))
    return node


def _in_order(node: Atom | Compound | ListTerm) -> tuple[Slot, ...]:
    return tuple(sorted(node.slots, key=lambda slot: repr(slot.name)))
