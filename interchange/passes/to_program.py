"""From flat statements to the program and the goals that an engine takes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from interchange.model import meta, values
from interchange.model.document import Assertion, Document, FactTable, Query, Statement
from interchange.model.formulas import FALSE, Atom, Formula, Naf, conjoin
from interchange.model.namespaces import AUXILIARY
from interchange.model.productions import AssertFact, Production
from interchange.model.program import Clause, Constraint, Goal, Program, Signature
from interchange.model.terms import CONSTANT_TYPES, Iri, Literal, Var
from interchange.model.traversal import answer_variables, free_variables, rewrite, variables, walk
from interchange.ontology.type_system import TypeSystem
from interchange.passes.flat_rules import parts_of
from interchange.passes.results import known_after

_INCONSISTENT = Atom(meta.INCONSISTENT)
_SMALLEST_TABLE = 16


def to_program(document: Document, types: TypeSystem) -> tuple[Program, list[Query]]:
    """The program, and the queries in order."""
    rules: list[Clause | FactTable] = []
    constraints: list[Constraint] = []
    productions: list[Production] = []
    queries: list[Query] = []
    canonical = _Canonical(types)
    for statement in map(canonical.statement, _gathered(document.leaves())):
        if isinstance(statement, FactTable):
            rules.append(statement)
        elif isinstance(statement, Production):
            if AssertFact(_INCONSISTENT) in statement.actions:
                statement, constraint = _recording_violations(statement, len(constraints))
                constraints.append(constraint)
            productions.append(statement)
        elif isinstance(statement, Query):
            queries.append(statement)
        elif isinstance(statement, Assertion):
            head, body = parts_of(statement)
            if head in (FALSE, _INCONSISTENT):
                constraints.append(_constraint(statement, body))
                head = _INCONSISTENT
            assert isinstance(head, Atom), statement
            rules.append(Clause(head, body, statement.ordered, statement.name, statement.position))
    program = Program(
        tuple(rules),
        tuple(constraints),
        tuple(productions),
        frozenset(document.tabled),
        document.typing or "paper",
    )
    return program, queries


def to_goal(query: Query, names: Iterable[str]) -> Goal:
    """`names` are the variables that the query had before the passes."""
    body = (_INCONSISTENT,) if query.formula == FALSE else parts_of(query)[1]
    typed = variables(body)
    asked = tuple(typed.get(name, Var(name)) for name in names)
    return Goal(asked, body, query.ordered, query.repeats, query.position)


def _constraint(statement: Assertion, body: tuple[Formula, ...]) -> Constraint:
    if statement.report:
        bound = variables(tuple(each for each in body if not isinstance(each, Naf)))
        shown = tuple(bound[name] for name in variables(statement.report) if name in bound)
    else:
        shown = answer_variables(conjoin(body))
    goal = Goal(shown, body, statement.ordered, position=statement.position)
    return Constraint(goal, statement.name, statement.report)


def _recording_violations(production: Production, number: int) -> tuple[Production, Constraint]:
    """A constraint that was written as a production rule leaves a fact for each violation."""
    bound = known_after(production.condition, frozenset())
    shown = tuple(it for name, it in free_variables(production.condition).items() if name in bound)
    record = Atom(Iri(f"{AUXILIARY}violation of {number}"), shown)
    constraint = Constraint(Goal(shown, (record,), position=production.position), production.name)
    return replace(production, actions=(*production.actions, AssertFact(record))), constraint


def _gathered(statements: Iterable[Statement]) -> Iterator[Statement]:
    """Facts of constants as tables. Each predicate's clauses stay in their order."""
    pending: dict[tuple[Signature, str | None], list[Any]] = defaultdict(list)
    open_run: dict[Signature, tuple[Signature, str | None]] = {}

    def flushed(signature: Signature) -> list[Statement]:
        return _table(pending.pop(open_run.pop(signature))) if signature in open_run else []

    for statement in statements:
        head: Any = parts_of(statement)[0] if type(statement) is Assertion else statement
        signature = getattr(head, "signature", None)
        if signature is None:
            yield statement
        elif _is_plain_fact(statement):
            key = signature, statement.position and statement.position.file
            if open_run.get(signature) != key:
                yield from flushed(signature)
                open_run[signature] = key
            pending[key].append(statement)
        else:
            yield from flushed(signature)
            yield statement
    for signature in list(open_run):
        yield from flushed(signature)


def _is_plain_fact(statement: Any) -> bool:
    atom = getattr(statement, "formula", None)
    return (
        type(atom) is Atom and bool(atom.args) and CONSTANT_TYPES.issuperset(map(type, atom.args))
    )


def _table(facts: list[Any]) -> list[Statement]:
    if len(facts) < _SMALLEST_TABLE:
        return facts
    columns = tuple(zip(*(fact.formula.args for fact in facts), strict=True))
    place = facts[0].position
    lines = [fact.position.line or 0 for fact in facts] if place else None
    return [FactTable(facts[0].formula.predicate, columns, lines, position=place)]


class _Canonical:
    """One spelling for each value, and one name for equivalent types."""

    def __init__(self, types: TypeSystem) -> None:
        self._types = types
        self._representatives: dict[str, str] = {}

    def statement(self, statement: Statement) -> Statement:
        terms = statement.distinct_terms if isinstance(statement, FactTable) else ()
        is_flat = bool(terms) and CONSTANT_TYPES.issuperset(map(type, terms))
        nodes = terms if is_flat else walk(statement)
        if all(self._node(node) is node for node in nodes):
            return statement
        return rewrite(statement, self._node)

    def _node(self, node: Any) -> Any:
        if type(node) is Literal:
            node = values.canonical(node)
        if written := getattr(node, "type", None):
            if written not in self._representatives:
                self._representatives[written] = self._types.representative(written)
            if self._representatives[written] != written:
                return node._replace(type=self._representatives[written])
        return node
