"""What a primitive is, and what it may ask of the engine.

A primitive is a built-in that works on the engine's own state or on terms with free variables.
`primitives.PRIMITIVES` lists them by the name that a `BuiltinAtom` gives.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias

from interchange.engines.sld.terms import Ref, Value
from interchange.model.diagnostics import Position
from interchange.model.immutable import immutable
from interchange.model.program import Clause, Signature
from interchange.model.terms import Term


class Invoke(NamedTuple):
    """A goal: a predicate, or the name of a built-in or primitive, with its arguments."""

    target: Term | str
    args: Sequence[Value]
    tabled: bool = False
    negated: bool = False


class Stored(Protocol):
    """A clause in the database."""

    @property
    def clause(self) -> Clause: ...


class Context(Protocol):
    """The engine, as one call of a primitive sees it."""

    @property
    def position(self) -> Position | None:
        """Of the clause that makes the call."""

    @property
    def state(self) -> dict[str, Any]:
        """Whatever primitives keep for the engine's lifetime. Backtracking leaves it alone."""

    def write(self, text: str) -> object: ...

    def unify(self, left: Value, right: Value) -> bool:
        """Typed unification. A failure leaves no bindings behind."""

    def load(self, term: Term, variables: dict[str, Ref] | None = None) -> Value:
        """The value of a model term. `variables` gains an entry for each new variable name."""

    def export(self, value: Value, names: dict[Ref, Term] | None = None) -> Term:
        """The model term for a value. `names` gains a `Var` for each new free variable."""

    def copy(self, value: Value) -> Value:
        """The value as it is now, with fresh variables. Backtracking does not change it."""

    def find_all(self, template: Value, goal: Invoke, limit: int | None = None) -> list[Value]:
        """A copy of `template` for each solution, in order."""

    def add(self, clause: Clause, *, first: bool = False) -> None:
        """Calls that are under way do not see the new clause."""

    def clauses(self, signature: Signature, args: Sequence[Value] = ()) -> Sequence[Stored]:
        """The predicate's clauses in order, less some whose heads cannot match `args`."""

    def remove(self, stored: Stored) -> None: ...

    def signatures(self) -> Sequence[Signature]:
        """The predicates that have clauses."""


# A bool is the one outcome. An `Invoke` runs in the primitive's place. A generator makes the
# bindings of one solution and yields None, or an `Invoke` to go on with; the engine undoes those
# bindings before it asks for the next.
Outcome: TypeAlias = bool | Invoke | Iterator[Invoke | None]


@immutable(slots=True)
class Primitive:
    """`run` gets its arguments dereferenced, however many the call has.

    A `pure` one has no effect and calls no goal, so that a predicate that uses it may be tabled.
    """

    run: Callable[[Context, Sequence[Value]], Outcome]
    pure: bool = False
