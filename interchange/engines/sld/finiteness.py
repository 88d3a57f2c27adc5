"""Recognises rules that derive no terms beyond those written in the program.

Their calls can still grow, as in `p(X) :- p(f(X))`. But a call with an argument larger than every
written term has no answer, so cutting it off makes the recursion end.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from interchange.builtins.table import lookup
from interchange.engines.sld.conversion import load, needs_record
from interchange.engines.sld.variants import flatten
from interchange.model.formulas import Atom, BuiltinAtom, Count, Equal, Formula, Naf
from interchange.model.program import Clause
from interchange.model.terms import Compound, ListTerm, Term
from interchange.model.traversal import is_ground, variables, walk

if TYPE_CHECKING:
    from interchange.engines.sld.procedures import Procedure


def patterns(root: object) -> list[Compound | ListTerm]:
    """The function terms and lists that have variables in them."""
    return [each for each in _structures(root) if not is_ground(each)]


def largest_term(root: Procedure) -> int | None:
    """The most nodes that an argument of an answer can have, if that is evident."""
    reached, pending = {root}, [root]
    written: set[Term] = set()
    while pending:
        procedure = pending.pop()
        if not all(map(_only_selects, procedure.clauses())):
            return None
        written.update(filter(is_ground, _structures((*procedure.clauses(), *procedure.tables()))))
        new = set(procedure.callees()) - reached
        reached |= new
        pending += new
    sorts = root.database.machine.sorts
    return max((len(flatten([load(term, sorts, {})])[0]) for term in written), default=1)


def _structures(root: object) -> Iterable[Compound | ListTerm]:
    return (node for node in walk(root) if isinstance(node, Compound | ListTerm))


def _only_selects(clause: Clause) -> bool:
    """Whether each argument of the head is written out, or is a part of some atom's answer."""
    atoms = tuple(each for each in clause.body if isinstance(each, Atom))
    return (
        not clause.ordered
        and not patterns(clause.head)
        and not any(map(needs_record, patterns(clause)))
        and variables(clause.head).keys() <= variables(atoms).keys()
        and all(map(_is_runnable, clause.body))
    )


def _is_runnable(literal: Formula) -> bool:
    """Cutting a call off must not hide an error that it would have met."""
    if isinstance(literal, Naf):
        return _is_runnable(literal.formula)
    if isinstance(literal, BuiltinAtom):
        return lookup(literal.name) is not None
    return isinstance(literal, Atom | Equal | Count)
