"""A document as predicates and their clauses, with each query as one more predicate."""

from collections.abc import Iterator
from functools import cached_property

from interchange.builtins.table import lookup
from interchange.engines.datalog.components import Component, Components
from interchange.engines.datalog.rules import Predicate, Read, Rule, Sense
from interchange.model import meta
from interchange.model.diagnostics import NotExpressible
from interchange.model.document import Assertion, Document, FactTable, Query, Statement
from interchange.model.formulas import (
    FALSE,
    Atom,
    BuiltinAtom,
    Count,
    Equal,
    Formula,
    Naf,
    conjuncts,
    rule,
)
from interchange.model.program import Clause, Signature, definitions_of
from interchange.model.terms import Compound, ListTerm, described
from interchange.model.traversal import answer_variables, is_ground, variables, walk
from interchange.ontology.type_system import TypeSystem
from interchange.passes.context import FreshNames
from interchange.passes.flat_rules import concluded, parts_of
from interchange.passes.groundness import Groundness, Mode, called_atom
from interchange.passes.local_variables import hide_local_variables
from interchange.passes.to_program import to_program

_INCONSISTENT = Atom(meta.INCONSISTENT)


class OutsideProgram:
    """`target` names the engine in messages."""

    def __init__(self, document: Document, target: str) -> None:
        self.target = target
        self.nodes = list(walk(document.statements))
        self.names = FreshNames(self.nodes)
        self.answers: list[Atom] = []
        document = document.flat_map(self._as_rules)
        self.program, _ = to_program(document, TypeSystem())
        found = definitions_of(self.program.rules)
        heads = (each if isinstance(each, Atom) else _INCONSISTENT for each in concluded(document))
        self.definitions = {head.signature: found[head.signature] for head in heads}
        for clause in list(self.clauses()):
            self._check_builtins(clause)
            for atom in filter(None, map(called_atom, clause.body)):
                self.definitions.setdefault(atom.signature, [])
        self.groundness = Groundness(self.definitions)
        self._check_counts()

    def _as_rules(self, statement: Statement) -> Iterator[Statement]:
        if isinstance(statement, Query) and not statement.silent:
            shown = answer_variables(statement.formula, statement.ordered)
            self.answers.append(Atom(self.names.auxiliary("answer"), shown))
            body = (_INCONSISTENT,) if statement.formula == FALSE else conjuncts(statement.formula)
            formula = rule(self.answers[-1], body)
            statement = Assertion(formula, statement.ordered, position=statement.position)
        if isinstance(statement, Assertion):
            head = parts_of(statement)[0]
            if head != FALSE and not isinstance(head, Atom):
                raise self.refusal("a conclusion that is no atom", statement)
            yield from hide_local_variables(statement, self.names)
        elif isinstance(statement, FactTable):
            yield statement
        elif not isinstance(statement, Query):
            what = described(statement, "this statement")
            raise self.refusal(what, statement)

    def refusal(self, what: str, where: Statement | Clause) -> NotExpressible:
        return NotExpressible.by(self.target, what, where.position)

    def clauses(self) -> Iterator[Clause]:
        for rules in self.definitions.values():
            yield from (each for each in rules if isinstance(each, Clause))

    def ordered_body(self, clause: Clause, mode: Mode) -> tuple[Formula, ...]:
        """The conditions in an order that runs when the arguments in `mode` are given."""
        if not clause.body:
            return ()
        schedule = self.groundness.schedule(clause, mode)
        if schedule.stuck:
            culprit, name = self.groundness.culprit(clause, mode)
            what = f"a rule in which a built-in or a negation meets {name} while it is unbound"
            raise self.refusal(what, culprit)
        return schedule.body

    def component(self, signature: Signature) -> Component:
        return self._components[self._graph[signature]]

    def components_from_below(self) -> list[Component]:
        """Each comes after all that it calls."""
        for signature in self.definitions:
            self.component(signature)
        return list(dict.fromkeys(self._components.values()))

    @cached_property
    def _components(self) -> Components:
        return Components()

    @cached_property
    def _graph(self) -> dict[Signature, Predicate]:
        """Who calls whom, in the form that the Datalog engine finds recursions in."""
        graph = {signature: Predicate("", 0) for signature in self.definitions}
        for clause in self.clauses():
            reads = tuple(
                Read(graph[atom.signature], (), Sense.ABSENT if type(it) is Naf else Sense.PRESENT)
                for it in clause.body
                if (atom := called_atom(it))
            )
            if reads:
                caller = graph[clause.head.signature]
                caller.rules.append(Rule(caller, (), reads))
        return graph

    def _check_counts(self) -> None:
        for clause in self.clauses():
            for count in (each for each in clause.body if isinstance(each, Count)):
                if self.component(count.atom.signature) is self.component(clause.head.signature):
                    raise self.refusal("a count of facts that depend on that count", clause)

    def _check_builtins(self, clause: Clause) -> None:
        for call in (node for node in walk(clause.body) if isinstance(node, BuiltinAtom)):
            entry, arity = lookup(call.name), len(call.args)
            if not entry or not entry.takes(arity):
                raise self.refusal(f"the built-in {call.name} with {arity} arguments", clause)


def makes_terms(clause: Clause) -> bool:
    """Whether the conclusion may hold a term that no atom of the condition holds."""
    built = (it for it in walk(clause.head) if isinstance(it, Compound | ListTerm))
    if not all(map(is_ground, built)):
        return True
    matched = variables(tuple(each for each in clause.body if isinstance(each, Atom)))
    computing = tuple(each for each in clause.body if isinstance(each, BuiltinAtom | Equal))
    return bool(variables(computing).keys() & variables(clause.head).keys() - matched.keys())
