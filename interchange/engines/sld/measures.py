"""Finds the arguments that a recursion only ever shrinks, or only ever grows.

While such an argument is bound, no call can repeat one of its ancestors, so tables are no help.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING, NamedTuple

from interchange.model.formulas import Atom, BuiltinAtom, Equal, Formula
from interchange.model.program import Clause
from interchange.model.terms import Literal, Term, Var
from interchange.model.traversal import substitute, variables, walk

if TYPE_CHECKING:
    from interchange.engines.sld.database import Database
    from interchange.engines.sld.procedures import Procedure

_STEP_SIGNS = {"add": 1, "solve_add": 1, "subtract": -1, "solve_subtract": -1}


class RecursiveCall(NamedTuple):
    clause: Clause
    atom: Atom
    before: Sequence[Formula]  # the literals that run ahead of it


class Measures:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._gaps: dict[tuple[Procedure, int, int], int | None] = {}
        self._assumed: list[Procedure] = []

    def structural(self, calls: Sequence[RecursiveCall], position: int) -> bool:
        """Whether the term at `position` changes size in one direction around every cycle."""
        pairs = [
            (call.clause.head.args[position], call.atom.args[position], call) for call in calls
        ]
        shrinks = [self._excess(old, new, call.before) for old, new, call in pairs]
        grows = [self._excess(new, old, call.before) for old, new, call in pairs]
        return _progresses(calls, shrinks) or _progresses(calls, grows)

    def counting(self, calls: Sequence[RecursiveCall], position: int) -> bool:
        """Whether the number at `position` moves in one direction around every cycle."""
        steps = [_step(call, position) for call in calls]
        ups = [step if step is not None and step >= 0 else None for step in steps]
        downs = [-step if step is not None and step <= 0 else None for step in steps]
        return _progresses(calls, ups) or _progresses(calls, downs)

    def _excess(self, large: Term, small: Term, body: Sequence[Formula]) -> int | None:
        """By how many nodes at least `large` exceeds `small` once `body` holds, if it does."""
        for literal in body:
            if isinstance(literal, Equal):
                for variable, term in (
                    (literal.left, literal.right),
                    (literal.right, literal.left),
                ):
                    if isinstance(variable, Var) and not isinstance(term, Var):
                        large, small = substitute((large, small), {variable.name: term})
        (excess, spare), (size, owed) = _size(large), _size(small)
        excess -= size
        spare, owed = spare - owed, owed - spare
        for name in owed.elements():
            covers = ((other, self._margin(other, name, body)) for other in +spare)
            other, margin = next((pair for pair in covers if pair[1] is not None), ("", None))
            if margin is None:
                return None
            spare[other] -= 1
            excess += margin
        excess += spare.total()
        return excess if excess >= 0 else None

    def _margin(self, large: str, small: str, body: Sequence[Formula]) -> int | None:
        """The excess of one variable over another that an atom of the body guarantees."""
        for atom in (literal for literal in body if isinstance(literal, Atom)):
            names = [arg.name if isinstance(arg, Var) else None for arg in atom.args]
            if large in names and small in names:
                procedure = self._database.procedure(atom.signature)
                gap = self._gap(procedure, names.index(large), names.index(small))
                if gap is not None:
                    return gap
        return None

    def _gap(self, procedure: Procedure, large: int, small: int) -> int | None:
        """The excess of one argument over another in all answers, proved by induction."""
        key = procedure, large, small
        if key in self._gaps:
            # Only a predicate's own clauses may use the hypothesis about it.
            return None if procedure in self._assumed[:-1] else self._gaps[key]
        if procedure in self._assumed or procedure.tables():
            return None
        self._assumed.append(procedure)
        for gap in (1, 0, None):
            self._gaps[key] = gap
            excesses = (
                self._excess(clause.head.args[large], clause.head.args[small], clause.body)
                for clause in procedure.clauses()
            )
            if gap is None or all(each is not None and each >= gap for each in excesses):
                break
        self._assumed.pop()
        return gap


def _size(term: Term) -> tuple[int, Counter[str]]:
    """Its number of nodes other than variables, and how often each variable occurs."""
    size, names = 0, Counter[str]()
    for node in walk(term):
        if isinstance(node, Var):
            names[node.name] += 1
        elif node.kind == "list":
            size += len(node.args) + (node.rest is None)
        else:
            size += 1
    return size, names


def _step(call: RecursiveCall, position: int) -> int | None:
    """The sign of the constant that is added to the argument."""
    old, new = call.clause.head.args[position], call.atom.args[position]
    if old == new:
        return 0
    names = {new}
    for literal in reversed(call.before):
        match literal:
            case Equal(left, right) if {left, right} & names:
                names |= {left, right}
            case BuiltinAtom(name, (result, first, second)) if result in names:
                if name in _STEP_SIGNS and _STEP_SIGNS[name] > 0 and second == old:
                    first, second = second, first
                amount = second.value if isinstance(second, Literal) else None
                if name in _STEP_SIGNS and first == old and type(amount) is int and amount:
                    return _STEP_SIGNS[name] * (1 if amount > 0 else -1)
    return None


def _progresses(calls: Sequence[RecursiveCall], changes: Sequence[int | None]) -> bool:
    if None in changes:
        return False
    unchanged: TopologicalSorter[object] = TopologicalSorter()
    for call, change in zip(calls, changes, strict=True):
        if not change:
            unchanged.add(call.clause.head.signature, call.atom.signature)
    try:
        unchanged.prepare()
    except CycleError:
        return False
    return True


def fans_out(calls: Sequence[RecursiveCall]) -> bool:
    """Whether a counting recursion may reach one call along many paths."""
    if len({id(call.clause) for call in calls}) < len(calls):
        return True
    for call in calls:
        looked_up = variables(tuple(each for each in call.before if isinstance(each, Atom)))
        if (looked_up.keys() - variables(call.clause.head)) & variables(call.atom).keys():
            return True
    return False
