"""Between rdflib's terms and graphs and our own."""

import logging
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from zlib import crc32

import rdflib
from rdflib.term import Node

from interchange.model import values
from interchange.model.terms import Blank, Iri, Literal, Symbol, Term
from interchange.ontology.triples import ill_typed, ranks_of, written_datatype
from interchange.ontology.vocabulary import Triple, as_iri, as_symbol

_SETTINGS = threading.RLock()


@contextmanager
def literals_as_written() -> Iterator[None]:
    """Stop rdflib from rewriting literals, and from logging those that it cannot read."""
    logger = logging.getLogger("rdflib.term")
    with _SETTINGS, warnings.catch_warnings(action="ignore"):
        before = rdflib.NORMALIZE_LITERALS, logger.disabled
        rdflib.NORMALIZE_LITERALS, logger.disabled = False, True
        try:
            yield
        finally:
            rdflib.NORMALIZE_LITERALS, logger.disabled = before


def to_graph(triples: Iterable[Triple]) -> rdflib.Graph:
    graph = rdflib.Graph(bind_namespaces="none")
    with literals_as_written():
        for subject, predicate, value in triples:
            graph.add((to_rdflib(subject), to_rdflib(predicate), to_rdflib(value)))
    return graph


def from_rdflib(node: Node, scope: str = "") -> Term:
    if isinstance(node, rdflib.Literal):
        datatype = str(node.datatype or values.STRING)
        try:
            return values.literal(str(node), datatype, node.language)
        except ValueError:
            return ill_typed(str(node), datatype, node.language)
    if isinstance(node, rdflib.BNode):
        return Blank(str(node), None, scope)
    if not isinstance(node, rdflib.URIRef):
        raise TypeError(f"{node!r} is not an RDF term")
    return as_symbol(Iri(str(node)))


def to_rdflib(term: Term) -> rdflib.URIRef | rdflib.BNode | rdflib.Literal:
    """Raises TypeError for a variable, function term or list, which RDF has no term for."""
    match term:
        case Iri():
            return rdflib.URIRef(term.value)
        case Symbol():
            return rdflib.URIRef(as_iri(term).value)
        case Blank():
            return rdflib.BNode(_label(term))
        case Literal() if term.lang or term.datatype == values.STRING:
            return rdflib.Literal(term.value, lang=term.lang)
        case Literal():
            datatype = rdflib.URIRef(written_datatype(term))
            return rdflib.Literal(values.lexical(term), datatype=datatype, normalize=False)
    raise TypeError(f"RDF has no term for {term!r}")


def _label(blank: Blank) -> str:
    """Legal in every syntax, and different for each name and scope."""
    plain = blank.name.isascii() and blank.name.isalnum()
    name = blank.name if plain else f"_{blank.name.encode().hex()}"
    return f"{name}_{crc32(blank.scope.encode()):x}" if blank.scope else name


def graph_triples(graph: rdflib.Graph, scope: str = "") -> tuple[Triple, ...]:
    """The triples in a fixed order, with blank nodes renamed: rdflib's labels are random."""
    nodes = [(subject, predicate, value) for subject, predicate, value, *_ in graph]
    terms = {node: from_rdflib(node) for row in nodes for node in row}
    rows = [(terms[subject], terms[predicate], terms[value]) for subject, predicate, value in nodes]
    ranks = ranks_of(rows)
    rows.sort(key=lambda row: [ranks[term] for term in row])
    blanks = dict.fromkeys(term for row in rows for term in row if type(term) is Blank)
    names: dict[Term, Term] = {old: Blank(f"b{n}", None, scope) for n, old in enumerate(blanks, 1)}
    return tuple(dict.fromkeys((names.get(s, s), p, names.get(o, o)) for s, p, o in rows))
