"""Spelling constants and types so that the reader restores their kind."""

import math
import re
from collections.abc import Collection
from decimal import Decimal

from interchange.builtins.vocabularies import iri_for, name_for
from interchange.formats.escapes import escaper
from interchange.formats.naming import BlankNames, Prefixes
from interchange.formats.prova.terms import QUOTED
from interchange.formats.prova.vocabulary import (
    ESCAPED,
    INT_RANGE,
    KINDS,
    LONG,
    LONG_RANGE,
    TYPE_PREFIXES,
)
from interchange.model import values
from interchange.model.namespaces import OWL, RDF, RDFS, XSD, split_iri
from interchange.model.terms import Blank, Constant, Iri, Literal, Symbol

PREFIX = r"[a-z][A-Za-z0-9]*"
LOCAL = r"[\w.-]+"
# Types and datatypes of these namespaces need no declaration.
PREDEFINED = {XSD: "xsd", RDF: "rdf", RDFS: "rdfs", OWL: "owl"}

is_name = re.compile(r"(?!(?:true|false|mod|e[0-9]+)\Z)[a-z][A-Za-z0-9_]*").fullmatch
_is_word = re.compile(r"[A-Za-z][A-Za-z0-9_]*").fullmatch
_is_local_word = re.compile(r"[A-Za-z0-9_]+").fullmatch
_is_type_name = re.compile(r"[\w-]*:[\w-]+").fullmatch
_is_quoted = re.compile(QUOTED, re.DOTALL).fullmatch
_UNPRINTABLE = "\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff"
_has_unprintable = re.compile(f"[{_UNPRINTABLE}]").search
_escaped = escaper(f"[{_UNPRINTABLE}'\"\\\\]", {})


class Unspellable(Exception):
    """The argument is a noun phrase for what Prova cannot say."""


def quoted(text: str, marks: str = "'\"") -> str | None:
    """The text between the first of `marks` that can hold it. Prova has no escapes."""
    candidates = (mark + text + mark for mark in marks)
    return None if _has_unprintable(text) else next(filter(_is_quoted, candidates), None)


def _marked(text: str, suffix: str, marks: str = "'\"") -> str:
    if plain := quoted(text, marks):
        return plain + suffix
    return f"{marks[0]}{_escaped(text)}{marks[0]}^^{ESCAPED}{suffix}"


class ConstantSpeller:
    def __init__(self, prefixes: Prefixes, reserved: Collection[str]) -> None:
        """`reserved` holds the prefixes that the reader will expand in a name."""
        self.prefixes = prefixes
        self.well_founded = True
        # What stands before the underscore in the symbols and types that were left unmarked.
        self.leading_words: set[str] = set()
        self._reserved = reserved
        self._blanks = BlankNames()

    def constant(self, term: Constant) -> str:
        if term.type:
            return self._typed_constant(term, term.type)
        if isinstance(term, Symbol):
            return self._symbol(term.name)
        if isinstance(term, Iri):
            return self._prefixed(term.value) or self.explicit(term)
        plain = self._plain_literal(term) if isinstance(term, Literal) else None
        return plain or self.explicit(term)

    def explicit(self, term: Constant) -> str:
        """With `^^` and its kind, which no setting or position reads in another way."""
        if isinstance(term, Symbol):
            text = term.name + "^^symbol" if is_name(term.name) else _marked(term.name, "^^symbol")
        elif isinstance(term, Iri):
            text = _marked(term.value, "^^iri")
        elif isinstance(term, Blank):
            text = _marked(self._blanks.of(term), "^^blank")
        else:
            text = _marked(values.lexical(term), self._datatype(term), "\"'")
        return text + self.type_suffix(term.type)

    def builtin(self, name: str) -> str:
        iri = iri_for(name)
        return (name_for(iri) == name and self._prefixed(iri)) or _marked(name, "^^builtin")

    def type_word(self, type: str) -> str | None:
        """The type as the paper writes it, `vin_Wine`, if it can be."""
        if _is_word(type):
            return type if self._stays_as_written(type) else None
        parts = self._abbreviate_type(type)
        return "_".join(parts) if parts else None

    def type_suffix(self, type: str | None) -> str:
        if type is None:
            return ""
        if _is_type_name(type) and self._stays_as_written(type):
            return f"^^{type}"
        if parts := self._abbreviate_type(type):
            return f"^^{':'.join(parts)}"
        if (text := quoted(type)) is None:
            raise Unspellable(f"the type {type!r}")
        return f"^^{text}"

    def number(self, term: Literal) -> str | None:
        value, datatype = term.value, term.datatype
        if datatype == values.INTEGER and isinstance(value, int):
            needs_long = value not in INT_RANGE and value in LONG_RANGE
            return format(Decimal(value), "f") + "L" * needs_long
        if datatype == LONG and isinstance(value, int) and value in INT_RANGE:
            return f"{value}L"
        if datatype == values.DECIMAL and self.well_founded:
            text = values.lexical(term)
            return text if "." in text else text + ".0"
        if datatype == values.DOUBLE and isinstance(value, float) and math.isfinite(value):
            digits, _, exponent = repr(value).partition("e")
            digits += "" if "." in digits else ".0"
            return f"{digits}e{int(exponent or 0)}" if exponent or self.well_founded else digits
        return None

    def _symbol(self, name: str) -> str:
        text = name if is_name(name) else quoted(name, "'" if self.well_founded else "\"'")
        leading, underscore, _ = name.partition("_")
        if text is None or (underscore and leading in self._reserved):
            return self.explicit(Symbol(name))
        if underscore:
            self.leading_words.add(leading)
        return text

    def _prefixed(self, iri: str) -> str | None:
        if parts := self.prefixes.abbreviate(iri):
            name = "_".join(parts)
            return name if is_name(name) else f"'{name}'"
        return None

    def _plain_literal(self, term: Literal) -> str | None:
        if term.datatype == values.BOOLEAN:
            return values.lexical(term)
        if term.datatype == values.STRING:
            return quoted(str(term.value), '"') if self.well_founded else None
        return self.number(term)

    def _datatype(self, term: Literal) -> str:
        if term.lang:
            return f"@{term.lang}"
        return ("" if values.is_datatype(term.datatype) else "^^literal") + self.type_suffix(
            term.datatype
        )

    def _typed_constant(self, term: Constant, type: str) -> str:
        value = self.number(term) if isinstance(term, Literal) else None
        if isinstance(term, Symbol):
            value = term.name if _is_word(term.name) else quoted(term.name)
        word = value and self.type_word(type)
        if word and word[0].islower():
            return f"{word}:{value}"
        if isinstance(term, Symbol) and not values.is_datatype(type):
            name = term.name if is_name(term.name) else quoted(term.name, "'")
            return name + self.type_suffix(type) if name else self.explicit(term)
        return self.explicit(term)

    def _stays_as_written(self, type: str) -> bool:
        """For the name of a type that no ontology has resolved."""
        leading = re.split("[:_]", type)[0]
        self.leading_words.add(leading)
        special = (TYPE_PREFIXES, self._reserved, KINDS, (ESCAPED,))
        return not any(leading in words for words in special)

    def _abbreviate_type(self, type: str) -> tuple[str, str] | None:
        namespace, local = split_iri(type)
        if not _is_local_word(local) or _is_type_name(type):
            return None
        if namespace in PREDEFINED:
            return PREDEFINED[namespace], local
        return self.prefixes.abbreviate(type)
