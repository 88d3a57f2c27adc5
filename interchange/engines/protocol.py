"""What every engine offers."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

from interchange.model.program import Goal, Program
from interchange.model.terms import Term
from interchange.ontology.type_system import TypeSystem


class Answer(NamedTuple):
    """A value for each of the goal's variables. What stays unbound is a `Var`."""

    values: tuple[Term, ...]
    undefined: bool = False


class Engine(Protocol):
    """Runs one program, and keeps what it has computed for later goals."""

    def __init__(self, program: Program, types: TypeSystem, write: Callable[[str], object]) -> None:
        """`write` takes the text that rules print."""

    def extend(self, program: Program) -> None:
        """Add rules whose head predicates the program so far does not mention."""

    def solve(self, goal: Goal) -> Iterator[Answer]:
        """The answers, distinct unless the goal `repeats`.

        The call itself raises `EngineUnsupported` for whatever the engine can tell beforehand, so
        that another engine can take over. `LimitReached` comes after the answers found so far.
        A goal with no variables that does not repeat stops at its first proof.
        """

    def count(self, goal: Goal) -> int:
        """How many true answers `solve` would give."""
