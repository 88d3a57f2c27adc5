"""A predicate at run time: which of its clauses a call tries, and whether the call is tabled."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from types import SimpleNamespace
from typing import TYPE_CHECKING

from interchange.engines.sld.clause_index import CELL, ClauseIndex
from interchange.engines.sld.compiler import ForList, compile_clause
from interchange.engines.sld.facts import Facts, fact_entry, is_plain_fact
from interchange.engines.sld.machine import Callee, Frame, Step
from interchange.engines.sld.recursion import Component, Strategy, analyse, called
from interchange.engines.sld.terms import NIL, Ref, Value, deref
from interchange.model.document import FactTable
from interchange.model.formulas import Atom, BuiltinAtom
from interchange.model.program import Clause, Signature

if TYPE_CHECKING:
    from interchange.engines.sld.database import Database

# Up to this many facts beside a predicate's rules are indexed with them, as clauses.
_FEW_FACTS = 8


class Rule:
    """One clause, compiled when it is first tried."""

    __slots__ = ("clause", "entry", "head", "procedure")

    def __init__(self, procedure: Procedure, clause: Clause) -> None:
        self.procedure = procedure
        self.clause = clause
        self.head = clause.head.args
        self.entry: Step = self._compile

    def _compile(self, frame: Frame) -> Frame:
        if self.clause.body or not is_plain_fact(self.clause.head):
            self.entry = compile_clause(self.clause, self.procedure)
        else:
            self.entry = fact_entry(self.procedure.database.machine, self.head)
        return self.entry(frame)


class Procedure:
    def __init__(self, database: Database, signature: Signature) -> None:
        self.database = database
        self.signature = signature
        self.tabling = database.tabling
        self.declared_tabled = False
        self.source: list[Clause | FactTable] = []  # until the first call
        self.component: Component | None = None
        self.recursive_clause: Clause | None = None
        self.worth_completing = False
        self.is_dynamic = False
        self.entry: Step = self._prepare
        self._machine = database.machine
        self._has_rows_as_rules = False

    @cached_property
    def index(self) -> ClauseIndex[Rule | Facts]:
        source, self.source = self.source, []
        clauses = [each for each in source if isinstance(each, Clause)]
        if not any(each.ordered for each in clauses):
            # What can end a recursion comes before what continues it.
            source.sort(key=lambda each: -1 if isinstance(each, FactTable) else self._rank(each))
        rows = sum(len(each.columns[0]) for each in source if isinstance(each, FactTable))
        alternatives: list[Rule | Facts] = []
        for each in source:
            if isinstance(each, Clause):
                alternatives.append(Rule(self, each))
            elif clauses and rows <= _FEW_FACTS:
                alternatives += self._as_rules(each)
            elif alternatives and isinstance(alternatives[-1], Facts):
                alternatives[-1].tables.append(each)
            else:
                alternatives.append(Facts(self._machine, each))
        return ClauseIndex(self._machine.sorts, self.signature[1], alternatives)

    @property
    def was_called(self) -> bool:
        return "index" in vars(self)

    def _rank(self, clause: Clause) -> int:
        return any(getattr(each, "signature", None) == self.signature for each in clause.body)

    def _as_rules(self, table: FactTable) -> Iterator[Rule]:
        for number, row in enumerate(table.rows()):
            yield Rule(self, Clause(Atom(table.predicate, row), position=table.position_of(number)))

    def clauses(self) -> list[Clause]:
        """All but the facts that are kept in tables."""
        return [each.clause for each in self.index.candidates() if isinstance(each, Rule)]

    def tables(self) -> list[FactTable]:
        runs = (each for each in self.index.candidates() if isinstance(each, Facts))
        return [table for run in runs for table in run.tables]

    def callees(self) -> Iterator[Procedure]:
        for clause in self.clauses():
            for atom in map(called, clause.body):
                if isinstance(atom, Atom):
                    yield self.database.procedure(atom.signature)

    def stored(self, args: Sequence[Value]) -> list[Rule]:
        """The clauses that may match, with each fact as a clause that can be removed."""
        if not self._has_rows_as_rules:
            self._has_rows_as_rules = True
            rules: list[Rule | Facts] = []
            for each in self.index.candidates():
                if isinstance(each, Rule):
                    rules.append(each)
                else:
                    rules += [rule for table in each.tables for rule in self._as_rules(table)]
            self.index = ClauseIndex(self._machine.sorts, self.signature[1], rules)
        return self.index.candidates(args).copy()  # type: ignore[return-value]

    def reset(self) -> None:
        """Choose the entry anew at the next call."""
        self.entry = self._prepare

    def analysed(self) -> Component:
        if self.component is None:
            analyse(self)
        assert self.component
        return self.component

    def may_recurse(self, clause: Clause) -> bool:
        """Only such a clause counts towards the depth, so that the limit names the right rule."""
        database, literals = self.database, list(map(called, clause.body))
        atoms = (each for each in literals if isinstance(each, Atom))
        if any(database.procedure(each.signature).analysed() is self.analysed() for each in atoms):
            return True
        # A primitive can call any goal.
        return any(isinstance(it, BuiltinAtom) and database.has_effects(it.name) for it in literals)

    def is_tabled_with(self, other: Procedure) -> bool:
        """Whether this is tabled, and in one recursion with `other`."""
        component = self.analysed()
        is_tabled = self.declared_tabled or component.strategy is not Strategy.PLAIN
        return is_tabled and component is other.analysed()

    @cached_property
    def always_tabled(self) -> Callee:
        def entry(frame: Frame) -> Frame:
            self.analysed()
            return self.tabling.call(self, frame)

        return SimpleNamespace(entry=entry)

    def _prepare(self, frame: Frame) -> Frame:
        component = self.analysed()
        if self.declared_tabled or component.strategy is Strategy.TABLED:
            self.entry = partial(self.tabling.call, self)
        elif component.strategy is Strategy.WATCHED:
            self.entry = partial(self.tabling.watch, self)
        else:
            self.entry = self._untabled(component.measures)
        return self.entry(frame)

    def _untabled(self, measures: Sequence[int]) -> Step:
        general = partial(self._measured, measures) if measures else self.dispatch
        alternatives = self.index.candidates()
        if len(alternatives) == 1 and isinstance(alternatives[0], Facts):
            return alternatives[0].entry
        # Where a list leaves one clause, that clause is the entry, and may loop in place.
        if len(alternatives) <= _FEW_FACTS and not self.is_dynamic:
            for position in measures or range(self.signature[1]):
                match self.index.matching(position, CELL):
                    case [Rule() as rule] if self.index.head_key(rule, position) is CELL:
                        bases = self.index.matching(position, NIL)
                        base = bases[0] if len(bases) == 1 else None
                        return compile_clause(rule.clause, self, ForList(position, general, base))
        return general

    def _measured(self, measures: Sequence[int], frame: Frame) -> Frame:
        """A recursion ends without tables only if an argument that it changes is bound."""
        for position in measures:
            if type(deref(frame[3 + position])) is not Ref:
                return self.dispatch(frame)
        return self.tabling.call(self, frame)

    def dispatch(self, frame: Frame) -> Frame:
        """Try the clauses that may match."""
        machine = self._machine
        candidates = self.index.candidates(frame[3:])
        if not candidates:
            return machine.fail
        machine.barrier = len(machine.choices)
        if len(candidates) > 1:
            retry = self._retry, 0, frame[2], frame, candidates, 1, len(candidates)
            machine.choices.append((len(machine.trail), retry))
        return candidates[0].entry(frame)

    def _retry(self, retry: Frame) -> Frame:
        step, _, continuation, frame, candidates, index, end = retry
        machine = self._machine
        machine.barrier = len(machine.choices)
        if index + 1 < end:
            retry = step, 0, continuation, frame, candidates, index + 1, end
            machine.choices.append((len(machine.trail), retry))
        return candidates[index].entry(frame)
