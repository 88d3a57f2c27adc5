"""Goals with metadata or a guard. Each calls its own copy of the clauses that it selects."""

from collections import defaultdict
from pathlib import PurePath
from typing import Any

from interchange.formats.prova.dynamic import changed_predicates
from interchange.formats.prova.logic import defined_signature, goals_of
from interchange.formats.prova.nodes import Qualified
from interchange.formats.prova.reader import LABEL
from interchange.formats.prova.script import clause, extended, nodes_of, primitive, restate_goals
from interchange.model.document import Assertion, Document, FactTable
from interchange.model.formulas import Atom, Equal, Formula, head_and_body
from interchange.model.program import Signature
from interchange.model.terms import ListTerm, Symbol, Term, Var
from interchange.model.traversal import substitute, variables
from interchange.passes.context import Context

_SOURCE = Symbol("src")


def with_clauses_selected(document: Document, context: Context) -> Document:
    if not any(isinstance(node, Qualified) for node in nodes_of(document)):
        return document
    selector = _Selector(document, context)
    document = restate_goals(document, lambda goal, _: (selector.goal(goal),))
    return extended(document, selector.copies)


class _Selector:
    def __init__(self, document: Document, context: Context) -> None:
        self._names = context.names
        self._changed = changed_predicates(document)
        self._clauses: dict[Signature | None, list[Assertion]] = defaultdict(list)
        for each in document.leaves():
            if isinstance(each, Assertion | FactTable):
                found = each.assertions() if isinstance(each, FactTable) else (each,)
                self._clauses[defined_signature(each)] += found
        self._predicates: dict[Qualified, Term] = {}
        self.copies: list[Assertion] = []

    def goal(self, goal: Formula) -> Formula:
        """One that cannot be restated stays as it is, and is an error when it is needed."""
        if not isinstance(goal, Qualified) or not isinstance(goal.goal, Atom):
            return goal
        atom, clauses = goal.goal, self._clauses[goal.goal.signature]
        # Prova ignores a guard when the clause is a fact.
        if not goal.metadata and not any(map(goals_of, clauses)):
            return atom
        if not atom.positional or atom.signature in self._changed:
            return goal
        shared = variables((goal.metadata, goal.guard))
        if goal not in self._predicates:
            self._predicates[goal] = self._names.auxiliary("selected", atom.predicate)
            copies = [self._copy(each, goal, shared) for each in clauses]
            self.copies += filter(None, copies)
        return Atom(self._predicates[goal], (*atom.args, *shared.values()))

    def _copy(self, source: Assertion, goal: Qualified, shared: dict[str, Var]) -> Assertion | None:
        apart = {name: self._names.variable(each.type) for name, each in shared.items()}
        tests: list[Formula] = []
        for key, wanted in substitute(goal.metadata, apart):
            if (carried := _metadata(source, key)) is None:
                return None
            if key == _SOURCE:
                wanted = tuple(map(_file_name, wanted))
            if len(wanted) == len(carried) == 1:
                tests.append(Equal(wanted[0], carried[0]))
            elif wanted:
                tests.append(primitive("carries", ListTerm(wanted), ListTerm(carried)))
        head, body = head_and_body(source.formula)
        assert isinstance(head, Atom)
        guard = substitute(tuple(map(self.goal, goal.guard)), apart) if body else ()
        head = Atom(self._predicates[goal], (*head.args, *apart.values()))
        return clause(head, (*tests, *guard, *map(self.goal, body)), source.position)


def _metadata(source: Assertion, key: Term) -> tuple[Any, ...] | None:
    if key == LABEL and source.name is not None:
        return (source.name,)
    written = next((each.values for each in source.annotations if each.key == key), None)
    if written is None and key == _SOURCE and source.position:
        return (_file_name(Symbol(source.position.file)),)
    return written


def _file_name(term: Term) -> Term:
    return Symbol(PurePath(term.name).name) if isinstance(term, Symbol) else term
