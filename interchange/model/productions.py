"""Production rules, which change a working memory where other rules only conclude."""

from dataclasses import dataclass

from interchange.model.document import Group, Statement
from interchange.model.formulas import Atom, Formula, Frame
from interchange.model.terms import Node, Term, Var


class Action(Node):
    __slots__ = ()


@dataclass(frozen=True, slots=True)
class AssertFact(Action):
    fact: Formula


@dataclass(frozen=True, slots=True)
class RetractFact(Action):
    fact: Formula


@dataclass(frozen=True, slots=True)
class RetractObject(Action):
    """Removes an object's frames and memberships or, given a `slot`, only that slot's values."""

    object: Term
    slot: Term | None = None


@dataclass(frozen=True, slots=True)
class Modify(Action):
    frame: Frame


@dataclass(frozen=True, slots=True)
class Execute(Action):
    call: Atom


@dataclass(frozen=True, slots=True)
class ActionVariable(Node):
    """Bound before the actions run: to a value of `frame`, or without one to a new object."""

    variable: Var
    frame: Frame | None = None


@dataclass(frozen=True, slots=True)
class Production(Statement):
    variables: tuple[Var, ...]
    condition: Formula
    actions: tuple[Action, ...]
    action_variables: tuple[ActionVariable, ...] = ()
    priority: int = 0  # that of the innermost group which states one


@dataclass(frozen=True, slots=True)
class PrioritisedGroup(Group):
    """A group that states a conflict resolution strategy or a priority."""

    strategy: str | None = None
    priority: int | None = None
