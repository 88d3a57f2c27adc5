"""Reading formulas from a tree that the schema has accepted."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import cast

from interchange.builtins.vocabularies import name_for
from interchange.formats.ruleml.leaves import annotation
from interchange.formats.ruleml.nodes import Entails, Refused, Reified, Rulebase
from interchange.formats.ruleml.structures import Structures, Unreadable, refusal
from interchange.formats.ruleml.vocabulary import COUNT, SKIPPABLE
from interchange.model import values
from interchange.model.formulas import (
    FALSE,
    And,
    Annotated,
    Atom,
    BuiltinAtom,
    Count,
    Equal,
    Equivalent,
    Exists,
    Forall,
    Formula,
    Implies,
    Naf,
    Neg,
    Or,
    bare,
    conjoin,
)
from interchange.model.terms import (
    Iri,
    ListTerm,
    Term,
    Var,
)
from interchange.model.traversal import free_variables
from interchange.sources.xml import Element

_QUANTIFIERS = {"universal": Forall, "existential": Exists}
_NEGATIONS = {"NegationAsFailure": Naf, "ClassicalNegation": Neg}


class Formulas(Structures):
    def formula(
        self, element: Element, closure: str | None = None, clause: bool = False
    ) -> Formula:
        """`closure` is the parent's mapClosure. The free variables of a `clause` are universal."""
        name = self.names[element.tag]
        if name in SKIPPABLE:
            element = element[0]
            name = self.names[element.tag]
        header, content = self.split(element)
        try:
            if name not in _FORMULAS:
                raise refusal(name)
            formula = _FORMULAS[name](self, element, content)
            if not (header or closure or element.keys()):
                return formula
            closure = element.get("closure", closure)
            if not header and set(element.keys()) <= {"closure"}:
                return _close(formula, closure, clause)
            for edge in header:
                if self.names[edge.tag] == "oid" and isinstance(formula, Atom):
                    formula = replace(formula, oid=self.term(edge[0]))
            if annotations := self.remarks(element, header):
                formula = Annotated(formula, annotations)
            return _close(self.quantified_by(header, formula), closure, clause)
        except Unreadable as unreadable:
            return Refused(str(unreadable))

    def quantified_by(self, header: list[Element], formula: Formula) -> Formula:
        """Apply Reaction RuleML's `quantification` edges."""
        for edge in reversed(header):
            if self.names[edge.tag] == "quantification":
                name, declared = self.names[edge[0].tag], map(self.node, edge[0])
                if name == "Quantifier" or any(self.names[each.tag] != "Var" for each in declared):
                    raise Unreadable("Reaction RuleML's restricted quantification")
                formula = (Forall if name == "Forall" else Exists)(self._declared(edge[0]), formula)
        return formula

    def _parts(self, element: Element, content: list[Element]) -> tuple[Formula, ...]:
        closure = element.get("mapClosure")
        return tuple([self.formula(each, closure) for each in content])

    def _premise_and_conclusion(
        self, element: Element, content: list[Element]
    ) -> tuple[Formula, ...]:
        first, second = content
        if self.names[first.tag] == "then" or self.names[second.tag] == "if":
            if self.names[first.tag] == "Naf":
                raise self.invalid(first, "Naf cannot be a conclusion", "move it to the premise")
            return self._parts(element, content)[::-1]
        return self._parts(element, content)

    def _implies(self, element: Element, content: list[Element]) -> Formula:
        premise, conclusion = self._premise_and_conclusion(element, content)
        return Implies(premise, conclusion)

    def _rule(self, element: Element, content: list[Element]) -> Formula:
        names = [self.names[each.tag] for each in content]
        for name in names:
            if name.islower() and name not in ("if", "then"):
                raise Unreadable(f"a Reaction RuleML Rule with '{name}'")
        if len(names) != 2 or names[0] == names[1] in SKIPPABLE:
            raise Unreadable("a Reaction RuleML Rule that has not one premise and one conclusion")
        return self._implies(element, content)

    def _negation(self, element: Element, content: list[Element]) -> Formula:
        kind = re.split("[#/:]", self.type_of(element) or "")[-1]
        if kind not in _NEGATIONS:
            raise Unreadable(f"Reaction RuleML's Negation of type '{kind}'")
        return _NEGATIONS[kind](self.formula(content[0]))

    def _declared(self, elements: Iterable[Element]) -> tuple[Var, ...]:
        return tuple(cast(Var, bare(self.leaf(self.node(each)))) for each in elements)

    def _quantified(self, element: Element, content: list[Element]) -> Formula:
        quantifier = Forall if self.names[element.tag] == "Forall" else Exists
        return quantifier(self._declared(content[:-1]), *self._parts(element, content[-1:]))

    def _equal(self, element: Element, content: list[Element]) -> Formula:
        left, right = (self.term(self.node(each)) for each in content)
        return Equal(left, right, element.get("oriented", "").strip() == "yes")

    def _atom(self, element: Element, content: list[Element]) -> Formula:
        predicate, args, rest, slots, slot_rest = self.application(element, content)
        assert predicate is not None
        iri = bare(predicate)
        if type(iri) is Iri:
            if iri.value == COUNT and (count := _as_count(args)):
                return count
            if builtin := name_for(iri.value):
                if slots or rest or slot_rest:
                    raise Unreadable(f"the built-in {iri.value} with slots or rests")
                return BuiltinAtom(builtin, args)
        return Atom(predicate, args, rest, slots, slot_rest)


def _close(formula: Formula, closure: str | None, clause: bool) -> Formula:
    closure = closure and closure.strip()
    if not closure or (clause and closure == "universal"):
        return formula
    if closure not in _QUANTIFIERS:
        return Annotated(formula, (annotation("closure", values.from_python(closure)),))
    free = tuple(free_variables(formula).values())
    return _QUANTIFIERS[closure](free, formula) if free else formula


def _as_count(args: tuple[Term, ...]) -> Count | None:
    match args:
        case (result, ListTerm(args=counted), Reified(content=Atom() as atom)) if all(
            isinstance(each, Var) for each in counted
        ):
            return Count(result, cast(tuple[Var, ...], counted), atom)
    return None


def _violation(demand: Formula) -> Formula:
    """The condition under which an `Integrity` constraint is broken."""
    match demand:
        case Naf(inner) | Neg(inner):
            return inner
        case Forall(_, inner) | Annotated(inner):
            return _violation(inner)
        case Implies(condition, conclusion):
            return conjoin([condition, _violation(conclusion)])
    return Naf(demand)


_FORMULAS: dict[str, Callable[[Formulas, Element, list[Element]], Formula]] = {
    "Atom": Formulas._atom,
    "Uniterm": Formulas._atom,
    "Equal": Formulas._equal,
    "Implies": Formulas._implies,
    "Rule": Formulas._rule,
    "Negation": Formulas._negation,
    "Forall": Formulas._quantified,
    "Exists": Formulas._quantified,
    "And": lambda reader, node, content: And(reader._parts(node, reader.in_order(content))),
    "Or": lambda reader, node, content: Or(reader._parts(node, reader.in_order(content))),
    "Naf": lambda reader, node, content: Naf(*reader._parts(node, content)),
    "Neg": lambda reader, node, content: Neg(*reader._parts(node, content)),
    "Equivalent": lambda reader, node, content: Equivalent(*reader._parts(node, content)),
    "Entails": lambda reader, node, content: Entails(
        *reader._premise_and_conclusion(node, content)
    ),
    "Rulebase": lambda reader, node, content: Rulebase(reader._parts(node, content)),
    "Integrity": lambda reader, node, content: Implies(
        _violation(reader.formula(content[0])), FALSE
    ),
}
