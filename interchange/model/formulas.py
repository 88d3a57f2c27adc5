"""Formulas: everything that a rule, a fact or a query can be made of."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from interchange.model.immutable import immutable
from interchange.model.terms import AnnotatedTerm, Annotation, Native, Node, Slot, Term, Var


class Formula(Node):
    __slots__ = ()


@immutable(slots=True)
class Atom(Formula):
    predicate: Term
    args: tuple[Term, ...] = ()
    rest: Term | None = None
    slots: tuple[Slot, ...] = ()
    slot_rest: Term | None = None
    oid: Term | None = None

    @property
    def signature(self) -> tuple[Term, int]:
        return self.predicate, len(self.args)

    @property
    def positional(self) -> bool:
        return not self.slots and self.rest is self.slot_rest is self.oid is None


@immutable(slots=True)
class BuiltinAtom(Formula):
    """A built-in as a relation. For a function the result comes first and compares by value.

    `name` is its key in the table of built-ins, or the IRI of one that we do not know.
    """

    name: str
    args: tuple[Term, ...]


@immutable(slots=True)
class Equal(Formula):
    """Unification in a condition; in a conclusion it makes the sides interchangeable."""

    left: Term
    right: Term
    oriented: bool = False


@immutable(slots=True)
class Frame(Formula):
    object: Term
    slots: tuple[Slot, ...]


@immutable(slots=True)
class Member(Formula):
    instance: Term
    concept: Term


@immutable(slots=True)
class Subclass(Formula):
    lower: Term
    upper: Term


@immutable(slots=True)
class AttributeType(Formula):
    """An attribute's range, which is checked if `constraining` and inferred otherwise."""

    concept: Term
    attribute: Term
    range: Term
    constraining: bool


@immutable(slots=True)
class And(Formula):
    parts: tuple[Formula, ...]


@immutable(slots=True)
class Or(Formula):
    parts: tuple[Formula, ...]


@immutable(slots=True)
class Naf(Formula):
    """Negation as failure. A variable that occurs nowhere else reads as "there is none"."""

    formula: Formula


@immutable(slots=True)
class Neg(Formula):
    """Explicit negation."""

    formula: Formula


@immutable(slots=True)
class Implies(Formula):
    """A rule; with `FALSE` as its conclusion, a constraint.

    `arrow` is the connective as written, in a format that has several.
    """

    condition: Formula
    conclusion: Formula
    arrow: str | None = None


@immutable(slots=True)
class Equivalent(Formula):
    left: Formula
    right: Formula


@immutable(slots=True)
class Forall(Formula):
    variables: tuple[Var, ...]
    formula: Formula


@immutable(slots=True)
class Exists(Formula):
    variables: tuple[Var, ...]
    formula: Formula


@immutable(slots=True)
class Count(Formula):
    """`result` is the number of distinct values of `variables` for which `atom` is true.

    The atom's other variables must be bound by the rest of the condition.
    """

    result: Term
    variables: tuple[Var, ...]
    atom: Atom


@immutable(slots=True)
class Cut(Formula):
    pass


@immutable(slots=True)
class Annotated(Formula):
    formula: Formula
    annotations: tuple[Annotation, ...]


class NativeFormula(Native, Formula):
    __slots__ = ()


TRUE = And(())
FALSE = Or(())
MOLECULES = (Frame, Member, Subclass, AttributeType)


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    if isinstance(formula, And):
        return tuple(leaf for part in formula.parts for leaf in conjuncts(part))
    return (formula,)


def disjuncts(formula: Formula) -> tuple[Formula, ...]:
    if isinstance(formula, Or):
        return tuple(leaf for part in formula.parts for leaf in disjuncts(part))
    return (formula,)


def conjoin(parts: Iterable[Formula]) -> Formula:
    flat = tuple(leaf for part in parts for leaf in conjuncts(part))
    return flat[0] if len(flat) == 1 else And(flat)


def disjoin(parts: Iterable[Formula]) -> Formula:
    flat = tuple(leaf for part in parts for leaf in disjuncts(part))
    return flat[0] if len(flat) == 1 else Or(flat)


def rule(head: Formula, body: Iterable[Formula] = ()) -> Formula:
    """The inverse of `head_and_body`."""
    condition = conjoin(body)
    return head if condition == TRUE else Implies(condition, head)


def head_and_body(formula: Formula) -> tuple[Formula, tuple[Formula, ...]]:
    """Take a rule apart. A fact has an empty body."""
    if isinstance(formula, Implies):
        return formula.conclusion, conjuncts(formula.condition)
    return formula, ()


def bare(node: Any) -> Any:
    """A formula or term without its own annotations. Any other node stays as it is."""
    while type(node) in (Annotated, AnnotatedTerm):
        node = node.formula if type(node) is Annotated else node.term
    return node
