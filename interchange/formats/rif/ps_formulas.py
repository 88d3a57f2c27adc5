"""Reading the terms, formulas and annotations of RIF's presentation syntax."""

from collections.abc import Callable, Mapping
from difflib import get_close_matches
from typing import Any, TypeVar

from interchange.formats.escapes import unescape
from interchange.formats.rif import vocabulary
from interchange.formats.rif.building import Builder
from interchange.formats.rif.notes import NO_NOTE, Note, annotate
from interchange.formats.rif.vocabulary import BRACKETED, LOCAL_PART, NAME, NAME_TAIL, PREFIX
from interchange.formats.scanner import END, Scanner, lexicon
from interchange.model import datatypes
from interchange.model.diagnostics import InvalidInput, Log, Position
from interchange.model.formulas import (
    And,
    Equal,
    Exists,
    Formula,
    Frame,
    Member,
    Or,
    Subclass,
    bare,
)
from interchange.model.terms import Call, Compound, ListTerm, Slot, Symbol, Term, Var
from interchange.sources.text import Source

T = TypeVar("T")

_STRING = r'"(?:[^"\\]|\\.)*+"'
_TOKENS = lexicon(
    r"\s+",
    mark=r"\(\*|\*\)|->|:-|\#\#|\^\^|[()\[\]=#|]",
    variable=rf"\?(?:\w{NAME_TAIL}|{_STRING})",
    curie=rf"{PREFIX}:(?!-)(?:{LOCAL_PART})?",
    local=rf"_\w{NAME_TAIL}",
    word=NAME,
    iri=f"<{BRACKETED}>",
    string=_STRING,
    language=r"@[A-Za-z]+(?:-[A-Za-z0-9]+)*",
    double=r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)[eE][+-]?[0-9]+",
    decimal=r"[+-]?(?:[0-9]+\.[0-9]*|\.[0-9]+)",
    integer=r"[+-]?[0-9]+",
)
_NUMBERS = {"integer": datatypes.INTEGER, "decimal": datatypes.DECIMAL, "double": datatypes.DOUBLE}
_CONNECTIVES = {"And": And, "Or": Or}
RELATIONS = {"=": Equal, "#": Member, "##": Subclass}
_HINTS = {
    ",": "RIF separates items with spaces, not commas",
    ".": "RIF puts no full stop after a rule",
    "%": "RIF has no comments; an annotation (* ... *) holds an IRI and frames",
    "<": "an IRI is <text without spaces>; to compare use External(pred:numeric-less-than(a b))",
}


class FormulaParser(Builder):
    def __init__(self, source: Source, log: Log, scope: str, borrowed: Mapping[str, str]) -> None:
        super().__init__(source, log, scope)
        self._tokens = Scanner(source, _TOKENS)
        self._prefixes = {**vocabulary.PREFIXES, **borrowed}
        self._base: str | None = None
        self._item_start = 0
        self._in_pattern = False

    def place(self) -> Position:
        return self.source.position(self._item_start)

    def base(self) -> str | None:
        return self._base

    def _only(self, allowed: type | tuple[type, ...], what: str) -> Any:
        start, formula = self._tokens.start, self.unannotated(self._formula())
        if not isinstance(formula, allowed):
            raise self._tokens.invalid(f"expected {what}", "nothing else can stand here", start)
        return formula

    def _formula(self) -> Formula:
        tokens = self._tokens
        note, word = self._note(), tokens.text
        formula: Formula
        if word in _CONNECTIVES:
            tokens.advance()
            tokens.expect("(")
            formula = _CONNECTIVES[word](tuple(self._until(")", self._formula)))
        elif tokens.accept("Exists"):
            formula = Exists(tuple(self._variables()), self._bracketed(self._formula))
        elif tokens.accept("Not") or tokens.accept("INEG"):
            formula = self.negation(self._bracketed(self._formula))
        else:
            formula = self._atomic()
        return formula if note is NO_NOTE else annotate(formula, note)

    def _atomic(self) -> Formula:
        tokens = self._tokens
        left = self._term()
        if tokens.accept("["):
            return Frame(left, tuple(self._until("]", self._slot)))
        if tokens.text in RELATIONS:
            # In `such that ?x # ex:C ( rule )` the bracket does not hold arguments.
            relation = RELATIONS[tokens.advance()]
            return relation(left, self._term(may_call=not self._in_pattern))  # type: ignore[no-any-return]
        call = bare(left)
        if type(call) not in (Compound, Call):
            hint = _HINTS.get(tokens.text, "an atom has brackets even if empty, as in ex:ok()")
            raise tokens.unexpected("'(', '[', '=', '#' or '##'", hint)
        formula = self.atom(call) if type(call) is Compound else self.external_atom(call)
        return formula if call is left else annotate(formula, Note(None, left.annotations))  # type: ignore[union-attr]

    def _slot(self) -> Slot:
        key = self._term()
        self._tokens.expect("->")
        return Slot(key, self._term())

    def _term(self, may_call: bool = True) -> Term:
        tokens = self._tokens
        note, start = self._note(), tokens.start
        term: Term
        if tokens.kind == "variable":
            term = self._variable()
        elif tokens.accept("List"):
            term = self._list()
        elif tokens.accept("External"):
            call = self.unannotated(self._bracketed(self._term))
            if type(call) is not Compound:
                raise tokens.invalid("External holds one call", "write External(f(...))", start)
            self._item_start = start
            term = self.external(call)
        else:
            term = self._constant()
            if may_call and tokens.accept("("):
                named = tokens.text != ")" and tokens.peek() == "->"
                items: list[Any] = self._until(")", self._argument if named else self._term)
                self._item_start = start
                term = self.call(term, (), items) if named else self.call(term, items, ())
        return term if note is NO_NOTE else annotate(term, note)

    def _argument(self) -> Slot:
        tokens = self._tokens
        if tokens.kind not in ("word", "local", "string"):
            hint = "name all arguments of a call, as in p(price -> 5), or none"
            raise tokens.unexpected("an argument's name, without a prefix", hint)
        name = self._string() if tokens.kind == "string" else tokens.advance()
        tokens.expect("->")
        return Slot(Symbol(name), self._term())

    def _list(self) -> ListTerm:
        tokens = self._tokens
        tokens.expect("(")
        items: list[Term] = []
        while tokens.text != ")" and not (items and tokens.text == "|"):
            items.append(tokens.nested(self._term))
        rest = tokens.nested(self._term) if tokens.accept("|") else None
        tokens.expect(")")
        return ListTerm(tuple(items), rest)

    def _variables(self) -> list[Var]:
        found: list[Var] = []
        while not found or self._tokens.kind == "variable" or self._tokens.text == "(*":
            self.keep_for_statement(self._note())
            found.append(self._variable())
        return found

    def _variable(self) -> Var:
        if self._tokens.text.startswith('?"'):
            return self.variable(self._string())
        return Var(self._tokens.take("variable", "a variable such as ?x")[1:])

    def _constant(self) -> Term:
        tokens = self._tokens
        kind, self._item_start = tokens.kind, tokens.start
        if kind in ("iri", "curie"):
            return self.constant(self._iri(), vocabulary.IRI)
        if kind in _NUMBERS:
            return self.constant(tokens.advance(), _NUMBERS[kind])
        if kind == "local":
            return self.constant(tokens.advance()[1:], vocabulary.LOCAL)
        if kind != "string":
            spellings = f'a name needs a prefix (ex:{tokens.text}), a leading _, or quotes "..."'
            hint = spellings if kind == "word" else _HINTS.get(tokens.text)
            raise tokens.unexpected("a term", hint)
        text = self._string()
        if tokens.kind == "language":
            return self.constant(text + tokens.advance(), datatypes.PLAIN_LITERAL)
        return self.constant(text, self._iri() if tokens.accept("^^") else datatypes.STRING)

    def _iri(self) -> str:
        tokens = self._tokens
        if tokens.kind != "curie":
            return self.iri(tokens.take("iri", "an IRI, as <...> or prefix:name")[1:-1])
        prefix, _, local = tokens.text.partition(":")
        if prefix not in self._prefixes:
            near = get_close_matches(prefix, self._prefixes, 1)
            hint = f"declare it with Prefix({prefix} <...>)" + "".join(
                f", or use {n}" for n in near
            )
            message = f"the prefix {prefix} is not declared"
            raise InvalidInput.of("unknown-prefix", message, tokens.position, hint)
        tokens.advance()
        return self._prefixes[prefix] + local

    def _string(self) -> str:
        start, text = self._tokens.start, self._tokens.advance().removeprefix("?")[1:-1]

        def refuse(escape: str) -> str:
            hint = r"write a backslash as \\"
            raise self._tokens.invalid(f"{escape} is not an escape", hint, start)

        return unescape(text, vocabulary.ESCAPES | {"'": "'"}, refuse)

    def _note(self) -> Note:
        tokens = self._tokens
        if not tokens.accept("(*"):
            return NO_NOTE
        start, name = tokens.start, None
        if tokens.kind in ("iri", "curie", "local", "string"):
            name = self._constant()
            if tokens.text == "[":
                tokens.seek(start)
                name = None
            elif bare(name).kind == "literal":
                hint = 'put text into a frame: (* _rule[rdfs:comment -> "..."] *)'
                raise tokens.invalid("an annotation starts with an IRI or a frame", hint, start)
        frames: list[Frame] = []
        if tokens.accept("And"):
            tokens.expect("(")
            frames = self._until(")", lambda: self._only(Frame, "a frame"))
        elif tokens.text != "*)":
            frames = [tokens.nested(lambda: self._only(Frame, "a frame"))]
        tokens.expect("*)", "an annotation holds an IRI, then a frame or an And of frames")
        return Note.read(name, frames)

    def _bracketed(self, parse: Callable[[], T]) -> T:
        self._tokens.expect("(")
        inside = self._tokens.nested(parse)
        self._tokens.expect(")", _HINTS.get(self._tokens.text, "join conditions with And( ... )"))
        return inside

    def _until(self, closing: str, parse: Callable[[], T]) -> list[T]:
        tokens = self._tokens
        items = []
        while not tokens.accept(closing):
            if tokens.kind == END or tokens.text in (")", "]", ":-"):
                raise tokens.unexpected(f"'{closing}'")
            items.append(tokens.nested(parse))
        return items
