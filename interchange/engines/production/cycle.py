"""The cycle of matching, choosing and firing."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from interchange.engines.datalog.structures import build
from interchange.engines.production.actions import Actions, shown
from interchange.engines.production.agenda import Agenda, Rule
from interchange.engines.production.conditions import Absence, Flattener
from interchange.engines.production.memory import Fact, Memory
from interchange.model import meta, namespaces
from interchange.model.diagnostics import EngineUnsupported
from interchange.model.document import FactTable
from interchange.model.formulas import And, Atom, Naf
from interchange.model.limits import active_limits, check_time, exceeded
from interchange.model.productions import AssertFact, Production
from interchange.model.program import Clause, Program
from interchange.model.terms import Blank, Iri, Term, Var
from interchange.model.traversal import (
    free_variables,
    is_ground,
    variables,
    walk,
    without_inner_annotations,
)
from interchange.ontology.type_system import TypeSystem

# What a language takes for granted holds before any of the author's rules looks.
_AXIOM_PRIORITY = sys.maxsize
_AXIOM_NAMESPACES = namespaces.OURS, namespaces.RDF, namespaces.RDFS, namespaces.OWL


def run_productions(program: Program, types: TypeSystem, write: Callable[[str], object]) -> Program:
    """The facts that are left when no rule can fire. Plain rules count as ones that assert."""
    for each in program.rules:
        if (each if isinstance(each, FactTable) else each.head).predicate == meta.SAME:
            message = "an equation as a conclusion cannot run together with production rules"
            hint = "use one name for each object"
            raise EngineUnsupported.because(message, each.position, hint)
    run = _Run(types, program.typing, write)
    clauses = []
    for each in program.rules:
        if isinstance(each, FactTable):
            run.load(each.predicate, each.rows())
        elif not each.body and is_ground(each.head):
            run.load(each.head.predicate, [each.head.args])
        else:
            clauses.append(each)
    for_goals = _only_for_goals(clauses, program.productions)
    plain = (_as_production(each) for each in clauses if each.head.predicate not in for_goals)
    for production in (*program.productions, *plain):
        run.register(without_inner_annotations(production))
    run.to_the_end()
    kept = (each for each in clauses if each.head.predicate in for_goals)
    return replace(program, rules=(*run.facts(), *kept), productions=())


def _only_for_goals(clauses: list[Clause], productions: tuple[Production, ...]) -> set[Term]:
    """The predicates that passes made for queries, which must see the final state only."""
    made = {
        each.head.predicate for each in clauses if _is_in(each.head.predicate, namespaces.AUXILIARY)
    }
    made -= _predicates_in(productions)
    while used := made & _predicates_in(
        tuple(each.body for each in clauses if each.head.predicate not in made)
    ):
        made -= used
    return made


def _predicates_in(root: object) -> set[Term]:
    return {node.predicate for node in walk(root) if isinstance(node, Atom)}


def _is_in(term: Term, namespace: str | tuple[str, ...]) -> bool:
    return isinstance(term, Iri) and term.value.startswith(namespace)


def _as_production(clause: Clause) -> Production:
    atoms = [each for each in (clause.head, *clause.body) if isinstance(each, Atom)]
    terms = [term for atom in atoms for term in (atom.predicate, *atom.args)]
    is_axiom = len(atoms) > len(clause.body) and all(
        isinstance(term, Var) or _is_in(term, _AXIOM_NAMESPACES) for term in terms
    )
    if not is_axiom and any(isinstance(each, Naf) for each in clause.body):
        message = "a rule with negation as failure cannot run together with production rules"
        raise EngineUnsupported.because(message, clause.position, "state it as a production rule")
    return Production(
        tuple(variables(clause).values()),
        And(clause.body),
        (AssertFact(clause.head),),
        priority=_AXIOM_PRIORITY if is_axiom else 0,
        name=clause.name,
        position=clause.position,
    )


class _Run:
    def __init__(self, types: TypeSystem, typing: str, write: Callable[[str], object]) -> None:
        self.memory, self.write = Memory(), write
        self._types, self._typing = types, typing
        self._agenda = Agenda(self.memory)
        self._objects = count(1)

    def load(self, predicate: Term, rows: Iterable[Sequence[Term]]) -> None:
        for row in rows:
            self.memory.add(Fact((predicate, len(row)), tuple([build(each, {}) for each in row])))

    def register(self, production: Production) -> None:
        declared = free_variables(production.condition)
        for tests in Flattener(production.position).alternatives(production.condition):
            bound = variables(tuple(test for test in tests if not isinstance(test, Absence)))
            own = tuple(each for name, each in declared.items() if name in bound)
            actions = Actions(production, frozenset(each.name for each in own), self)
            self._agenda.register(Rule(production, tests, own, actions, self._admits))

    def _admits(self, variable: Var, value: Term) -> bool:
        return not variable.type or self._types.admits(variable.type, value, self._typing)

    def to_the_end(self) -> None:
        limits, firings = active_limits(), 0
        while instance := self._agenda.pop():
            rule, values = instance
            production = rule.production
            subject = f"the rule {shown(production.name)}" if production.name else "this rule"
            firings += production.priority != _AXIOM_PRIORITY
            if firings > limits.firings:
                what = f"the production rules did not halt, and {subject} was to fire next"
                raise exceeded("firings", what, production.position)
            check_time(f"while {subject} was firing", production.position)
            rule.actions.run(rule.bindings(values))
            if self.memory.size > limits.facts:
                raise exceeded("facts", f"{subject} asserted too many facts", production.position)

    def add(self, facts: Sequence[Fact]) -> None:
        self._agenda.change(facts, adding=True)

    def remove(self, facts: Sequence[Fact]) -> None:
        self._agenda.change(facts, adding=False)

    def new_object(self) -> Blank:
        return Blank(f"new{next(self._objects)}", scope=namespaces.OURS + "new")

    def facts(self) -> Iterator[Clause | FactTable]:
        for predicate, rows in self.memory.relations():
            columns = tuple(map(list, zip(*rows, strict=True)))
            yield FactTable(predicate, columns) if columns else Clause(Atom(predicate))
