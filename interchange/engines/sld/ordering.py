"""The order in which to try the literals of a body whose own order means nothing.

A literal that is reached before its inputs are bound waits at run time.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from interchange.builtins.table import lookup
from interchange.model.formulas import Atom, BuiltinAtom, Count, Equal, Formula, Naf
from interchange.model.program import Clause, Unrunnable
from interchange.model.terms import Var
from interchange.model.traversal import free_variables, variables
from interchange.passes.results import tests_result, with_known


class _Literal(NamedTuple):
    formula: Formula
    ready: Callable[[set[str]], bool]
    binds: set[str]


def shared_variables(clause: Clause) -> set[str]:
    """The names that occur in more than one place, counting the head and each literal once."""
    places = (clause.head, *clause.body)
    counts = Counter(name for place in places for name in free_variables(place))
    return {name for name, count in counts.items() if count > 1}


def inputs(literal: Naf | Count, shared: set[str]) -> list[Var]:
    """The variables that must be bound before a negation or a count can run."""
    if isinstance(literal, Count):
        counted = {variable.name for variable in literal.variables}
        found, shared = variables(literal.atom), shared - counted
    else:
        found = variables(literal)
    return [variable for name, variable in found.items() if name in shared]


def body_order(
    clause: Clause, is_finite: Callable[[Atom], bool] = lambda atom: False
) -> Sequence[Formula]:
    """Atoms stay as written. A built-in runs as early as it can; a negation no earlier.

    A function that tests its result keeps its place, unless an atom before it might not end.
    """
    if clause.ordered or len(clause.body) < 2:
        return clause.body
    shared = shared_variables(clause)
    pending = [_literal(formula, shared) for formula in clause.body]
    in_the_end = _closure(pending)
    testing = [
        each
        for at, (each, known) in enumerate(with_known(clause.body))
        if tests_result(each, known)
        and all(is_finite(atom) for atom in clause.body[:at] if isinstance(atom, Atom))
    ]
    # The body alone binds `sure`. `hoped` adds what it binds if the call binds the whole head.
    sure: set[str] = set()
    hoped = set(variables(clause.head))

    def preferences() -> Iterator[_Literal]:
        builtins = [each for each in pending if isinstance(each.formula, BuiltinAtom)]
        builtins = [each for each in builtins if each.formula not in testing]
        yield from (each for each in builtins if each.ready(sure))
        yield from (each for each in builtins if each.ready(hoped) and not each.ready(in_the_end))
        yield from (each for each in pending if each.ready(hoped))
        yield from (each for each in pending if not isinstance(each.formula, Unrunnable))
        yield from pending

    order = []
    while pending:
        chosen = next(preferences())
        pending.remove(chosen)
        order.append(chosen.formula)
        if chosen.ready(sure):
            sure |= chosen.binds
        hoped |= chosen.binds
    return order


def _closure(literals: Iterable[_Literal]) -> set[str]:
    bound: set[str] = set()
    size = -1
    while size < len(bound):
        size = len(bound)
        bound.update(*(literal.binds for literal in literals if literal.ready(bound)))
    return bound


def _literal(formula: Formula, shared: set[str]) -> _Literal:
    names = set(variables(formula))
    match formula:
        case Naf() | Count():
            needed = {variable.name for variable in inputs(formula, shared)}
            result = set(variables(formula.result)) if isinstance(formula, Count) else set()
            return _Literal(formula, needed.issubset, result)
        case Equal(Var() as left, Var() as right):
            return _Literal(formula, lambda bound: left.name in bound or right.name in bound, names)
        case BuiltinAtom(name, args) if builtin := lookup(name):
            needs = [set(variables(argument)) for argument in args]
            if builtin.function:
                return _Literal(formula, set().union(*needs[1:]).issubset, names)
            return _Literal(
                formula, lambda bound: builtin.ready([n <= bound for n in needs]), names
            )
        case Unrunnable():
            return _Literal(formula, lambda _: False, names)
    return _Literal(formula, lambda _: True, names)
