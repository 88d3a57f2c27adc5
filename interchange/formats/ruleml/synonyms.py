"""The meaning of a constant that has both an IRI and a text.

A goal matches on what it gives: the IRI, the text, or both.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import product
from typing import Any

from interchange.model.document import Assertion, Document, FactTable, Query, Statement
from interchange.model.formulas import (
    And,
    Annotated,
    Atom,
    Equal,
    Exists,
    Forall,
    Formula,
    Implies,
    Naf,
    Neg,
    Or,
    disjoin,
)
from interchange.model.terms import Iri, Symbol, Term
from interchange.model.traversal import rewrite, walk
from interchange.passes.conclusions import heads
from interchange.passes.context import Context


def resolve_synonyms(document: Document, context: Context) -> Document:
    names = _Names(document, context)

    def resolved(statement: Statement) -> list[Statement]:
        if isinstance(statement, Query):
            statement = replace(statement, formula=_in_goal(statement.formula, names.matches))
        elif isinstance(statement, Assertion):
            statement = replace(statement, formula=_in_clause(statement.formula, names.matches))
        return [rewrite(rewrite(statement, names.with_relation), _without_label)]

    return document.flat_map(resolved)


def _labelled(term: object) -> bool:
    return isinstance(term, Iri) and term.label is not None


def _without_label(node: Any) -> Any:
    return node._replace(label=None) if _labelled(node) else node


class _Names:
    """Relations with one IRI and different texts stay apart. Individuals with one IRI are one."""

    def __init__(self, document: Document, context: Context) -> None:
        self._context = context
        # What is asserted under each IRI and under each text.
        self._relations: dict[Term, dict[Term, None]] = defaultdict(dict)
        self._individuals: dict[Term, dict[Term, None]] = defaultdict(dict)
        self._asserted: set[Term] = set()
        for head in heads(document.statements):
            relation = head.predicate if isinstance(head, Atom | FactTable) else None
            if isinstance(relation, Iri | Symbol):
                self._relations[_without_label(relation)][relation] = None
            if isinstance(relation, Iri) and relation.label:
                self._relations[Symbol(relation.label)][relation] = None
            self._asserted.update(
                term for term in walk(_arguments(head)) if isinstance(term, Symbol)
            )
        for atom in walk(document.statements, stop_at=(Atom, Equal)):
            if isinstance(atom, Atom | Equal | FactTable):
                for term in filter(_labelled, walk(_arguments(atom))):
                    self._individuals[Symbol(term.label, term.type)][_without_label(term)] = None

    def with_relation(self, node: Any) -> Any:
        """A relation keeps its IRI, unless that is also asserted with another text or with none."""
        if isinstance(node, Atom | FactTable) and _labelled(relation := node.predicate):
            assert isinstance(relation, Iri)
            if self._relations.get(_without_label(relation), {}).keys() - {relation}:
                apart = self._context.names.auxiliary(relation, str(relation.label), key=relation)
                return replace(node, predicate=apart)
        return node

    def matches(self, goal: Atom | Equal) -> Iterable[Formula]:
        """The goal with each choice of what its names may stand for."""
        relations: Iterable[Term | None] = [None]
        if isinstance(goal, Atom):
            relations = self._relations.get(goal.predicate) or [goal.predicate]
        texts = [
            term
            for term in dict.fromkeys(
                each for each in walk(_arguments(goal)) if type(each) is Symbol
            )
            if term in self._individuals
        ]
        choices = (
            [*([text] if text in self._asserted else []), *self._individuals[text]]
            for text in texts
        )
        for relation, *individuals in product(relations, *choices):
            match = (
                _substituted(goal, dict(zip(texts, individuals, strict=True))) if texts else goal
            )
            if isinstance(match, Atom) and relation is not None:
                match = replace(match, predicate=relation)
            yield match


def _substituted(goal: Any, chosen: dict[Symbol, Any]) -> Any:
    return rewrite(goal, lambda node: chosen.get(node, node) if type(node) is Symbol else node)


def _arguments(formula: object) -> object:
    if isinstance(formula, Atom):
        return formula.args, formula.rest, formula.slots, formula.slot_rest, formula.oid
    return formula.distinct_terms if isinstance(formula, FactTable) else formula


Matches = Callable[[Atom | Equal], Iterable[Formula]]


def _in_clause(formula: Formula, matches: Matches) -> Formula:
    match formula:
        case Implies(condition, conclusion):
            changed = _in_goal(condition, matches), _in_clause(conclusion, matches)
            return replace(formula, condition=changed[0], conclusion=changed[1])
        case Forall() | Exists() | Annotated():
            return replace(formula, formula=_in_clause(formula.formula, matches))
        case And(parts):
            return And(tuple(_in_clause(part, matches) for part in parts))
    return formula


def _in_goal(formula: Formula, matches: Matches) -> Formula:
    match formula:
        case Atom() | Equal():
            return disjoin(matches(formula))
        case Neg(Atom() as atom) | Neg(Annotated(Atom() as atom)):
            return disjoin(map(Neg, matches(atom)))
        case Naf() | Forall() | Exists() | Annotated():
            return replace(formula, formula=_in_goal(formula.formula, matches))
        case And(parts) | Or(parts):
            return type(formula)(tuple(_in_goal(part, matches) for part in parts))
        case Implies(condition, conclusion):
            return Implies(_in_goal(condition, matches), _in_goal(conclusion, matches))
    return formula
