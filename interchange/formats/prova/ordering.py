"""Between conditions that run from left to right and conditions whose order does not matter."""

from collections.abc import Sequence

from interchange.builtins.table import lookup
from interchange.formats.prova.vocabulary import COMPARISONS
from interchange.model.formulas import BuiltinAtom, Count, Equal, Formula, Naf
from interchange.model.terms import Call
from interchange.model.traversal import free_variables, variables, walk

# Prova raises an error if one of these meets a free variable. Other tests fail or succeed.
_INSISTENT = frozenset(COMPARISONS.values()) - {"differ"}


def _inputs(goal: Formula) -> set[str]:
    """The variables whose values the goal looks at and cannot supply."""
    names = set(variables(tuple(node for node in walk(goal) if isinstance(node, Call))))
    match goal:
        case Naf():
            return set(variables(goal))
        case Count(result):
            return free_variables(goal).keys() - variables(result).keys()
        case BuiltinAtom(name, args):
            builtin = lookup(name)
            return names | variables(args if builtin and builtin.test else args[1:]).keys()
    return names


def _outputs(goal: Formula) -> set[str]:
    return free_variables(goal).keys() - _inputs(goal)


def in_running_order(goals: Sequence[Formula]) -> list[Formula]:
    """The author's order, but with each test put off until the goals that supply its inputs."""
    waiting = [(goal, _inputs(goal), _outputs(goal)) for goal in goals]
    bound: set[str] = set()
    placed = []
    while waiting:
        to_come = {name for _, _, outputs in waiting for name in outputs} - bound
        ready = (at for at, (_, inputs, _) in enumerate(waiting) if to_come.isdisjoint(inputs))
        goal, _, outputs = waiting.pop(next(ready, 0))
        placed.append(goal)
        bound |= outputs
    return placed


def order_matters(goals: Sequence[Formula]) -> bool:
    """Whether a test may see a free variable that a later goal binds."""
    bound: set[str] = set()
    for index, goal in enumerate(goals):
        if isinstance(goal, BuiltinAtom) and goal.name in _INSISTENT:
            bound |= _inputs(goal)
        unbound = _inputs(goal) - bound
        if unbound and any(unbound & _outputs(later) for later in goals[index + 1 :]):
            return True
        is_alias = isinstance(goal, Equal) and not _inputs(goal)
        if not is_alias or any(variables(side).keys() <= bound for side in _sides(goal)):
            bound |= _outputs(goal)
    return False


def _sides(goal: Formula) -> tuple[object, ...]:
    return (goal.left, goal.right) if isinstance(goal, Equal) else ()
