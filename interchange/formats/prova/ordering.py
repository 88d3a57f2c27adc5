"""Putting conditions whose order does not matter in one that Prova can run from left to right."""

from collections.abc import Sequence

from interchange.builtins.table import lookup
from interchange.model.formulas import BuiltinAtom, Count, Formula, Naf
from interchange.model.terms import Call
from interchange.model.traversal import free_variables, variables, walk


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
