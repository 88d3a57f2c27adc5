"""Derived facts, as a graph or as text."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from interchange.api.csv_text import csv_text
from interchange.api.spelling import Spelling
from interchange.api.terms import Term
from interchange.formats.protocol import Output
from interchange.inference import triples
from interchange.inference.derived import Extent
from interchange.loading import Loader
from interchange.model import meta, terms
from interchange.model.diagnostics import Position, UsageError
from interchange.model.document import Assertion, Document
from interchange.model.formulas import Atom, Equal, Formula, Frame, Member, Neg, Subclass
from interchange.ontology.atoms import atom_of
from interchange.ontology.vocabulary import SUBCLASS, Triple
from interchange.translation import translate

if TYPE_CHECKING:
    import rdflib

_BY_EXTENSION = {".ttl": "turtle", ".nt": "ntriples", ".csv": "csv", ".dl": "datalog"}


def format_for(path: str | Path | None, format: str | None) -> str:
    if format is None and path is not None:
        format = _BY_EXTENSION.get(Path(path).suffix.lower())
    if (format := format or "turtle") not in _BY_EXTENSION.values():
        hint = f"the formats are {', '.join(_BY_EXTENSION.values())}"
        place = None if path is None else Position(str(path))
        raise UsageError.of("unknown-format", f"facts cannot be written as {format}", place, hint)
    return format


class Facts:
    def __init__(self, extents: list[Extent], base: Loader, everything: bool) -> None:
        self._extents, self._base, self._everything = extents, base, everything

    def graph(self) -> rdflib.Graph:
        from interchange.ontology.graphs import to_graph

        graph = to_graph(self._triples)
        for prefix, namespace in self._prefixes.items():
            graph.bind(prefix, namespace, override=False)
        return graph

    def text(self, format: str) -> str:
        writers: dict[str, Callable[[], str]] = {
            "turtle": lambda: triples.turtle(self._triples, self._prefixes),
            "ntriples": lambda: triples.ntriples(self._triples),
            "csv": self._csv,
            "datalog": self._datalog,
        }
        return writers[format]()

    @property
    def _prefixes(self) -> dict[str, str]:
        """The rules' own come first."""
        declared = self._base.document.prefixes
        return {**declared, **self._base.types.prefixes, **declared}

    @cached_property
    def _triples(self) -> list[Triple]:
        return triples.triples_of(self._extents, self._base.log, warn=not self._everything)

    def _atoms(self) -> list[Formula]:
        facts = (fact for extent in self._extents for fact in triples.instances(extent))
        return list(dict.fromkeys(filter(None, map(_as_atom, facts))))

    def _datalog(self) -> str:
        base = self._base
        statements = tuple(map(Assertion, self._atoms()))
        document = Document(statements=statements, prefixes=base.document.prefixes)
        return translate(document, base, "datalog", Output(types=base.types, log=base.log))

    def _csv(self) -> str:
        spelling = Spelling(self._base)

        @cache
        def cell(term: terms.Term) -> str:
            value = Term(term, spelling).value
            return spelling(term) if value is None or isinstance(term, terms.Var) else value

        rows = sorted(list(_cells(fact, cell)) for fact in self._atoms())
        width = max(map(len, rows), default=1)
        header = ["predicate", *(f"arg{number}" for number in range(1, width))]
        return csv_text(header, (row + [""] * (width - len(row)) for row in rows))


def _as_atom(fact: Formula) -> Formula | None:
    match fact:
        case Atom(meta.VALUE, (subject, key, value)) | Frame(subject, ((key, value),)):
            return atom_of(subject, key, value)
        case Member(instance, concept):
            return Atom(concept, (instance,))
        case Subclass(lower, upper):
            return None if lower == upper else Atom(SUBCLASS, (lower, upper))
        case Atom(meta.SAME, (left, right)):
            return Equal(left, right)
    return fact


def _cells(fact: Formula, cell: Callable[[terms.Term], str]) -> Iterator[str]:
    if isinstance(fact, Neg):
        name, *others = _cells(fact.formula, cell)
        yield from (f"neg {name}", *others)
    elif isinstance(fact, Equal):
        yield from ("equal", cell(fact.left), cell(fact.right))
    elif isinstance(fact, Atom):
        yield from map(cell, filter(None, (fact.predicate, fact.oid, *fact.args, fact.rest)))
        yield from (f"{cell(name)}->{cell(value)}" for name, value in fact.slots)
