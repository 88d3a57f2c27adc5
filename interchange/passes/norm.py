"""Normalisation: Table 3 of the WSML paper, for the formulas of any language.

The paper goes on to the disjunctive normal form. `lloyd_topor` does that, because it can introduce
a predicate where the form would be too large.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from interchange.model.constructs import Construct
from interchange.model.document import Assertion, Query, Statement
from interchange.model.formulas import (
    And,
    Count,
    Equivalent,
    Exists,
    Forall,
    Formula,
    Frame,
    Implies,
    Naf,
    Or,
    conjoin,
)
from interchange.model.terms import Var, anonymous_variable
from interchange.model.traversal import (
    free_variables,
    rewrite,
    variables,
    without_inner_annotations,
)
from interchange.passes.annotations import warn_of_dropped
from interchange.passes.context import Context


def norm(statement: Statement, context: Context) -> Iterator[Statement]:
    """Equivalences become implications, frames have one slot, and no variable is bound twice."""
    found = context.survey.of(statement)
    if not isinstance(statement, Assertion | Query):
        yield statement
        return
    if Construct.INNER_ANNOTATION in found:
        if not context.executing:
            warn_of_dropped(statement.position, context.log)
        statement = without_inner_annotations(statement)
    formula = statement.formula
    if not isinstance(formula, Frame) or len(formula.slots) != 1:
        formula = rewrite(formula, _simplified)
    if Construct.QUANTIFIER in found:
        formula = _Binder(formula, hide=isinstance(statement, Query)).apart(formula, {})
    yield statement if formula is statement.formula else replace(statement, formula=formula)


def _simplified(node: Any) -> Any:
    match node:
        case Frame(subject, slots) if len(slots) != 1:
            return conjoin(Frame(subject, (slot,)) for slot in slots)
        case Equivalent(left, right):
            return And((Implies(right, left), Implies(left, right)))
        case Or((only,)):
            return only
    return node


class _Binder:
    """Gives each quantified variable a name of its own; with `hide`, one that answers omit."""

    def __init__(self, formula: Formula, hide: bool) -> None:
        self._in_use = set(free_variables(formula))
        self._written = set(variables(formula))
        self._hide = hide

    def apart(self, formula: Formula, scope: Mapping[str, Var]) -> Formula:
        match formula:
            case Forall(bound, inner) | Exists(bound, inner):
                own = {each.name: Var(self._unused(each.name), each.type) for each in bound}
                return type(formula)(tuple(own.values()), self.apart(inner, {**scope, **own}))
            case And(parts) | Or(parts):
                return type(formula)(tuple(self.apart(part, scope) for part in parts))
            case Implies(condition, conclusion, arrow):
                return Implies(self.apart(condition, scope), self.apart(conclusion, scope), arrow)
            case Naf(inner):
                return Naf(self.apart(inner, scope))
            case Count(result, counted, atom):
                outer = {name: it for name, it in scope.items() if name not in variables(counted)}
                return Count(_renamed(result, scope), counted, _renamed(atom, outer))
        result_formula: Formula = _renamed(formula, scope)
        return result_formula

    def _unused(self, written: str) -> str:
        stem = anonymous_variable(written).name if self._hide else written
        name, number = stem, 1
        while name in self._in_use or (name != written and name in self._written):
            number += 1
            name = f"{stem}{number}"
        self._in_use.add(name)
        return name


def _renamed(root: Any, scope: Mapping[str, Var]) -> Any:
    def rename(node: Any) -> Any:
        if type(node) is not Var or node.name not in scope:
            return node
        return Var(scope[node.name].name, node.type or scope[node.name].type)

    return rewrite(root, rename) if scope else root
