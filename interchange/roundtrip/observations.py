"""What a rule base answers, in a form that can be compared across formats."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from interchange.execution import Execution
from interchange.loading import Loader
from interchange.model import meta
from interchange.model.document import Document, Query
from interchange.model.formulas import Atom
from interchange.model.namespaces import AUXILIARY
from interchange.model.terms import Blank, Compound, Iri, Symbol, Term, Var
from interchange.model.traversal import answer_variables, rewrite

Row = tuple[tuple[Term, ...], bool]  # the values, and whether it is undefined

_UNNAMED = Blank("")


class Observation(NamedTuple):
    question: Query
    rows: list[Row]


def own_queries(document: Document) -> list[Query]:
    return [each for each in document.leaves() if isinstance(each, Query) and not each.silent]


def consistency_query() -> Query:
    return Query(Atom(meta.INCONSISTENT))


def as_rules_answer(queries: Sequence[Query]) -> list[Query]:
    """How to ask these of a format without queries, where they have become rules."""
    return [
        Query(Atom(Iri(f"{AUXILIARY}query_{number}"), _variables(query)))
        for number, query in enumerate(queries, 1)
    ]


def _variables(query: Query) -> tuple[Term, ...]:
    return tuple(Var(each.name) for each in answer_variables(query.formula))


def observe(base: Loader, extra: Sequence[Query]) -> list[Observation]:
    """The answers to the rule base's own queries, and then to `extra`."""
    document = base.document.with_statements((*base.document.statements, *extra))
    found = []
    for task in Execution(base, write=lambda text: None).tasks(document, "auto", strict=False):
        answers = task.machine.solve(task.goal, "auto")[1]
        rows = [(rewrite(values, _comparable), undefined) for values, undefined in answers]
        if not task.query.silent:
            found.append(Observation(task.query, rows))
    return found


def _comparable(node: Any) -> Any:
    """Generated names are arbitrary, and a label, scope or declared type is no part of a value."""
    name = node.functor if isinstance(node, Compound) else node
    if isinstance(name, Blank) or (isinstance(name, Iri) and name.value.startswith(AUXILIARY)):
        return _UNNAMED
    if isinstance(node, Iri | Symbol):
        return type(node)(node[0])
    if isinstance(node, Compound):
        return node._replace(type=None, slots=tuple(sorted(node.slots, key=repr)))
    return node if isinstance(node, Var) else node._replace(type=None)


def differences(
    expected: Sequence[Observation], found: Sequence[Observation], spell: Callable[[Any], str]
) -> Iterator[str]:
    if len(expected) != len(found):
        yield f"{len(expected)} questions were asked, and {len(found)} were answered"
        return
    for (query, before), (_, after) in zip(expected, found, strict=True):
        for word, rows, others in (("lost", before, set(after)), ("gained", after, set(before))):
            for values, undefined in (row for row in rows if row not in others):
                names = (each.name for each in answer_variables(query.formula, query.ordered))
                row = ", ".join(
                    f"{name} = {spell(it)}" for name, it in zip(names, values, strict=False)
                )
                kind = "undefined answer" if undefined else "answer"
                yield f"{spell(query.formula)} {word} the {kind} {row or 'true'}"
