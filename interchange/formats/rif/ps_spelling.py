"""Terms, formulas and rules in the presentation syntax."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Any

from interchange.builtins.vocabularies import RIF, iri_for
from interchange.formats.escapes import escaper
from interchange.formats.naming import Prefixes
from interchange.formats.rif import vocabulary
from interchange.formats.rif.externals import as_condition
from interchange.formats.rif.notes import NO_NOTE, Note
from interchange.formats.rif.vocabulary import BRACKETED, LOCAL_PART, NAME, PREFIX
from interchange.model import datatypes
from interchange.model.document import Assertion
from interchange.model.formulas import (
    TRUE,
    And,
    Annotated,
    Atom,
    BuiltinAtom,
    Equal,
    Exists,
    Forall,
    Formula,
    Frame,
    Implies,
    Member,
    Naf,
    Or,
    Subclass,
)
from interchange.model.productions import (
    ActionVariable,
    AssertFact,
    Production,
    RetractFact,
    RetractObject,
)
from interchange.model.terms import (
    AnnotatedTerm,
    Blank,
    Call,
    Compound,
    Iri,
    ListTerm,
    Literal,
    Native,
    Slot,
    Symbol,
    Term,
    Var,
)
from interchange.model.traversal import rewrite

_WIDTH = 80
_IN_QUOTES = escaper('["\\\\\x00-\x1f\x7f\x85\u2028\u2029\ufeff]', vocabulary.ESCAPES)
_SHORT_NUMBERS = datatypes.INTEGER, datatypes.DECIMAL, datatypes.DOUBLE
_SIGNS = {Equal: "=", Member: "#", Subclass: "##"}
# Any other keyword is the name of its class.
_KEYWORDS = {Naf: "Not", AssertFact: "Assert", RetractFact: "Retract"}


def spell(node: Term | Formula, prefixes: Mapping[str, str]) -> str:
    """On one line, for reports."""
    node = rewrite(node, lambda it: as_condition(it) if isinstance(it, BuiltinAtom) else it)
    return Speller(prefixes, for_reports=True).text(node)


def quoted(text: str) -> str:
    return f'"{_IN_QUOTES(text)}"'


class Speller:
    def __init__(self, prefixes: Mapping[str, str], for_reports: bool = False) -> None:
        self.declared = {
            name: namespace
            for name, namespace in prefixes.items()
            if re.fullmatch(PREFIX, name) and re.fullmatch(BRACKETED, namespace)
        }
        usual = {name: it for name, it in vocabulary.PREFIXES.items() if name not in self.declared}
        self.prefixes = Prefixes(self.declared | usual, PREFIX, LOCAL_PART, invent=not for_reports)
        self._on_one_line = for_reports
        self._iris: dict[str, str] = {}

    def sentence(self, statement: Assertion | Production) -> str:
        if isinstance(statement, Assertion):
            rule = self.text(statement.formula)
        else:
            rule = self._production(statement)
        return self._noted(Note(statement.name, statement.annotations), rule, "\n")

    def text(self, node: Any) -> str:
        match node:
            case Iri(value):
                return self.iri(value)
            case Var(name):
                return "?" + (name if re.fullmatch(LOCAL_PART, name) else quoted(name))
            case Symbol(name) if re.fullmatch(LOCAL_PART, name):
                return "_" + name
            case Symbol() | Blank() | Literal():
                return self._constant(node)
            case Atom(operator, args) | Compound(operator, args):
                items = [*map(self.text, args), *map(self._argument, node.slots)]
                return f"{self.text(operator)}({' '.join(items)})"
            case ListTerm(args, rest):
                tail = [] if rest is None else ["|", self.text(rest)]
                return f"List({' '.join([*map(self.text, args), *tail])})"
            case Call(name, args) | BuiltinAtom(name, args):
                return (
                    f"External({self.text(Compound(Iri(RIF.iri_of(name) or iri_for(name)), args))})"
                )
            case Frame(subject, slots):
                pairs = (f"{self.text(key)} -> {self.text(value)}" for key, value in slots)
                return self._unnoted(self.text(subject) + self._enclosed("[", pairs, "]"))
            case Equal(left, right) | Member(left, right) | Subclass(left, right):
                return self._unnoted(f"{self.text(left)} {_SIGNS[type(node)]} {self.text(right)}")
            case Annotated(Frame() | Equal() | Member() | Subclass() as inner, annotations):
                return self._noted(Note.inner(annotations), self.text(inner).removeprefix("(* *) "))
            case Annotated(inner, annotations) | AnnotatedTerm(inner, annotations):
                return self._noted(Note.inner(annotations), self.text(inner))
        return self._composite(node)

    def _composite(self, node: Any) -> str:
        match node:
            case And(parts) | Or(parts):
                return self._enclosed(f"{type(node).__name__}(", map(self.text, parts))
            case Exists(declared, inside):
                return self._quantified("Exists", declared, self.text(inside))
            case Forall(declared, inside):
                rule = self.text(inside)
                rule = rule if isinstance(inside, Annotated) else self._unnoted(rule)
                return self._quantified("Forall", declared, rule)
            case Implies(condition, conclusion):
                return f"{self.text(conclusion)} :- {self.text(condition)}"
            case RetractObject(subject, slot):
                return self._enclosed("Retract(", map(self.text, filter(None, (subject, slot))))
            case ActionVariable(variable, frame):
                return f"({self.text(variable)} {self.text(frame) if frame else 'New()'})"
            case Native():
                return node.describe()
        # Besides RIF's own keywords, this shows in a report what RIF has no syntax for.
        keyword = _KEYWORDS.get(type(node), type(node).__name__)
        held = (getattr(node, each.name) for each in fields(node))
        inner = (it for it in held if isinstance(it, Formula) or hasattr(it, "kind"))
        return self._enclosed(f"{keyword}(", map(self.text, inner))

    def _production(self, rule: Production) -> str:
        parts = [*map(self.text, rule.action_variables), *map(self.text, rule.actions)]
        text = self._enclosed("Do(" if parts else "And(", parts)
        if rule.condition != TRUE or not parts:
            text = f"If {self.text(rule.condition)}\nThen {text}"
        return self._quantified("Forall", rule.variables, text) if rule.variables else text

    def _quantified(self, keyword: str, declared: tuple[Var, ...], inside: str) -> str:
        return self._enclosed(f"{keyword} {' '.join(map(self.text, declared))} (", [inside])

    def _enclosed(self, opening: str, items: Iterable[str], closing: str = ")") -> str:
        parts = list(items)
        line = opening + " ".join(parts) + closing
        if self._on_one_line or not parts or (len(line) <= _WIDTH and "\n" not in line):
            return line
        inside = "\n".join(parts).replace("\n", "\n  ")
        return f"{opening}\n  {inside}\n{closing}"

    def _argument(self, slot: Slot) -> str:
        name = slot.name.name if type(slot.name) is Symbol else self.text(slot.name)
        return f"{name if re.fullmatch(NAME, name) else quoted(name)} -> {self.text(slot.value)}"

    def _constant(self, term: Symbol | Blank | Literal) -> str:
        text, space = vocabulary.text_and_space(term)
        if type(term) is Literal and term.lang:
            return f"{quoted(str(term.value))}@{term.lang}"
        if space in _SHORT_NUMBERS and text[-1].isdigit():
            return text
        return quoted(text) + ("" if space == datatypes.STRING else f"^^{self.iri(space)}")

    def iri(self, value: str) -> str:
        if value not in self._iris:
            if not re.fullmatch(BRACKETED, value):
                self._iris[value] = f"{quoted(value)}^^{self.iri(vocabulary.IRI)}"
            elif ":" in value and (short := self.prefixes.abbreviate(value)):
                self._iris[value] = ":".join(short)
            else:
                self._iris[value] = f"<{value}>"
        return self._iris[value]

    def note(self, note: Note) -> str:
        if note == NO_NOTE:
            return ""
        frames = tuple(note.frames)
        parts = note.identifier, (And(frames) if len(frames) > 1 else frames and frames[0])
        return f"(* {' '.join(map(self.text, filter(None, parts)))} *)"

    def _noted(self, note: Note, text: str, gap: str = " ") -> str:
        return self._unnoted(text) if note == NO_NOTE else self.note(note) + gap + text

    def _unnoted(self, text: str) -> str:
        """A note belongs to the largest thing that it precedes, so that needs an empty one."""
        return "(* *) " + text if text.startswith("(*") and not self._on_one_line else text
