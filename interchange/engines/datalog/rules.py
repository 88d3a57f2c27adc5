"""Rules as the evaluator sees them: every argument is a variable's name or a term's number."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import field
from enum import Enum, auto
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from interchange.model.diagnostics import InterchangeError, Position
from interchange.model.document import FactTable
from interchange.model.immutable import stateful
from interchange.model.terms import Term

Argument: TypeAlias = str | int
Row: TypeAlias = tuple[int, ...]
Positions: TypeAlias = tuple[int, ...]
# The constants of an atom, as (position, number).
Pattern: TypeAlias = tuple[tuple[int, int], ...]

Source = TypeVar("Source")


def names_in(arguments: Iterable[Argument]) -> frozenset[str]:
    return frozenset([each for each in arguments if type(each) is str])


def pattern_of(arguments: Iterable[Argument]) -> Pattern:
    return tuple([(place, each) for place, each in enumerate(arguments) if type(each) is int])


class Operation(NamedTuple):
    """From the numbers of its inputs to rows of outputs. A test gives one empty row, or none."""

    run: Callable[[Row], Sequence[Row]]
    invents: bool = False  # it can give terms that are no part of its inputs
    builtin: str | None = None  # set if the inputs are this built-in's last arguments, in order
    negated: bool = False


class Mode(NamedTuple):
    """One direction in which a computation runs. An output that is bound must be identical."""

    operation: Operation
    inputs: tuple[Argument, ...]
    outputs: tuple[Argument, ...] = ()
    last_resort: bool = False


class Compute:
    """A built-in, a type test, an equation, or the link between a structure and its parts.

    One that `floats` gives the same results in each of its modes, wherever it stands in a body.
    """

    __slots__ = ("floats", "modes", "names")

    def __init__(self, *modes: Mode, floats: bool = False) -> None:
        self.modes = modes
        self.floats = floats
        self.names = names_in(modes[0].inputs + modes[0].outputs)

    def mode_for(self, bound: set[str]) -> Mode | None:
        return next((mode for mode in self.modes if names_in(mode.inputs) <= bound), None)


class Sense(Enum):
    PRESENT = auto()
    ABSENT = auto()  # every argument must be bound
    COUNT = auto()  # `result` is the number of rows that begin with the arguments


class Read(Generic[Source]):
    """A look at a predicate or, once a rule is ready to run, at a relation."""

    __slots__ = ("args", "names", "pattern", "result", "sense", "source")

    def __init__(
        self,
        source: Source,
        args: tuple[Argument, ...],
        sense: Sense = Sense.PRESENT,
        result: tuple[Argument, ...] = (),
    ) -> None:
        self.source = source
        self.args = args
        self.sense = sense
        self.result = result
        self.names = names_in(args + result)
        self.pattern = pattern_of(args)

    def bound_positions(self, bound: set[str]) -> Positions:
        known = [type(each) is int or each in bound for each in self.args]
        return tuple([place for place, is_known in enumerate(known) if is_known])


Condition: TypeAlias = "Read[Predicate] | Compute"


@stateful(slots=True)
class Rule:
    predicate: Predicate
    head: tuple[Argument, ...]
    body: tuple[Condition, ...] = ()
    ordered: bool = False
    position: Position | None = None
    fault: InterchangeError | None = None  # raised if a goal depends on the rule

    def reads(self) -> list[Read[Predicate]]:
        return [each for each in self.body if isinstance(each, Read)]


@stateful(slots=True)
class Predicate:
    """`subject` is what messages call its rules: "the rule for p", "the query"."""

    subject: str
    arity: int
    rules: list[Rule] = field(default_factory=list)
    facts: list[FactTable | Sequence[Term]] = field(default_factory=list)
    _by_constant: dict[int, dict[int | None, list[Rule]]] = field(default_factory=dict)

    def rules_matching(self, pattern: Pattern) -> list[Rule]:
        """The rules whose heads agree with an atom's constants."""
        if not pattern:
            return self.rules
        choices = [
            (self._with_constant(place, number), self._with_constant(place, None))
            for place, number in pattern
        ]
        exact, general = min(choices, key=lambda pair: len(pair[0]) + len(pair[1]))
        return [
            rule
            for rule in exact + general
            if all(type(rule.head[at]) is str or rule.head[at] == number for at, number in pattern)
        ]

    def _with_constant(self, place: int, number: int | None) -> list[Rule]:
        if place not in self._by_constant:
            groups = self._by_constant[place] = {}
            for rule in self.rules:
                argument = rule.head[place]
                groups.setdefault(argument if type(argument) is int else None, []).append(rule)
        return self._by_constant[place].get(number, [])
