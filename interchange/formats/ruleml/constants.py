"""Spelling names and constants in RuleML 1.02."""

import re
from collections.abc import Collection, Mapping
from functools import cache
from urllib.parse import quote

from lxml import etree

from interchange.formats.markup import escape, fits_xml, leaf
from interchange.formats.naming import Prefixes
from interchange.formats.ruleml.leaves import XML_LITERAL, collapse, markup_in
from interchange.formats.ruleml.vocabulary import ESCAPED_NAME, ESCAPED_SYMBOL, NAMESPACE, XS, XSI
from interchange.model import values
from interchange.model.namespaces import RDF, XSD
from interchange.model.terms import Blank, Constant, Iri, Literal, Symbol

_ABSOLUTE = re.compile(r"([A-Za-z][A-Za-z0-9.-]+):\S+")
_RELATIVE = re.compile(r"[^\s:/][^\s:]*")
_NAMESPACE = re.compile(r"[A-Za-z][\w.+-]*:[\w/:.~%@?=&+,;-]*#?[\w/:.~-]*", re.ASCII)
_RESERVED_PREFIXES = ("xs", "xsi", "xml.*", "urn", "https?", "file")
# XSD ties the validity of these to the rest of the document.
_CONTEXTUAL = frozenset({"ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NOTATION", "QName"})


class Constants:
    """Spells each constant once, and knows which prefixes that took."""

    def __init__(self, declared: Mapping[str, str], avoid: Collection[str] = ()) -> None:
        """`avoid` has the prefixes that would be mistaken for the scheme of an IRI."""
        reserved = "|".join([*_RESERVED_PREFIXES, *map(re.escape, avoid)])
        usable = {name: iri for name, iri in declared.items() if _NAMESPACE.fullmatch(iri)}
        self._prefixes = Prefixes(
            usable, rf"(?!(?i:{reserved})$)[A-Za-z][A-Za-z0-9_.-]*", r"[\w.-]+", invent=False
        )
        self._fixed = {"xsi": XSI}
        self._schemes: set[str] = set()
        self._spelt: dict[tuple[str, Constant], str] = {}

    @property
    def namespaces(self) -> dict[str, str]:
        return self._prefixes.used | dict(sorted(self._fixed.items()))

    @property
    def ambiguous_prefixes(self) -> set[str]:
        return self._schemes & self._prefixes.used.keys()

    def name(self, iri: str) -> str:
        """An IRI or a type's name as a CURIE or an absolute IRI, which is all that 1.02 takes."""
        if iri.startswith(XSD) and iri.removeprefix(XSD).isalnum():
            return self._xs(iri.removeprefix(XSD))
        if fits_xml(iri):
            if short := self._prefixes.abbreviate(iri):
                return ":".join(short)
            if (found := _ABSOLUTE.fullmatch(iri)) and found[1] not in ("xs", "xsi"):
                self._schemes.add(found[1])
                return iri
            if _RELATIVE.fullmatch(iri):
                return ":" + iri
        return ESCAPED_NAME + _percent_encoded(iri)

    def _xs(self, local: str) -> str:
        self._fixed["xs"] = XS
        return f"xs:{local}"

    def spell(self, term: Constant, tag: str, attributes: dict[str, str]) -> str:
        """`tag` is the element for a symbol or IRI in this place: Ind, Rel or Fun."""
        if attributes or isinstance(term, Literal):  # 0.0 equals -0.0, but is spelt otherwise
            return self._element(term, tag, attributes)
        key = (tag, term)
        if key not in self._spelt:
            self._spelt[key] = self._element(term, tag, {})
        return self._spelt[key]

    def _element(self, term: Constant, tag: str, attributes: dict[str, str]) -> str:
        if term.type:
            attributes = {"type": self.name(term.type)} | attributes
        match term:
            case Literal():
                return self._data(term, attributes)
            case Blank(name):
                return leaf(
                    "Skolem", attributes, name if _is_plain(name) else _percent_encoded(name)
                )
            case Iri(value, _, label):
                return leaf(tag, {"iri": self.name(value)} | attributes, escape(label or ""))
            case Symbol(name) if collapse(name) == name and fits_xml(name):
                return leaf(tag, attributes, escape(name))
        return leaf(tag, {"iri": ESCAPED_SYMBOL + _percent_encoded(term.name)} | attributes, "")

    def _data(self, term: Literal, attributes: dict[str, str]) -> str:
        text, local = values.lexical(term), term.datatype.removeprefix(XSD)
        if term.datatype == XML_LITERAL and _is_foreign_markup(text):
            return leaf("Data", attributes, text)
        if term.lang:
            attributes = {"xml:lang": term.lang} | attributes
        elif not attributes and term.datatype.startswith(XSD) and _xsd_accepts(local, text):
            attributes = {"xsi:type": self._xs(local)}
        else:
            # xsi:type is only for XSD 1.0's datatypes, and rules out other attributes.
            prefix, _ = self._prefixes.abbreviate(RDF + "datatype") or ("xsrdf", "")
            self._fixed |= {prefix: RDF} if prefix == "xsrdf" else {}
            attributes = {f"{prefix}:datatype": self.name(term.datatype)} | attributes
        return leaf("Data", attributes, escape(text))


def _percent_encoded(text: str) -> str:
    return quote(text, errors="surrogatepass")


def _is_plain(name: str) -> bool:
    return bool(name) and collapse(name) == name and fits_xml(name) and escape(name) == name


@cache
def _untyped_element() -> etree.XMLSchema:
    return etree.XMLSchema(
        etree.fromstring(f'<schema xmlns="{XS}"><element name="Data"/></schema>')
    )


def _xsd_accepts(datatype: str, text: str) -> bool:
    if datatype in ("string", "double", "boolean") or (datatype == "integer" and len(text) < 19):
        return True
    if datatype in _CONTEXTUAL or not datatype.isalnum():
        return False
    attributes = {"xmlns:xs": XS, "xmlns:xsi": XSI, "xsi:type": f"xs:{datatype}"}
    return _untyped_element().validate(etree.fromstring(leaf("Data", attributes, escape(text))))


def _is_foreign_markup(text: str) -> bool:
    """Whether the text can stand in `Data` as it is, read back the same, and pass for no RuleML."""
    if "\n" in text or XSI in text or "xml:id" in text or "<?" in text or "<!" in text:
        return False
    try:
        holder = etree.fromstring(f'<Data xmlns="{NAMESPACE}">{text}</Data>')
    except (etree.XMLSyntaxError, ValueError):
        return False
    own = (etree.QName(each).namespace == NAMESPACE for each in holder.iterdescendants())
    return len(holder) > 0 and not any(own) and markup_in(holder) == text
