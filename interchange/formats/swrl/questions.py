"""An RDF graph as a question: do all its triples hold?"""

from collections.abc import Iterator
from dataclasses import replace

from interchange.formats.swrl.graph_reader import read, read_graph
from interchange.model.diagnostics import InvalidInput, Log, Position
from interchange.model.document import Document, Query, Theory
from interchange.model.formulas import BuiltinAtom, Formula, Frame, conjoin
from interchange.model.terms import Blank, Literal, Slot, Term, anonymous_variable
from interchange.ontology.atoms import atom_of
from interchange.ontology.vocabulary import ONTOLOGY, RULE
from interchange.sources.text import Source

_WITH_FRAMES = frozenset({Theory.RIF, Theory.WSML})


def read_questions(source: Source, base: Document, log: Log) -> Document:
    graph = read_graph(source, log)
    if graph.instances(RULE):
        return _own_queries(read(source, log), source)
    headers = set(graph.instances(ONTOLOGY))
    as_frames = Theory.SWRL not in base.theories and bool(base.theories & _WITH_FRAMES)

    def unknown(term: Term) -> Term:
        return anonymous_variable(term.name) if isinstance(term, Blank) else term

    def conditions() -> Iterator[Formula]:
        for number, (subject, predicate, value) in enumerate(graph.rows):
            if subject in headers:
                continue
            found = anonymous_variable(number) if isinstance(value, Literal) else unknown(value)
            if as_frames:
                yield Frame(unknown(subject), (Slot(predicate, found),))
            else:
                yield atom_of(unknown(subject), predicate, found)
            if isinstance(value, Literal):
                yield BuiltinAtom("equal", (found, value))

    question = Query(conjoin(conditions()), position=Position(source.name))
    return Document(statements=(question,), prefixes=graph.prefixes)


def _own_queries(document: Document, source: Source) -> Document:
    queries = tuple(each for each in document.statements if isinstance(each, Query))
    if not queries:
        hint = "ask with a graph of plain triples, or with rules that end in sqwrl:select"
        message = "this file has rules, and whether a rule follows cannot be asked"
        raise InvalidInput.of("no-query", message, Position(source.name), hint)
    return replace(document, statements=queries, theories=frozenset())
