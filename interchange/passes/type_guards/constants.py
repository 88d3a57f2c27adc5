"""Typed constants without their types. Two that were different stay different."""

from collections import defaultdict
from typing import Any

from interchange.model.diagnostics import NotExpressible, Position
from interchange.model.document import Document
from interchange.model.formulas import BuiltinAtom
from interchange.model.namespaces import local_name
from interchange.model.terms import Blank, Call, Compound, Constant, Iri, ListTerm, Literal, Symbol
from interchange.model.traversal import walk
from interchange.passes.context import Context


class Constants:
    def __init__(self, document: Document, context: Context) -> None:
        # Each constant of the rule base, and where it first stands.
        self.places: dict[Constant, Position | None] = {}
        self._computes = False
        for statement in document.leaves():
            for node in walk(statement):
                self._computes |= isinstance(node, BuiltinAtom | Call)
                if isinstance(node, Compound | ListTerm | Literal) and node.type:
                    what = "a literal" if isinstance(node, Literal) else "a function term or list"
                    message = f"{what} of the type {local_name(node.type)} needs a typed target"
                    raise NotExpressible.because(message, statement.position)
                if isinstance(node, Symbol | Iri | Blank | Literal):
                    self.places.setdefault(node, statement.position)
        self._renamed: dict[Constant, Constant] = {}
        individuals = {each for members in context.types.individuals.values() for each in members}
        namesakes: dict[Constant, list[Constant]] = defaultdict(list)
        for constant in self.places:
            namesakes[constant._replace(type=None)].append(constant)
        for plain, typed in namesakes.items():
            taken = plain in self.places or plain in individuals
            for constant in [each for each in typed if each.type][0 if taken else 1 :]:
                self._rename(constant, context)

    def _rename(self, constant: Constant, context: Context) -> None:
        place, name = self.places[constant], str(constant[0])
        if isinstance(constant, Iri | Literal) or self._computes:
            message = f"{name} occurs with different types, which only a typed target keeps apart"
            raise NotExpressible.because(message, place)
        renamed = constant._replace(name=f"{name}:{local_name(constant.type or '')}", type=None)
        while renamed in self.places or renamed in self._renamed.values():
            renamed = renamed._replace(name=renamed.name + "'")
        self._renamed[constant] = renamed
        message = f"{name} occurs with different types, so one of them is now {renamed.name}"
        context.log.warn("renamed-constant", message, place, "give each thing a name of its own")

    def untyped(self, node: Any) -> Any:
        if not getattr(node, "type", None):
            return node
        return self._renamed.get(node) or node._replace(type=None)
