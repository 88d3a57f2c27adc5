"""Where Prova unifies terms that the common model keeps apart.

In Prova `f(a)` is the list `[f, a]`, and a map in a head meets a map that has more keys. Following
which terms can ever meet lets all the others stay as the author wrote them.
"""

from collections.abc import Hashable, Iterator
from dataclasses import field, replace
from typing import Any

from interchange.formats.prova.clauses import spelled_atom
from interchange.formats.prova.dynamic import CHANGING
from interchange.formats.prova.logic import goals_of, head_of, primitive_name
from interchange.formats.prova.script import is_plain_fact, nodes_of, primitive, restate, steps
from interchange.model.document import Document
from interchange.model.formulas import Atom, BuiltinAtom, Equal, Formula, rule
from interchange.model.immutable import stateful
from interchange.model.terms import Compound, Constant, ListTerm, Term, Var
from interchange.model.traversal import rewrite, walk
from interchange.passes.context import Context

_ANY, _ITEM = "any", "item"
_INDIFFERENT = frozenset({"print", "println", "free", "bound", "type", "fail", "concat", "for"})


@stateful()
class _Place:
    """The terms that may meet each other."""

    merged_into: "_Place | None" = None
    parts: "dict[Hashable, _Place]" = field(default_factory=dict)
    functors: set[Hashable] = field(default_factory=set)
    first_items: set[Hashable] = field(default_factory=set)
    key_sets: set[Hashable] = field(default_factory=set)

    @property
    def root(self) -> "_Place":
        place = self
        while place.merged_into:
            place.merged_into = place.merged_into.merged_into or place.merged_into
            place = place.merged_into
        return place

    @property
    def mixes(self) -> bool:
        return _ANY in self.first_items or not self.functors.isdisjoint(self.first_items)

    def merge(self, other: "_Place") -> None:
        pending = [(self, other)]
        while pending:
            kept, gone = (each.root for each in pending.pop())
            if kept is not gone:
                gone.merged_into = kept
                kept.functors |= gone.functors
                kept.first_items |= gone.first_items
                kept.key_sets |= gone.key_sets
                pending += [(kept.parts.setdefault(key, it), it) for key, it in gone.parts.items()]


class _Flow:
    def __init__(self, document: Document) -> None:
        self._places: list[_Place] = []
        self._named: dict[Hashable, _Place] = {}
        self._statement = 0
        self.is_opaque = False  # goals are made at run time, so anything may meet anything
        for statement in steps(document):
            self._statement = id(statement)
            for node in walk(statement.formula, stop_at=(Atom, BuiltinAtom, Equal)):
                self._note(node)
        while mixed := [it for it in self.roots() if it.mixes and len(_positions(it)) > 1]:
            for place in (each.root for each in mixed):
                parts = [place.parts.pop(key) for key in _positions(place)]
                place.parts[_ITEM] = item = self._new()
                for part in parts:
                    item.merge(part)

    def roots(self) -> Iterator[_Place]:
        return (place for place in self._places if place.merged_into is None)

    def of_variable(self, statement: object, variable: Var) -> _Place:
        return self._place((id(statement), variable.name)).root

    def _new(self) -> _Place:
        self._places.append(_Place())
        return self._places[-1]

    def _place(self, key: Hashable) -> _Place:
        if key not in self._named:
            self._named[key] = self._new()
        return self._named[key]

    def _note(self, node: object) -> None:
        match node:
            case Atom(predicate, args, rest):
                self.is_opaque |= rest is not None
                for index, term in enumerate(args):
                    self._place((predicate, index)).merge(self._term(term))
            case Equal(left, right) | BuiltinAtom("differ", (left, right)):
                self._term(left).merge(self._term(right))
            case BuiltinAtom(_, args) if name := primitive_name(node):
                self._note_primitive(name, args)

    def _note_primitive(self, name: str, args: tuple[Term, ...]) -> None:
        match name, args:
            case ("element", (*_, item, whole)) | ("findall", (item, _, whole)):
                self._note(spelled_atom(args[1]) if name == "findall" else None)
                self._note(Equal(whole, ListTerm((item,), whole)))
            case "clone", (left, right):
                self._note(Equal(left, right))
            case "get_global" | "set_global", (key, value):
                self._note(Atom(key, (value,)))
            case _, (fact,) if name in CHANGING and spelled_atom(fact):
                self._note(spelled_atom(fact))
            case _ if name in ("derive", "match", *CHANGING):
                self.is_opaque = True
                self._note(Equal(ListTerm(args), ListTerm()))
            case _ if name not in _INDIFFERENT:
                # It may take lists apart and put them together, to any depth.
                place = self._new()
                place.first_items.add(_ANY)
                place.parts[_ITEM] = place
                for term in args:
                    place.merge(self._term(term))

    def _term(self, term: Term) -> _Place:
        if isinstance(term, Var):
            return self._place((self._statement, term.name))
        place = self._new()
        if not isinstance(term, Compound | ListTerm):
            return place
        parts: list[tuple[Hashable, Term]] = [(("slot", key), value) for key, value in term.slots]
        if isinstance(term, Compound):
            place.functors.add(_first(term.functor))
            parts += [((_first(term.functor), at), arg) for at, arg in enumerate(term.args)]
            if isinstance(term.functor, Var):
                place.first_items.add(_ANY)
                parts.append((_ITEM, term.functor))
        else:
            place.first_items.update(map(_first, term.args[:1]))
            parts += [(_ITEM, arg) for arg in term.args]
            if _is_map(term):
                place.key_sets.add(frozenset(key for key, _ in term.slots))
        found = [(key, self._term(part)) for key, part in parts]
        for key, part in found:
            place.root.parts.setdefault(key, part).merge(part)
        if term.rest is not None:
            place.root.first_items.add(_ANY)
            place.merge(self._term(term.rest))
        return place


def _positions(place: _Place) -> list[Hashable]:
    return [key for key in place.parts if not (isinstance(key, tuple) and key[0] == "slot")]


def _first(term: Term) -> Hashable:
    if isinstance(term, Var):
        return _ANY
    return term if isinstance(term, Constant) else None


def _is_map(node: object) -> bool:
    return isinstance(node, ListTerm) and bool(node.slots) and node.slot_rest is None


def with_shapes_that_meet(document: Document, context: Context) -> Document:
    if not any(isinstance(node, Compound) or _is_map(node) for node in nodes_of(document)):
        return document
    flow = _Flow(document)
    places = list(flow.roots())
    key_sets = [{keys for place in places for keys in place.key_sets}] if flow.is_opaque else []
    if any(len(each) > 1 for each in (*key_sets, *(place.key_sets for place in places))):
        document = restate(document, lambda each: _with_maps_covered(each, flow, context))
    listed = {functor for place in places if place.mixes for functor in place.functors}
    everything = flow.is_opaque and any(place.mixes for place in places)

    def as_list(node: Any) -> Any:
        if isinstance(node, Compound) and (everything or _first(node.functor) in listed):
            args = node.functor, *node.args
            return ListTerm(args, node.rest, node.slots, node.slot_rest, node.type)
        return node

    if not listed and not everything:
        return document
    return document.flat_map(lambda it: (it if is_plain_fact(it) else rewrite(it, as_list),))


def _with_maps_covered(statement: Any, flow: _Flow, context: Context) -> Any:
    """A head's maps, and repeated variables that may hold one, are matched by the first goals."""
    head = head_of(statement)
    if not isinstance(head, Atom):
        return statement
    goals: list[Formula] = []
    seen: set[str] = set()

    def first_use(node: Any) -> Any:
        if not isinstance(node, Var) or len(flow.of_variable(statement, node).key_sets) < 2:
            return node
        if node.name not in seen:
            seen.add(node.name)
            return node
        goals.append(primitive("covers", node, again := context.names.variable()))
        return again

    def argument(term: Term) -> Term:
        if not any(map(_is_map, walk(term))):
            return rewrite(term, first_use)
        goals.append(primitive("covers", given := context.names.variable(), term))
        return given

    head = replace(head, args=tuple(map(argument, head.args)))
    return replace(statement, formula=rule(head, (*goals, *goals_of(statement))))
