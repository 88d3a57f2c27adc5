"""Restating the built-ins that have a counterpart in the common model."""

from collections.abc import Container
from dataclasses import replace
from typing import TypeAlias, TypeVar

from interchange.formats.prova.clauses import goal_of
from interchange.formats.prova.nodes import Qualified
from interchange.formats.prova.vocabulary import PRIMITIVE
from interchange.model.document import Assertion, Query
from interchange.model.formulas import (
    FALSE,
    Atom,
    BuiltinAtom,
    Count,
    Cut,
    Equal,
    Formula,
    Implies,
    Naf,
    conjoin,
    conjuncts,
)
from interchange.model.terms import ListTerm, Native, Symbol, Term, Var
from interchange.model.traversal import walk

Signature: TypeAlias = tuple[Term, int]
S = TypeVar("S", Assertion, Query)


def with_goals(statement: S, goals: list[Formula]) -> S:
    formula = statement.formula
    if isinstance(statement, Query):
        return replace(statement, formula=conjoin(goals))
    head = formula.conclusion if isinstance(formula, Implies) else formula
    return replace(statement, formula=Implies(conjoin(goals), head) if goals else head)


def goals_of(statement: Assertion | Query) -> tuple[Formula, ...]:
    formula = statement.formula
    if isinstance(statement, Query):
        return conjuncts(formula)
    return conjuncts(formula.condition) if isinstance(formula, Implies) else ()


def primitive_name(goal: Formula) -> str | None:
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
    return resolve(goal, defined) if goal else BuiltinAtom(PRIMITIVE + "derive", (term,))


def as_logic(statement: S, defined: Container[Signature]) -> S:
    """The statement with no order, unless it has a goal whose meaning depends on the order."""
    goals = [resolve(goal, defined) for goal in goals_of(statement)]
    restated = with_goals(statement, goals)
    procedural = (
        isinstance(node, Cut | Native) or primitive_name(node) for node in walk(restated.formula)
    )
    return replace(statement, ordered=True) if any(procedural) else replace(restated, ordered=False)
