"""The fast path for plain Turtle and N-Triples. Whatever it declines, rdflib reads or explains."""

import re

from interchange.model import datatypes
from interchange.model.limits import active_limits
from interchange.model.terms import Iri, Term
from interchange.ontology.triples import Collector
from interchange.ontology.vocabulary import TYPE

_ABSOLUTE_IRI = r"<[A-Za-z][\w+.-]*:[^<>\"{}|^`\\\x00-\x20]*>"
_PREFIXED = r"(?:[A-Za-z][\w-]*+)?:(?:\w[\w-]*+(?:\.[\w-]++)*+)?(?![:%\\])"
_NAME = rf"{_ABSOLUTE_IRI}|{_PREFIXED}"
_ESCAPE = r"\\[\"'\\nrt]"
_TEXT = rf'"""(?:[^"\\]++|{_ESCAPE}|"(?!""))*+"""|"(?:[^"\\\n]++|{_ESCAPE})*+"'
_LITERAL = rf"(?:{_TEXT})(?:@[a-zA-Z]+(?:-[a-zA-Z0-9]+)*|\^\^(?:{_NAME}))?"
_NUMBER = r"[+-]?[0-9]++(?:\.[0-9]++)?+(?![\w-])"
_TOKEN = re.compile(
    rf"(?:\s++|#[^\n]*+)*+({_NAME}|{_LITERAL}|_:\w++(?:[.-]+\w+)*|{_NUMBER}|\.(?!\w)|@?\w++|\.\w|.|\Z)"
)
_PARTS = re.compile(rf"({_TEXT})(?:@(.+)|\^\^(.+))?")
_IS_NAME, _IS_NUMBER = re.compile(_NAME).fullmatch, re.compile(_NUMBER).fullmatch
_ESCAPED = {"n": "\n", "r": "\r", "t": "\t"}
_DEEPEST = 50


class _Declined(Exception):
    pass


def read_plain_turtle(collector: Collector) -> bool:
    """If it returns False, the collector holds a part of the triples and is of no use."""
    try:
        _Parser(collector).document()
    except _Declined:
        return False
    return True


class _Parser:
    def __init__(self, collector: Collector) -> None:
        self._out = collector
        # An empty token ends the text, and no rule of the grammar reads past it.
        self._next = iter(_TOKEN.findall(collector.source.text)).__next__
        self._terms: dict[str, Term] = {}
        self._deepest = min(_DEEPEST, active_limits().nesting)

    def document(self) -> None:
        while token := self._next():
            if token in ("@prefix", "PREFIX"):
                self._prefix()
                after = self._next() if token == "@prefix" else "."
            elif token[0] == '"' or token in ("true", "false") or _IS_NUMBER(token):
                raise _Declined
            else:
                subject, after = self._node(token, 0), self._next()
                if after != "." or token != "[":
                    after = self._properties(subject, after, 0)
            if after != ".":
                raise _Declined

    def _prefix(self) -> None:
        name = self._next()
        if not name.endswith(":") or not _IS_NAME(name):
            raise _Declined
        iri = self._next()
        if iri[:1] != "<" or not _IS_NAME(iri):
            raise _Declined
        if self._out.prefixes.setdefault(name[:-1], iri[1:-1]) != iri[1:-1]:
            raise _Declined

    def _properties(self, subject: Term, token: str, depth: int) -> str:
        """Returns the token after them."""
        advance, terms, add = self._next, self._terms, self._out.add
        while True:
            predicate = TYPE if token == "a" else terms.get(token) or self._term(token)
            if type(predicate) is not Iri:
                raise _Declined
            token = ","
            while token == ",":
                token = advance()
                add(subject, predicate, terms.get(token) or self._node(token, depth))
                token = advance()
            if token != ";" or (token := advance()) in (".", "]"):
                return token

    def _node(self, token: str, depth: int) -> Term:
        if depth > self._deepest:
            raise _Declined
        if token == "[":
            node = self._out.blank()
            if (token := self._next()) != "]" and self._properties(node, token, depth + 1) != "]":
                raise _Declined
            return node
        if token == "(":
            return self._out.list_of([self._node(it, depth + 1) for it in iter(self._next, ")")])
        return self._terms.get(token) or self._term(token)

    def _term(self, token: str) -> Term:
        term: Term
        if _IS_NAME(token):
            term = Iri(self._iri(token))
        elif parts := _PARTS.fullmatch(token):
            quotes = 3 if parts[1].startswith('"""') else 1
            text = parts[1][quotes:-quotes]
            if "\\" in text:
                text = re.sub(r"\\(.)", lambda escape: _ESCAPED.get(escape[1], escape[1]), text)
            term = self._out.literal(text, parts[3] and self._iri(parts[3]), parts[2])
        elif token.startswith("_:"):
            term = self._out.blank()
        elif _IS_NUMBER(token):
            datatype = datatypes.DECIMAL if "." in token else datatypes.INTEGER
            term = self._out.literal(token, datatype, None)
        elif token in ("true", "false"):
            term = self._out.literal(token, datatypes.BOOLEAN, None)
        else:
            raise _Declined
        self._terms[token] = term
        return term

    def _iri(self, token: str) -> str:
        if token[0] == "<":
            return token[1:-1]
        prefix, _, local = token.partition(":")
        if prefix not in self._out.prefixes:
            raise _Declined
        return self._out.prefixes[prefix] + local
