"""The conditions that are computed rather than looked up."""

from collections.abc import Callable, Sequence

from interchange.builtins.definition import Builtin
from interchange.engines.datalog import structures
from interchange.engines.datalog.dictionary import Dictionary
from interchange.engines.datalog.rules import Argument, Compute, Mode, Operation, Positions, Row
from interchange.model.limits import check_time
from interchange.model.terms import Term
from interchange.model.traversal import variables

HOLDS: Sequence[Row] = ((),)
_COPY = Operation(lambda row: (row,))
_DIFFER = Operation(lambda row: HOLDS if row[0] != row[1] else (), builtin="differ")


def identical(left: Argument, right: Argument) -> Compute:
    return Compute(Mode(_COPY, (left,), (right,)), Mode(_COPY, (right,), (left,)), floats=True)


def different(left: Argument, right: Argument) -> Compute:
    return Compute(Mode(_DIFFER, (left, right)))


def guard(name: str, admits: Callable[[Term], bool], dictionary: Dictionary) -> Compute:
    terms = dictionary.terms
    operation = Operation(lambda row: HOLDS if admits(terms[row[0]]) else ())
    return Compute(Mode(operation, (name,)), floats=True)


def structure(whole: str, pattern: Term, dictionary: Dictionary) -> Compute:
    """Takes `whole` apart into the variables of `pattern`, or builds it from them."""
    names, terms = tuple(variables(pattern)), dictionary.terms

    def take_apart(row: Row) -> Sequence[Row]:
        ways = structures.match(pattern, terms[row[0]], {})
        return [tuple([dictionary.part(way[name]) for name in names]) for way in ways]

    def build(row: Row) -> Sequence[Row]:
        bindings = {name: terms[number] for name, number in zip(names, row, strict=True)}
        return ((dictionary.invent(structures.build(pattern, bindings)),),)

    return Compute(
        Mode(Operation(take_apart), (whole,), names),
        Mode(Operation(build, invents=True), names, (whole,)),
        floats=True,
    )


def builtin_call(
    builtin: Builtin, args: Sequence[Argument], known: set[str], dictionary: Dictionary
) -> Compute:
    """A bound result compares by value, so the mode matters: 3 equals 3e0 but does not match it.

    The built-in therefore tests the variables that the conditions written before it make `known`,
    and binds them, or runs a function backwards, only where nothing else can.
    """
    unknown = [at for at, each in enumerate(args) if type(each) is str and each not in known]
    modes: dict[Positions, bool] = {}
    for free in (unknown, [at for at, each in enumerate(args) if type(each) is str]):
        for first in range(len(free) or 1):
            inputs = _fewest_inputs(builtin, len(args), free[first:] + free[:first])
            backwards = bool(builtin.function) and 0 in inputs and len(inputs) < len(args)
            modes.setdefault(inputs, backwards or free is not unknown)
    modes.setdefault(tuple(range(len(args))), False)
    return Compute(
        *(
            Mode(
                _builtin_operation(builtin, len(args), inputs, dictionary),
                tuple(args[at] for at in inputs),
                tuple(each for at, each in enumerate(args) if at not in inputs),
                last_resort,
            )
            for inputs, last_resort in sorted(modes.items(), key=lambda mode: mode[1])
        )
    )


def failing_call(builtin: Builtin, args: tuple[Argument, ...], dictionary: Dictionary) -> Compute:
    holds = _builtin_operation(builtin, len(args), tuple(range(len(args))), dictionary).run
    operation = Operation(lambda row: () if holds(row) else HOLDS, False, builtin.name, True)
    return Compute(Mode(operation, args))


def _fewest_inputs(builtin: Builtin, arity: int, free: Sequence[int]) -> Positions:
    ground = [True] * arity
    for place in free:
        ground[place] = False
        ground[place] = not builtin.ready(ground)
    return tuple(place for place in range(arity) if ground[place])


def _builtin_operation(
    builtin: Builtin, arity: int, inputs: Positions, dictionary: Dictionary
) -> Operation:
    term_of, invent = dictionary.terms.__getitem__, dictionary.invent
    outputs = [place for place in range(arity) if place not in inputs]
    test, function = builtin.test, builtin.function
    if test and not outputs:
        return Operation(lambda row: HOLDS if test(*map(term_of, row)) else (), False, builtin.name)

    def apply(row: Row) -> Sequence[Row]:
        result = function and function(*map(term_of, row))
        return () if result is None else ((invent(result),),)

    def solve(row: Row) -> Sequence[Row]:
        given: list[Term | None] = [None] * arity
        for place, number in zip(inputs, row, strict=True):
            given[place] = term_of(number)
        found: dict[Row, None] = {}
        for solution in builtin.solve(given):
            check_time()
            found[tuple([invent(solution[place]) for place in outputs])] = None
        return list(found)

    if function and outputs == [0]:
        return Operation(apply, True, builtin.name)
    return Operation(solve, bool(outputs), None if outputs else builtin.name)
