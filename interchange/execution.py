"""Running queries and constraints: lowering a document, and choosing an engine for each goal."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count
from typing import TypeVar

from interchange import pipeline
from interchange.engines.ceiling import with_ceiling
from interchange.engines.protocol import Answer, Engine
from interchange.formats.protocol import lazily
from interchange.loading import Loader
from interchange.model import meta
from interchange.model.diagnostics import (
    EngineUnsupported,
    InterchangeError,
    InvalidInput,
    LimitReached,
    UsageError,
    error,
)
from interchange.model.document import Document, Query, Theory
from interchange.model.formulas import FALSE, Atom, Formula
from interchange.model.immutable import immutable
from interchange.model.limits import active_limits, check_time, within
from interchange.model.namespaces import AUXILIARY
from interchange.model.program import Clause, Constraint, Goal, Program, Signature, definitions_of
from interchange.model.terms import Iri, Symbol, Term
from interchange.model.traversal import answer_variables, walk
from interchange.passes.sequence import states
from interchange.passes.to_program import to_goal, to_program

T = TypeVar("T")

ENGINES: dict[str, Callable[..., Engine]] = {
    "sld": lazily("interchange.engines.sld:SldEngine"),
    "datalog": lazily("interchange.engines.datalog:DatalogEngine"),
}
# Before a query, the search for a violation gets this share of the limits.
_SHARE_FOR_CONSTRAINTS = 10
_QUERY = "asked"


def _print(text: str) -> None:
    sys.stderr.write(text)


class Machine:
    """One program, and the engines that have worked on it."""

    def __init__(self, program: Program, base: Loader, write: Callable[[str], object]) -> None:
        self.readings: dict[Signature, Callable[[Atom], Formula]] = {}
        self._write = write
        if program.productions:
            from interchange.engines.production import run_productions

            program = run_productions(program, base.types, write)
        self.program, self.base = program, base
        self._is_script = any(getattr(each, "ordered", False) for each in program.rules)
        self._types = base.types
        self._engines: dict[str, Engine] = {}
        self._consistent: bool | None = None
        self.violated: Constraint | None = None

    def extend_to(self, program: Program) -> bool:
        """Take on a program that only adds predicates to this one, keeping the work done."""
        known, wanted = definitions_of(self.program.rules), definitions_of(program.rules)
        # What was made for an earlier query may stay, since nothing else can name it.
        gone = (it for it in known if it not in wanted and not _is_for_a_query(it[0]))
        changed = (it for it in known if it in wanted and known[it] != wanted[it])
        if program.productions or any(gone) or any(changed) or self._types is not self.base.types:
            return False
        added = tuple(rule for it in wanted if it not in known for rule in wanted[it])
        if added:
            clauses = tuple(each for each in self.program.rules if isinstance(each, Clause))
            used = {node.signature for node in walk(clauses, (Atom,)) if isinstance(node, Atom)}
            if used & (wanted.keys() - known.keys()):
                return False
            self.program = replace(self.program, rules=self.program.rules + added)
            for engine in self._engines.values():
                engine.extend(replace(program, rules=added, constraints=()))
        return True

    def attempt(self, goal: Goal, choice: str, action: Callable[[Engine], T]) -> tuple[str, T]:
        """The first engine that can do `action`, and its result."""
        *earlier, last = self._candidates(goal, choice)
        for name in earlier:
            try:
                return name, action(self._engine(name))
            except EngineUnsupported:
                continue
        return last, action(self._engine(last))

    def solve(self, goal: Goal, choice: str) -> tuple[str, Iterator[Answer]]:
        """The search runs up to the first answer, so that it is settled which engine gives it."""
        return self.attempt(goal, choice, lambda engine: _started(engine.solve(goal)))

    def is_consistent(self, choice: str, strict: bool) -> bool:
        """Warns if it is not, or if that cannot be found out."""
        if self._consistent is None:
            self._consistent = True
            limits = active_limits()
            if not strict:
                names = ("facts", "rounds", "depth")
                shares = {it: getattr(limits, it) // _SHARE_FOR_CONSTRAINTS for it in names}
                limits = replace(limits, **shares)
            with within(limits):
                self._look_for_violation(choice, strict)
        return self._consistent

    def _look_for_violation(self, choice: str, strict: bool) -> None:
        for constraint in sorted(self.program.constraints, key=lambda each: not each.report):
            goal = replace(constraint.goal, variables=())
            try:
                violated = any(not each.undefined for each in self.solve(goal, choice)[1])
            except InterchangeError as failure:
                check_time()
                message = f"a constraint could not be checked: {failure.diagnostics[0].message}"
                self.base.log.warn("constraint-unchecked", message, goal.position)
                if isinstance(failure, LimitReached):
                    return
                continue
            if violated:
                message = "this constraint is violated"
                message += "" if strict else "; the answers come from the other statements"
                hint = "`interchange check` lists the violations"
                self.base.log.warn("constraint-violated", message, goal.position, hint)
                self._consistent, self.violated = False, constraint
                return

    def _candidates(self, goal: Goal, choice: str) -> tuple[str, ...]:
        if choice in ENGINES:
            return (choice,)
        if choice != "auto":
            hint = f"the engines are auto, {', '.join(ENGINES)}"
            raise UsageError.of("unknown-engine", f"there is no engine '{choice}'", hint=hint)
        return ("sld",) if self._is_script or goal.repeats else ("datalog", "sld")

    def _engine(self, name: str) -> Engine:
        if name not in self._engines:
            self._engines[name] = with_ceiling(
                lambda program: ENGINES[name](program, self.base.types, self._write), self.program
            )
        return self._engines[name]


def _started(answers: Iterator[Answer]) -> Iterator[Answer]:
    failure = None
    try:
        first = [next(answers)]
    except StopIteration:
        first = []
    except LimitReached as reached:
        first, failure = [], reached

    def resumed() -> Iterator[Answer]:
        if failure:
            raise failure
        yield from first
        yield from answers

    return resumed()


def _is_for_a_query(predicate: Term) -> bool:
    return isinstance(predicate, Iri) and predicate.value.startswith(AUXILIARY + _QUERY)


@immutable()
class Task:
    """A query, ready to run."""

    query: Query  # as the author wrote it
    goal: Goal
    machine: Machine
    engine: str
    strict: bool

    def solve(self) -> tuple[str, Iterator[Answer]]:
        if self._follows_from_contradiction():
            return self.machine.attempt(self.goal, self.engine, lambda _: iter([Answer(())]))
        return self.machine.solve(self.goal, self.engine)

    def count(self) -> tuple[str, int]:
        trivial = self._follows_from_contradiction()
        return self.machine.attempt(
            self.goal, self.engine, lambda engine: 1 if trivial else engine.count(self.goal)
        )

    def require_consistency(self) -> bool:
        """Whether the constraints hold. If not, that is a warning, or an error when strict."""
        consistent = self.machine.is_consistent(self.engine, self.strict)
        if self.strict and not consistent:
            message = "the rule base violates a constraint, so it entails nothing under --strict"
            hint = "`interchange check` lists the violations"
            raise InvalidInput(error("inconsistent", message, self.query.position, hint))
        return consistent

    def _follows_from_contradiction(self) -> bool:
        asks_for_it = self.query.formula == FALSE or Atom(meta.INCONSISTENT) in self.goal.body
        if asks_for_it or self.require_consistency():
            return False
        base, violated = self.machine.base, self.machine.violated
        # A constraint without a report came from another language, where it entails nothing.
        is_contradiction = violated and violated.report and Theory.RIF in base.document.theories
        if not is_contradiction or self.goal.variables:
            return False
        message = "the premise is inconsistent, so it entails every closed query"
        base.log.warn("inconsistent-premise", message, self.query.position)
        return True


class Execution:
    """Runs documents over one loaded rule base, and keeps the last machine for the next."""

    def __init__(self, base: Loader, write: Callable[[str], object] = _print) -> None:
        """`write` takes the text that rules print."""
        self._base, self._write = base, write
        self._machine: Machine | None = None
        self._numbers = count(1)

    def tasks(self, document: Document, engine: str, strict: bool) -> Iterator[Task]:
        """One for each query, in order, the silent ones among them."""
        document = pipeline.prepare(document, pipeline.ENGINES, self._base)
        for statements, queries in states(document):
            if not queries:
                continue
            # The name keeps this query's auxiliary predicates apart from those of earlier ones.
            named = [replace(it, name=Symbol(f"{_QUERY}{next(self._numbers)}")) for it in queries]
            named = [replace(each, sequential=False) for each in named]
            # A script's directives may change its clauses, so each run of them starts afresh.
            is_script = any(each.silent or each.repeats for each in queries)
            self._machine = None if is_script else self._machine
            machine, lowered = self._lowered(document.with_statements((*statements, *named)))
            self._machine = None if is_script else machine
            for query, flat in zip(queries, lowered, strict=True):
                names = (each.name for each in answer_variables(query.formula, query.ordered))
                yield Task(query, to_goal(flat, names), machine, engine, strict)

    def prepared(self) -> Document:
        """The final state of the rule base in the common model, and its silent directives."""
        document = self._base.document
        document = pipeline.prepare(document, pipeline.ENGINES, self._base)
        statements, queries = states(document)[-1]
        statements += tuple(each for each in queries if each.silent)
        # Its families have had their say.
        return replace(document, statements=statements, families=frozenset())

    def machine(self) -> Machine:
        return self._lowered(self.prepared())[0]

    def _lowered(self, document: Document) -> tuple[Machine, list[Query]]:
        flat, readings = pipeline.lower(document, pipeline.ENGINES, self._base)
        program, queries = to_program(flat, self._base.types)
        if self._machine is None or not self._machine.extend_to(program):
            self._machine = Machine(program, self._base, self._write)
        self._machine.readings |= readings
        return self._machine, queries
