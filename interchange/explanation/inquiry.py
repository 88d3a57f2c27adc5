"""Asking an engine about single clauses, and wording what it finds as the author would."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

from interchange.execution import Machine, Task
from interchange.model import meta
from interchange.model.constructs import Construct
from interchange.model.document import Assertion, FactTable, Theory
from interchange.model.formulas import Atom, Count, Equal, Formula, Naf, conjoin, disjoin, rule
from interchange.model.meta import as_molecule
from interchange.model.namespaces import AUXILIARY
from interchange.model.program import Clause, Goal, definitions_of
from interchange.model.terms import Iri, Term, Var, anonymous_variable
from interchange.model.traversal import free_variables, rewrite, substitute, variables
from interchange.ontology.atoms import atom_of

Bindings = dict[str, Term]


class Inquiry:
    """It has engines of its own, so that it neither prints nor disturbs the search for answers."""

    def __init__(self, task: Task, spell: Callable[[Any], str]) -> None:
        self.base = task.machine.base
        self._machine = Machine(task.machine.program, self.base, write=lambda text: None)
        self._readings = task.machine.readings
        # The Datalog engine cannot leave a variable free, which some of these goals need.
        self._engine = "sld" if task.engine == "sld" else "auto"
        self._spell = spell
        # Of the facts that have no position.
        has_run = Construct.PRODUCTION in self.base.survey.of_document(self.base.document)
        self.origin = "state" if has_run else "ontology"
        self.definitions = defaultdict(list, definitions_of(self._machine.program.rules))

    def solutions(
        self, clause: Clause, goal: Atom | None, body: Sequence[Formula]
    ) -> Iterator[Bindings]:
        """The true instances of `body`, with the clause's head unified with `goal`."""
        matching: tuple[Formula, ...] = ()
        if goal is not None:
            args = rewrite(goal.args, _apart)
            matching = tuple(map(Equal, clause.head.args, args))
        outputs = (each.result if isinstance(each, Count) else each for each in body)
        positive = tuple(each for each in outputs if not isinstance(each, Naf))
        wanted = variables((_bound_by(clause.head, goal), positive))
        question = Goal(tuple(wanted.values()), (*matching, *body), clause.ordered)
        for values, undefined in self._machine.solve(question, self._engine)[1]:
            if not undefined:
                yield dict(zip(wanted, values, strict=True))

    def is_users(self, clause: Clause | FactTable) -> bool:
        return clause.position is not None and not clause.position.file.startswith("axioms/")

    def is_scaffolding(self, atom: Atom) -> bool:
        """Whether a pass made this predicate up, so that the author would not know it."""
        made_up = isinstance(atom.predicate, Iri) and atom.predicate.value.startswith(AUXILIARY)
        return made_up and atom.signature not in self._readings

    def text(self, node: Formula | Term) -> str:
        return " ".join(self._spell(rewrite(node, self._restored)).split())

    def rule_text(self, clause: Clause) -> str:
        written = self._written.get(clause.position) if clause.position else None
        text = " ".join(self._spell(written).split()) if written else "..."
        return self.text(rule(clause.head, clause.body)) if text == "..." else text

    def unfolded(self, literal: Formula) -> Formula:
        """A negation with the conditions that it had before they got a predicate of their own."""
        inner = literal.formula if isinstance(literal, Naf) else None
        if not isinstance(inner, Atom) or not self.is_scaffolding(inner):
            return literal
        choices = []
        for clause in self.definitions[inner.signature]:
            if not isinstance(clause, Clause) or len(variables(clause.head)) < len(inner.args):
                return literal
            values = dict(zip(variables(clause.head), inner.args, strict=True))
            choices.append(conjoin(map(self.unfolded, substitute(clause.body, values))))
        return Naf(disjoin(choices))

    def _restored(self, node: Any) -> Any:
        while isinstance(node, Atom) and node.positional and node.signature in self._readings:
            node, before = self._readings[node.signature](node), node
            if node == before:
                break
        if not isinstance(node, Atom):
            return node
        if Theory.SWRL in self.base.document.theories and node.signature == (meta.VALUE, 3):
            return atom_of(*node.args)
        return as_molecule(node) if self._has_molecules else node

    @cached_property
    def _has_molecules(self) -> bool:
        document = self.base.document
        return bool(document.theories) or Construct.MOLECULE in self.base.survey.of_document(
            document
        )

    @cached_property
    def _written(self) -> dict[object, Formula]:
        """The rules by position, where a position has only one."""
        found: dict[object, list[Formula]] = defaultdict(list)
        for statement in self.base.document.leaves():
            if isinstance(statement, Assertion):
                found[statement.position].append(statement.formula)
        return {place: formulas[0] for place, formulas in found.items() if len(formulas) == 1}


def _bound_by(head: Atom, goal: Atom | None) -> tuple[Term, ...]:
    """The arguments of the head that get a value from the goal."""
    if goal is None:
        return ()
    return tuple(
        it for it, given in zip(head.args, goal.args, strict=True) if not free_variables(given)
    )


def _apart(node: Any) -> Any:
    return anonymous_variable(f"given {node.name}", node.type) if type(node) is Var else node
