"""The names that RIF fixes."""

from interchange.model.datatypes import DECIMAL, PLAIN_LITERAL
from interchange.model.namespaces import (
    OWL,
    RDF,
    RDFS,
    RIF,
    RIF_ACTION,
    RIF_FUNCTION,
    RIF_PREDICATE,
    XSD,
)
from interchange.model.terms import Blank, Constant, Iri, Literal
from interchange.model.values import lexical

IRI = RIF + "iri"
LOCAL = RIF + "local"
BLANK = "_:"  # starts the text of a rif:local that stands for an unnamed individual
FORWARD_CHAINING = RIF + "forwardChaining"
PRINT = RIF_ACTION + "print"
PRIORITIES = range(-10_000, 10_001)

# The presentation syntax may use these undeclared, as the Recommendations do.
PREFIXES = {
    "rif": RIF,
    "xs": XSD,
    "xsd": XSD,
    "rdf": RDF,
    "rdfs": RDFS,
    "owl": OWL,
    "func": RIF_FUNCTION,
    "pred": RIF_PREDICATE,
    "act": RIF_ACTION,
}

# A name may hold a hyphen, but `a->1` is a name, an arrow and a number.
NAME_TAIL = r"(?:[\w.\u00b7\u0300-\u036f]|-(?!>))*+"
NAME = rf"[^\W\d]{NAME_TAIL}"
PREFIX = rf"[^\W\d_]{NAME_TAIL}"
LOCAL_PART = rf"\w{NAME_TAIL}"
BRACKETED = r"""[^<>"{}|^`\\\x00-\x20]*"""
ESCAPES = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f", '"': '"', "\\": "\\"}


def text_and_space(constant: Constant) -> tuple[str, str]:
    """The full form of a constant: its text, and its symbol space."""
    if isinstance(constant, Iri):
        return constant.value, IRI
    if not isinstance(constant, Literal):
        return (BLANK if isinstance(constant, Blank) else "") + constant.name, LOCAL
    if constant.lang:
        return f"{constant.value}@{constant.lang}", PLAIN_LITERAL
    text = lexical(constant)
    return text + ".0" * (constant.datatype == DECIMAL and "." not in text), constant.datatype
