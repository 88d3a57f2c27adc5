"""Reading RDF in any syntax, which is told by the content."""

import re
from collections.abc import Callable
from pathlib import Path

from interchange.model.diagnostics import InvalidInput, Log, Position
from interchange.model.namespaces import OWL, RDF
from interchange.ontology.triples import Collector, Triples
from interchange.ontology.turtle import read_plain_turtle
from interchange.sources.text import Source

_TRIX = "http://www.w3.org/2004/03/trix/trix-1/"
_COMMENTS = r"(?:\s+|#[^\n]*)*+"
_HTML = re.compile(
    r"(?:\s+|<!--.*?-->|<\?.*?\?>)*+<(?:!doctype\s+html|html|head|body)[\s>]", re.I | re.S
)
# An IRI in angle brackets holds no white space, and no tag follows it.
_XML = re.compile(r"\s*<(?:[?!]|[\w:.-]+\s|[\w:.-]+/?>\s*(?:<[\w:.-]+\s|</|\Z))")
_HEXTUPLES = re.compile(r'\s*\[\s*"')
_JSON = re.compile(r'\s*(?:\[\s*)?\{\s*["}]|\s*\[\s*\]\s*\Z')
_PATCH = re.compile(rf"{_COMMENTS}(?:TX\s*\.|H\s+\w+\s|[AD]\s+[<_]|PA\s)")
_OTHER_OWL = re.compile(
    rf"{_COMMENTS}(?:(?:Prefix|Ontology)\s*\(|(?:Prefix|Ontology):\s|format-version:)"
)


def read_rdf(source: Source, log: Log, scope: str = "") -> Triples:
    """The triples of all the graphs in a file. Its blank nodes get `scope`."""
    _refuse_what_is_not_rdf(source)
    if not _XML.match(source.text) and read_plain_turtle(plain := Collector(source, log, scope)):
        return plain.finish()
    failures = []
    for read in _candidates(source):
        collector = Collector(source, log, scope)
        try:
            read(collector)
        except InvalidInput as failure:
            failures.append(failure)
        else:
            return collector.finish()
    # The syntax that got furthest is most likely the one that was meant.
    raise max(failures, key=lambda failure: failure.diagnostics[0].line or 0)


def base_of(source: Source) -> str:
    """What relative IRIs are resolved against."""
    return source.path.absolute().as_uri() if source.path else Path.cwd().as_uri() + "/"


def _refuse_what_is_not_rdf(source: Source) -> None:
    place = Position(source.name, 1)
    if not source.text.strip():
        hint = "check that it was saved or downloaded in full"
        raise InvalidInput.of("empty-file", "the file is empty", place, hint)
    if _HTML.match(source.text):
        hint = "a download may have saved an error page; fetch the raw file again"
        raise InvalidInput.of("not-rdf", "this is a web page, not an ontology", place, hint)
    if _OTHER_OWL.match(source.text):
        message = "OWL's functional, Manchester and OBO syntaxes are not read"
        hint = "save the ontology as Turtle, RDF/XML or OWL/XML"
        raise InvalidInput.of("not-rdf", message, place, hint)


def _candidates(source: Source) -> list[Callable[[Collector], None]]:
    text = source.text
    if _XML.match(text):
        return [_read_xml]
    for pattern, syntax in ((_HEXTUPLES, "hext"), (_JSON, "json-ld"), (_PATCH, "patch")):
        if pattern.match(text):
            return [_by_rdflib(syntax)]
    return list(map(_by_rdflib, ("turtle", "trig", "n3", "nquads")))


def _by_rdflib(syntax: str) -> Callable[[Collector], None]:
    def read(collector: Collector) -> None:
        from interchange.ontology.parsers import parse

        parse(syntax, base_of(collector.source), collector)

    return read


def _read_xml(collector: Collector) -> None:
    from interchange.ontology.owl_xml import read_owl_xml
    from interchange.sources.xml import parse_xml, position_of, tag_of

    source = collector.source
    root = parse_xml(source)  # refuses external entities and bombs before rdflib sees them
    collector.prefixes.update((name or "", namespace) for name, namespace in root.nsmap.items())
    is_rdf = RDF in root.nsmap.values()
    has_rdf_attributes = any(str(name).startswith(f"{{{RDF}}}") for name in root.attrib)
    if root.tag == f"{{{OWL}}}Ontology" and not has_rdf_attributes:
        read_owl_xml(root, base_of(source), collector)
    elif root.tag in (f"{{{_TRIX}}}TriX", f"{{{_TRIX}}}trix"):
        collector.prefixes.pop("", None)
        _by_rdflib("trix")(collector)
    elif is_rdf:
        _by_rdflib("xml")(collector)
    else:
        message = f"this XML is not an ontology: its root is <{tag_of(root)}>"
        hint = "RDF/XML starts with <rdf:RDF>, and OWL/XML with <Ontology> in OWL's namespace"
        raise InvalidInput.of("not-rdf", message, position_of(root, source), hint)
