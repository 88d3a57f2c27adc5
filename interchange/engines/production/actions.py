"""What a rule does when it fires."""

from collections.abc import Callable, Sequence
from typing import Protocol

from interchange.builtins.domains import spelling
from interchange.builtins.table import TABLE
from interchange.engines.datalog.structures import Bindings, build
from interchange.engines.production.conditions import Flattener, names_in
from interchange.engines.production.matching import Matcher, Search, unsafe
from interchange.engines.production.memory import Fact, Memory
from interchange.model import meta
from interchange.model.diagnostics import InvalidInput
from interchange.model.formulas import Atom, BuiltinAtom
from interchange.model.namespaces import RIF_ACTION
from interchange.model.productions import (
    Action,
    AssertFact,
    Execute,
    Modify,
    Production,
    RetractFact,
    RetractObject,
)
from interchange.model.terms import Blank, Compound, Iri, Literal, Symbol, Term
from interchange.model.traversal import variables

_PRINT = Iri(RIF_ACTION + "print"), 1
_VALUES, _MEMBERS = (meta.VALUE, 3), (meta.MEMBER, 2)


class World(Protocol):
    """What actions act on. Each change is atomic."""

    memory: Memory
    write: Callable[[str], object]

    def add(self, facts: Sequence[Fact]) -> None: ...

    def remove(self, facts: Sequence[Fact]) -> None: ...

    def new_object(self) -> Blank: ...


class Actions:
    def __init__(self, production: Production, bound: frozenset[str], world: World) -> None:
        """`bound` holds the variables that the condition binds."""
        self._world, self._position = world, production.position
        flattener = Flattener(production.position)
        self._binders: list[tuple[str, Search | None]] = []
        for declared in production.action_variables:
            search = None
            if declared.frame:
                (tests,) = flattener.alternatives(declared.frame)
                search = Matcher(world.memory, self._position).search(tests, bound)
            self._binders.append((declared.variable.name, search))
            bound |= {declared.variable.name}
        if unbound := names_in(production.actions) - bound:
            raise unsafe(unbound, self._position)
        self._steps = [
            self._step(*flattener.without_calls(each), flattener) for each in production.actions
        ]

    def _step(
        self, action: Action, calls: list[BuiltinAtom], flattener: Flattener
    ) -> tuple[Action, list[BuiltinAtom], list[Atom]]:
        match action:
            case AssertFact(formula) | RetractFact(formula) | Modify(formula):
                return action, calls, flattener.atoms(formula)
            case Execute(call) if call.signature != _PRINT:
                message = f"unknown action {shown(call.predicate)}"
                hint = "the only action that can be executed is act:print, with one argument"
                raise InvalidInput.of("unknown-action", message, self._position, hint)
        return action, calls, []

    def run(self, instance: Bindings) -> None:
        bindings = dict(instance)
        for name, search in self._binders:
            bindings[name] = (
                self._slot_value(name, search, bindings) if search else self._world.new_object()
            )
        for action, calls, atoms in self._steps:
            for call in calls:
                bindings.update(dict.fromkeys(variables(call.args[0]), self._value(call, bindings)))
            facts = [Fact(atom.signature, _built(atom.args, bindings)) for atom in atoms]
            self._perform(action, facts, bindings)

    def _perform(self, action: Action, facts: list[Fact], bindings: Bindings) -> None:
        world = self._world
        having = world.memory.starting_with
        match action:
            case AssertFact():
                world.add(facts)
            case RetractFact():
                world.remove(facts)
            case Modify():
                world.remove([old for new in facts for old in having(_VALUES, *new.row[:2])])
                world.add(facts)
            case RetractObject(subject, None):
                subject = build(subject, bindings)
                world.remove(having(_VALUES, subject) + having(_MEMBERS, subject))
            case RetractObject(subject, slot) if slot:
                world.remove(having(_VALUES, *_built((subject, slot), bindings)))
            case Execute(call):
                world.write(shown(build(call.args[0], bindings)) + "\n")

    def _slot_value(self, name: str, search: Search, bindings: Bindings) -> Term:
        for found in search(bindings):
            return found[name]
        message = f"the rule fired, but the slot that gives {name} its value is empty"
        hint = "test for the slot in the rule's condition"
        raise InvalidInput.of("action-failed", message, self._position, hint)

    def _value(self, call: BuiltinAtom, bindings: Bindings) -> Term:
        """Skipping the action would leave the rule half done, so no value is an error."""
        inputs, function = _built(call.args[1:], bindings), TABLE[call.name].function
        if value := function and function(*inputs):
            return value
        given = ", ".join(map(shown, inputs))
        message = f"the rule fired, but {call.name}({given}) has no value"
        hint = "rule out such arguments in the rule's condition"
        raise InvalidInput.of("action-failed", message, self._position, hint)


def _built(terms: Sequence[Term], bindings: Bindings) -> tuple[Term, ...]:
    return tuple([build(term, bindings) for term in terms])


def shown(term: Term) -> str:
    match term:
        case Iri(value):
            return value
        case Blank(name) | Symbol(name):
            return name
        case Literal():
            return spelling(term)
        case Compound(functor, args):
            return f"{shown(functor)}({', '.join(map(shown, args))})"
    return f"[{', '.join(map(shown, getattr(term, 'args', ())))}]"
