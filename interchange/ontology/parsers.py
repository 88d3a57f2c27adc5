"""Running rdflib's parsers without its store, its literal rewriting, or the network."""

import json
import re
from collections.abc import Iterator
from typing import Any

import rdflib
from rdflib.graph import QuotedGraph
from rdflib.namespace import NamespaceManager
from rdflib.plugins.parsers.notation3 import BadSyntax
from rdflib.store import Store

from interchange.model.diagnostics import InterchangeError, InvalidInput, Position
from interchange.model.terms import Iri, Term
from interchange.ontology.graphs import literals_as_written
from interchange.ontology.triples import Collector, place_of
from interchange.ontology.vocabulary import Triple
from interchange.sources.text import Source

_TITLES = {
    "turtle": "Turtle",
    "trig": "TriG",
    "n3": "N3",
    "nquads": "N-Quads",
    "xml": "RDF/XML",
    "trix": "TriX",
    "json-ld": "JSON-LD",
    "hext": "HexTuples",
    "patch": "RDF Patch",
}
_XML_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*\?>")
_XML_PLACE = re.compile(r".*?:(\d+):(\d+): (.*)", re.DOTALL)
_UNBOUND_PREFIX = re.compile(r'Prefix "(.*)" not bound')


def parse(syntax: str, base: str, collector: Collector) -> None:
    source = collector.source
    graph = rdflib.Graph(store=_Sink(collector), bind_namespaces="none")
    graph.namespace_manager = _Prefixes(graph, collector.prefixes)
    # The text is decoded already, so an encoding that it declares no longer holds.
    text = _XML_DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), source.text)
    try:
        if syntax == "json-ld":
            _read_contexts(json.loads(text), collector)
        with literals_as_written():
            graph.parse(data=text + "\n", format=syntax, publicID=base)
    except (InterchangeError, RecursionError, MemoryError):
        raise
    except Exception as failure:  # on a broken file the parsers fail in many ways
        raise _explain(failure, _TITLES[syntax], source) from None


class _Sink(Store):
    context_aware = formula_aware = graph_aware = True

    def __init__(self, collector: Collector) -> None:
        super().__init__()
        self._collector = collector
        self._nodes: dict[str, Term] = {}
        self._blanks: dict[str, Term] = {}

    def add(self, triple: Any, context: Any = None, quoted: bool = False) -> None:
        self._collector.add(*self._convert(triple))

    def remove(self, triple: Any, context: Any = None) -> None:
        if None not in triple:
            self._collector.rows.pop(self._convert(triple), None)

    def add_graph(self, graph: Any) -> None:
        """All graphs are merged, so their names do not matter."""

    def remove_graph(self, graph: Any) -> None:
        """Parsers remove only the empty default graph that they made."""

    def contexts(self, triple: Any = None) -> Any:
        return iter(())

    def _convert(self, triple: Any) -> Triple:
        return self._term(triple[0]), self._term(triple[1]), self._term(triple[2])

    def _term(self, node: Any) -> Term:
        kind = type(node)
        if kind is rdflib.Literal:
            datatype = node.datatype and str(node.datatype)
            return self._collector.literal(str(node), datatype, node.language)
        if kind is rdflib.Variable or kind is QuotedGraph:
            source = self._collector.source
            hint = "write the rules in SWRL; only the RDF part of N3 is read"
            mark = re.search(r"=>|<=|[{?]", source.text)
            place = source.position(mark.start()) if mark else Position(source.name)
            raise InvalidInput.of("not-rdf", "N3 rules and formulas are not RDF", place, hint)
        # Plain strings hash and compare much faster than rdflib's terms.
        name = str(node)
        known = self._blanks if kind is rdflib.BNode else self._nodes
        if name not in known:
            known[name] = self._collector.blank() if kind is rdflib.BNode else Iri(name)
        return known[name]


class _Prefixes(NamespaceManager):
    """Keeps every declaration, where rdflib keeps one prefix for each namespace."""

    def __init__(self, graph: rdflib.Graph, declared: dict[str, str]) -> None:
        self._declared = declared
        super().__init__(graph, bind_namespaces="none")

    def bind(
        self, prefix: str | None, namespace: Any, override: bool = True, replace: bool = False
    ) -> None:
        if namespace and prefix != "xml":
            self._declared.setdefault(prefix or "", str(namespace))


def _read_contexts(document: object, collector: Collector) -> None:
    """Take the prefixes of a JSON-LD document, and refuse any context that lies outside it.

    rdflib would fetch one, and has no setting against that.
    """
    for key, value in _members(document):
        if key not in ("@context", "@import"):
            continue
        for context in _flattened(value):
            if isinstance(context, str):
                message = f"the JSON-LD context {context} lies outside the file"
                hint = "nothing is downloaded; put the context's definitions into the file itself"
                place = place_of(context, collector.source)
                raise InvalidInput.of("remote-context", message, place, hint)
            for name, iri in context.items() if isinstance(context, dict) else ():
                prefix = "" if name == "@vocab" else name
                if isinstance(iri, str) and iri.endswith(("#", "/", ":")) and "@" not in prefix:
                    collector.prefixes.setdefault(prefix, iri)


def _flattened(value: object) -> Iterator[object]:
    if isinstance(value, list):
        for item in value:
            yield from _flattened(item)
    else:
        yield value


def _members(value: object) -> Iterator[tuple[str, object]]:
    for item in _flattened(value):
        for key, inner in item.items() if isinstance(item, dict) else ():
            yield key, inner
            yield from _members(inner)


def _explain(failure: Exception, title: str, source: Source) -> InvalidInput:
    place, reason = _place_and_reason(failure, source)
    hint = "check that the file is complete, and look for a missing mark just before this place"
    if unbound := _UNBOUND_PREFIX.search(reason):
        reason = f"the prefix {unbound[1]} is not declared"
        hint = f"declare it first: @prefix {unbound[1]} <...> ."
    return InvalidInput.of("rdf-syntax", f"this is not valid {title}: {reason}", place, hint)


def _place_and_reason(failure: Exception, source: Source) -> tuple[Position, str]:
    end = len(source.text.rstrip())
    if isinstance(failure, BadSyntax):
        # rdflib's own count of lines runs ahead whenever it backtracks, and the offset and the
        # reason are only in private fields.
        offset = failure._i if 0 <= failure._i < end else end
        return source.position(offset), failure._why.replace("EOF", "the end of the file")
    if isinstance(failure, json.JSONDecodeError):
        return Position(source.name, failure.lineno, failure.colno), failure.msg.lower()
    if found := _XML_PLACE.match(str(failure)):
        return Position(source.name, int(found[1]), int(found[2]) + 1), found[3]
    reached = _offset_reached(failure)
    place = Position(source.name) if reached is None else source.position(min(reached, end))
    if reached is not None and isinstance(failure, IndexError | AssertionError):
        return place, "a statement or a quote is not closed"
    return place, str(failure).partition("\n")[0][:200] or "its structure is broken"


def _offset_reached(failure: Exception) -> int | None:
    """Where the Turtle parser stood when it failed without saying so.

    This reads its local variables. If rdflib renames them, the message only loses its line.
    """
    offset, trace = None, failure.__traceback__
    while trace:
        names = trace.tb_frame.f_locals
        if "argstr" in names and isinstance(names.get("i"), int) and names["i"] >= 0:
            offset = names["i"]
        trace = trace.tb_next
    return offset
