"""Runs a primitive, and is the `Context` that it sees."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

from interchange.engines.sld import conversion, variants
from interchange.engines.sld.calls import Negation
from interchange.engines.sld.extension import Invoke, Primitive, Stored
from interchange.engines.sld.machine import Frame, Step
from interchange.engines.sld.terms import Ref, Value, deref
from interchange.model.diagnostics import Position
from interchange.model.formulas import BuiltinAtom
from interchange.model.program import Clause, Signature
from interchange.model.terms import Term, anonymous_variable

if TYPE_CHECKING:
    from interchange.engines.sld.database import Database


class PrimitiveCall:
    def __init__(self, database: Database, primitive: Primitive, clause: Clause) -> None:
        self._database = database
        self._machine = database.machine
        self._primitive = primitive
        self._clause = clause
        self._depth = 0

    def entry(self, frame: Frame) -> Frame:
        self._depth = frame[1]
        outcome = self._primitive.run(self, [deref(arg) for arg in frame[3:]])
        if isinstance(outcome, Invoke):
            return self._call(outcome, frame)
        if isinstance(outcome, bool):
            return frame[2] if outcome else self._machine.fail
        return self._machine.each, frame[1], frame[2], self._solutions(outcome, frame)

    def _solutions(self, outcomes: Iterator[Invoke | None], frame: Frame) -> Iterator[Frame | None]:
        mark = len(self._machine.trail)
        for outcome in outcomes:
            yield None if outcome is None else self._call(outcome, frame)
            self._machine.undo(mark)
            self._depth = frame[1]

    def _call(self, goal: Invoke, frame: Frame) -> Frame:
        return (self._entry_of(goal), frame[1], frame[2], *goal.args)

    def _entry_of(self, goal: Invoke) -> Step:
        database, arity = self._database, len(goal.args)
        if isinstance(goal.target, str):
            literal = BuiltinAtom(goal.target, tuple(map(anonymous_variable, range(arity))))
            callee = database.builtin(literal, self._clause)
        else:
            procedure = database.procedure((goal.target, arity))
            callee = procedure.always_tabled if goal.tabled else procedure
        if goal.negated:
            callee = Negation(self._machine, callee, self._clause, ())
        return callee.entry

    @property
    def position(self) -> Position | None:
        return self._clause.position

    @property
    def state(self) -> dict[str, Any]:
        return self._database.state

    def write(self, text: str) -> object:
        return self._database.write(text)

    def unify(self, left: Value, right: Value) -> bool:
        mark = len(self._machine.trail)
        if not (unified := self._machine.equate(left, right)):
            self._machine.undo(mark)
        return unified

    def load(self, term: Term, variables: dict[str, Ref] | None = None) -> Value:
        return conversion.load(term, self._machine.sorts, {} if variables is None else variables)

    def export(self, value: Value, names: dict[Ref, Term] | None = None) -> Term:
        term: Term = conversion.export(value, {} if names is None else names)
        return term

    def copy(self, value: Value) -> Value:
        return variants.copy(value)

    def find_all(self, template: Value, goal: Invoke, limit: int | None = None) -> list[Value]:
        machine, found, size = self._machine, [], 0
        height, mark = len(machine.choices), len(machine.trail)
        solutions = machine.solutions(self._entry_of(goal), self._depth, goal.args)
        for _ in islice((None for _ in solutions if not machine.delays), limit):
            variant, _ = variants.flatten((template,))
            machine.progress.store(len(variant), self._clause)
            size += len(variant)
            found.append(variants.rebuild(variant)[0])
        machine.progress.room += size
        del machine.choices[height:]
        machine.undo(mark)
        return found

    def add(self, clause: Clause, *, first: bool = False) -> None:
        self._machine.progress.store(1 + len(clause.head.args), self._clause)
        self._database.insert(clause, first)

    def clauses(self, signature: Signature, args: Sequence[Value] = ()) -> Sequence[Stored]:
        return self._database.procedure(signature).stored(args)

    def remove(self, stored: Stored) -> None:
        self._machine.progress.room += 1 + len(stored.clause.head.args)
        self._database.remove(stored)

    def signatures(self) -> Sequence[Signature]:
        return self._database.signatures()
