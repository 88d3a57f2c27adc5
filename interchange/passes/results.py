"""Whether a built-in tests its result by value, or gives it: 3 equals 3e0 but does not match it.

It tests the variables that the conditions written before it bind.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from interchange.builtins.table import lookup
from interchange.model.document import Assertion, Document, Query, Statement
from interchange.model.formulas import (
    MOLECULES,
    And,
    Annotated,
    Atom,
    BuiltinAtom,
    Count,
    Equal,
    Exists,
    Forall,
    Formula,
    Implies,
    Naf,
    Or,
    conjoin,
)
from interchange.model.terms import Var
from interchange.model.traversal import variables


def with_known(
    body: Iterable[Formula], known: frozenset[str] = frozenset()
) -> Iterator[tuple[Formula, frozenset[str]]]:
    """Each condition, with the variables that those before it bind."""
    for condition in body:
        yield condition, known
        known = known_after(condition, known)


def tests_result(condition: Formula, known: frozenset[str]) -> bool:
    return _result_of(condition) in known


def gives_result(condition: Formula, known: frozenset[str]) -> bool:
    return _result_of(condition) not in (None, *known)


def _result_of(condition: Formula) -> str | None:
    """The variable that takes a function's result."""
    match condition:
        case BuiltinAtom(name, (Var(result), *_)) if (builtin := lookup(name)) and builtin.function:
            return result
    return None


def known_after(condition: Formula, known: frozenset[str]) -> frozenset[str]:
    match condition:
        case And(parts):
            for part in parts:
                known = known_after(part, known)
            return known
        case Or(parts) if parts:
            return frozenset.intersection(*(known_after(part, known) for part in parts))
        case Exists(_, inner) | Annotated(inner):
            return known_after(inner, known)
        case Count(result):
            return known.union(variables(result))
        case Equal(left, right) if any(variables(it).keys() <= known for it in (left, right)):
            return known.union(variables(condition))
        case BuiltinAtom(name, args) if (builtin := lookup(name)) and not builtin.test:
            return known.union(variables(args[:1] if builtin.function else args))
    return known.union(variables(condition)) if isinstance(condition, (Atom, *MOLECULES)) else known


def restate_conditions(
    document: Document, restate: Callable[[Formula, frozenset[str]], Formula]
) -> Document:
    """`restate` takes each atomic condition, and the variables that are bound before it."""

    def condition(part: Formula, known: frozenset[str] = frozenset()) -> Formula:
        match part:
            case And(parts):
                return conjoin(condition(*each) for each in with_known(parts, known))
            case Or(parts):
                return Or(tuple(condition(each, known) for each in parts))
            case Naf(inner) if isinstance(inner, BuiltinAtom):
                known = known.union(variables(inner))
                return Naf(condition(inner, known))
            case Exists(_, inner) | Forall(_, inner) | Naf(inner) | Annotated(inner):
                return replace(part, formula=condition(inner, known))
        return restate(part, known)

    def rule(formula: Formula) -> Formula:
        match formula:
            case Forall(_, inner) | Annotated(inner):
                return replace(formula, formula=rule(inner))
            case Implies():
                return replace(formula, condition=condition(formula.condition))
        return formula

    def restated(statement: Statement) -> Iterator[Statement]:
        if isinstance(statement, Assertion | Query) and not statement.ordered:
            restate_all = rule if isinstance(statement, Assertion) else condition
            statement = replace(statement, formula=restate_all(statement.formula))
        yield statement

    return document.flat_map(restated)
