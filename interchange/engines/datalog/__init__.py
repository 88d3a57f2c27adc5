"""The Datalog evaluator: bottom-up, goal-directed, with the well-founded semantics.

compiler    clauses to rules over numbered terms (rules, dictionary, computations, structures)
bindings    the order in which bindings pass through a body, for each way to call it
magic       a rule, for one way to call it, to tasks over relations
evaluation  each component's fixpoint; grounding, narrowing and well_founded decide negation in it
plan        a task's joins in order, as data
executor    runs plans, on tuples or on numpy columns (column_steps, block, indexes, arithmetic)
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from interchange.engines.datalog.bindings import Call
from interchange.engines.datalog.compiler import USE_SLD, Compiler
from interchange.engines.datalog.evaluation import Evaluation
from interchange.engines.datalog.rules import Predicate
from interchange.engines.datalog.store import Extent
from interchange.engines.protocol import Answer
from interchange.model.diagnostics import EngineUnsupported, LimitReached
from interchange.model.document import FactTable
from interchange.model.limits import active_limits
from interchange.model.program import Clause, Goal, Program, Signature
from interchange.ontology.type_system import TypeSystem
from interchange.passes.type_flow import Conflict, Guarded, TypeFlow

# How much a recursion may invent before its answers are first looked at, and how that grows.
_FIRST_ALLOWANCE = 2_000
_ALLOWANCE_FACTOR = 4


@dataclass(slots=True)
class _Work:
    """What earlier goals have left. It is of no use to others while one of them is unfinished."""

    compiler: Compiler
    evaluation: Evaluation
    unfinished: bool = False


class DatalogEngine:
    def __init__(self, program: Program, types: TypeSystem, write: Callable[[str], object]) -> None:
        self._types = types
        self._typing = program.typing
        self._definitions: dict[Signature, list[Clause | FactTable]] = defaultdict(list)
        self._type_flow = TypeFlow(self._definitions, types, program.typing)
        self._work: dict[Guarded, _Work] = {}
        self.extend(program)

    def extend(self, program: Program) -> None:
        for rule in program.rules:
            self._definitions[rule.signature].append(rule)
            # An earlier goal may have taken the predicate to be empty.
            if any(work.compiler.has_used(rule.signature) for work in self._work.values()):
                self._work.clear()

    def solve(self, goal: Goal) -> Iterator[Answer]:
        return self._answers(goal, self._prepare(goal))

    def count(self, goal: Goal) -> int:
        *_, (_, extent) = self._stages(goal, self._prepare(goal))
        return extent.true.visible

    def _prepare(self, goal: Goal) -> tuple[Guarded, _Work, Predicate]:
        if goal.repeats:
            message = "the Datalog engine gives each answer once, and this query lists repeats"
            raise EngineUnsupported.because(message, goal.position, USE_SLD)
        guarded = self._type_flow.read_as_guards(goal)
        if isinstance(guarded, Conflict):
            message = f"the Datalog engine reads types as filters, but {guarded.reason}"
            raise EngineUnsupported.because(message, guarded.position, USE_SLD)
        work = self._work.get(guarded)
        if work is None or work.unfinished:
            compiler = Compiler(self._definitions, self._types, self._typing, guarded)
            work = self._work[guarded] = _Work(compiler, Evaluation(compiler.dictionary))
        work.unfinished = True
        answers = work.compiler.goal(goal)
        work.unfinished = False
        work.evaluation.bindings.require(Call(answers, (), ()))
        return guarded, work, answers

    def _stages(
        self, goal: Goal, prepared: tuple[Guarded, _Work, Predicate]
    ) -> Iterator[tuple[_Work, Extent]]:
        """The goal's facts, each time that there may be more of them."""
        _, work, answers = prepared
        if work.unfinished:  # another goal has started since this one was prepared
            _, work, answers = self._prepare(goal)
        evaluation = work.evaluation
        evaluation.begin_goal(active_limits().facts)
        allowance = _FIRST_ALLOWANCE
        work.unfinished = True
        extent = evaluation.store[answers]
        # Until the evaluation has finished, nothing is known to be undefined.
        so_far = extent._replace(possible=extent.true)
        try:
            while not evaluation.derive(answers, allowance):
                yield work, so_far
                if extent.true.visible and not goal.variables:
                    return
                allowance *= _ALLOWANCE_FACTOR
        except LimitReached:
            evaluation.salvage(answers)
            yield work, so_far
            if extent.true.visible and not goal.variables:
                return
            raise
        work.unfinished = False
        evaluation.forget(answers)
        yield work, extent

    def _answers(self, goal: Goal, prepared: tuple[Guarded, _Work, Predicate]) -> Iterator[Answer]:
        given = 0
        for work, (true, possible, _) in self._stages(goal, prepared):
            term_of = work.compiler.dictionary.terms.__getitem__
            for row in true.rows(given):
                yield Answer(tuple(map(term_of, row)))
            given = true.visible
            if possible.visible > given:
                undefined = (row for row in possible.rows() if not true.holds(row))
                yield from (Answer(tuple(map(term_of, row)), True) for row in undefined)
