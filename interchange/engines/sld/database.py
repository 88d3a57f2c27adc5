"""All that one engine knows: its procedures, and what their clauses can call."""

from collections.abc import Callable
from typing import Any

from interchange.builtins.table import lookup
from interchange.engines.sld.calls import BuiltinCall, Individuals, Refusal
from interchange.engines.sld.extension import Primitive, Stored
from interchange.engines.sld.machine import Callee, Machine
from interchange.engines.sld.primitive_calls import PrimitiveCall
from interchange.engines.sld.procedures import Procedure, Rule
from interchange.engines.sld.tabling import Tabling
from interchange.model.formulas import BuiltinAtom
from interchange.model.program import Clause, Program, Signature, Unrunnable


class Database:
    def __init__(self, machine: Machine, write: Callable[[str], object]) -> None:
        self.machine = machine
        self.write = write
        self.tabling = Tabling(machine)
        self.individuals = Individuals(machine)
        self.state: dict[str, Any] = {}
        self._procedures: dict[Signature, Procedure] = {}

    def procedure(self, signature: Signature) -> Procedure:
        if signature not in self._procedures:
            self._procedures[signature] = Procedure(self, signature)
        return self._procedures[signature]

    def signatures(self) -> list[Signature]:
        return [key for key, each in self._procedures.items() if each.index.candidates()]

    def load(self, program: Program) -> None:
        """Take in rules for predicates that have none yet."""
        loaded = {self.procedure(signature) for signature in program.tabled}
        for procedure in loaded:
            procedure.declared_tabled = True
        for rule in program.rules:
            procedure = self.procedure(rule.signature)
            procedure.source.append(rule)
            loaded.add(procedure)
        # An earlier goal may have asked for one of them, and found nothing.
        stale = [each for each in loaded if each.source and each.was_called]
        for procedure in stale:
            del procedure.index
        if stale:
            self._reconsider()

    def insert(self, clause: Clause, first: bool) -> None:
        procedure = self.procedure(clause.head.signature)
        procedure.index.add(Rule(procedure, clause), first)
        self._changed(procedure, clause)

    def remove(self, stored: Stored) -> None:
        assert isinstance(stored, Rule)
        stored.procedure.index.remove(stored)
        self._changed(stored.procedure, stored.clause)

    def _changed(self, procedure: Procedure, clause: Clause) -> None:
        procedure.is_dynamic = True
        procedure.reset()
        self.tabling.forget()
        if clause.body:
            self._reconsider()

    def _reconsider(self) -> None:
        self.tabling.forget()
        for procedure in self._procedures.values():
            procedure.component = None
            procedure.reset()

    def builtin(self, literal: BuiltinAtom, clause: Clause, patient: bool = False) -> Callee:
        name, arity = literal.name, len(literal.args)
        if builtin := lookup(name):
            if builtin.takes(arity):
                return BuiltinCall(self.machine, builtin, literal, clause, patient)
            reason = f"the built-in {name} does not take {arity} arguments"
            return Refusal(Unrunnable(reason, "a function's result counts as one"), clause)
        if primitive := _primitive(name):
            return PrimitiveCall(self, primitive, clause)
        hint = "check its spelling, or define it with rules under a name of your own"
        return Refusal(Unrunnable(f"the built-in {name} is not known", hint), clause)

    def has_effects(self, name: str) -> bool:
        primitive = None if lookup(name) else _primitive(name)
        return primitive is not None and not primitive.pure


def _primitive(name: str) -> Primitive | None:
    from interchange.engines.sld.primitives import PRIMITIVES

    return PRIMITIVES.get(name)
