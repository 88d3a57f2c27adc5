"""Runs goals, and turns solutions into answers."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product

from interchange.engines.protocol import Answer
from interchange.engines.sld.conversion import export
from interchange.engines.sld.database import Database
from interchange.engines.sld.machine import GOAL, Machine, Progress
from interchange.engines.sld.procedures import Procedure
from interchange.engines.sld.sorts import Sorts
from interchange.engines.sld.terms import Ref, fresh
from interchange.engines.sld.variants import Variant, flatten, rebuild
from interchange.model.formulas import Atom, Equal
from interchange.model.limits import active_limits
from interchange.model.program import Clause, Goal, Program
from interchange.model.terms import ListTerm, Term
from interchange.ontology.type_system import TypeSystem


class SldEngine:
    """An `Engine` that works from the goal down, through the clauses in order."""

    def __init__(self, program: Program, types: TypeSystem, write: Callable[[str], object]) -> None:
        self._machine = Machine(Sorts(types, program.typing))
        self._database = Database(self._machine, write)
        self.extend(program)

    def extend(self, program: Program) -> None:
        self._database.load(program)

    def solve(self, goal: Goal) -> Iterator[Answer]:
        for variant, undefined in self._answers(goal):
            names: dict[Ref, Term] = {}
            yield Answer(tuple([export(value, names) for value in rebuild(variant)]), undefined)

    def count(self, goal: Goal) -> int:
        return sum(not undefined for _, undefined in self._answers(goal))

    def _answers(self, goal: Goal) -> Iterator[tuple[Variant, bool]]:
        """The true answers as they are found, then the undefined ones."""
        # A goal is never a fact, whose typed variables would ask the ontology for individuals.
        body = goal.body or (Equal(ListTerm(), ListTerm()),)
        clause = Clause(Atom(GOAL, goal.variables), body, goal.ordered, position=goal.position)
        procedure = Procedure(self._database, clause.head.signature)
        procedure.source.append(clause)
        component = procedure.analysed()
        scripted = goal.repeats or component.has_cut or component.has_effects
        progress = Progress(scripted, component.growing_clause)
        # In a table of its own, the goal's conjuncts take turns, and none can starve the others.
        procedure.declared_tabled = component.uses_tables and not scripted
        given: set[Variant] = set()
        doubtful: dict[Variant, None] = {}
        for variant, undefined in self._solutions(procedure, progress):
            if undefined:
                doubtful[variant] = None
            elif goal.repeats or variant not in given:
                if variant not in given:
                    progress.store_variant(variant, 1, progress.suspect or clause)
                    given.add(variant)
                yield variant, False
                if not goal.variables and not goal.repeats:
                    return
        yield from ((variant, True) for variant in doubtful if variant not in given)

    def _solutions(self, goal: Procedure, progress: Progress) -> Iterator[tuple[Variant, bool]]:
        machine = self._machine
        machine.begin(progress)
        values = [fresh() for _ in range(goal.signature[1])]
        for _ in machine.solutions(goal.entry, active_limits().depth + 1, values):
            (variant, free), undefined = flatten(values), bool(machine.delays)
            state = machine.suspend()
            for each in self._one_type_each(variant, free) if free else (variant,):
                yield each, undefined
            machine.resume(state)

    def _one_type_each(self, variant: Variant, free: Sequence[Ref]) -> Iterator[Variant]:
        """Split an answer whose variables have several greatest lower bounds."""
        sorts = self._machine.sorts
        for types in product(*(each.sort.types if each.sort else (None,) for each in free)):
            yield tuple(
                (Ref, node[1], sorts.of(types[node[1]]))
                if type(node) is tuple and node[0] is Ref
                else node
                for node in variant
            )
