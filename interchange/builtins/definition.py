"""What an entry in the table of built-ins is."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from interchange.model.terms import Term

Arguments: TypeAlias = Sequence[Term | None]


@dataclass(frozen=True, slots=True, kw_only=True)
class Builtin:
    """A relation over ground terms. For a function the result is the first argument.

    An argument outside the domain gives no solution. Results are canonical. An engine needs only
    `ready` and `solve`; `function` and `test` are shortcuts to the same results.
    """

    name: str
    min_arity: int  # as a relation
    max_arity: int | None
    # Given which arguments are ground, can it run?
    ready: Callable[[Sequence[bool]], bool]
    # Takes None for each argument that is not ground and gives whole rows. The caller unifies the
    # columns that it left open and ignores the others.
    solve: Callable[[Arguments], Iterable[Sequence[Term]]]
    # Set for a function: from all inputs to the result, or to None.
    function: Callable[..., Term | None] | None = None
    # Set for a predicate that only runs with every argument ground.
    test: Callable[..., bool] | None = None
