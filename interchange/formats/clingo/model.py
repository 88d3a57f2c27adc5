"""Making sure that clingo finds exactly one model, and that it is ours.

A safe, stratified program that makes no new terms has one by its form. Any other is run on the
Datalog engine: if its well-founded model is finite and leaves nothing undefined, that is the only
stable model.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from interchange.engines.datalog import DatalogEngine
from interchange.engines.protocol import Answer
from interchange.formats.outside.program import OutsideProgram, makes_terms
from interchange.model.diagnostics import EngineUnsupported, InvalidInput, LimitReached
from interchange.model.formulas import Atom, Equal, Formula
from interchange.model.limits import active_limits, check_time, within
from interchange.model.program import Clause, Goal
from interchange.model.terms import Var
from interchange.model.traversal import variables
from interchange.ontology.type_system import TypeSystem

# An infinite model shows only by passing a limit, so these are lower than a query's.
_MOST_FACTS = 3_000_000
_MOST_ROUNDS = 10_000


class Model:
    def __init__(self, program: OutsideProgram) -> None:
        self._program = program

    @cached_property
    def _engine(self) -> DatalogEngine:
        return DatalogEngine(self._program.program, TypeSystem(), len)

    def solutions(self, wanted: Iterable[Var], body: Iterable[Formula], at: Clause) -> list[Answer]:
        limits = active_limits()
        facts, rounds = min(limits.facts, _MOST_FACTS), min(limits.rounds, _MOST_ROUNDS)
        try:
            with within(replace(limits, facts=facts, rounds=rounds)):
                return list(self._engine.solve(Goal(tuple(wanted), tuple(body))))
        except LimitReached:
            check_time()
            what = "a rule whose conclusions may never end, as it lists all of them"
            raise self._program.refusal(what, at) from None
        except (EngineUnsupported, InvalidInput) as failure:
            what = f"a rule that does not run bottom-up: {failure.diagnostics[0].message}"
            raise self._program.refusal(what, at) from None

    def check_safety(self, clause: Clause) -> tuple[Formula, ...]:
        """The conditions in an order that binds every variable, which clingo demands."""
        free = (False,) * len(clause.head.args)
        body = self._program.ordered_body(clause, free)
        ground = self._program.groundness.schedule(clause, free).ground
        equations = tuple(each for each in body if isinstance(each, Equal))
        for name, variable in variables((clause.head, equations)).items():
            if name not in ground:
                what = "a variable" if variable.anonymous else name
                raise self._program.refusal(f"a rule or fact that leaves {what} unbound", clause)
        return body

    def check_uniqueness(self, clauses: Iterable[Clause]) -> None:
        checked = set()
        for clause in clauses:
            signature = clause.head.signature
            component = self._program.component(signature)
            grows = component.recursive and makes_terms(clause)
            if grows and component.three_valued:
                what = "a recursion that makes new terms and depends on a cycle through negation"
                raise self._program.refusal(what, clause)
            if (grows or component.unstratified) and signature not in checked:
                checked.add(signature)
                args = tuple(Var(str(place)) for place in range(signature[1]))
                answers = self.solutions(args, [Atom(signature[0], args)], clause)
                if any(each.undefined for each in answers):
                    what = "a conclusion that is undefined, which gives no stable model or several"
                    raise self._program.refusal(what, clause)
