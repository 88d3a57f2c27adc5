"""The logical expressions of WSML's human-readable syntax."""

from collections.abc import Callable, Iterator
from functools import cached_property

from interchange.formats.scanner import END
from interchange.formats.wsml.building import builtin_atom
from interchange.formats.wsml.term_parser import TermParser
from interchange.formats.wsml.vocabulary import (
    CHANGE,
    COMPARISONS,
    CONSTRAINT,
    IMPLIED_BY,
    IMPLIES,
    RULE,
    TYPINGS,
)
from interchange.model.formulas import (
    FALSE,
    TRUE,
    AttributeType,
    Equivalent,
    Exists,
    Forall,
    Formula,
    Frame,
    Implies,
    Member,
    Naf,
    Neg,
    Subclass,
    conjoin,
    disjoin,
)
from interchange.model.terms import Compound, Slot, Term, Var

_Connective = Callable[[Formula, Formula], Formula]
_ARROWS: dict[str, _Connective] = {
    **dict.fromkeys((IMPLIES, "->"), lambda left, right: Implies(left, right, IMPLIES)),
    **dict.fromkeys((IMPLIED_BY, "<-"), lambda left, right: Implies(right, left, IMPLIED_BY)),
    **dict.fromkeys(("equivalent", "<->"), Equivalent),
}
_NEGATIONS = {"naf": Naf, "neg": Neg}
_QUANTIFIERS = {"forall": Forall, "exists": Exists}
_TRUTHS = {"true": TRUE, "false": FALSE}
_IS_A = {"memberOf": Member, "subConceptOf": Subclass}
_AFTER_A_TERM = frozenset({"[", *_IS_A, *COMPARISONS})
_OPENING_WORDS = frozenset({CONSTRAINT, "(", "-", *_NEGATIONS, *_QUANTIFIERS})


class FormulaParser(TermParser):
    allows_changes = False  # `old => new`, in the updates of a choreography

    @property
    def at_sentence(self) -> bool:
        kinds = ("variable", "string", "number")
        return self.at_identifier or self.kind in kinds or self.text in _OPENING_WORDS

    def sentence(self) -> Formula:
        self.builder.start_sentence()
        if self.accept(CONSTRAINT):
            formula: Formula = Implies(self.formula(), FALSE, CONSTRAINT)
        else:
            formula = self.formula()
            if self.accept(RULE):
                formula = Implies(self.formula(), formula, RULE)
        if self.kind != "dot":
            hint = "end the expression with a dot, or join its parts with and"
            hint = "" if self.text == "." else self.arithmetic_hint() or hint
            raise self.unexpected("a dot and a blank", hint)
        self.advance()
        return formula

    def formula(self) -> Formula:
        left, length = self._disjunction(), 0
        while self.text in _ARROWS:
            self.limit_chain(length := length + 1)
            left = _ARROWS[self.advance()](left, self._disjunction())
        return left

    def _disjunction(self) -> Formula:
        return disjoin(self.separated(lambda: conjoin(self.separated(self.unit, "and")), "or"))

    def unit(self) -> Formula:
        if self.text in _NEGATIONS:
            return _NEGATIONS[self.advance()](self.nested(self.unit))
        if self.text in _QUANTIFIERS:
            return _QUANTIFIERS[self.advance()](self.variables(), self._parenthesised())
        if self._starts_with_term():
            return self._about(self.term())
        if self.text == "(":
            return self._parenthesised()
        if self.text in _TRUTHS:
            return _TRUTHS[self.advance()]
        if not self.at_identifier:
            raise self.unexpected("a formula")
        if self.text == "not" and self.peek()[:1] not in "(.)":
            raise self.unexpected("a formula")
        predicate = self.identifier()
        return self.builder.atom(predicate, self.arguments() if self.text == "(" else ())

    def variables(self) -> tuple[Var, ...]:
        if self.text == "{":
            return self.listed(self.variable)
        return tuple(self.separated(self.variable))

    def _parenthesised(self) -> Formula:
        self.expect("(")
        formula = self.nested(self.formula)
        self.expect(")", self.arithmetic_hint())
        return formula

    def _starts_with_term(self) -> bool:
        """A name or a parenthesis may open a term or a formula. What follows it decides."""
        if self.kind in ("variable", "string", "number") or self.text == "-":
            return True
        start = self.start
        if self.at_identifier:
            self.advance()
        follower = self._after_parentheses() if self.text == "(" else self.text
        found = follower in _AFTER_A_TERM and (self.start != start or self.text == "(")
        self.seek(start)
        return found

    @cached_property
    def _followers(self) -> dict[int, str]:
        """For each opening parenthesis seen so far, the token after its partner."""
        return {}

    def _after_parentheses(self) -> str:
        start = self.start
        opened: list[int] = []
        while start not in self._followers and self.kind not in (END, "dot"):
            at, text = self.start, self.advance()
            if text == "(":
                opened.append(at)
                self.limit_chain(len(opened))
            elif text == ")":
                self._followers[opened.pop()] = self.text
        self.seek(start)
        return self._followers.get(start, "")

    def _about(self, subject: Term) -> Formula:
        if self.text in COMPARISONS:
            return builtin_atom(COMPARISONS[self.advance()], (subject, self.term()))
        if self.text not in _AFTER_A_TERM:
            raise self.unexpected(
                "[, memberOf, subConceptOf or a comparison", self.arithmetic_hint()
            )
        before = [*self._frame(subject)]
        is_a = _IS_A[self.advance()] if self.text in _IS_A else None
        middle = [is_a(subject, each) for each in self.listed(self._value)] if is_a else []
        return conjoin([*before, *middle, *(() if before else self._frame(subject))])

    def _frame(self, subject: Term) -> Iterator[Formula]:
        if not self.accept("["):
            return
        while True:
            attribute = self.term()
            if self.accept("hasValue"):
                for value in self.listed(self._value):
                    yield Frame(subject, (Slot(attribute, value),))
            elif self.text in TYPINGS:
                constraining = TYPINGS[self.advance()]
                for each in self.listed(self.term):
                    yield AttributeType(subject, attribute, each, constraining)
            else:
                raise self.unexpected("hasValue, ofType or impliesType")
            if not self.accept(","):
                break
        self.expect("]", self.arithmetic_hint())

    def _value(self) -> Term:
        value = self.term()
        if self.allows_changes and self.accept("=>"):
            return Compound(CHANGE, (value, self.term()))
        return value
