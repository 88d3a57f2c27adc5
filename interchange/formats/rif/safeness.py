"""Safeness, as Core and PRD ask for it: each alternative of a condition binds every variable."""

from collections.abc import Iterable, Iterator
from itertools import count, product
from typing import NamedTuple

from interchange.model.formulas import And, BuiltinAtom, Equal, Exists, Formula, Naf, Or
from interchange.model.graphs import closure
from interchange.model.limits import check_time
from interchange.model.terms import Call, Var
from interchange.model.traversal import free_variables, substitute, variables, walk

# The places that a built-in predicate binds once its other argument is bound.
_OUTPUTS = {"iri_string": (0, 1), "list_contains": (1,)}
_RENAMED = "\0"


class _Way(NamedTuple):
    """Once all that it `needs` is bound, a formula `gives` these variables their values."""

    needs: frozenset[str]
    gives: frozenset[str]


def unbound_variable(condition: Formula, wanted: Iterable[str] = ()) -> str | None:
    """A variable that makes the rule unsafe. `wanted` are those that its conclusion uses."""
    missing = _unbound(condition, frozenset(), frozenset(wanted), count())
    return min(missing).partition(_RENAMED)[0] if missing else None


def _unbound(
    condition: Formula, given: frozenset[str], wanted: frozenset[str], numbers: Iterator[int]
) -> frozenset[str]:
    for literals in _alternatives(condition, numbers):
        check_time("while checking that a rule is safe")
        positive = tuple(each for each in literals if not isinstance(each, Naf))
        bound = frozenset(closure(given, [way for each in positive for way in _ways(each)]))
        if missing := (wanted | _names(positive)) - bound:
            return missing
        for each in literals:
            if isinstance(each, Naf) and (missing := _unbound_in_negation(each, bound, numbers)):
                return missing
    return frozenset()


def _unbound_in_negation(
    negation: Naf, bound: frozenset[str], numbers: Iterator[int]
) -> frozenset[str]:
    outer = frozenset(free_variables(negation)) - bound
    return outer or _unbound(negation.formula, bound, frozenset(), numbers)


def _alternatives(formula: Formula, numbers: Iterator[int]) -> Iterator[tuple[Formula, ...]]:
    match formula:
        case And(parts):
            for choice in product(*(_alternatives(each, numbers) for each in parts)):
                yield tuple(literal for literals in choice for literal in literals)
        case Or(parts) if not parts or not all(map(_only_tests, parts)):
            for part in parts:
                yield from _alternatives(part, numbers)
        case Exists(local, inside):
            apart = {each.name: Var(f"{each.name}{_RENAMED}{next(numbers)}") for each in local}
            yield from _alternatives(substitute(inside, apart), numbers)
        case _:
            yield (formula,)


def _only_tests(formula: Formula) -> bool:
    """A choice among tests binds nothing, so it need not multiply the alternatives."""
    return isinstance(formula, BuiltinAtom) and formula.name not in _OUTPUTS


def _ways(literal: Formula) -> list[_Way]:
    match literal:
        case Equal(left, right):
            return [_Way(_names(left), _matched(right)), _Way(_names(right), _matched(left))]
        case BuiltinAtom(name, (_, _) as args):
            return [_Way(_names(args[1 - at]), _matched(args[at])) for at in _OUTPUTS.get(name, ())]
        case BuiltinAtom() | Or():
            return []
    return [_Way(frozenset(), _matched(literal))]


def _names(node: object) -> frozenset[str]:
    return frozenset(variables(node))


def _matched(node: object) -> frozenset[str]:
    """The variables outside External terms."""
    return frozenset(each.name for each in walk(node, stop_at=(Call,)) if type(each) is Var)
