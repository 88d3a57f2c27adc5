"""XSD values: from text, to canonical text, and their identity."""

import math
import re
from decimal import Decimal

from interchange.model.namespaces import RDF, XSD
from interchange.model.terms import Literal

STRING = XSD + "string"
BOOLEAN = XSD + "boolean"
INTEGER = XSD + "integer"
DECIMAL = XSD + "decimal"
DOUBLE = XSD + "double"
FLOAT = XSD + "float"
NUMERIC = XSD + "numeric"
LANG_STRING = RDF + "langString"

_PYTHON_DATATYPES = {bool: BOOLEAN, int: INTEGER, Decimal: DECIMAL, float: DOUBLE, str: STRING}


def from_python(value: int | Decimal | float | bool | str) -> Literal:
    return Literal(value, _PYTHON_DATATYPES[type(value)])


def literal(text: str, datatype: str = STRING, lang: str | None = None) -> Literal:
    """Read a lexical form, keeping the datatype. Raises ValueError, with a message for users."""
    if lang:
        return Literal(text, LANG_STRING, lang.lower())
    if datatype == INTEGER:
        return Literal(int(text), datatype)
    if datatype == DECIMAL and re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)", text):
        return Literal(Decimal(text), datatype)
    if datatype in (DOUBLE, FLOAT):
        return Literal(float(text), datatype)
    if datatype == BOOLEAN:
        return Literal(text in ("true", "1"), datatype)
    return Literal(text, datatype)


def lexical(term: Literal) -> str:
    """The XSD canonical form, except that a time zone stays as written."""
    value = term.value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, float) and not math.isfinite(value):
        return "NaN" if math.isnan(value) else "INF" if value > 0 else "-INF"
    return str(value)


def canonical(term: Literal) -> Literal:
    """The one spelling of this value that engines see: `3.0` and `"3"^^xsd:int` both become `3`."""
    value = term.value
    if isinstance(value, Decimal) and value == value.to_integral_value():
        return term._replace(value=int(value), datatype=INTEGER)
    if type(value) is int and term.datatype != INTEGER:
        return term._replace(datatype=INTEGER)
    return term


def is_datatype(iri: str) -> bool:
    return iri.startswith(XSD) or iri == LANG_STRING


def is_subdatatype(lower: str, upper: str) -> bool:
    """Whether every value of `lower` is a value of `upper`."""
    if upper == NUMERIC:
        return lower in (NUMERIC, INTEGER, DECIMAL, DOUBLE, FLOAT)
    return lower == upper or (lower, upper) == (INTEGER, DECIMAL)


def has_datatype(term: Literal, datatype: str) -> bool:
    """Whether the value lies in the datatype's value space, however it was written."""
    return is_subdatatype(canonical(term).datatype, datatype)
