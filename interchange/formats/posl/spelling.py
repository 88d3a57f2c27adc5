"""Spelling terms and formulas in POSL."""

import math
import re
from collections import Counter
from collections.abc import Collection, Mapping

from interchange.builtins.vocabularies import OOJDREW, iri_for
from interchange.formats.naming import BlankNames, variable_names
from interchange.formats.posl.vocabulary import BUILT_IN_TYPES, Asserting
from interchange.model import datatypes, values
from interchange.model.diagnostics import NotExpressible, Position
from interchange.model.formulas import (
    And,
    Annotated,
    Atom,
    BuiltinAtom,
    Equal,
    Formula,
    Implies,
    Naf,
    Neg,
    conjuncts,
    disjuncts,
)
from interchange.model.namespaces import local_name
from interchange.model.terms import (
    AnnotatedTerm,
    Blank,
    Compound,
    Iri,
    ListTerm,
    Literal,
    Symbol,
    Term,
    Var,
    described,
)
from interchange.ontology.type_system import TypeSystem

_BARE = re.compile(r"-?[A-Za-z0-9$][A-Za-z0-9_.$]*").fullmatch
_IRI = re.compile(r"[^<>\s]+").fullmatch
_ABSOLUTE = re.compile(r"\w+://|urn:").match
_BUILTIN_WORDS = {entry: word for word, entry in OOJDREW.items()}


class Speller:
    """`relations` are the names that the rule base uses itself, so that built-ins cannot."""

    def __init__(self, types: TypeSystem, relations: Collection[str] = ()) -> None:
        self._types = types
        self._relations = relations
        self._local_names = Counter([*map(local_name, types.ancestors), *BUILT_IN_TYPES.values()])
        self._blanks = BlankNames(_legal)
        self._variables: Mapping[str, str] = {}
        self._position: Position | None = None

    def enter(self, statement: object, position: Position | None) -> None:
        self._variables = variable_names(statement, _legal, anonymous="")
        self._position = position

    def refuse(self, what: str, makeshift: str) -> str:
        """`makeshift` is good enough for a report, though it would not read back."""
        raise NotExpressible.by("POSL", what, self._position)

    def formula(self, formula: Formula) -> str:
        match formula:
            case Atom():
                oid = f"{self.term(formula.oid)}^" if formula.oid else ""
                return f"{self._operator(formula.predicate)}({oid}{self._inner(formula)})"
            case BuiltinAtom(name, args):
                word = _BUILTIN_WORDS.get(name)
                operator = word if word and word not in self._relations else f"<{iri_for(name)}>"
                return f"{operator}({', '.join(map(self.term, args))})"
            case And(parts) if parts:
                return ", ".join(map(self.formula, parts))
            case Naf(inner) if disjuncts(inner):
                return ", ".join(f"naf({self.formula(each)})" for each in disjuncts(inner))
            case Asserting(Implies(condition, head)):
                return f"assert({self.formula(head)} :- {self.formula(condition)}.)"
            case Asserting(fact):
                return f"assert({self.formula(fact)}.)"
            case Annotated(inner):
                return self.formula(inner)
            case Equal(left, right):
                return self.refuse("an equation", f"{self.term(left)} = {self.term(right)}")
            case Neg(inner):
                return self.refuse("explicit negation", f"neg({self.formula(inner)})")
            case Implies(condition, head):
                parts = conjuncts(condition)
                makeshift = f"{self.formula(head)} :- {', '.join(map(self.formula, parts))}"
                return self.refuse("a rule inside a rule", makeshift)
        return self._unknown(formula)

    def _unknown(self, node: object) -> str:
        what = described(node, f"'{type(node).__name__}' here")
        return self.refuse(what, what)

    def _operator(self, term: Term) -> str:
        if isinstance(term, Symbol) and term.name in ("naf", "assert") and not term.type:
            return f'"{term.name}"'
        if not isinstance(term, Symbol | Iri) or term.type:
            text = self.term(term)
            return self.refuse(f"{text} as the name of a relation or function", text)
        return self.term(term)

    def _inner(self, node: Atom | Compound | ListTerm) -> str:
        positional = ", ".join(map(self.term, node.args)) + self._rest("|", node.rest)
        slots = [f"{self.term(name)}->{self.term(value)}" for name, value in node.slots]
        parts = "; ".join(filter(None, (positional, *slots)))
        return parts + self._rest("!", node.slot_rest)

    def _rest(self, mark: str, rest: Term | None) -> str:
        if rest is None:
            return ""
        text = mark + self.term(rest)
        return text if isinstance(rest, Var | ListTerm) else self.refuse(f"the rest {text}", text)

    def term(self, term: Term) -> str:
        match term:
            case Symbol(name):
                text = self._name(name)
            case Var(name):
                text = "?" + self._variables[name]
            case Iri(value):
                text = self._iri(value)
            case Blank():
                text = "_" + self._blanks.of(term)
            case Literal():
                return self._literal(term)
            case Compound(functor):
                text = f"{self._operator(functor)}[{self._inner(term)}]"
            case ListTerm():
                text = f"[{self._inner(term)}]"
            case AnnotatedTerm(inner):
                return self.term(inner)
            case _:
                return self._unknown(term)
        return f"{text}:{self._type(term.type)}" if term.type else text

    def _literal(self, term: Literal) -> str:
        finite = isinstance(term.value, float) and math.isfinite(term.value)
        text = (
            repr(term.value) if finite and term.datatype == values.DOUBLE else values.lexical(term)
        )
        datatype = datatypes.PLAIN_LITERAL if term.lang else term.datatype
        name = self._name(f"{text}@{term.lang}" if term.lang else text)
        spelt = f"{name}:{BUILT_IN_TYPES.get(datatype) or self._iri(datatype)}"
        if term.type or not values.is_datatype(datatype):
            kind = "with a class as its type" if term.type else "of a datatype outside XSD"
            return self.refuse(f"a literal {kind}", spelt)
        return spelt

    def _type(self, type: str) -> str:
        if type in BUILT_IN_TYPES:
            return BUILT_IN_TYPES[type]
        if type in self._types.ancestors and self._local_names[local_name(type)] == 1:
            return self._name(local_name(type))
        return self._iri(type) if _ABSOLUTE(type) else self._name(type)

    def _name(self, name: str) -> str:
        if _BARE(name):
            return name
        if not name or '"' in name or "\r" in name:
            return self.refuse(f"the text {name!r}, as its quotes have no escapes", f'"{name}"')
        return f'"{name}"'

    def _iri(self, iri: str) -> str:
        return f"<{iri}>" if _IRI(iri) else self.refuse(f"the IRI {iri!r}", f"<{iri}>")


def _legal(name: str) -> str:
    name = re.sub(r"[^A-Za-z0-9_.$]", "_", name)
    return name if _BARE(name) else "x" + name


class _ReportSpeller(Speller):
    def refuse(self, what: str, makeshift: str) -> str:
        return makeshift

    def _type(self, type: str) -> str:
        return BUILT_IN_TYPES.get(type) or self._name(local_name(type))


def spell(node: Term | Formula, prefixes: Mapping[str, str]) -> str:
    speller = _ReportSpeller(TypeSystem())
    speller.enter(node, None)
    return speller.formula(node) if isinstance(node, Formula) else speller.term(node)
