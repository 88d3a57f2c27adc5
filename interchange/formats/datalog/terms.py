"""Reading terms and arithmetic."""

import re
from collections.abc import Mapping
from itertools import count

from interchange.builtins.vocabularies import PROLOG_FUNCTIONS, name_for
from interchange.formats.datalog.vocabulary import BINDING, ESCAPES, POWER, SUM, TOKENS
from interchange.formats.escapes import unescape
from interchange.formats.scanner import Arguments, Scanner
from interchange.model import values
from interchange.model.limits import active_limits, exceeded
from interchange.model.namespaces import WELL_KNOWN_PREFIXES
from interchange.model.terms import (
    Blank,
    Call,
    Compound,
    Iri,
    ListTerm,
    Literal,
    Slot,
    Symbol,
    Term,
    Var,
    anonymous_variable,
)
from interchange.sources.text import Source

_SIGNS = ("-", "+", "\\")


def is_variable_name(word: str) -> bool:
    return word[0] == "_" or word[0].isupper()


class TermParser(Scanner):
    def __init__(self, source: Source, prefixes: Mapping[str, str], scope: str) -> None:
        """`scope` keeps this text's unnamed individuals apart from those of others."""
        super().__init__(source, TOKENS)
        self.prefixes = dict(prefixes)
        self.scope = scope
        self._anonymous = count(1)

    def term(self) -> Term:
        return self.nested(self._operation)

    def _operation(self, weakest: int = SUM) -> Term:
        start = self.start
        left = self._operand()
        length = 0
        while BINDING.get(self.text, -1) >= weakest:
            if (length := length + 1) > active_limits().nesting:
                raise exceeded("nesting", "an expression has too many operators", self.position)
            first, mark = self.evaluated(left, start), self.advance()
            at = self.start
            if BINDING[mark] == POWER:
                right = self.nested(lambda: self._operation(POWER))
            else:
                right = self._operation(BINDING[mark] + 1)
            left = Call(PROLOG_FUNCTIONS[mark, 2], (first, self.evaluated(right, at)))
        return left

    def evaluated(self, term: Term, at: int) -> Term:
        """An operand of arithmetic, in which `max(X, Y)` is a function and not a structure."""
        if isinstance(term, Var | Call | Literal):
            return term
        if isinstance(term, Compound) and is_function(term):
            name = PROLOG_FUNCTIONS[term.functor[0], len(term.args)]  # type: ignore[index]
            return Call(name, tuple(self.evaluated(each, at) for each in term.args))
        hint = "arithmetic takes numbers, variables and functions such as abs(X); quote a 'na-me'"
        raise self.invalid("this is not a number or an arithmetic function", hint, at)

    def _operand(self) -> Term:
        if self.text in _SIGNS:
            return self._signed()
        start = self.start
        if self.accept("("):
            term = self.term()
            self.expect(")")
            # Brackets around an IRI keep it from being taken for a built-in.
            return self._typed(self._compound(term)) if self.text == "(" else term
        if self.accept("["):
            return self._typed(ListTerm(*self._arguments("]")))
        term = self.simple_term()
        if self.text != "(":
            return self._typed(term)
        compound = self._compound(term)
        if isinstance(term, Iri) and (builtin := name_for(term.value)):
            if compound != Compound(term, compound.args):
                raise self.invalid("a built-in takes plain arguments", "list them in order", start)
            return Call(builtin, compound.args)
        return self._typed(compound)

    def _signed(self) -> Term:
        sign, at = self.advance(), self.start
        if sign == "-" and self.kind == "number" and at == self.previous_end:
            return self._typed(self._number("-"))
        operand = self.nested(lambda: self._operation(POWER))
        return Call(PROLOG_FUNCTIONS[sign, 1], (self.evaluated(operand, at),))

    def _compound(self, functor: Term) -> Compound:
        self.advance()
        return Compound(functor, *self._arguments(")"))

    def _arguments(self, closing: str) -> Arguments:
        args: list[Term] = []
        slots: list[Slot] = []
        more = self.text not in (closing, "|", "!")
        while more:
            term = self.term()
            if self.accept("->"):
                slots.append(Slot(term, self.term()))
            else:
                args.append(term)
            more = self.accept(",")
        rest = self.term() if self.accept("|") else None
        slot_rest = self.term() if self.accept("!") else None
        if not self.accept(closing):
            raise self.unexpected(f"',' or '{closing}'")
        return Arguments(tuple(args), rest, tuple(slots), slot_rest)

    def simple_term(self) -> Term:
        """A variable or a constant, without its type."""
        match self.kind:
            case "word":
                return self._word(self.advance())
            case "number":
                return self._number()
            case "quoted":
                return Symbol(self.quoted_text())
            case "string":
                return self._literal()
            case "prefixed" | "iri":
                return Iri(self._iri())
            case "blank":
                return Blank(self.advance()[2:], scope=self.scope)
        if self.accept("?"):
            return Var(self.name("the name of a variable"))
        raise self.unexpected("a term")

    def _word(self, word: str) -> Term:
        if word[0] == "_":
            return anonymous_variable(next(self._anonymous) if word == "_" else word)
        return Var(word) if is_variable_name(word) else Symbol(word)

    def _number(self, sign: str = "") -> Literal:
        at, text = self.start, self.advance()
        if text.isdigit():
            return self._value(sign + text, values.INTEGER, None, at)
        return self._value(
            sign + text, values.DOUBLE if "e" in text.lower() else values.DECIMAL, None, at
        )

    def _literal(self) -> Literal:
        at, text = self.start, self.quoted_text()
        if self.kind == "language":
            return self._value(text, values.STRING, self.advance()[1:], at)
        if self.text == "^^":
            before = self.start
            self.advance()
            if self.kind in ("prefixed", "iri"):
                return self._value(text, self._iri(), None, at)
            self.seek(before)
        return Literal(text, values.STRING)

    def _value(self, text: str, datatype: str, lang: str | None, at: int) -> Literal:
        try:
            return values.literal(text, datatype, lang)
        except ValueError as failure:
            message, _, advice = str(failure).rpartition(": ")
            raise self.invalid(message or advice, advice, at) from None

    def _typed(self, term: Term) -> Term:
        if not self.accept("^^"):
            return term
        name = self._iri() if self.kind in ("prefixed", "iri") else self.name("a type")
        assert isinstance(term, tuple)
        return term._replace(type=name)

    def _iri(self) -> str:
        if self.kind == "iri":
            return self.quoted_text()
        prefix, _, local = self.text.partition(":")
        namespace = self.prefixes.get(prefix, WELL_KNOWN_PREFIXES.get(prefix))
        if namespace is None:
            hint = f'declare it first: :- prefix({prefix}, "http://example.org/{prefix}#").'
            raise self.invalid(f"the prefix '{prefix}' is not declared", hint)
        self.advance()
        return namespace + local

    def name(self, what: str) -> str:
        """A word, or any text in quotes."""
        return self.quoted_text() if self.kind in ("quoted", "string") else self.take("word", what)

    def quoted_text(self) -> str:
        inside = self.text[1:-1]
        if self.kind == "quoted" and "''" in inside:
            inside = re.sub(r"(\\.)|''", lambda found: found[1] or "'", inside)
        inside = unescape(inside, ESCAPES, self._refuse_escape)
        self.advance()
        return inside

    def _refuse_escape(self, escape: str) -> str:
        hint = r"write \\ for a backslash, or one of \n \t \r \" \' \u00e9"
        raise self.invalid(f"'{escape}' is not an escape", hint)


def is_function(term: Term) -> bool:
    """Whether arithmetic reads this structure as a function."""
    return (
        isinstance(term, Compound)
        and isinstance(term.functor, Symbol)
        and (term.functor.name, len(term.args)) in PROLOG_FUNCTIONS
        and term == Compound(Symbol(term.functor.name), term.args)
    )
