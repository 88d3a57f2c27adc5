"""Reading the elements that hold only text, and the attributes of any element."""

import re
from collections.abc import Iterator
from itertools import count
from typing import Any, cast
from urllib.parse import unquote, urljoin

from lxml import etree

from interchange.formats.ruleml.explanations import CODE
from interchange.formats.ruleml.vocabulary import (
    ESCAPED_NAME,
    ESCAPED_SYMBOL,
    OWN,
    RDF_DATATYPE,
    XS,
    XSI_TYPE,
)
from interchange.model import values
from interchange.model.diagnostics import InvalidInput
from interchange.model.namespaces import RDF, XML, XSD
from interchange.model.terms import (
    AnnotatedTerm,
    Annotation,
    Blank,
    Iri,
    Literal,
    Symbol,
    Term,
    Var,
    anonymous_variable,
)
from interchange.sources.text import Source
from interchange.sources.xml import Element, position_of

XML_LITERAL = RDF + "XMLLiteral"

_LANGUAGE = f"{{{XML}}}lang"
_WHITE_SPACE = re.compile(r"[ \t\n\r]+")
# RuleML's own names for datatypes, where they are not XSD's.
_DATATYPES = {"String": "string", "Token": "token", "anySimpleType": "string", "anyType": "string"}

# The attributes that become annotations: those that name something, and those with plain values,
# each with the value that goes without saying.
_NAMING = frozenset({"node", "key", "keyref", "style"})
_PLAIN = {
    **dict.fromkeys(("direction", "mapDirection"), "bidirectional"),
    **dict.fromkeys(("material", "mapMaterial"), "yes"),
    **dict.fromkeys(("id", "val", "card", "weight", "mode", "arity", "minCard", "maxCard")),
    **dict.fromkeys(("safety", "size")),
}
_READ_ELSEWHERE = frozenset({"iri", "type", "closure", "mapClosure", "per", "oriented", "index"})


def collapse(text: str) -> str:
    """White space as an xs:token has it."""
    return _WHITE_SPACE.sub(" ", text).strip(" ")


def markup_in(element: Element) -> str:
    """The content of an element as canonical XML."""
    parts = [_escaped(element.text)]
    for child in element:
        # Canonical form needs a tree of its own, with the declarations that are in scope.
        alone = etree.fromstring(etree.tostring(child, with_tail=False))
        parts += etree.tostring(alone, method="c14n", exclusive=True).decode(), _escaped(child.tail)
    return "".join(parts).strip()


def _escaped(text: str | None) -> str:
    return (text or "").replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def annotation(name: str, *content: Any) -> Annotation:
    return Annotation(Iri(OWN + name), content)


class LocalNames(dict[str, str]):
    """From each tag to its name without the namespace."""

    def __missing__(self, tag: str) -> str:
        self[tag] = tag.rpartition("}")[2]
        return self[tag]


class Leaves:
    def __init__(self, root: Element, source: Source) -> None:
        self.source = source
        self.names = LocalNames()
        self._root = root
        self._scope = str(source.path or source.name)
        self._anonymous = count(1)
        self._skolem_names: Iterator[str] | None = None
        self._known: dict[tuple[object, ...], Term] = {}
        # Whether prefixes and the base are the same throughout the document.
        self._uniform = (
            source.text.count("xmlns") <= len(root.nsmap) and "xml:base" not in source.text
        )

    def invalid(self, element: Element, message: str, hint: str) -> InvalidInput:
        return InvalidInput.of(CODE, message, position_of(element, self.source), hint)

    def start_statement(self) -> None:
        self._anonymous = count(1)

    def leaf(self, element: Element) -> Term:
        if not self.is_repeatable(element):
            return self.new_leaf(element)
        key = (element.tag, element.text, *element.items())
        if key not in self._known:
            self._known[key] = self.new_leaf(element)
        return self._known[key]

    def is_repeatable(self, element: Element) -> bool:
        """Whether a leaf with the same tag, text and attributes is the same term."""
        if len(element) or not (self._uniform or not element.keys()):
            return False
        is_named = bool((element.text or "").strip("? \t\r\n"))
        return is_named or self.names[element.tag] not in ("Var", "Skolem")

    def new_leaf(self, element: Element) -> Term:
        name = self.names[element.tag]
        term = self._data(element) if name == "Data" else self._named(element, name)
        annotations = self._leaf_annotations(element, name) if element.keys() else ()
        return AnnotatedTerm(term, annotations) if annotations else term

    def _named(self, element: Element, name: str) -> Term:
        text = collapse(element.text or "")
        type = None if name in ("Rel", "Fun") else self.type_of(element)
        if name == "Var":
            text = text.removeprefix("?")
            return Var(text, type) if text else anonymous_variable(next(self._anonymous), type)
        if name == "Skolem":
            return Blank(text or self._unused_skolem_name(element.tag), type, self._scope)
        written = element.get("iri", "").strip()
        if not written:
            return Symbol(text, type)
        iri = self.expand(written, element)
        if iri.startswith(ESCAPED_SYMBOL):
            return Symbol(unquote(iri.removeprefix(ESCAPED_SYMBOL)), type)
        if ":" not in written and (base := self._base_of(element)):
            iri = urljoin(base, iri)
        return Iri(iri, type, text or None)

    def _base_of(self, element: Element) -> str | None:
        return None if self._uniform else element.base

    def _unused_skolem_name(self, tag: str) -> str:
        if self._skolem_names is None:
            taken = {collapse(each.text or "") for each in self._root.iter(tag)}
            self._skolem_names = (name for n in count(1) if (name := f"sk{n}") not in taken)
        return next(self._skolem_names)

    def _data(self, element: Element) -> Literal:
        text, type = element.text or "", self.type_of(element)
        if len(element):
            return Literal(markup_in(element), XML_LITERAL, type=type)
        language = element.get(_LANGUAGE)
        if written := element.get(XSI_TYPE):
            name = written.strip().rpartition(":")[2]
            datatype = XSD + _DATATYPES.get(name, name)
        elif written := element.get(RDF_DATATYPE):
            datatype = self.expand(written, element)
        else:
            datatype, text = values.STRING, text if language else text.strip()
        try:
            term = values.literal(text, datatype, language)
        except ValueError as failure:
            raise self.invalid(element, str(failure), "correct the value or its type") from None
        return term._replace(type=type) if type else term

    def type_of(self, element: Element) -> str | None:
        written = element.get("type", "").strip()
        return self.expand(written, element) if written else None

    def expand(self, written: str, element: Element) -> str:
        """The IRI that a CURIE stands for. With an unknown prefix it is an IRI already."""
        prefix, colon, local = written.strip().partition(":")
        if not colon:
            return prefix
        namespace = element.nsmap.get(prefix, prefix + ":") if prefix else ""
        iri = (XSD if namespace == XS else namespace) + local
        return unquote(iri.removeprefix(ESCAPED_NAME)) if iri.startswith(ESCAPED_NAME) else iri

    def _leaf_annotations(self, element: Element, name: str) -> tuple[Annotation, ...]:
        annotations = self.annotations(element, foreign=name == "Data")
        if name in ("Rel", "Fun") and (type := self.type_of(element)):
            return (*annotations, annotation("type", Iri(type)))
        return annotations

    def annotations(self, element: Element, foreign: bool = False) -> tuple[Annotation, ...]:
        """The attributes that have no bearing on the meaning. `foreign` allows unknown ones."""
        found = []
        for key, value in cast(list[tuple[str, str]], element.items()):
            name = "id" if key == f"{{{XML}}}id" else key
            if name in _NAMING:
                found.append(annotation(name, Iri(self.expand(value, element))))
            elif name in _PLAIN:
                if value.strip() != _PLAIN[name]:
                    found.append(annotation(name, values.from_python(value.strip())))
            elif not (foreign or name in _READ_ELSEWHERE or name.startswith("{")):
                message = f"{self.names[element.tag]} cannot have the attribute {name}"
                raise self.invalid(element, message, "correct or remove it")
        return tuple(found)
