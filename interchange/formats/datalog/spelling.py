"""Spelling terms and formulas."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import ClassVar, TypeVar

from interchange.builtins.vocabularies import PROLOG_FUNCTIONS, iri_for, name_for
from interchange.formats.datalog import vocabulary as words
from interchange.formats.datalog.formulas import is_pattern
from interchange.formats.datalog.terms import is_function, is_variable_name
from interchange.formats.escapes import coded, escaper
from interchange.formats.naming import BlankNames, Prefixes
from interchange.model import formulas as f
from interchange.model import terms as t
from interchange.model import values
from interchange.model.diagnostics import NotExpressible
from interchange.model.namespaces import BUILTIN
from interchange.model.terms import Term
from interchange.model.traversal import walk

K = TypeVar("K")

_IS_NAME = re.compile(words.NAME).fullmatch
_IS_WORD = re.compile(r"[^\W\d]\w*").fullmatch
_ABSOLUTE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_UNPRINTABLE = r"\x00-\x1f\x7f-\x9f\u2028\u2029\ufeff"
_IN_QUOTES = {quote: escaper(rf"[{quote}\\{_UNPRINTABLE}]", words.ESCAPES) for quote in "'\""}
_IN_BRACKETS = escaper(rf"[\s<>\\{_UNPRINTABLE}]", {})


def first_spellings(names: Mapping[K, str]) -> dict[str, K]:
    """For each built-in of a reader's table, the first way to write it."""
    return {builtin: spelling for spelling, builtin in reversed(list(names.items()))}


def quoted(text: str, quote: str = '"') -> str:
    return quote + _IN_QUOTES[quote](text) + quote


def plain_or_quoted(name: str) -> str:
    return name if _IS_NAME(name) else quoted(name, "'")


class Speller:
    """`variables` holds the spellings for the statement in hand; others keep their own names."""

    comparisons: ClassVar = first_spellings(words.COMPARISONS | words.TERM_COMPARISONS)
    functions: ClassVar = first_spellings(PROLOG_FUNCTIONS)

    def __init__(self, prefixes: Mapping[str, str], invent_prefixes: bool = True) -> None:
        self.prefixes = Prefixes(prefixes, words.NAME, words.LOCAL_NAME, invent_prefixes)
        self.variables: Mapping[str, str] = {}
        self._iris: dict[str, str] = {}
        self._blanks = BlankNames(lambda name: re.sub(r"\W", "_", name) or "b")

    def refuse(self, node: object) -> str:
        what = t.described(node, f"{type(node).__name__} here")
        raise NotExpressible.by("Datalog", what)

    def term(self, term: Term) -> str:
        match term:
            case t.Call():
                return self.expression(term, named_functions=False)
            case t.AnnotatedTerm():
                return self.term(term.term)
            case t.NativeTerm():
                return self.refuse(term)
        return self.typed(term) if term.type else self.untyped(term)

    def terms(self, terms: Iterable[Term]) -> str:
        return ", ".join(map(self.term, terms))

    def untyped(self, term: Term) -> str:
        match term:
            case t.Var():
                return self.variable(term)
            case t.Symbol():
                return self.symbol(term.name)
            case t.Iri():
                return self.iri(term.value)
            case t.Literal():
                return self.literal(term)
            case t.Blank():
                return self.blank(term)
            case t.Compound():
                return f"{self.functor(term.functor)}({self.arguments(term)})"
            case t.ListTerm():
                return f"[{self.arguments(term)}]"
        return self.refuse(term)

    def typed(self, term: t.Var | t.Constant | t.Compound | t.ListTerm) -> str:
        text, name = self.untyped(term), term.type or ""
        if isinstance(term, t.Literal) and term.datatype == values.STRING:
            text += "^^" + self.iri(values.STRING)
        if ":" in name:
            return f"{text}^^{self.iri(name)}"
        return f"{text}^^{name if _IS_WORD(name) else self.symbol(name)}"

    def variable(self, variable: t.Var) -> str:
        if variable.name in self.variables:
            return self.variables[variable.name]
        if variable.anonymous:
            key = re.sub(r"\W", "", variable.name.removeprefix(t.ANONYMOUS))
            return "_" if key.isdigit() else "_" + key.lstrip("_")
        return exact_variable(variable.name)

    def symbol(self, name: str) -> str:
        return plain_or_quoted(name)

    def iri(self, iri: str) -> str:
        if iri not in self._iris:
            short = self.prefixes.abbreviate(iri) if _ABSOLUTE.match(iri) else None
            self._iris[iri] = ":".join(short) if short else _full_iri(iri)
        return self._iris[iri]

    def blank(self, blank: t.Blank) -> str:
        return "_:" + self._blanks.of(blank)

    def literal(self, literal: t.Literal) -> str:
        value, datatype = literal.value, literal.datatype
        if datatype == values.INTEGER:
            return format(Decimal(value), "f")
        if datatype == values.DECIMAL:
            return values.lexical(literal._replace(value=Decimal(value)))
        text = values.lexical(literal)
        if datatype == values.DOUBLE and math.isfinite(float(value)):
            return text.lower()
        if literal.lang:
            return f"{quoted(text)}@{literal.lang}"
        return quoted(text) + ("" if datatype == values.STRING else "^^" + self.iri(datatype))

    def functor(self, functor: Term) -> str:
        plain = isinstance(functor, t.Var | t.Symbol | t.Iri | t.Blank) and not functor.type
        if not plain or (isinstance(functor, t.Iri) and name_for(functor.value)):
            return f"({self.term(functor)})"
        return self.term(functor)

    def arguments(self, of: t.Compound | t.ListTerm | f.Atom) -> str:
        slots = [f"{self.term(name)} -> {self.term(value)}" for name, value in of.slots]
        parts = [", ".join([*map(self.term, of.args), *slots])]
        for mark, rest in (("|", of.rest), ("!", of.slot_rest)):
            parts += [mark, self.term(rest)] if rest else []
        return " ".join(filter(None, parts))

    def expression(self, term: Term, weakest: int = words.SUM, named_functions: bool = True) -> str:
        """Arithmetic. Outside it, `abs(X)` would be a structure: hence `named_functions`."""
        if not isinstance(term, t.Call):
            text = self.term(term)
            return f"({text})" if text.startswith("-") and weakest > words.POWER else text
        mark, arity = self.functions.get(term.name, ("", 0))
        numeric = all(isinstance(each, t.Var | t.Call | t.Literal) for each in term.args)
        if not mark or arity != len(term.args) or not numeric or term.name == "unary_plus":
            return self.call(term.name, term.args)
        if arity == 2 and mark in words.BINDING:
            binding = words.BINDING[mark]
            left = self.expression(term.args[0], binding + (binding == words.POWER))
            text = f"{left} {mark} {self.expression(term.args[1], binding + 1)}"
        elif not mark.isalnum():
            operand = term.args[0]
            inside = self.expression(operand)
            binding, text = (
                words.PRODUCT,
                mark + (inside if isinstance(operand, t.Var) else f"({inside})"),
            )
        elif named_functions:
            return f"{mark}({', '.join(map(self.expression, term.args))})"
        else:
            return self.call(term.name, term.args)
        return f"({text})" if binding < weakest else text

    def call(self, builtin: str, args: Iterable[Term]) -> str:
        iri = iri_for(builtin)
        if name_for(iri) != builtin:
            iri = BUILTIN + builtin
        return f"{self.iri(iri)}({self.terms(args)})"

    def formula(self, formula: f.Formula) -> str:
        match formula:
            case f.Atom():
                return self.atom(formula)
            case f.BuiltinAtom():
                return self.builtin(formula)
            case f.Equal():
                return f"{self.side(formula.left)} = {self.term(formula.right)}"
            case f.Naf():
                return self.negation(formula.formula)
            case f.Neg():
                return f"neg({self.formula(formula.formula)})"
            case f.Count():
                return self.count(formula)
            case f.And():
                return ", ".join(map(self.formula, formula.parts)) or "true"
            case f.Or() if formula.parts:
                return f"({' ; '.join(map(self.formula, formula.parts))})"
            case f.Or():
                return "fail"
            case f.Implies():
                head = "" if formula.conclusion == f.FALSE else self.formula(formula.conclusion)
                return f"{head} :- {self.formula(formula.condition)}".lstrip()
            case f.Annotated():
                return self.formula(formula.formula)
        return self.refuse(formula)

    def side(self, term: Term) -> str:
        """A term that starts a goal."""
        return _unreserved(self.term(term))

    def atom(self, atom: f.Atom) -> str:
        if atom.oid:
            return self.refuse(atom)
        arguments = self.arguments(atom)
        if arguments or not isinstance(atom.predicate, t.Symbol | t.Iri):
            return _unreserved(f"{self.functor(atom.predicate)}({arguments})")
        return self.side(atom.predicate)

    def negation(self, negated: f.Formula) -> str:
        text = self.formula(negated)
        return f"not ({text})" if len(f.conjuncts(negated)) > 1 else f"not {text}"

    def count(self, count: f.Count) -> str:
        counted = f"{self.terms(count.variables)} : {self.atom(count.atom)}".lstrip()
        return f"{self.side(count.result)} = count{{{counted}}}"

    def builtin(self, goal: f.BuiltinAtom) -> str:
        name, args = goal.name, goal.args
        if name in self.comparisons and len(args) == 2 and not any(map(is_function, args)):
            mark = self.comparisons[name]
            if mark in words.COMPARISONS:
                return f"{_unreserved(self.expression(args[0]))} {mark} {self.expression(args[1])}"
            if name == "differ" and any(map(is_pattern, args)):
                mark = "\\=="
            return f"{self.side(args[0])} {mark} {self.term(args[1])}"
        if name == "unary_plus" and len(args) == 2 and isinstance(args[1], t.Var | t.Literal):
            return f"{self.side(args[0])} is {self.term(args[1])}"
        if name in self.functions and args:
            return f"{self.side(args[0])} is {self.expression(t.Call(name, args[1:]))}"
        return self.call(name, args)


def _unreserved(goal: str) -> str:
    return quote_first_word(goal, words.KEYWORDS)


def quote_first_word(text: str, reserved: frozenset[str]) -> str:
    first = re.match(r"\w++(?!:)", text)
    return f"'{first[0]}'{text[first.end() :]}" if first and first[0] in reserved else text


def exact_variable(name: str) -> str:
    """A spelling that reads back as a variable of this very name."""
    if not _IS_WORD(name):
        return "?" + quoted(name, "'")
    return name if is_variable_name(name) and name[0] != "_" else "?" + name


def _full_iri(iri: str) -> str:
    start = "" if _ABSOLUTE.match(iri) else iri[:1]
    return f"<{start and coded(start)}{_IN_BRACKETS(iri[len(start) :])}>"


class _ReportSpeller(Speller):
    """Also shows what Datalog cannot say, since a report must not fail."""

    def refuse(self, node: object) -> str:
        match node:
            case t.Native():
                return f"<{node.describe()}>"
            case f.Exists() | f.Forall():
                return self.formula(node.formula)
            case f.Cut():
                return "!"
        return f"<{type(node).__name__.lower()}>"


def spell(node: Term | f.Formula, prefixes: Mapping[str, str]) -> str:
    speller = _ReportSpeller(prefixes, invent_prefixes=False)
    uses = Counter(each for each in walk(node) if type(each) is t.Var and each.anonymous)
    shared = (it for it, count in uses.items() if count > 1 and speller.variable(it) == "_")
    speller.variables = {each.name: f"_{number}" for number, each in enumerate(shared, 1)}
    return speller.formula(node) if isinstance(node, f.Formula) else speller.term(node)
