"""Sentences that use `neg`, or conclude `exists`. Only WSML-DL and WSML-Full have them."""

from typing import ClassVar

from interchange.formats.wsml.vocabulary import FAMILY
from interchange.model.formulas import (
    And,
    Equivalent,
    Exists,
    Forall,
    Formula,
    Implies,
    NativeFormula,
    Neg,
)
from interchange.model.immutable import immutable
from interchange.model.traversal import walk


@immutable(slots=True)
class Classical(NativeFormula):
    """Keeps the formula from being run with the weaker meanings that rule languages give it."""

    formula: Formula

    family: ClassVar[str] = FAMILY

    def describe(self) -> str:
        what = "classical negation" if _negates(self.formula) else "an existential conclusion"
        return f"a WSML expression with {what}"


def as_sentence(formula: Formula) -> Formula:
    return Classical(formula) if _concludes_existence(formula) else as_condition(formula)


def as_condition(formula: Formula) -> Formula:
    return Classical(formula) if _negates(formula) else formula


def unwrapped(formula: Formula) -> Formula:
    return formula.formula if isinstance(formula, Classical) else formula


def _negates(formula: Formula) -> bool:
    return any(isinstance(node, Neg) for node in walk(formula))


def _concludes_existence(formula: Formula) -> bool:
    match formula:
        case Implies(_, inner) | Forall(_, inner):
            return _concludes_existence(inner)
        case Equivalent(left, right):
            return _concludes_existence(left) or _concludes_existence(right)
        case And(parts):
            return any(map(_concludes_existence, parts))
    return isinstance(formula, Exists)
