"""Parsing goals and clauses."""

import re

from interchange.formats.prova.nodes import JavaCall, JavaGoal, JavaName, Qualified
from interchange.formats.prova.terms import TermParser
from interchange.formats.prova.vocabulary import BOOLEANS, COMPARISONS, PRODUCTS, SUMS, is_builtin
from interchange.formats.scanner import Arguments
from interchange.model.diagnostics import InvalidInput
from interchange.model.formulas import FALSE, Atom, BuiltinAtom, Cut, Equal, Formula, Neg, rule
from interchange.model.namespaces import PRIMITIVE
from interchange.model.terms import (
    Annotation,
    Call,
    Compound,
    Constant,
    Iri,
    ListTerm,
    Symbol,
    Term,
    Var,
)

# What a Prolog programmer may write out of habit.
_HABITS = {
    r"is\b": "Prova has no 'is': write X=Y+1",
    r"=<": "write <= for 'at most'",
    r"=\\=|\\==?": "write != for 'differs from'",
    r"=\.\.": "a compound term is a list already: write T=[F|Args]",
    r"=:?=": "write a single =",
    r"\\\+": "write not(Goal)",
    r";|->": "Prova has no ';' or '->': write a clause for each alternative",
    r"\?-": "write a query as :- solve(Goal).",
}


def goal_of(term: Term) -> Formula | None:
    """The goal that a term spells, if that can be told before it runs."""
    if isinstance(term, Call):
        return BuiltinAtom(term.name, term.args)
    if (atom := spelled_atom(term)) is None:
        return None
    name = plain_name(atom.predicate)
    if atom.positional and is_builtin(name, len(atom.args)):
        return BuiltinAtom(PRIMITIVE + name, atom.args)
    return _negated(atom)


def spelled_atom(term: Term) -> Atom | None:
    if isinstance(term, ListTerm) and term.args:
        term = Compound(term.args[0], term.args[1:], term.rest, term.slots, term.slot_rest)
    if isinstance(term, Compound) and isinstance(term.functor, Constant):
        return Atom(term.functor, term.args, term.rest, term.slots, term.slot_rest)
    return None


def plain_name(term: Term) -> str:
    """The name of a symbol that is free to have Prova's meaning; otherwise nothing."""
    return term.name if isinstance(term, Symbol) and not term.type and not term.scope else ""


def _negated(atom: Atom) -> Formula:
    if plain_name(atom.predicate) == "neg" and len(atom.args) == 1 and atom.positional:
        inner = atom.args[0]
        if isinstance(inner, Compound) and isinstance(inner.functor, Symbol | Iri):
            return Neg(Atom(inner.functor, inner.args, inner.rest, inner.slots, inner.slot_rest))
    return atom


class ClauseParser(TermParser):
    def clause(self) -> Formula:
        start = self.start
        term = self.term(colon_separates=True)
        function_form = isinstance(term, Symbol | Iri) and self.at_term()
        head = self._head(self._function(term) if function_form else term, start)
        neck = self.accept("=" if function_form else ":-")
        return rule(head, self.goals()) if neck else head

    def goals(self) -> list[Formula]:
        return self.separated(self.goal)

    def goal(self) -> Formula:
        if self.accept("!"):
            return Cut()
        metadata = self.metadata()
        goal = self._simple_goal()
        guard: list[Formula] = []
        if self.accept("["):
            guard = self.nested(self.goals)
            self.expect("]")
        return Qualified.of(goal, metadata, tuple(guard))

    def metadata(self) -> tuple[Annotation, ...]:
        annotations = []
        while self.accept("@"):
            key = self.name(self.take("word", "a key"))
            values = self.items("(", ")").args if self.text == "(" else ()
            annotations.append(Annotation(key, values))
        return tuple(annotations)

    def unexpected(self, wanted: str, hint: str | None = None) -> InvalidInput:
        for start in (self.start, self.previous_end - 1):
            ahead = self.source.text[start : start + 4]
            hint = hint or next((say for at, say in _HABITS.items() if re.match(at, ahead)), None)
        return super().unexpected(wanted, hint)

    def _head(self, term: Term, start: int) -> Formula:
        if isinstance(term, Call):
            hint = "give the predicate a name of your own"
            raise self.invalid("a clause cannot define a built-in", hint, start)
        if not isinstance(term, Compound):
            raise self._no_goal(term, start)
        if isinstance(term.functor, Var):
            hint = "start it with a lower-case letter, or put it in quotes"
            raise self.invalid(f"the predicate {term.functor.name} is a variable", hint, start)
        atom = Atom(term.functor, term.args, term.rest, term.slots, term.slot_rest)
        if self.well_founded and atom.positional:
            match plain_name(term.functor), term.args:
                case "fail", ():
                    return FALSE
                case "equals", (left, right):
                    return Equal(left, right)
        return _negated(atom)

    def _simple_goal(self) -> Formula:
        start = self.start
        term = self.term()
        if self.accept("="):
            return Equal(term, _as_constructor(self._sum()))
        if self.text in COMPARISONS:
            return BuiltinAtom(COMPARISONS[self.advance()], (term, self._sum()))
        if self.text in SUMS.keys() | PRODUCTS.keys() and not isinstance(term, Symbol | Iri):
            hint = "put the expression on the right, or work it out in a goal of its own"
            raise self.invalid("the left side of a test cannot be an expression", hint)
        if isinstance(term, JavaCall):
            return JavaGoal(term)
        if isinstance(term, Symbol | Iri) and self.at_term():
            term = self._function(term)
        if not isinstance(term, Compound | Call):
            raise self._no_goal(term, start)
        return goal_of(term) or BuiltinAtom(PRIMITIVE + "derive", (term,))

    def _no_goal(self, term: Term, start: int) -> InvalidInput:
        if isinstance(term, Symbol) or term in BOOLEANS.values():
            name = self.source.text[start : self.previous_end]
            hint = f"brackets are compulsory: write {name}()"
            return self.invalid(f"'{name}' needs brackets to be a goal or a head", hint, start)
        if isinstance(term, Var) and self.text in (",", "."):
            hint = "to call what it holds, write derive(Variable)"
            return self.invalid("a variable cannot be a goal or a head", hint, start)
        return self.unexpected("'(' or a comparison")

    def _function(self, name: Term) -> Compound:
        """`add X Y : Z` is `add([X,Y],Z)`. Without the colon, `add X Y` is `add(X,Y)`."""
        inputs = self._side()
        if self.text == ":-" and self.peek()[:1].isdigit():
            self.seek(self.start + 1)
        elif not self.accept(":"):
            return Compound(name, *inputs)
        return Compound(name, (_packed(inputs), _packed(self._side())))

    def _side(self) -> Arguments:
        terms = [self.term(colon_separates=True)]
        while self.at_term():
            terms.append(self.term(colon_separates=True))
        return Arguments(
            tuple(terms), self.term(colon_separates=True) if self.accept("|") else None
        )

    def _sum(self) -> Term:
        total = self._product()
        while self.text in SUMS:
            total = Call(SUMS[self.advance()], (total, self._product()))
        return total

    def _product(self) -> Term:
        """Prova groups these to the right: 8/4/2 is 4."""
        left = self._factor()
        if self.text in PRODUCTS:
            return Call(PRODUCTS[self.advance()], (left, self.nested(self._product)))
        return left

    def _factor(self) -> Term:
        if self.text == "-" and not self.peek()[:1].isdigit():
            self.advance()
            return Call("negate", (self.nested(self._factor),))
        if self.accept("("):
            inner = self.nested(self._sum)
            self.expect(")")
            return inner
        return self.term()


def _as_constructor(term: Term) -> Term:
    """Right of `=`, `Integer(5)` makes a Java object; elsewhere it has a variable functor."""
    if isinstance(term, Compound) and isinstance(term.functor, Var) and not term.rest:
        return JavaCall(JavaName(term.functor.name), None, term.args)
    return term


def _packed(side: Arguments) -> Term:
    return side.args[0] if len(side.args) == 1 and side.rest is None else ListTerm(*side)
