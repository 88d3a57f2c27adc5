"""A quick way to read the clauses that large files are made of.

They are atoms of leaves, joined by connectives that have no header and no attribute with a meaning.
Anything else is left to the general reader, which gives the same result for these.
"""

from collections.abc import Callable
from typing import Any

from interchange.builtins.vocabularies import name_for
from interchange.formats.ruleml.leaves import Leaves, collapse
from interchange.formats.ruleml.versions import Version
from interchange.formats.ruleml.vocabulary import COUNT
from interchange.model.diagnostics import InvalidInput
from interchange.model.formulas import (
    And,
    Atom,
    BuiltinAtom,
    Forall,
    Formula,
    Implies,
    Naf,
    Neg,
    Or,
)
from interchange.model.terms import Iri, Symbol, Term, Var
from interchange.sources.xml import Element

_JUNCTIONS: dict[str, Callable[[tuple[Formula, ...]], Formula]] = {"And": And, "Or": Or}
_NEGATIONS: dict[str, Callable[[Formula], Formula]] = {"Naf": Naf, "Neg": Neg}
_UNIVERSAL = [("closure", "universal")]


class _NotPlain(Exception):
    pass


class PlainClauses:
    def __init__(self, leaves: Leaves, version: Version) -> None:
        tag = version.tag
        self._leaves = leaves
        self._atom, self._implies = tag("Atom"), tag("Implies")
        self._op, self._rel, self._arg = tag("op"), tag("Rel"), tag("arg")
        self._if, self._then = tag("if"), tag("then")
        self._forall, self._declare, self._var = tag("Forall"), tag("declare"), tag("Var")
        self._edges = frozenset(map(tag, ("formula", "weak", "strong")))
        self._junctions = {tag(name): build for name, build in _JUNCTIONS.items()}
        self._negations = {tag(name): build for name, build in _NEGATIONS.items()}
        # Each leaf that has been read, by its tag and then by its text and attributes.
        self._relations: dict[object, Any] = {}
        self._arguments: dict[str, dict[object, Term]] = {
            tag(name): {} for name in ("Ind", "Var", "Data", "Skolem")
        }
        self._individuals = self._arguments[tag("Ind")]

    def read(self, element: Element) -> Formula | None:
        """None if the clause is not plain, or is at fault."""
        if element.tag in self._edges:
            element = element[0]
        attributes = element.items()
        try:
            return self._formula(element) if not attributes or attributes == _UNIVERSAL else None
        except (_NotPlain, InvalidInput):
            return None

    def _inner(self, element: Element) -> Formula:
        if element.items():
            raise _NotPlain
        return self._formula(element)

    def _formula(self, element: Element) -> Formula:
        tag = element.tag
        if tag == self._atom:
            return self._atomic(element)
        if tag in self._edges:
            return self._inner(element[0])
        if tag in self._junctions:
            return self._junctions[tag](self._parts(element))
        if tag in self._negations and len(element) == 1:
            return self._negations[tag](self._inner(element[0]))
        if tag == self._forall:
            return Forall(tuple(map(self._declared, list(element)[:-1])), self._inner(element[-1]))
        if tag != self._implies or len(element) != 2:
            raise _NotPlain
        first, second = element[0], element[1]
        edges = first.tag, second.tag
        if edges == (self._if, self._then):
            return Implies(self._inner(first[0]), self._inner(second[0]))
        if edges == (self._then, self._if):
            return Implies(self._inner(second[0]), self._inner(first[0]))
        return Implies(self._inner(first), self._inner(second))

    def _declared(self, element: Element) -> Var:
        leaf = element[0] if element.tag == self._declare else element
        if leaf.tag != self._var or not self._leaves.is_repeatable(leaf):
            raise _NotPlain
        variable = self._leaves.leaf(leaf)
        if type(variable) is not Var:
            raise _NotPlain
        return variable

    def _parts(self, element: Element) -> tuple[Formula, ...]:
        parts: list[Formula] = []
        for child in element:
            attributes = child.items()
            if attributes and attributes != [("index", str(len(parts) + 1))]:
                raise _NotPlain
            parts.append(self._formula(child))
        return tuple(parts)

    def _atomic(self, element: Element) -> Formula:
        children = iter(element)
        leaf = next(children, element)
        if leaf.tag == self._op:
            leaf = leaf[0]
        if leaf.tag != self._rel:
            raise _NotPlain
        attributes = leaf.items()
        key = (leaf.text, *attributes) if attributes else leaf.text
        relation: Any = self._relations.get(key) or self._relation(leaf, key)
        arguments: list[Term] = []
        known_by_tag = self._arguments
        for leaf in children:
            known = known_by_tag.get(leaf.tag)
            if known is None:
                if leaf.tag != self._arg or leaf.get("index") != str(len(arguments) + 1):
                    raise _NotPlain
                leaf = leaf[0]
                if (known := known_by_tag.get(leaf.tag)) is None:
                    raise _NotPlain
            attributes = leaf.items()
            key = (leaf.text, *attributes) if attributes else leaf.text
            term = known.get(key)
            arguments.append(
                self._argument(leaf, key, known) if term is None or len(leaf) else term
            )
        if isinstance(relation, str):
            return BuiltinAtom(relation, tuple(arguments))
        return Atom(relation, tuple(arguments))

    def _relation(self, leaf: Element, key: object) -> Term | str:
        """The predicate, or the name of a built-in."""
        if not set(leaf.keys()) <= {"iri"}:
            raise _NotPlain
        relation: Term | str = self._leaves.new_leaf(leaf)
        if type(relation) is Iri:
            if relation.value == COUNT:
                raise _NotPlain
            relation = name_for(relation.value) or relation
        if self._leaves.is_repeatable(leaf):
            self._relations[key] = relation
        return relation

    def _argument(self, leaf: Element, key: object, known: dict[object, Term]) -> Term:
        if type(key) is str and known is self._individuals:  # the commonest new term by far
            known[key] = Symbol(key if key.isalnum() else collapse(key))
        elif self._leaves.is_repeatable(leaf):
            known[key] = self._leaves.new_leaf(leaf)
        elif leaf.get("iri") or (leaf.text or "").strip("? \t\r\n"):
            return self._leaves.new_leaf(leaf)
        else:
            raise _NotPlain  # the general reader numbers what has no name
        return known[key]
