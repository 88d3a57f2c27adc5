"""Production rules, which change a working memory where other rules only conclude."""

from interchange.model.document import Group, Statement
from interchange.model.formulas import Atom, Formula, Frame
from interchange.model.immutable import immutable
from interchange.model.terms import Node, Term, Var


class Action(Node):
    __slots__ = ()


@immutable(slots=True)
class AssertFact(Action):
    fact: Formula


@immutable(slots=True)
class RetractFact(Action):
    fact: Formula


@immutable(slots=True)
class RetractObject(Action):
    """Removes an object's frames and memberships or, given a `slot`, only that slot's values."""

    object: Term
    slot: Term | None = None


@immutable(slots=True)
class Modify(Action):
    frame: Frame


@immutable(slots=True)
class Execute(Action):
    call: Atom


@immutable(slots=True)
class ActionVariable(Node):
    """Bound before the actions run: to a value of `frame`, or without one to a new object."""

    variable: Var
    frame: Frame | None = None


@immutable(slots=True)
class Production(Statement):
    variables: tuple[Var, ...]
    condition: Formula
    actions: tuple[Action, ...]
    action_variables: tuple[ActionVariable, ...] = ()
    priority: int = 0  # that of the innermost group which states one


@immutable(slots=True)
class PrioritisedGroup(Group):
    """A group that states a conflict resolution strategy or a priority."""

    strategy: str | None = None
    priority: int | None = None
