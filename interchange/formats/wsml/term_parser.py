"""The tokens, names and terms of WSML's human-readable syntax."""

import re
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from typing import TypeVar

from interchange.formats.scanner import Scanner, lexicon
from interchange.formats.wsml.building import Builder
from interchange.formats.wsml.vocabulary import (
    ANONYMOUS,
    KEYWORDS,
    NAME,
    PRODUCTS,
    SUMS,
    is_absolute_iri,
)
from interchange.model import values
from interchange.model.diagnostics import InvalidInput, Log, error
from interchange.model.limits import active_limits, exceeded
from interchange.model.namespaces import WSML
from interchange.model.terms import Call, Iri, Literal, Term, Var
from interchange.model.wsml_datatypes import datatype_named
from interchange.sources.text import Source

T = TypeVar("T")

# `comment ` opens a comment in 0.21 and is a name in 1.0. What follows tells them apart.
_AFTER_A_NAME = r"(?:hasValue|ofType|impliesType|memberOf|subConceptOf)\b"
_TOKENS = lexicon(
    rf"\s+|//[^\n]*|/\*.*?\*/|comment (?! *{_AFTER_A_NAME})[^\n]*",
    iri=r'_"[^"]*"',
    anonymous=r"_#[0-9]*",
    name=rf"{NAME}(?:\s*#\s*{NAME})?",
    variable=r"\?[^\W_]+",
    string=r'"(?:[^"\\]+|\\.)*+"',
    number=r"[0-9]+(?:\.[0-9]+)?",
    dot=r"\.(?=\s|\Z)",
    mark=r":=:|:-|!-|!=|<->|<-|->|=<|>=|=>|/(?!\*)|[-+*=<>(){}\[\],|@]",
)
_ESCAPE = re.compile(r'\\(["\\])')
_MISTAKES = {
    ".": "a dot ends an expression only before a blank; in a name write \\.",
    "#": "what follows # must be a name, which cannot start with a digit",
    "not": "negation is written naf",
    "=": "'less or equal' is written =<",
    "'": 'strings stand between double quotes: "..."',
}


class TermParser(Scanner):
    def __init__(self, source: Source, log: Log, prefixes: Mapping[str, str] | None = None) -> None:
        super().__init__(source, _TOKENS)
        self.builder = Builder(source.name, log)
        self.prefixes = dict(prefixes or {})
        self._identifiers: dict[str, Term] = {}

    def unexpected(self, wanted: str, hint: str | None = None) -> InvalidInput:
        if self.text == "'":
            return self.invalid(f"expected {wanted}, found '", _MISTAKES["'"])
        if self.kind == "dot":
            hint = hint or "only logical expressions end with a dot, and only when complete"
        return super().unexpected(wanted, hint or _MISTAKES.get(self.text))

    def listed(self, parse: Callable[[], T]) -> tuple[T, ...]:
        """One item, or any number between braces."""
        if not self.accept("{"):
            return (parse(),)
        items = [] if self.text == "}" else self.separated(parse)
        self.expect("}", "separate the items with commas, and close the list with }")
        return tuple(items)

    def limit_chain(self, length: int) -> None:
        """For nesting that is read in a loop, such as operators that group to the left."""
        if length > active_limits().nesting:
            raise exceeded("nesting", "terms or formulas are nested too deeply", self.position)

    @property
    def at_identifier(self) -> bool:
        if self.kind == "name":
            return self.text not in KEYWORDS
        return self.kind in ("iri", "anonymous")

    def identifier(self) -> Term:
        text = self.text
        if (term := self._identifiers.get(text)) is None:
            if self.kind == "anonymous":
                return self.builder.anonymous(self.advance().removeprefix(ANONYMOUS))
            if not self.at_identifier:
                hint = f"{text} is a keyword; as a name it needs a prefix"
                raise self.unexpected("a name", hint if text in KEYWORDS else None)
            iri = self._checked_iri() if self.kind == "iri" else self._expanded_name()
            term = self._identifiers[text] = self.builder.named(iri)
        self.advance()
        return term

    def full_iri(self) -> str:
        if self.kind != "iri":
            raise self.unexpected("an IRI", 'write it as in _"http://example.org/"')
        iri = self._checked_iri()
        self.advance()
        return iri

    def _checked_iri(self) -> str:
        iri = self.text[2:-1]
        if not is_absolute_iri(iri) or iri.count("#") > 1:
            hint = "an IRI starts with a scheme such as http:, and has no blank and at most one #"
            raise self.invalid(f"{iri[:80]!r} is not an absolute IRI", hint)
        return iri

    def _expanded_name(self) -> str:
        prefix, _, local = (part.strip() for part in self.text.replace("\\", "").rpartition("#"))
        if not prefix and local[0] == "_" and datatype_named(Iri(WSML + local[1:])):
            return WSML + local[1:]
        if prefix in self.prefixes:
            return self.prefixes[prefix] + local
        if not prefix:
            message = f"the name {local} has no namespace"
            hint = 'declare a default one first, as in namespace _"http://example.org/shop#"'
        else:
            message = f"the prefix {prefix} is not declared"
            near = get_close_matches(prefix, self.prefixes, 1)
            hint = f'add {prefix} _"..." to the namespace declaration'
            hint = f"did you mean {near[0]}?" if near else hint
        raise InvalidInput(error("unknown-prefix", message, self.position, hint))

    def variable(self) -> Var:
        return Var(self.take("variable", "a variable")[1:])

    def term(self) -> Term:
        if self.kind == "string":
            return Literal(_ESCAPE.sub(r"\1", self.advance()[1:-1]), values.STRING)
        if self.kind == "variable":
            return self.variable()
        if self.kind == "number" or self.text == "-":
            numeral = "-" * self.accept("-") + self.take("number", "a number")
            return values.literal(numeral, values.DECIMAL if "." in numeral else values.INTEGER)
        if self.accept("("):
            inside = self.nested(self._sum)
            if not isinstance(inside, Call):
                raise self.unexpected("an operator", "parentheses around a term hold arithmetic")
            self.expect(")")
            return inside
        if self.kind not in ("name", "iri", "anonymous"):
            raise self.unexpected("a name, a variable or a value")
        start = self.start
        name = self.identifier()
        if self.text != "(":
            return name
        return self.builder.application(name, self.arguments(), self.source.position(start))

    def arguments(self) -> list[Term]:
        self.expect("(")
        args = [] if self.text == ")" else self.nested(lambda: self.separated(self.term))
        self.expect(")", self.arithmetic_hint())
        return args

    def arithmetic_hint(self) -> str | None:
        if self.text in SUMS or self.text in PRODUCTS:
            return "arithmetic needs parentheses of its own, as in ?x = (?y + 1)"
        return None

    def _sum(self) -> Term:
        return self._chain(SUMS, lambda: self._chain(PRODUCTS, self.term))

    def _chain(self, operators: Mapping[str, str], operand: Callable[[], Term]) -> Term:
        left, length = operand(), 0
        while self.text in operators:
            self.limit_chain(length := length + 1)
            left = Call(operators[self.advance()], (left, operand()))
        return left
