"""Terms and formulas in WSML's human-readable syntax."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from interchange.builtins.vocabularies import WSML as WSML_BUILTINS
from interchange.builtins.vocabularies import iri_for
from interchange.formats.naming import Prefixes
from interchange.formats.wsml import vocabulary
from interchange.formats.wsml.building import BUILDERS
from interchange.formats.wsml.classical import unwrapped
from interchange.formats.wsml.data_values import BARE, deconstruct
from interchange.formats.wsml.layout import iri_of
from interchange.formats.wsml.vocabulary import (
    ANONYMOUS,
    CHANGE,
    CONSTRAINT,
    IMPLIED_BY,
    IMPLIES,
    RULE,
)
from interchange.model import meta, values
from interchange.model.formulas import (
    FALSE,
    MOLECULES,
    And,
    Atom,
    AttributeType,
    BuiltinAtom,
    Equal,
    Equivalent,
    Exists,
    Forall,
    Formula,
    Frame,
    Implies,
    Member,
    Naf,
    Neg,
    Or,
    Subclass,
    conjuncts,
    disjuncts,
)
from interchange.model.namespaces import SYMBOLS, WSML
from interchange.model.terms import (
    Blank,
    Call,
    Compound,
    Iri,
    ListTerm,
    Literal,
    Symbol,
    Term,
    Var,
)
from interchange.model.wsml_datatypes import datatype_named

_PLAIN_NAME = r"[A-Za-z][A-Za-z0-9_-]*"
_UNUSABLE = vocabulary.KEYWORDS | vocabulary.SOFT_KEYWORDS | {"comment", "not"}
_COMPARISONS = {name: mark for mark, name in vocabulary.COMPARISONS.items()}
_OPERATORS = {name: mark for mark, name in (vocabulary.SUMS | vocabulary.PRODUCTS).items()}
# WSML's operations also take dates, but give the same results for numbers.
_ARITHMETIC = {name.removeprefix("solve_"): name for name in _OPERATORS}
_IMPLICATION, _DISJUNCTION, _CONJUNCTION, _UNIT = range(4)


def spell(node: Term | Formula, prefixes: Mapping[str, str]) -> str:
    speller = Speller({"": SYMBOLS, **prefixes}, for_report=True)
    return speller.formula(node) if isinstance(node, Formula) else speller.term(node)


def builtin_name(name: str, arity: int) -> Iri:
    """`arity` counts a function's result."""
    name = _ARITHMETIC.get(name, name) if arity == 3 else name
    return Iri(WSML_BUILTINS.iri_of(name) or iri_for(name))


def function_name(call: Call) -> Iri:
    if call.name in BUILDERS and len(call.args) == BUILDERS[call.name][1]:
        return Iri(BUILDERS[call.name][0])
    return builtin_name(call.name, len(call.args) + 1)


def typing_word(constraining: bool) -> str:
    return "ofType" if constraining else "impliesType"


class Speller:
    def __init__(self, prefixes: Mapping[str, str], for_report: bool = False) -> None:
        legal = {
            name: iri
            for name, iri in prefixes.items()
            if name not in _UNUSABLE and re.fullmatch(f"(?:{_PLAIN_NAME})?", name)
        }
        self._declared = legal
        self._prefixes = Prefixes(legal, ".*", _PLAIN_NAME, invent=False)
        self._for_report = for_report
        self._names: dict[str, str] = {}

    def namespaces(self) -> list[str]:
        """The author's declarations, which queries may rely on, and any more that were used."""
        return [
            f'{_escaped(name)} _"{iri}"'.lstrip()
            for name, iri in (self._declared | self._prefixes.used).items()
        ]

    def _name(self, iri: str) -> str:
        if iri.startswith(WSML) and datatype_named(Iri(iri)):
            return "_" + iri.removeprefix(WSML)
        match self._prefixes.abbreviate(iri):
            case "", str(local) if local not in _UNUSABLE:
                return _escaped(local)
            case str(prefix), str(local) if prefix:
                return _escaped(f"{prefix}#{local}")
        return f'_"{iri}"'

    def term(self, term: Term) -> str:
        match term:
            case Iri() | Symbol():
                iri = iri_of(term)
                if iri not in self._names:
                    self._names[iri] = self._name(iri)
                return self._names[iri]
            case Var(name):
                return "?" + name.removeprefix(ANONYMOUS)
            case Blank(name):
                return ANONYMOUS + name.removeprefix("anonymous")
            case Literal():
                return self._literal(term)
            case Compound(functor, (old, new)) if functor == CHANGE:
                return f"{self.term(old)} => {self.term(new)}"
            case Compound(functor, args):
                return self.applied(functor, args)
            case Call(name, (left, right)) if _ARITHMETIC.get(name, name) in _OPERATORS:
                mark = _OPERATORS[_ARITHMETIC.get(name, name)]
                return f"({self.term(left)} {mark} {self.term(right)})"
            case Call(_, args):
                return self.applied(function_name(term), args)
            case ListTerm(args):  # only in a report
                return f"[{', '.join(map(self.term, args))}]"
        return str(term)

    def _literal(self, literal: Literal) -> str:
        text = values.lexical(literal)
        if literal.datatype == values.STRING:
            return '"' + re.sub(r'["\\]', r"\\\g<0>", text) + '"'
        if literal.datatype in BARE:
            return text
        as_given = Iri(literal.datatype), (Literal(text, values.STRING),)
        return self.applied(*(deconstruct(literal) or as_given))

    def applied(self, name: Term, args: Iterable[Term]) -> str:
        return f"{self.term(name)}({', '.join(map(self.term, args))})"

    def listed(self, terms: Sequence[Term]) -> str:
        inside = ", ".join(map(self.term, terms))
        return inside if len(terms) == 1 else f"{{{inside}}}"

    def sentence(self, formula: Formula) -> tuple[str, list[str]]:
        """What stands before the conditions, and the conjuncts or disjuncts that follow it."""
        lead = ""
        if isinstance(formula, Implies) and formula.arrow not in (IMPLIES, IMPLIED_BY):
            head = formula.conclusion
            lead = CONSTRAINT if head == FALSE else f"{self.formula(head)} {RULE}"
            formula = formula.condition
        pieces = self._conjuncts(formula) if len(conjuncts(formula)) > 1 else []
        pieces = pieces or [self.formula(formula)]
        return lead, [pieces[0], *(f"and {each}" for each in pieces[1:])]

    def formula(self, formula: Formula, at_least: int = _IMPLICATION) -> str:
        text, level = self._formula(unwrapped(formula))
        return text if level >= at_least else f"({text})"

    def _formula(self, formula: Formula) -> tuple[str, int]:
        match formula:
            case And() | Or() if len(parts := _junction(formula)) < 2:
                truth = "true" if isinstance(formula, And) else "false"
                return self._formula(parts[0]) if parts else (truth, _UNIT)
            case And():
                pieces = self._conjuncts(formula)
                return " and ".join(pieces), _UNIT if len(pieces) == 1 else _CONJUNCTION
            case Or():
                pieces = [self.formula(each, _UNIT) for each in disjuncts(formula)]
                return " or ".join(pieces), _DISJUNCTION
            case Implies(condition, conclusion, arrow) if arrow == IMPLIES:
                return self._binary(condition, IMPLIES, conclusion)
            case Implies(condition, conclusion, arrow):
                is_rule = self._for_report and arrow != IMPLIED_BY
                return self._binary(conclusion, RULE if is_rule else IMPLIED_BY, condition)
            case Equivalent(left, right):
                return self._binary(left, "equivalent", right)
        return self._unit(formula), _UNIT

    def _binary(self, left: Formula, word: str, right: Formula) -> tuple[str, int]:
        sides = (self.formula(each, _DISJUNCTION) for each in (left, right))
        return f" {word} ".join(sides), _IMPLICATION

    def _unit(self, formula: Formula) -> str:
        match formula:
            case Naf(inner) | Neg(inner):
                return f"{type(formula).__name__.lower()} {self.formula(inner, _UNIT)}"
            case Forall(bound, inner) | Exists(bound, inner):
                word = type(formula).__name__.lower()
                return f"{word} {self.listed(bound)} ({self.formula(inner)})"
            case Equal(left, right):
                return f"{self.term(left)} = {self.term(right)}"
            case BuiltinAtom(name, (left, right)) if name in _COMPARISONS:
                return f"{self.term(left)} {_COMPARISONS[name]} {self.term(right)}"
            case BuiltinAtom(name, args):
                return self.applied(builtin_name(name, len(args)), args)
            case Atom() if self._for_report and formula.signature in meta.MOLECULE_OF:
                return self._unit(meta.as_molecule(formula))
            case Atom(predicate, args):
                return self.applied(predicate, args) if args else self.term(predicate)
        if isinstance(formula, MOLECULES):
            return " and ".join(self._molecules([formula]))
        return type(formula).__name__.lower()  # only in a report: a count, or a cut

    def _conjuncts(self, formula: Formula) -> list[str]:
        pieces: list[str] = []
        for subject, run in groupby(conjuncts(formula), subject_of):
            if subject is None:
                pieces += [self.formula(each, _UNIT) for each in run]
            else:
                pieces += self._molecules(run)
        return pieces

    def _molecules(self, about_one: Iterable[Formula]) -> Iterator[str]:
        """A frame and a memberOf that stand side by side share their subject."""
        pending, had_frame = "", False
        for is_a, grouped in groupby(about_one, is_a_word):
            run = list(grouped)
            if is_a:
                text = f" {is_a} {self.listed([class_of(each) for each in run])}"
            else:
                text = f"[{', '.join(slot for each in run for slot in self._slots(each))}]"
            if pending and had_frame and is_a:
                yield pending + text
                pending = ""
                continue
            yield from [pending] if pending else ()
            pending, had_frame = self.term(subject_of(run[0]) or Blank("")) + text, not is_a
        yield from [pending] if pending else ()

    def _slots(self, molecule: Formula) -> list[str]:
        return [
            f"{self.term(attribute)} {word} {self.term(value)}"
            for attribute, word, value in slots_of(molecule)
        ]


def _junction(formula: Formula) -> tuple[Formula, ...]:
    return conjuncts(formula) if isinstance(formula, And) else disjuncts(formula)


def _escaped(name: str) -> str:
    return name.replace("-", "\\-")


def subject_of(formula: Formula) -> Term | None:
    match formula:
        case Frame(subject) | Member(subject) | Subclass(subject) | AttributeType(subject):
            return subject
    return None


def is_a_word(molecule: Formula) -> str | None:
    return {Member: "memberOf", Subclass: "subConceptOf"}.get(type(molecule))


def class_of(molecule: Any) -> Term:
    found: Term = molecule.concept if isinstance(molecule, Member) else molecule.upper
    return found


def slots_of(molecule: Formula) -> list[tuple[Term, str, Term]]:
    if isinstance(molecule, AttributeType):
        return [(molecule.attribute, typing_word(molecule.constraining), molecule.range)]
    assert isinstance(molecule, Frame)
    return [(attribute, "hasValue", value) for attribute, value in molecule.slots]
