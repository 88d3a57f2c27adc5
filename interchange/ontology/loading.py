"""Several ontologies and their imports as one, reasoned over or taken from the cache."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property, partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from interchange.model.diagnostics import InterchangeError, InvalidInput, Log, Position, UsageError
from interchange.model.document import REASONERS
from interchange.model.limits import check_time
from interchange.model.terms import Blank, Iri, Term
from interchange.ontology import cache, hierarchy, reasoners
from interchange.ontology.reasoners import Reasoner
from interchange.ontology.syntaxes import base_of, read_rdf
from interchange.ontology.triples import Triples, place_of
from interchange.ontology.type_system import TypeSystem
from interchange.ontology.vocabulary import RULE, Triple, is_standard
from interchange.sources.imports import GRAPH_EXTENSIONS, ImportResolver, same_iri, warn_not_found
from interchange.sources.text import Source, read_source

if TYPE_CHECKING:
    import rdflib

Progress: TypeAlias = Callable[[str], AbstractContextManager[object]]


class _Header(NamedTuple):
    """What loading needs to know of a file, so that a cached one is never parsed."""

    identifiers: Sequence[str]
    imports: Sequence[str]
    prefixes: Mapping[str, str]
    has_rules: bool
    depends_on_place: bool  # through a relative IRI
    warnings: Sequence[tuple[str, str, int | None, str | None]]  # code, message, line, hint


class _Part:
    """One file or graph."""

    def __init__(self, source: Source, triples: Triples | None = None) -> None:
        self.source = source
        self._given = triples
        self._log = Log()

    @classmethod
    def of_graph(cls, graph: rdflib.Graph) -> _Part:
        from interchange.ontology.graphs import graph_triples

        rows = graph_triples(graph, hierarchy.BLANK_SCOPE)
        used = {term.value for row in rows for term in row if isinstance(term, Iri)}
        # A graph comes with dozens of prefixes that nobody declared.
        prefixes = {
            name: str(namespace)
            for name, namespace in graph.namespaces()
            if any(iri.startswith(namespace) for iri in used)
        }
        return cls.of_triples(Triples(rows, prefixes))

    @classmethod
    def of_triples(cls, triples: Triples) -> _Part:
        return cls(Source("<graph>", repr((triples.rows, triples.prefixes))), triples)

    @cached_property
    def triples(self) -> Triples:
        return self._given or read_rdf(self.source, self._log, hierarchy.BLANK_SCOPE)

    @cached_property
    def _text_digest(self) -> str:
        return cache.digest(self.source.text)

    @cached_property
    def header(self) -> _Header:
        key = f"header {self._text_digest} {base_of(self.source)}"
        if stored := cache.fetch(key):
            return _Header(*stored)
        triples = self.triples
        terms = {term for row in triples.rows for term in row}
        header = _Header(
            triples.identifiers,
            triples.imports,
            triples.prefixes,
            bool(triples.instances(RULE)),
            any(isinstance(term, Iri) and term.value.startswith("file:") for term in terms),
            [(each.code, each.message, each.line, each.hint) for each in self._log],
        )
        cache.store(key, header)
        return header

    @property
    def digest(self) -> str:
        return self._text_digest + (base_of(self.source) if self.header.depends_on_place else "")

    def is_named(self, iri: str) -> bool:
        return any(same_iri(iri, name) for name in self.header.identifiers)


class Ontology:
    """Nothing is parsed before it is needed.

    `closure` runs our own OWL 2 RL rules. They need an engine, which lies in a higher layer;
    without them, owlrl does their work.
    """

    def __init__(
        self,
        given: Sequence[Source | Triples | rdflib.Graph],
        resolver: ImportResolver,
        log: Log,
        closure: Reasoner | None = None,
    ) -> None:
        self._given = given
        self._resolver = resolver
        self._log = log
        self._closure = closure or reasoners.owlrl_closure

    def triples(self) -> tuple[Triple, ...]:
        """As they were given, with the blank nodes of different files apart."""
        return self._triples

    @property
    def prefixes(self) -> dict[str, str]:
        """Where two files declare the same prefix, the first one holds."""
        prefixes: dict[str, str] = {}
        for part in self._parts:
            for name, namespace in part.header.prefixes.items():
                prefixes.setdefault(name, namespace)
        return prefixes

    def type_system(
        self, reasoner: str = "auto", *, explicit: bool = False, progress: Progress = nullcontext
    ) -> TypeSystem:
        """`explicit` says that the caller, and not a rule file, asked for this reasoner."""
        if not self._given:
            return TypeSystem()
        reasoner = self._available(reasoner, explicit)
        key = " ".join(("types", reasoner, *(part.digest for part in self._parts)))
        if not (stored := cache.fetch(key)):
            with progress(f"Reasoning over {self._parts[0].source.name} ({reasoner})"):
                stored = hierarchy.to_json(hierarchy.type_system_of(self._reasoned(reasoner)))
            cache.store(key, stored)
        return hierarchy.from_json(stored, self.prefixes)

    def _available(self, reasoner: str, explicit: bool) -> str:
        if reasoner not in REASONERS:
            fault = UsageError if explicit else InvalidInput
            hint = f"the reasoners are {', '.join(REASONERS)}"
            raise fault.of("unknown-reasoner", f"there is no reasoner '{reasoner}'", hint=hint)
        if reasoner != "dl":
            return reasoner
        from interchange.ontology import hermit

        if hermit.is_installed():
            return reasoner
        message = "the reasoner dl is not installed"
        hint = "install it with: pip install 'rule-interchange[dl]'"
        if explicit:
            raise UsageError.of("reasoner-missing", message, hint=hint)
        self._log.warn("reasoner-missing", f"{message}; owl-rl is used, and finds less", hint=hint)
        return "owl-rl"

    def _reasoned(self, reasoner: str) -> Sequence[Triple]:
        from interchange.ontology.hermit import dl_closure

        triples = self.triples()
        if reasoner == "auto" and reasoners.rdfs_is_complete(chain.from_iterable(triples)):
            reasoner = "rdfs"
        table: dict[str, Reasoner] = {
            "none": tuple,
            "rdfs": reasoners.rdfs_closure,
            "auto": self._closure,
            "owl-rl": reasoners.owlrl_closure,
            "dl": partial(dl_closure, owl_rl=self._closure),
        }
        try:
            return table[reasoner](triples)
        except InvalidInput as failure:
            raise failure.at(Position(self._parts[0].source.name)) from None

    @cached_property
    def _triples(self) -> tuple[Triple, ...]:
        merged: list[Triple] = []
        for number, part in enumerate(self._parts, 1):
            rows = part.triples.rows
            merged += rows if number == 1 else (_renamed(row, number) for row in rows)
        return tuple(merged if len(self._parts) == 1 else dict.fromkeys(merged))

    @cached_property
    def _parts(self) -> list[_Part]:
        """The given ones, then their imports. Each is there once, so that cycles end."""
        parts: list[_Part] = []

        def include(part: _Part) -> None:
            if all(part.digest != other.digest for other in parts):
                parts.append(part)

        for each in self._given:
            if isinstance(each, Source):
                include(_Part(each))
            else:
                include(
                    _Part.of_triples(each) if isinstance(each, Triples) else _Part.of_graph(each)
                )
        for part in parts:  # grows as it goes
            self._warn_about(part)
            for location in part.header.imports:
                if path := self._find(location, part, parts):
                    include(_Part(read_source(path, self._log)))
        return parts

    def _find(self, location: str, importer: _Part, loaded: list[_Part]) -> Path | None:
        """None if the import is loaded already, or is not to be found."""
        if any(part.is_named(location) for part in loaded) or is_standard(location):
            return None
        source = importer.source
        path = self._resolver.find(
            location, source.folder, GRAPH_EXTENSIONS, partial(_defines, location)
        )
        names = (part.source.path.name for part in loaded if part.source.path)
        if path is None and location.rpartition("/")[2] not in names:
            warn_not_found(location, place_of(location, source), self._log)
        return path

    def _warn_about(self, part: _Part) -> None:
        name = part.source.name
        for code, message, line, hint in part.header.warnings:
            self._log.warn(code, message, Position(name, line), hint)
        if part.header.has_rules:
            message = "the SWRL rules in this ontology are not run"
            hint = "to run them, give the file as a rule file and not as an ontology"
            self._log.warn("ontology-rules", message, place_of("Imp", part.source), hint)


def _defines(iri: str, path: Path) -> bool:
    try:
        source = read_source(path, Log())
        # Parsing every neighbour would be slow, and a file that has this name must spell its end.
        return iri.rstrip("#/").rpartition("/")[2] in source.text and _Part(source).is_named(iri)
    except InterchangeError:
        check_time()
        return False


def _renamed(row: Triple, number: int) -> Triple:
    def apart(term: Term) -> Term:
        return term._replace(name=f"{term.name}f{number}") if isinstance(term, Blank) else term

    return apart(row[0]), row[1], apart(row[2])
