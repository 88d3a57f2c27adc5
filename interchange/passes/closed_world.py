"""WSML reads `forall` and `implies` in a condition as the absence of a counterexample."""

from collections.abc import Iterator
from dataclasses import replace

from interchange.model.constructs import Construct
from interchange.model.document import Assertion, Document, Query, Statement
from interchange.model.formulas import (
    And,
    Annotated,
    Equivalent,
    Exists,
    Forall,
    Formula,
    Implies,
    Naf,
    Or,
    bare,
)
from interchange.passes.context import Context


def close_world(document: Document, context: Context) -> Document:
    def restated(statement: Statement) -> Iterator[Statement]:
        if Construct.NESTED_CONDITION not in context.survey.of(statement):
            yield statement
        elif isinstance(statement, Assertion):
            yield replace(statement, formula=_in_conditions(statement.formula))
        elif isinstance(statement, Query):
            yield replace(statement, formula=_holds(statement.formula))
        else:
            yield statement

    return document.flat_map(restated)


def _in_conditions(formula: Formula) -> Formula:
    match formula:
        case Implies(condition, conclusion, arrow):
            return Implies(_holds(condition), _in_conditions(conclusion), arrow)
        case Forall(_, inner) | Exists(_, inner) | Annotated(inner):
            return replace(formula, formula=_in_conditions(inner))
        case And(parts):
            return And(tuple(map(_in_conditions, parts)))
    return formula


def _holds(formula: Formula) -> Formula:
    match bare(formula):
        case And(parts) | Or(parts) as junction:
            return type(junction)(tuple(map(_holds, parts)))
        case Exists(bound, inner):
            return Exists(bound, _holds(inner))
        case Forall(bound, inner):
            return Naf(Exists(bound, _fails(inner)))
        case Naf(inner):
            return _fails(inner)
        case Implies() | Equivalent():
            return Naf(_fails(formula))
    return formula


def _fails(formula: Formula) -> Formula:
    match bare(formula):
        case Naf(inner):
            return _holds(inner)
        case Or(parts):
            return And(tuple(map(_fails, parts)))
        case Implies(condition, conclusion):
            return And((_holds(condition), _fails(conclusion)))
        case Equivalent(left, right):
            return Or((_fails(Implies(left, right)), _fails(Implies(right, left))))
        case Forall(bound, inner):
            return Exists(bound, _fails(inner))
    return Naf(_holds(formula))
