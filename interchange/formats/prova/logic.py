"""Restating the built-ins that have a counterpart in the common model."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from interchange.formats.prova.clauses import goal_of
from interchange.formats.prova.nodes import Qualified
from interchange.model.document import Assertion, Document, FactTable, Import, Query, Statement
from interchange.model.formulas import (
    FALSE,
    Atom,
    BuiltinAtom,
    Count,
    Cut,
    Equal,
    Formula,
    Naf,
    head_and_body,
)
from interchange.model.namespaces import PRIMITIVE
from interchange.model.program import Signature
from interchange.model.terms import ListTerm, Native, Symbol, Term, Var
from interchange.model.traversal import walk
from interchange.passes.flat_rules import parts_of, with_parts

S = TypeVar("S", bound=Assertion | Query)

NOT: Signature = Symbol("not"), 1
DERIVE = PRIMITIVE + "derive"
FAIL = BuiltinAtom(PRIMITIVE + "fail", ())


def all_statements(document: Document) -> Iterator[Statement]:
    """Those of consulted files too."""
    for statement in document.leaves():
        if isinstance(statement, Import) and statement.document:
            yield from all_statements(statement.document)
        else:
            yield statement


def head_of(statement: Statement) -> Formula | None:
    return head_and_body(statement.formula)[0] if isinstance(statement, Assertion) else None


def defined_signature(statement: Statement) -> Signature | None:
    if isinstance(statement, FactTable):
        return statement.signature
    return head.signature if isinstance(head := head_of(statement), Atom) else None


def defined_predicates(statements: Iterable[Statement]) -> set[Signature]:
    return set(filter(None, map(defined_signature, statements)))


def customary_negation(statements: Iterable[Statement]) -> list[Assertion]:
    """The clauses of `not/1`, if they are the two by which scripts define negation as failure."""
    clauses = [
        it for it in statements if isinstance(it, Assertion) and defined_signature(it) == NOT
    ]
    # A library that is consulted twice, or two libraries, repeat the pair.
    pairs = zip(clauses[::2], clauses[1::2], strict=False)
    is_customary = not len(clauses) % 2 and all(_negate(*pair) for pair in pairs)
    return clauses if is_customary else []


def _negate(first: Assertion, second: Assertion) -> bool:
    match head_and_body(first.formula), second.formula:
        case (Atom(args=(Var(type=None) as goal,)), body), Atom(args=(Var(type=None),)):
            return body == (BuiltinAtom(DERIVE, (goal,)), Cut(), FAIL)
    return False


def goals_of(statement: Assertion | Query) -> tuple[Formula, ...]:
    return parts_of(statement)[1]


def with_goals(statement: S, goals: list[Formula]) -> S:
    return with_parts(statement, head_of(statement), goals)


def primitive_name(goal: object) -> str | None:
    if isinstance(goal, BuiltinAtom) and goal.name.startswith(PRIMITIVE):
        return goal.name.removeprefix(PRIMITIVE)
    return None


def resolve(goal: Formula, defined: Container[Signature]) -> Formula:
    """A script's own definition, where `defined` has one, takes the place of a built-in."""
    if isinstance(goal, Qualified):
        guard = tuple(resolve(each, defined) for each in goal.guard)
        return replace(goal, goal=resolve(goal.goal, defined), guard=guard)
    name = primitive_name(goal)
    if name is None or not isinstance(goal, BuiltinAtom):
        return goal
    if (Symbol(name), len(goal.args)) in defined:
        return Atom(Symbol(name), goal.args)
    match name, goal.args:
        case "fail", ():
            return FALSE
        case "equals", (left, right):
            return Equal(left, right)
        case "not", (term,):
            return Naf(called(term, defined))
        case "derive", (term,) if not getattr(term, "rest", None):
            return called(term, defined)
        case "count_distinct", (ListTerm(args=counted), term, result):
            atom = called(term, defined)
            variables = tuple(each for each in counted if isinstance(each, Var))
            if isinstance(atom, Atom) and variables == counted:
                return Count(result, variables, atom)
    return goal


def called(term: Term, defined: Container[Signature]) -> Formula:
    """The goal for a term that is passed as one."""
    goal = goal_of(term)
    return resolve(goal, defined) if goal else BuiltinAtom(DERIVE, (term,))


def as_logic(statement: S, defined: Container[Signature]) -> S:
    """The statement with no order, unless it has a goal whose meaning depends on the order."""
    goals = [resolve(goal, defined) for goal in goals_of(statement)]
    restated = with_goals(statement, goals)
    procedural = (
        isinstance(node, Cut | Native) or primitive_name(node) for node in walk(restated.formula)
    )
    return replace(statement, ordered=True) if any(procedural) else replace(restated, ordered=False)
