"""Reading compound terms, and the headers and arguments that they share with formulas."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from interchange.builtins.vocabularies import name_for
from interchange.formats.ruleml.explanations import CONTENTS
from interchange.formats.ruleml.leaves import Leaves, annotation
from interchange.formats.ruleml.nodes import REFERENCE, Reified
from interchange.formats.ruleml.versions import Version
from interchange.formats.ruleml.vocabulary import META, SKIPPABLE, SLOT_KEYS
from interchange.model import values
from interchange.model.diagnostics import Log
from interchange.model.formulas import (
    Atom,
    Formula,
    bare,
)
from interchange.model.terms import (
    AnnotatedTerm,
    Annotation,
    Call,
    Compound,
    Iri,
    ListTerm,
    Slot,
    Term,
    Var,
)
from interchange.sources.text import Source
from interchange.sources.xml import Element, position_of

# The children that come before an element's content proper.
HEADER = frozenset(
    {"meta", "label", "oid", "degree", "evaluation", "signature", "qualification"}
    | {"scope", "guard", "quantification"}
)
_LEAF_TERMS = frozenset({"Ind", "Var", "Data", "Skolem", "Const"})
_TERMS = _LEAF_TERMS | {"Expr", "Plex", "Reify"}
_OPERATORS = frozenset({"Fun", "Const"})
_SWSL = frozenset({"Frame", "Signature", "InstanceOf", "SubclassOf", "Get", "Set", "Mutex"})
_PSOA = frozenset({"tup", "tupdep", "slotdep", "Subclass"})


class Unreadable(Exception):
    """The model has no place for this. The nearest formula around it becomes `Refused`."""


def refusal(name: str) -> Unreadable:
    language = "SWSL" if name in _SWSL else "PSOA RuleML" if name in _PSOA else "Reaction RuleML"
    return Unreadable(f"{language}'s {name}")


class Application(NamedTuple):
    """The content of an `Atom`, `Expr` or `Plex`."""

    operator: Term | None
    args: tuple[Term, ...]
    rest: Term | None = None
    slots: tuple[Slot, ...] = ()
    slot_rest: Term | None = None


class Structures(Leaves, ABC):
    def __init__(self, root: Element, version: Version, source: Source, log: Log) -> None:
        super().__init__(root, source)
        self.version = version
        self.log = log

    @abstractmethod
    def formula(self, element: Element) -> Formula:
        """Terms hold formulas under `Reify` and `meta`."""

    def split(self, element: Element) -> tuple[list[Element], list[Element]]:
        """The header and the content."""
        children, names = list(element), self.names
        length = 0
        while length < len(children) and names[children[length].tag] in HEADER:
            length += 1
        return (children[:length], children[length:]) if length else ([], children)

    def node(self, element: Element) -> Element:
        """The element itself, or the child of an edge that could have been skipped."""
        return element[0] if self.names[element.tag] in SKIPPABLE else element

    def in_order(self, elements: list[Element]) -> list[Element]:
        """An edge with an index takes that place. The others fill the gaps as they come."""
        indexed = [(int(i), each) for each in elements if (i := each.get("index")) is not None]
        if not indexed:
            return elements
        indexed.sort(key=lambda pair: pair[0])
        if len(dict(indexed)) < len(indexed):
            place = position_of(elements[0], self.source)
            message = "two edges have the same index; they are taken in the order written"
            self.log.warn("repeated-index", message, place, "number them 1, 2, 3 and so on")
        ordered = [each for each in elements if each.get("index") is None]
        last = -1
        for index, each in indexed:
            last = min(max(index - 1, last + 1), len(ordered))
            ordered.insert(last, each)
        return ordered

    def remarks(self, element: Element, header: Sequence[Element]) -> tuple[Annotation, ...]:
        """What the attributes and the header say about an element."""
        if element.get("iri") and len(element) == len(header):
            raise Unreadable(REFERENCE)
        found = list(self.annotations(element))
        names = [self.names[each.tag] for each in header]
        for name, edge in zip(names, header, strict=True):
            if name in ("label", "oid", "degree"):
                self._at_most_one(edge, names.index(name) < header.index(edge))
                if name != "oid" or self.names[element.tag] == "Expr":
                    found.append(annotation(name, self.term(edge[0])))
            elif name == "meta":
                found.append(_as_annotation(self.formula(edge[0])))
            elif name in ("scope", "guard"):
                raise refusal(name)
            elif name != "quantification":
                types = (self.type_of(each) for each in edge)
                found.append(annotation(name, *(Iri(type) for type in types if type)))
        return tuple(found)

    def _at_most_one(self, edge: Element, repeated: bool) -> None:
        if repeated:
            name = self.names[edge.tag].replace("label", "oid")
            raise self.invalid(edge, f"there is more than one {name} here", "remove all but one")

    def application(self, element: Element, content: list[Element]) -> Application:
        names, leaf = self.names, self.leaf
        operator: Term | None = None
        args: list[Term] = []
        edges: list[Element] = []
        for child in content:
            name = names[child.tag]
            if name in _LEAF_TERMS:
                args.append(leaf(child))
            elif name in ("Rel", "op", "Fun"):
                operator = self._operator(child[0] if name == "op" else child)
            else:
                edges.append(child)
        if edges or operator is None:
            return self._general_application(element, content, operator)
        return Application(operator, tuple(args))

    def _general_application(
        self, element: Element, content: list[Element], operator: Term | None
    ) -> Application:
        positional: list[Element] = []
        slots: list[Slot] = []
        rests: dict[str, Term] = {}
        for child in content:
            name = self.names[child.tag]
            if name == "slot":
                slots.append(self._slot(child))
            elif name in ("repo", "resl"):
                self._at_most_one(child, name in rests)
                rests[name] = self.term(child[0])
            elif name not in ("Rel", "op", "Fun"):
                positional.append(child)
        if operator is None and self.names[element.tag] != "Plex":
            operator = self._term_as_operator(element, positional)
        args = tuple(self.term(self.node(each)) for each in self.in_order(positional))
        rest, slot_rest = rests.get("repo"), rests.get("resl")
        # A rest that is spelt out as a Plex just continues the list.
        if type(rest) is ListTerm:
            args, rest = args + rest.args, rest.rest
        if type(slot_rest) is ListTerm:
            slots, slot_rest = [*slots, *slot_rest.slots], slot_rest.slot_rest
        return Application(operator, args, rest, tuple(slots), slot_rest)

    def _operator(self, element: Element) -> Term:
        if self.names[element.tag] not in ("Rel", "Fun"):
            return self.term(element)
        if self.version.extended and (per := element.get("per")) in ("effect", "modal", "model"):
            raise Unreadable(f'Reaction RuleML\'s per="{per}"')
        return self.leaf(element)

    def _term_as_operator(self, element: Element, positional: list[Element]) -> Term:
        """Higher-order syntax: the first term is the operator. Atom and Expr have it from 1.02."""
        name, version = self.names[element.tag], self.version
        if not positional and version.extended:
            raise Unreadable("a frame (an Atom without a relation)")
        allowed = (
            name == "Uniterm"
            or not version.namespace
            or (not version.old and (version.number or 2) >= 1.02)
        )
        operator = {"Atom": "Rel", "Expr": "Fun"}.get(name, "operator")
        if not allowed or not positional or self.names[positional[0].tag] == "arg":
            hint = f"{name} holds {CONTENTS.get(name, 'an operator and its arguments')}"
            raise self.invalid(element, f"{name} has no {operator}", hint)
        first = positional.pop(0)
        if name != "Uniterm" and self.names[first.tag] in ("Ind", "Var", "Data"):
            message = f"{name} has no {operator}, so its first term is the operator"
            hint = "if that is meant, put the term in <op>"
            self.log.warn("missing-operator", message, position_of(element, self.source), hint)
        return self.term(first)

    def _slot(self, element: Element) -> Slot:
        value = self.term(element[1])
        if annotations := [each for each in self.annotations(element) if each.key in SLOT_KEYS]:
            value = AnnotatedTerm(value, tuple(annotations))
        return Slot(self.term(element[0]), value)

    def term(self, element: Element) -> Term:
        name = self.names[element.tag]
        if name in _LEAF_TERMS:
            return self.leaf(element)
        if name not in _TERMS and name != "Uniterm":
            raise refusal(name)
        header, content = ([], []) if name == "Reify" else self.split(element)
        annotations = self.remarks(element, header) if header or element.keys() else ()
        term: Term
        if name == "Reify":
            term = Reified(self._quoted(element[0]) if len(element) else None)
        elif name == "Plex":
            term = ListTerm(*self.application(element, content)[1:])
        else:
            term, per = self._function_term(element, content)
            annotations += (annotation("per", values.from_python(per)),) if per else ()
        return AnnotatedTerm(term, annotations) if annotations else term

    def _function_term(self, element: Element, content: list[Element]) -> tuple[Term, str | None]:
        """The term, and its `per` if that is neither copy nor value."""
        functor, args, rest, slots, slot_rest = self.application(element, content)
        assert functor is not None
        iri = bare(functor)
        if type(iri) is Iri and (builtin := name_for(iri.value)):
            if slots or rest or slot_rest:
                raise Unreadable(f"the built-in {iri.value} with slots or rests")
            return Call(builtin, args), None
        marked = (each for each in map(self.node, content) if self.names[each.tag] in _OPERATORS)
        on_functor = next(filter(None, (each.get("per") for each in marked)), "copy")
        per = element.get("per", on_functor).strip()
        type_name = self.type_of(element)
        term = Compound(functor, args, rest, slots, slot_rest, type_name, per == "value")
        return term, None if per in ("copy", "value") else per

    def _quoted(self, element: Element) -> Formula | Term:
        name = self.names[element.tag]
        if name in _TERMS:
            return self.term(element)
        if name.islower() or name in ("Rel", "Fun", "RuleML", "Assert", "Retract", "Query"):
            raise Unreadable(f"Reify around {name}")
        return self.formula(element)


def _as_annotation(formula: Formula) -> Annotation:
    if isinstance(formula, Atom) and formula.positional and not isinstance(formula.predicate, Var):
        return Annotation(formula.predicate, formula.args)
    return Annotation(META, (formula,))
