"""Reading POSL rule bases and queries."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Any

from interchange.builtins.vocabularies import name_for
from interchange.formats.posl.vocabulary import DEFAULT_TYPING, SETTING_MARK, Asserting
from interchange.formats.scanner import END, Arguments, Scanner, lexicon
from interchange.model import values
from interchange.model.diagnostics import InvalidInput, Log
from interchange.model.document import SETTINGS, Assertion, Document, Import, Query
from interchange.model.formulas import Atom, BuiltinAtom, Formula, Implies, Naf, conjoin
from interchange.model.terms import (
    Blank,
    Compound,
    Iri,
    ListTerm,
    Slot,
    Symbol,
    Term,
    Var,
    anonymous_variable,
)
from interchange.sources.text import Source

_NAME = r"-?(?:[^\W_]|\$)[\w.$]*"
_TOKENS = lexicon(
    rf"\s+|/%.*?%/|(?!{SETTING_MARK} *(?:ontology|reasoner|typing)\b)%[^\n]*",
    name=_NAME,
    mark=r":-|->|\^\^|[()\[\],;.:|!^]",
    variable=r'\?(?:[\w$][\w.$]*|"[^"]+")?',
    quoted=r'"[^"]*"',
    skolem=r"_[\w.$]*",
    iri=r"<[^<>\s]+>",
    setting=r"%[^\n]*",
)
_SETTING = re.compile(rf"{SETTING_MARK} *(\w+)\s*(.*?)\s*")
_TYPE_MARKS = (":", "^^")
_ORDER = "the order is: slots; positional arguments | rest; slots ! rest"


def read(source: Source, log: Log) -> Document:
    parser = _Parser(source)
    statements = parser.statements(parser.statement, lambda dropped: dropped == ".")
    clauses = [each for each in statements if each]
    return parser.settings.with_statements(clauses)


def read_query(source: Source, base: Document, log: Log) -> Query:
    parser = _Parser(source)
    place = parser.position
    formula = parser.conditions()
    parser.accept(".")
    if parser.kind != END:
        raise parser.unexpected("',' or the end of the query")
    return Query(formula, position=place)


class _Parser(Scanner):
    def __init__(self, source: Source) -> None:
        super().__init__(source, _TOKENS)
        self.settings = Document(families=frozenset({"posl"}), typing=DEFAULT_TYPING)
        self._scope = str(source.path or source.name)
        self._anonymous = count(1)
        self._skolem_names: Iterator[str] | None = None

    def unexpected(self, wanted: str, hint: str | None = None) -> InvalidInput:
        if self.source.text.startswith("/%", self.start):
            return self.invalid("this comment is never closed", "end it with %/")
        if self.text.startswith("-") and self.text != "->" and self.start == self.previous_end:
            hint = 'a name with a hyphen needs quotes, as in "part-time"'
        return super().unexpected(wanted, hint)

    def statement(self) -> Assertion | None:
        if self.kind == "setting":
            self._setting()
            return None
        place, self._anonymous = self.position, count(1)
        return Assertion(self._clause(), position=place)

    def _setting(self) -> None:
        found = _SETTING.fullmatch(self.text)
        name, value = found.groups() if found else ("", "")
        change: dict[str, Any] = {name: value}
        if name == "ontology" and value:
            change = {
                "ontologies": (*self.settings.ontologies, Import(value, position=self.position))
            }
        elif value not in SETTINGS.get(name, ()):
            hint = f"write {' or '.join(SETTINGS.get(name, ['the path of a file']))} after {name}"
            raise InvalidInput.of("bad-setting", f"cannot use {self.text}", self.position, hint)
        self.settings = replace(self.settings, **change)
        self.advance()

    def _clause(self) -> Formula:
        start = self.start
        head = self._atom()
        if isinstance(head, Naf | BuiltinAtom):
            what = "naf(...)" if isinstance(head, Naf) else "a built-in"
            raise self.invalid(f"{what} cannot be a conclusion", "move it after ':-'", start)
        clause = Implies(self.conditions(), head) if self.accept(":-") else head
        if not self.accept("."):
            wanted = "':-' or '.'" if clause is head else "',' or '.'"
            raise self.unexpected(wanted, "end each clause with a full stop")
        return clause

    def conditions(self) -> Formula:
        return conjoin(self.separated(self._atom))

    def _atom(self) -> Formula:
        keyword = self.text
        predicate = self._name("the name of a relation")
        self.expect("(", "a relation needs parentheses, as in open()")
        formula: Formula
        if keyword == "naf":
            formula = Naf(self.nested(self.conditions))
        elif keyword == "assert":
            formula = Asserting(self.nested(self._clause))
        else:
            formula = self._relation(predicate)
        self._close(")")
        return formula

    def _relation(self, predicate: Symbol | Iri) -> Formula:
        first = self._first_term(")")
        oid = None
        if first and self.accept("^"):
            oid, first = first, self._first_term(")")
        atom = Atom(predicate, *self._inner(first), oid=oid)
        if isinstance(predicate, Iri) and atom.positional and (name := name_for(predicate.value)):
            return BuiltinAtom(name, atom.args)
        return atom

    def _close(self, bracket: str) -> None:
        if not self.accept(bracket):
            hints = {
                "(": "a function term takes square brackets, as in f[a]",
                ",": "slots are separated by ';'",
                "->": "write ';' between positional arguments and slots",
                "|": _ORDER,
                ";": _ORDER,
            }
            raise self.unexpected(f"'{bracket}'", hints.get(self.text))

    def _first_term(self, closing: str) -> Term | None:
        return None if self.text in (closing, "|", "!") else self._term()

    def _inner(self, term: Term | None) -> Arguments:
        """`term` has been read already: the first slot's name, or the first argument."""
        args: list[Term] = []
        slots: list[Slot] = []
        while term and self.accept("->"):
            slots.append(Slot(term, self._term()))
            term = self._term() if self.accept(";") else None
        while term:
            args.append(term)
            term = self._term() if self.accept(",") else None
        rest = self._rest("|")
        while (args or rest) and self.accept(";"):
            name = self._term()
            self.expect("->", _ORDER)
            slots.append(Slot(name, self._term()))
        return Arguments(tuple(args), rest, tuple(slots), self._rest("!"))

    def _rest(self, mark: str) -> Term | None:
        if not self.accept(mark):
            return None
        if self.kind != "variable" and self.text != "[":
            raise self.unexpected(f"a variable or a list after '{mark}'")
        return self._term()

    def _bracketed(self) -> Arguments:
        self.advance()
        inner = self._inner(self._first_term("]"))
        self._close("]")
        return inner

    def _term(self) -> Term:
        term: Var | Blank | Symbol | Iri | Compound | ListTerm
        start = self.start
        if self.kind == "variable":
            name = self.advance()[1:].strip('"')
            term = Var(name) if name else anonymous_variable(next(self._anonymous))
        elif self.kind == "skolem":
            term = Blank(self.advance()[1:] or self._unused_skolem_name(), scope=self._scope)
        elif self.text == "[":
            term = ListTerm(*self.nested(self._bracketed))
        else:
            term = self._name("a term")
            if self.text == "[":
                term = Compound(term, *self.nested(self._bracketed))
        if self.text not in _TYPE_MARKS:
            return term
        self.advance()
        type = self._name("the name of a type")
        if isinstance(term, Symbol) and isinstance(type, Iri) and values.is_datatype(type.value):
            try:
                return values.literal(term.name, type.value)
            except ValueError as failure:
                raise self.invalid(str(failure), "correct the value or its type", start) from None
        return term._replace(type=type[0])

    def _name(self, what: str) -> Symbol | Iri:
        if self.kind == "name":
            return Symbol(self.advance())
        if self.kind == "iri":
            return Iri(self.advance()[1:-1])
        if self.text == '""':
            raise self.invalid("a name cannot be empty", "write some text between the quotes")
        return Symbol(self.take("quoted", what)[1:-1])

    def _unused_skolem_name(self) -> str:
        if self._skolem_names is None:
            taken = set(re.findall(r"_(sk\d+)", self.source.text))
            self._skolem_names = (name for n in count(1) if (name := f"sk{n}") not in taken)
        return next(self._skolem_names)
