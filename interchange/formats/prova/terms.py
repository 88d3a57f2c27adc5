"""Parsing terms."""

import re
from collections.abc import Mapping
from itertools import count

from interchange.builtins.vocabularies import name_for
from interchange.formats.prova.nodes import VERBATIM, Global, JavaCall, JavaName
from interchange.formats.prova.vocabulary import (
    BOOLEANS,
    ESCAPED,
    INT_RANGE,
    JAVA_CONSTANTS,
    JAVA_TYPES,
    KINDS,
    LONG,
    TYPE_PREFIXES,
)
from interchange.formats.scanner import Arguments, Scanner, lexicon
from interchange.model import values
from interchange.model.namespaces import BUILTIN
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

QUOTED = r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'"""
_TOKENS = lexicon(
    r"\s+|%[^\n]*|/\*.*?\*/",
    path=r"(?:[^\W\d]|\$)\w*+(?:\.[^\W\d_]\w*+)+",
    word=r"[^\W\d]\w*|\$\w+",
    mark=r":-|->|\^\^|[<>!]=|<>|/(?!\*)|[-+*=<>()\[\]{},.|!:@]",
    number=r"[0-9]+(?:L|(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)",
    quoted=QUOTED,
)
_TYPE_NAME = re.compile(r"[\w-]*:[\w-]+|\w+")
_LANGUAGE = re.compile(r"@([A-Za-z]+(?:-[A-Za-z0-9]+)*)")
_PREFIXED = re.compile(r"([^_]+)_(\S*)")
_IN_FULL = re.compile(rf"(?:\^\^{ESCAPED})?\^\^iri")
_ESCAPE = re.compile(r"\\u([0-9A-Fa-f]{4})")


def expand(name: str, namespaces: Mapping[str, str]) -> str | None:
    """The IRI for a name such as `vin_White_Wine`, if its prefix is known."""
    parts = _PREFIXED.fullmatch(name)
    return namespaces[parts[1]] + parts[2] if parts and parts[1] in namespaces else None


def is_variable(word: str) -> bool:
    return word[0].isupper() or word[0] == "_"


def text_of(term: Term) -> str | None:
    """What a symbol or a string says, for places where either will do."""
    if isinstance(term, Literal) and term.datatype == values.STRING and not term.type:
        return str(term.value)
    return term.name if isinstance(term, Symbol) and not term.type else None


class TermParser(Scanner):
    def __init__(self, source: Source) -> None:
        super().__init__(source, _TOKENS)
        self.namespaces: dict[str, str] = {}
        self.well_founded = False
        # Whether "a" is a string and 1.5 a decimal. Prova itself sees a name and a double.
        self.exact_kinds = False
        self._anonymous = count(1)
        self._last_map = ListTerm()

    def start_statement(self) -> None:
        self._anonymous = count(1)

    def at_term(self) -> bool:
        return self.kind in ("word", "path", "number", "quoted") or self.text in ("[", "{", "-")

    def term(self, colon_separates: bool = False) -> Term:
        """In function form and in a map's key, `a:b` is two things and not a typed constant."""
        if self.text == "[":
            return self._typed(ListTerm(*self.items("[", "]")))
        if self.text == "{":
            return self.nested(self._map)
        if self.kind == "path":
            term = self._java()
        elif self.kind == "word" and self.text[0] == "$":
            return Global(self.advance())
        elif self.kind == "word" and is_variable(self.text):
            term = self._variable()
        elif self.kind == "number" or self.text == "-":
            return self._typed(self.number())
        else:
            in_full = self.kind == "quoted" and _IN_FULL.match(self.source.text, self.end)
            return self.applied(self._constant(colon_separates), may_be_builtin=not in_full)
        return self.applied(term)

    def applied(self, term: Term, may_be_builtin: bool = True) -> Term:
        """The term with the arguments that follow it, if any do."""
        if self.text != "(" or isinstance(term, JavaCall):
            return term
        items = self.items("(", ")")
        if may_be_builtin and items == Arguments(items.args):
            if isinstance(term, Iri) and (builtin := name_for(term.value)):
                return Call(builtin, items.args)
            if isinstance(term, JavaName):
                return JavaCall(term, None, items.args)
        return self._typed(Compound(term, *items))

    def items(self, opening: str, closing: str) -> Arguments:
        """In a well-founded clause, a map in the last place holds the slots of the whole."""
        self.expect(opening)
        if self.accept(closing):
            return Arguments()
        args = () if self.text == "|" else tuple(self.nested(lambda: self.separated(self.term)))
        rest = self.nested(self.term) if self.accept("|") else None
        if self.text in ("+", "-", "*", "/", "mod"):
            hint = "work it out in a goal of its own first, as in Y=X+1, and pass Y"
            raise self.invalid("an argument cannot be an arithmetic expression", hint)
        if not self.accept(closing):
            raise self.unexpected(f"',' or '{closing}'")
        if self.well_founded and args and (record := self._last_map) is args[-1]:
            return Arguments(args[:-1], rest, record.slots, record.slot_rest)
        return Arguments(args, rest)

    def number(self) -> Literal:
        start = self.start
        text = ("-" if self.accept("-") else "") + self.take("number", "a number")
        if not text.endswith("L"):
            is_decimal = self.exact_kinds and "e" not in text.lower()
            fraction = values.DECIMAL if is_decimal else values.DOUBLE
            datatype = values.INTEGER if text.lstrip("-").isdigit() else fraction
            return self._literal(text, datatype, start)
        number = self._literal(text[:-1], values.INTEGER, start)
        # Beyond 32 bits the suffix is compulsory, so it says nothing about the datatype.
        return number._replace(datatype=LONG) if number.value in INT_RANGE else number

    def name(self, text: str) -> Symbol | Iri:
        iri = expand(text, self.namespaces) if self.namespaces else None
        return Symbol(text) if iri is None else Iri(iri)

    def word_or_text(self, token: str) -> Term:
        """The constant for a word or a quoted text that nothing qualifies."""
        if token[0] == '"' and self.exact_kinds:
            return values.from_python(token[1:-1])
        return (
            self.name(token[1:-1]) if token[0] in "'\"" else BOOLEANS.get(token) or self.name(token)
        )

    def _at_adjacent_colon(self) -> bool:
        if self.text != ":" or self.start != self.previous_end:
            return False
        return bool(re.match(r"[\w'\"]", self.source.text[self.end : self.end + 1]))

    def _variable(self) -> Term:
        name, type_name = self.advance(), None
        while self._at_adjacent_colon():
            self.advance()
            name += f":{type_name}" if type_name else ""
            type_name = self.take("word", "the name of a type")
        if name[1:].isdigit() and name[0] == "_":
            return Global(name)
        variable = Var(name)
        if name[0] == "_":
            variable = anonymous_variable(name if name != "_" else next(self._anonymous))
        return self._typed(variable._replace(type=type_name and self._type(type_name)))

    def _constant(self, colon_separates: bool) -> Term:
        start, token = self.start, self.text
        text = self._text("a term")
        if not colon_separates and self.start == self.previous_end and self.text == ":-":
            self.seek(self.start + 1)
            return self.number()._replace(type=self._type(text))
        if not colon_separates and self._at_adjacent_colon():
            self.advance()
            value = self.number() if self.kind == "number" else Symbol(self._text("a constant"))
            return value._replace(type=self._type(text))
        if self.text not in ("^^", "@"):
            return self.word_or_text(token)
        mark = self._suffix()
        if mark == ESCAPED:
            text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
            mark = self._suffix()
        if mark is None:
            language = _LANGUAGE.match(self.source.text, self.start)
            if not language:
                raise self.unexpected("a language tag or a type")
            self.seek(language.end())
            return self._typed(values.literal(text, lang=language[1]))
        if mark in KINDS:
            return self._typed(self._of_kind(mark, text, start))
        type = self._type(mark)
        if values.is_datatype(type):
            return self._typed(self._literal(text, type, start))
        return BOOLEANS.get(token, Symbol(text))._replace(type=type)

    def _of_kind(self, kind: str, text: str, start: int) -> Symbol | Iri | Blank | Literal:
        if kind == "literal":
            if (datatype := self._suffix()) is None:
                raise self.unexpected("'^^' and a datatype")
            return self._literal(text, self._type(datatype), start)
        if kind == "symbol":
            return Symbol(text, scope=VERBATIM)
        if kind == "builtin":
            return Iri(BUILTIN + text)
        return Iri(text) if kind == "iri" else Blank(text, scope=self.source.name)

    def _literal(self, text: str, datatype: str, start: int) -> Literal:
        try:
            return values.literal(text, datatype)
        except ValueError as failure:
            raise self.invalid(str(failure), "mend the value or its datatype", start) from None

    def _text(self, what: str) -> str:
        return self.advance()[1:-1] if self.kind == "quoted" else self.take("word", what)

    def _suffix(self) -> str | None:
        """What follows `^^`, as written."""
        if not self.accept("^^"):
            return None
        if self.kind == "quoted":
            return self.advance()
        found = _TYPE_NAME.match(self.source.text, self.start)
        if not found:
            raise self.unexpected("a type", "write it as prefix:Class")
        self.seek(found.end())
        return found[0]

    def _typed(self, term: Var | Symbol | Iri | Blank | Literal | Compound | ListTerm) -> Term:
        mark = self._suffix()
        return term if mark is None else term._replace(type=self._type(mark))

    def _type(self, written: str) -> str:
        """The IRI where the script itself settles it, else the name for an ontology to resolve."""
        if written[:1] in ("'", '"'):
            return written[1:-1]
        if "#" in written:
            return written
        prefix, local = re.split("[:_]|$", written, maxsplit=1)
        namespace = self.namespaces.get(prefix) or TYPE_PREFIXES.get(prefix)
        return namespace + local if namespace and local else written

    def _map(self) -> Term:
        self.expect("{")
        slots = () if self.text in ("}", "|") else tuple(self.separated(self._slot))
        slot_rest = self.term() if self.accept("|") else None
        self.expect("}")
        self._last_map = ListTerm(slots=slots, slot_rest=slot_rest)
        return self._last_map

    def _slot(self) -> Slot:
        key = self.term(colon_separates=True)
        if self.text == ":-":
            self.seek(self.start + 1)
        elif not (self.accept("->") or self.accept(":")):
            raise self.unexpected("'->' or ':'")
        return Slot(key, self.term())

    def _java(self) -> Term:
        start, path = self.start, self.advance()
        owner, _, member = path.rpartition(".")
        if self.text == "(" and not member[0].isupper():
            items = self.items("(", ")")
            if items.rest or items.slots:
                raise self.invalid("a Java call cannot have a rest", "list its arguments", start)
            return JavaCall(java_name(owner), member, items.args)
        if not any(is_variable(part) or part[0] == "$" for part in path.split(".")):
            hint = "put the name in quotes, or a blank after the full stop if it ends a clause"
            raise self.invalid(f"'{path}' has a full stop but names no Java class", hint, start)
        return java_name(path)


def java_name(path: str) -> Term:
    if "." not in path:
        return Global(path) if re.fullmatch(r"\$.*|_\d+", path) else Var(path)
    short = path.removeprefix("java.lang.")
    owner, _, member = short.rpartition(".")
    # The fields of these classes have an underscore and no lower case, bar those that we know.
    is_field = short in JAVA_CONSTANTS or (member.isupper() and "_" in member)
    if owner in JAVA_TYPES and member[0].isupper() and not is_field:
        return Var(member, JAVA_TYPES[owner])
    return JavaName(path)
