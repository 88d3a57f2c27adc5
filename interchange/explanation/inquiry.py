"""Asking an engine about single clauses, and wording what it finds as the author would."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

from interchange.execution import Machine, Task
from interchange.formats.swrl.expression_spelling import ReportedExpressions
from interchange.formats.swrl.spelling import unnamed_class
from interchange.model import meta
from interchange.model.constructs import Construct
from interchange.model.document import Assertion, FactTable, Theory
from interchange.model.formulas import Atom, Count, Equal, Formula, Naf, conjoin, disjoin, rule
from interchange.model.meta import as_molecule
from interchange.model.namespaces import AUXILIARY, META
from interchange.model.program import Clause, Goal, definitions_of
from interchange.model.terms import Blank, Iri, Term, Var, anonymous_variable
from interchange.model.traversal import free_variables, rewrite, substitute, variables, walk
from interchange.ontology.atoms import atom_of, triple_of
from interchange.ontology.vocabulary import FIRST, REST, SUBCLASS, Triple, is_reserved

Bindings = dict[str, Term]

# The other meta-level predicates are helpers of the axioms.
_READABLE = (meta.MEMBER, meta.SUBCLASS, meta.VALUE, meta.OF_TYPE, meta.IMPLIES_TYPE, meta.SAME)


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
        if clause.position is None or clause.name == meta.SAME:
            return False
        return not clause.position.file.startswith("axioms/")

    def is_scaffolding(self, atom: Atom) -> bool:
        """Whether a pass made this predicate up, so that the author would not know it."""
        name = atom.predicate.value if isinstance(atom.predicate, Iri) else ""
        if name.startswith(META) and atom.predicate not in _READABLE:
            return not any(map(self.is_users, self.definitions[atom.signature]))
        return name.startswith(AUXILIARY) and atom.signature not in self._readings

    def is_equation(self, atom: Atom) -> bool:
        return isinstance(self._restored(atom), Equal)

    def is_structure(self, atom: Atom) -> bool:
        """Whether it only builds a list or a class expression, which the other steps spell out."""
        if atom.signature != (meta.VALUE, 3) or type(atom.args[0]) is not Blank:
            return False
        subject, key, _ = atom.args
        return key in (FIRST, REST) or (key != SUBCLASS and bool(self._expressions.text(subject)))

    def text(self, node: Formula | Term) -> str:
        return self._spelled(rewrite(node, self._restored))

    def rule_text(self, clause: Clause) -> str:
        if clause.name == meta.SAME:
            return "the meaning of equality"
        written = self._written.get(clause.position) if clause.position else None
        text = self._spelled(written) if written else "..."
        return self.text(rule(clause.head, clause.body)) if text == "..." else text

    def _spelled(self, node: Formula | Term) -> str:
        """On one line, with each unnamed class as its expression."""
        blanks = (each for each in walk(node) if type(each) is Blank)
        classes = {each: text for each in blanks if (text := self._expressions.text(each))}

        def as_class(part: Any) -> Any:
            found = unnamed_class(part) if isinstance(part, Formula) else None
            return Atom(found[1], found[:1]) if found and found[1] in classes else part

        text = " ".join(self._spell(rewrite(node, as_class) if classes else node).split())
        if not classes:
            return text
        by_label = {self._spell(blank): expression for blank, expression in classes.items()}
        labels = "|".join(map(re.escape, by_label))
        return re.sub(rf"(?:{labels})(?!\w)", lambda label: by_label[label[0]], text)

    @cached_property
    def _expressions(self) -> ReportedExpressions:
        facts = (each for each in self._machine.program.rules if not getattr(each, "body", ()))
        triples = (it for each in facts for it in _triples(each) if type(it[0]) is Blank)
        return ReportedExpressions(dict.fromkeys(triples), self._spell)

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
        if node.signature == (meta.SAME, 2):
            return Equal(node.args[0], node.args[1])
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


def _triples(fact: Clause | FactTable) -> Iterator[Triple]:
    """Those in RDF's and OWL's own vocabulary."""
    name, arity = fact.signature
    rows = fact.rows() if isinstance(fact, FactTable) else [fact.head.args]
    if (name, arity) == (meta.VALUE, 3):
        yield from ((subject, key, value) for subject, key, value in rows if is_reserved(key))
    elif arity in (1, 2) and is_reserved(name):
        yield from (triple_of(name, row) for row in rows)


def _bound_by(head: Atom, goal: Atom | None) -> tuple[Term, ...]:
    """The arguments of the head that get a value from the goal."""
    if goal is None:
        return ()
    return tuple(
        it for it, given in zip(head.args, goal.args, strict=True) if not free_variables(given)
    )


def _apart(node: Any) -> Any:
    return anonymous_variable(f"given {node.name}", node.type) if type(node) is Var else node
