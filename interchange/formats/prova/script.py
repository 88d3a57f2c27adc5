"""Going through the clauses and directives of a script, to restate them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any, TypeAlias

from interchange.formats.prova.logic import goals_of, with_goals
from interchange.model.diagnostics import Position
from interchange.model.document import Assertion, Document, Query, Statement
from interchange.model.formulas import Atom, BuiltinAtom, Formula, rule
from interchange.model.namespaces import PRIMITIVE
from interchange.model.terms import Iri, Literal, Symbol, Term, Var
from interchange.model.traversal import variables, walk

Step: TypeAlias = Assertion | Query
_FLAT = frozenset({Symbol, Iri, Literal})


def is_plain_fact(statement: Statement) -> bool:
    """Most of a large file is ground facts, which never need restating."""
    atom: Any = getattr(statement, "formula", None)
    if type(atom) is not Atom or type(statement) is not Assertion:
        return False
    return atom.positional and _FLAT.issuperset(map(type, atom.args))


def is_step(statement: Statement) -> bool:
    return getattr(statement, "ordered", False) and not is_plain_fact(statement)


def steps(document: Document) -> list[Step]:
    """The statements that have Prova's own meaning, less the plain facts."""
    return [it for it in document.leaves() if is_step(it) and isinstance(it, Assertion | Query)]


def nodes_of(document: Document) -> Iterator[Any]:
    return walk(tuple(each.formula for each in steps(document)))


def restate(document: Document, function: Callable[[Any], Statement]) -> Document:
    return document.flat_map(lambda each: (function(each) if is_step(each) else each,))


def restate_goals(
    document: Document, function: Callable[[Formula, Step], Iterable[Formula]]
) -> Document:
    def restated(statement: Any) -> Any:
        goals = goals_of(statement)
        new = [each for goal in goals for each in function(goal, statement)]
        return statement if tuple(new) == goals else with_goals(statement, new)

    return restate(document, restated)


def extended(document: Document, added: Iterable[Statement]) -> Document:
    return replace(document, statements=(*document.statements, *added))


def clause(head: Atom, goals: Iterable[Formula], position: Position | None = None) -> Assertion:
    return Assertion(rule(head, goals), ordered=True, position=position)


def primitive(name: str, *args: Term) -> BuiltinAtom:
    return BuiltinAtom(PRIMITIVE + name, args)


def parameters(root: object) -> tuple[Var, ...]:
    return tuple(variables(root).values())
