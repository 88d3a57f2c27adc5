"""What a rule base answers, in a form that can be compared across formats."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from interchange.api.guard import limits
from interchange.execution import Execution, Task
from interchange.inference.derived import patterns
from interchange.loading import Loader
from interchange.model import meta
from interchange.model.diagnostics import InterchangeError
from interchange.model.document import Document, FactTable, Query, Statement
from interchange.model.formulas import Atom
from interchange.model.limits import check_time
from interchange.model.namespaces import AUXILIARY
from interchange.model.terms import Blank, Compound, Iri, Symbol, Term, Var
from interchange.model.traversal import answer_variables, rewrite

Row = tuple[tuple[Term, ...], bool]  # the values, and whether it is undefined

_UNNAMED = Blank("")
# A predicate that needs more derived facts than this is taken to be infinite.
_SMALLEST_ALLOWANCE = 20_000
_ALLOWANCE_PER_FACT = 200


class Observation(NamedTuple):
    question: Query
    variables: tuple[str, ...]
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
    found = map(_observed, _tasks(base, (*base.document.statements, *extra)))
    return [each for each in found if not each.question.silent]


def observe_facts(base: Loader) -> list[Observation]:
    """The facts of each predicate that has some, and not endlessly many."""
    document = Execution(base).prepared()
    tables = (each for each in document.statements if isinstance(each, FactTable))
    given = len(document.statements) + sum(len(each.columns[0]) for each in tables)
    most = _SMALLEST_ALLOWANCE + _ALLOWANCE_PER_FACT * given
    probes = map(Query, patterns(document, everything=True))
    found = []
    for task in _tasks(base, (*base.document.without_questions().statements, *probes)):
        try:
            with limits(facts=most, depth=most, rounds=most):
                found.append(_observed(task))
        except InterchangeError:
            check_time()
    return [each for each in found if each.rows and not each.question.silent]


def _tasks(base: Loader, statements: Sequence[Statement]) -> Iterator[Task]:
    document = base.document.with_statements(statements)
    return Execution(base, write=lambda text: None).tasks(document, "auto", strict=False)


def _observed(task: Task) -> Observation:
    answers = task.machine.solve(task.goal, "auto")[1]
    rows = [(rewrite(values, _comparable), undefined) for values, undefined in answers]
    return Observation(task.query, tuple(each.name for each in task.goal.variables), rows)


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
    for (query, names, before), other in zip(expected, found, strict=True):
        after = _in_order(names, other)
        for word, rows, others in (("lost", before, set(after)), ("gained", after, set(before))):
            for values, undefined in (row for row in rows if row not in others):
                pairs = zip(names, map(spell, values), strict=False)
                kind = "undefined answer" if undefined else "answer"
                row = ", ".join(map(" = ".join, pairs)) or "true"
                yield f"{spell(query.formula)} {word} the {kind} {row}"


def _in_order(names: Sequence[str], found: Observation) -> list[Row]:
    """An encoding may move the variables, and a syntax may respell them."""
    wanted, own = (
        [re.sub(r"[\W_]", "", it).lower() for it in each] for each in (names, found.variables)
    )
    if sorted(names) == sorted(found.variables):
        wanted, own = list(names), list(found.variables)
    if sorted(wanted) != sorted(set(own)):
        return found.rows
    places = list(map(own.index, wanted))
    return [(tuple(values[at] for at in places), undefined) for values, undefined in found.rows]
