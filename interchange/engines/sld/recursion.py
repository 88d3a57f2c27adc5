"""Groups predicates by mutual recursion, and decides which groups need tables."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum, auto
from typing import TYPE_CHECKING

from interchange.builtins.table import lookup
from interchange.engines.sld.finiteness import largest_term, patterns
from interchange.engines.sld.machine import GOAL
from interchange.engines.sld.measures import Measures, RecursiveCall, fans_out
from interchange.engines.sld.ordering import body_order
from interchange.model.formulas import Atom, BuiltinAtom, Count, Cut, Formula, Naf
from interchange.model.graphs import new_components
from interchange.model.immutable import stateful
from interchange.model.program import Clause, Unrunnable
from interchange.model.terms import Compound, ListTerm
from interchange.model.traversal import is_ground, walk

if TYPE_CHECKING:
    from interchange.engines.sld.procedures import Procedure


class Strategy(Enum):
    PLAIN = auto()
    WATCHED = auto()  # plain in a script until a call repeats its ancestor, and tabled elsewhere
    TABLED = auto()


@stateful()
class Component:
    """The flags cover all that the component can call."""

    strategy: Strategy = Strategy.PLAIN
    # A plain recursion is tabled after all for a call that leaves all these arguments free.
    measures: Sequence[int] = ()
    largest_term: int | None = None  # a call with a larger argument has no answer
    has_effects: bool = False
    has_cut: bool = False
    uses_tables: bool = False
    invents_terms: bool = False
    growing_clause: Clause | None = None  # a recursive rule that can give endless answers


def analyse(root: Procedure) -> None:
    """Give a component to `root` and to each procedure below it that has none."""
    for members in new_components(root, type(root).callees, lambda it: it.component is not None):
        _describe(members)


def called(literal: Formula) -> Formula:
    """The literal, or what it negates or counts."""
    if isinstance(literal, Naf):
        return literal.formula
    return literal.atom if isinstance(literal, Count) else literal


def _describe(members: list[Procedure]) -> None:
    component, database = Component(), members[0].database
    clauses = [clause for member in members for clause in member.clauses()]
    literals = [called(literal) for clause in clauses for literal in clause.body]
    for member in members:
        member.component, member.recursive_clause = component, None
    below = {callee.analysed(): None for member in members for callee in member.callees()}
    cuts = any(isinstance(literal, Cut) for literal in literals)
    component.has_cut = cuts or any(each.has_cut for each in below)
    component.has_effects = any(each.has_effects for each in below) or any(
        isinstance(literal, BuiltinAtom) and database.has_effects(literal.name)
        for literal in literals
    )
    component.invents_terms = any(each.invents_terms for each in below) or any(
        map(_may_invent, (node for clause in clauses if clause.body for node in walk(clause)))
    )
    if component in below:
        calls = _recursive_calls(members, clauses)
        if not cuts and not component.has_effects:
            if patterns(tuple(literals)):
                component.largest_term = largest_term(members[0])
            _choose_strategy(component, members, calls)
    component.uses_tables = (
        component.strategy is not Strategy.PLAIN
        or bool(component.measures)
        or any(member.declared_tabled for member in members)
        or any(each.uses_tables for each in below)
    )
    recursive = [member.recursive_clause for member in members if component.invents_terms]
    suspects = [*recursive, *(each.growing_clause for each in below)]
    component.growing_clause = next(filter(None, suspects), None)
    for member in members:
        is_goal = member.signature[0] == GOAL
        member.worth_completing = not (component.invents_terms or component.has_effects or is_goal)
        suspects = [member.recursive_clause, component.growing_clause, *member.clauses()]
        member.recursive_clause = next(filter(None, suspects), None)


def _may_invent(node: object) -> bool:
    if isinstance(node, BuiltinAtom):
        builtin = lookup(node.name)
        return builtin is None or builtin.test is None
    if isinstance(node, Compound | ListTerm):
        return not is_ground(node)
    return isinstance(node, Unrunnable)


def _recursive_calls(members: list[Procedure], clauses: list[Clause]) -> list[RecursiveCall] | None:
    """None if the recursion passes through a negation or a count."""
    by_signature = {member.signature: member for member in members}
    calls, is_positive = [], True
    for clause in clauses:
        body = body_order(clause)
        for index, literal in enumerate(body):
            atom = called(literal)
            if isinstance(atom, Atom) and atom.signature in by_signature:
                calls.append(RecursiveCall(clause, atom, body[:index]))
                is_positive &= atom is literal
                caller = by_signature[clause.head.signature]
                if caller.recursive_clause is None or any(map(_may_invent, walk(clause))):
                    caller.recursive_clause = clause
    return calls if is_positive else None


def _choose_strategy(
    component: Component, members: list[Procedure], calls: list[RecursiveCall] | None
) -> None:
    if calls is None or component.largest_term:
        component.strategy = Strategy.TABLED
        return
    measures = Measures(members[0].database)
    positions = range(min(member.signature[1] for member in members))
    found = [position for position in positions if measures.structural(calls, position)]
    if not fans_out(calls):
        found += [position for position in positions if measures.counting(calls, position)]
    is_ordered = all(call.clause.ordered for call in calls)
    if not found:
        component.strategy = Strategy.WATCHED if is_ordered else Strategy.TABLED
    elif not is_ordered:
        component.measures = found
