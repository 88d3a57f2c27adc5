"""Restating the built-ins that a target lacks through ones that it has."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

from interchange.builtins.table import lookup
from interchange.model.constructs import Construct
from interchange.model.document import Assertion, Document, FactTable, Query, Statement
from interchange.model.formulas import (
    FALSE,
    MOLECULES,
    TRUE,
    And,
    Atom,
    BuiltinAtom,
    Count,
    Equal,
    Exists,
    Forall,
    Formula,
    Implies,
    Naf,
    Or,
    conjoin,
    disjoin,
    head_and_body,
    rule,
)
from interchange.model.graphs import closure
from interchange.model.terms import Call, Literal, Var
from interchange.model.traversal import is_ground, rewrite, variables, walk
from interchange.passes.conclusions import heads
from interchange.passes.context import Context
from interchange.passes.equivalences import WAYS, Site
from interchange.passes.value_kinds import Kind, value_kinds

F = TypeVar("F", bound=Formula)

_RELATIONS = (Atom, *MOLECULES)
_ATOMIC = (*_RELATIONS, BuiltinAtom, Equal)


def builtin_equivalents(
    document: Document, context: Context, has_builtin: Callable[[str], bool]
) -> Document:
    """What has no exact equivalent stays. Conditions may gain `Or`, `Exists` and `Naf`."""
    restater = _Restater(document, context, has_builtin)
    return document.flat_map(lambda statement: [restater.statement(statement)])


class _Restater:
    def __init__(
        self, document: Document, context: Context, has_builtin: Callable[[str], bool]
    ) -> None:
        self._document, self._context, self._has_builtin = document, context, has_builtin
        self._statement: Statement | None = None
        self._introduced: set[str] = set()

    @cached_property
    def _kinds(self) -> frozenset[Kind]:
        return value_kinds(self._document, self._context.types)

    def _lacks(self, node: object) -> bool:
        return isinstance(node, BuiltinAtom | Call) and not self._has_builtin(node.name)

    def statement(self, statement: Statement) -> Statement:
        if isinstance(statement, FactTable) or not any(map(self._lacks, walk(statement))):
            return statement
        self._statement = statement
        if isinstance(statement, Assertion):
            statement = replace(statement, formula=self._with_plain_head(statement.formula))
            self._statement = statement
        # Only a condition can become a larger formula.
        counted = (node.atom for node in walk(statement) if isinstance(node, Count))
        fixed = set(map(id, (*heads(statement), *counted)))
        conditions = _ATOMIC if isinstance(statement, Assertion | Query) else (BuiltinAtom, Equal)

        def restate(node: Any) -> Any:
            if isinstance(node, conditions) and id(node) not in fixed:
                return self._literal(node, frozenset()) or node
            return node

        return rewrite(statement, restate)

    def _with_plain_head(self, formula: Formula) -> Formula:
        """Moves the calls that the target lacks from the conclusion to the condition."""
        if isinstance(formula, Forall):
            inner = self._with_plain_head(formula.formula)
            added = variables(inner).keys() - variables(formula).keys()
            return Forall((*formula.variables, *map(Var, sorted(added))), inner)
        head, body = head_and_body(formula)
        if not isinstance(head, (*_ATOMIC, And)):
            return formula
        head, calls = self._unnested(head, self._lacks)
        return rule(head, [*body, *calls]) if calls else formula

    def _unnested(self, formula: F, moves: Callable[[Call], bool]) -> tuple[F, list[BuiltinAtom]]:
        calls: list[BuiltinAtom] = []

        def name_result(node: Any) -> Any:
            if not isinstance(node, Call) or not moves(node):
                return node
            calls.append(BuiltinAtom(node.name, (self._fresh(), *node.args)))
            return calls[-1].args[0]

        return rewrite(formula, name_result), calls

    def _fresh(self) -> Var:
        variable = self._context.names.variable()
        self._introduced.add(variable.name)
        return variable

    def _literal(self, literal: Formula, tried: frozenset[str]) -> Formula | None:
        """None if the target cannot say it without the built-ins that are being `tried`."""
        literal, calls = self._unnested(literal, lambda call: bool(tried) or self._lacks(call))
        parts = [
            self._builtin(each, tried) if isinstance(each, BuiltinAtom) else each
            for each in (*calls, literal)
        ]
        if None in parts:
            return None
        formula = conjoin(filter(None, parts))
        results = variables(tuple(call.args[0] for call in calls))
        return Exists(tuple(results.values()), formula) if calls else formula

    def _builtin(self, atom: BuiltinAtom, tried: frozenset[str]) -> Formula | None:
        entry = lookup(atom.name)
        # Only a guard on a literal is settled here: an equation may make a name stand for data.
        if tried and entry and entry.test and _is_guard_on_literal(atom):
            return TRUE if entry.test(*atom.args) else FALSE
        if self._has_builtin(atom.name):
            return atom
        arity = len(atom.args)
        if not entry or atom.name in tried:
            return None
        if not entry.takes(arity):
            return None
        site = Site(self._kinds, self._bound_apart_from(atom), self._bindable(atom), self._fresh)
        for way in WAYS.get(atom.name, ()):
            proposal = way(site, *atom.args)
            if proposal and (found := self._formula(proposal, tried | {atom.name})):
                own = variables(proposal).keys() - variables(atom).keys()
                return Exists(tuple(map(Var, sorted(own))), found) if own else found
        return None

    def _formula(self, formula: Formula, tried: frozenset[str]) -> Formula | None:
        if isinstance(formula, Naf):
            inner = Construct.NAF in self._context.keeps and self._formula(formula.formula, tried)
            return Naf(inner) if inner else None
        if not isinstance(formula, And | Or):
            return self._literal(formula, tried)
        parts = [self._formula(each, tried) for each in formula.parts]
        join, decisive = (conjoin, FALSE) if isinstance(formula, And) else (disjoin, TRUE)
        if decisive in parts:
            return decisive
        return None if None in parts else join(filter(None, parts))

    def _bindable(self, atom: BuiltinAtom) -> frozenset[str]:
        """The variables that anything but this built-in could give a value."""
        found: set[str] = set()
        for node in walk(self._statement):
            if isinstance(node, (*_RELATIONS, Equal)):
                found.update(variables(node))
            elif isinstance(node, BuiltinAtom) and node != atom:
                found.update(variables(node.args[:1]) if _gives_result(node) else ())
        return frozenset(found)

    def _bound_apart_from(self, atom: BuiltinAtom) -> frozenset[str]:
        """The variables that relations bind, and the results computed from those."""
        formula = getattr(self._statement, "formula", TRUE)
        while isinstance(formula, Forall):
            formula = formula.formula
        condition = formula.condition if isinstance(formula, Implies) else formula
        nodes = list(walk(condition, stop_at=(Naf, Or)))
        bound = {*variables(tuple(it for it in nodes if isinstance(it, _RELATIONS)))}
        bound |= self._introduced
        steps = [
            (variables(each.args[1:]).keys(), variables(each.args[0]).keys())
            for each in nodes
            if isinstance(each, BuiltinAtom) and each != atom and _gives_result(each)
        ]
        return frozenset(closure(bound, steps))


def _is_guard_on_literal(atom: BuiltinAtom) -> bool:
    is_guard = atom.name == "has_datatype" or atom.name.startswith("is_")
    return is_guard and isinstance(atom.args[0], Literal) and is_ground(atom)


def _gives_result(atom: BuiltinAtom) -> bool:
    entry = lookup(atom.name)
    return bool(atom.args and entry and not entry.test)
