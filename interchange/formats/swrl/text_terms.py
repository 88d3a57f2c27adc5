"""The tokens and terms of the text form."""

import re
from collections.abc import Mapping

from interchange.formats.escapes import unescape
from interchange.formats.scanner import Scanner, lexicon
from interchange.formats.swrl.vocabulary import PREFIXES, ShortName
from interchange.model import datatypes, values
from interchange.model.terms import Blank, Iri, ListTerm, Literal, Term, Var
from interchange.ontology.vocabulary import as_symbol
from interchange.sources.text import Source

WORD = r"[^\W\d](?:\w|[-.](?=\w))*"
LOCAL = r"\w(?:\w|[-.](?=\w))*"
NUMBERS = {
    datatypes.DOUBLE: r"[+-]?[0-9]+(?:\.[0-9]+)?[eE][+-]?[0-9]+",
    datatypes.DECIMAL: r"[+-]?[0-9]*\.[0-9]+",
    datatypes.INTEGER: r"[+-]?[0-9]+",
}
_TOKENS = lexicon(
    r"\s+|#[^\n]*",
    iri=r"<(?![\s=])[^\s<>\"]*>",
    string=r'"(?:[^"\\\n]|\\.)*+"',
    quoted=r"'(?:[^'\\\n]|\\.)*+'",
    variable=rf"\?{LOCAL}",
    blank=rf"_:{LOCAL}",
    prefixed=rf"(?:{WORD})?:{LOCAL}",
    word=WORD,
    number="|".join(NUMBERS.values()),
    keyword=r"@[A-Za-z]+(?:-[A-Za-z0-9]+)*",
    mark=r"->|\^\^|<=|>=|[→∧^,():.\[\]{}<>]",
)
ESCAPES = {"n": "\n", "r": "\r", "t": "\t", '"': '"', "'": "'", "\\": "\\"}
NAME_KINDS = ("iri", "prefixed", "word", "quoted")


def unescaped(text: str) -> str:
    """An unknown escape stays as it is, since patterns such as `\\d` are written that way."""
    return unescape(text, ESCAPES, lambda escape: escape)


class TermReader(Scanner):
    def __init__(self, source: Source, prefixes: Mapping[str, str]) -> None:
        super().__init__(source, _TOKENS)
        self.prefixes = dict(prefixes)

    def name(self, what: str = "a name") -> Term:
        kind, text = self.kind, self.text
        if kind not in NAME_KINDS:
            raise self.unexpected(what)
        self.advance()
        if kind == "iri":
            return as_symbol(Iri(unescaped(text[1:-1])))
        if kind == "quoted":
            return ShortName(unescaped(text[1:-1]))
        prefix, colon, local = text.rpartition(":")
        if namespace := self.prefixes.get(prefix) or PREFIXES.get(prefix):
            return as_symbol(Iri(namespace + local))
        return ShortName(local, prefix if colon else None)

    def term(self) -> Term:
        if self.kind == "variable":
            return Var(self.advance()[1:])
        if self.kind == "blank":
            return Blank(self.advance()[2:], None, self.source.name)
        if self.kind in ("string", "number") or self.text in ("true", "false"):
            return self.literal()
        if self.accept("["):
            items = [] if self.text == "]" else self.separated(lambda: self.nested(self.term))
            self.expect("]")
            return ListTerm(tuple(items))
        return self.name("a variable, a name or a value")

    def literal(self) -> Literal:
        start, lang = self.start, None
        if self.kind == "number":
            text = self.advance()
            datatype = next(name for name, form in NUMBERS.items() if re.fullmatch(form, text))
        elif self.text in ("true", "false"):
            text, datatype = self.advance(), datatypes.BOOLEAN
        else:
            text, datatype = unescaped(self.take("string", "a value")[1:-1]), datatypes.STRING
            if self.kind == "keyword" and self.start == self.previous_end:
                lang = self.advance()[1:]
        if lang is None and self.accept("^^"):
            datatype = self._datatype()
        try:
            return values.literal(text, datatype, lang)
        except ValueError as failure:
            raise self.invalid(str(failure), "mend the value or its datatype", start) from None

    def _datatype(self) -> str:
        start = self.start
        match self.name("a datatype"):
            case Iri(value):
                return value
            case ShortName(local, None) if datatypes.is_datatype(PREFIXES["xsd"] + local):
                return PREFIXES["xsd"] + local
        hint = "use a datatype such as xsd:date, or declare the prefix"
        raise self.invalid("this datatype is unknown", hint, start)
