"""An existential conclusion names its witness: a function of the conclusion's other variables."""

from collections.abc import Iterator
from dataclasses import replace

from interchange.model.constructs import Construct
from interchange.model.document import Assertion, Statement
from interchange.model.formulas import And, Exists, Forall, Formula, Implies
from interchange.model.namespaces import AUXILIARY, local_name
from interchange.model.terms import Blank, Compound, Term, Var
from interchange.model.traversal import free_variables, substitute
from interchange.passes.context import Context


def skolemise(statement: Statement, context: Context) -> Iterator[Statement]:
    """It follows `norm`, so no name is bound twice."""
    if isinstance(statement, Assertion) and Construct.FIRST_ORDER not in context.survey.of(
        statement
    ):
        statement = replace(statement, formula=_witnessed(statement.formula, context))
    yield statement


def _witnessed(formula: Formula, context: Context) -> Formula:
    match formula:
        case Exists(bound, inner):
            frontier = tuple(free_variables(formula).values())
            witnesses = {each.name: _witness(each, frontier, context) for each in bound}
            return _witnessed(substitute(inner, witnesses), context)
        case Implies(condition, conclusion, arrow):
            return Implies(condition, _witnessed(conclusion, context), arrow)
        case Forall(bound, inner):
            return Forall(bound, _witnessed(inner, context))
        case And(parts):
            return And(tuple(_witnessed(part, context) for part in parts))
    return formula


def _witness(variable: Var, frontier: tuple[Var, ...], context: Context) -> Term:
    name = context.names.auxiliary("some", "thing" if variable.anonymous else variable.name)
    if frontier:
        return Compound(name, frontier, type=variable.type)
    return Blank(local_name(name.value), variable.type, AUXILIARY)
