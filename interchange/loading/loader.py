"""From files to one document, with its imports read and its type names resolved."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from interchange.checks.types import TYPED, TypeNames
from interchange.formats.registry import FORMATS, format_named
from interchange.loading.files import Files, Part
from interchange.loading.imports import Importer, settings_in
from interchange.loading.ontologies import Ontologies
from interchange.loading.options import Options
from interchange.model.diagnostics import (
    Diagnostic,
    Log,
)
from interchange.model.document import Document, Import, Statement, Theory, merge
from interchange.model.survey import Survey
from interchange.model.terms import Term
from interchange.ontology.type_system import TypeSystem
from interchange.passes.align import align
from interchange.sources.imports import ImportResolver
from interchange.sources.text import Source

if TYPE_CHECKING:
    from interchange.data.facts import Facts


class Loader:
    """Loads one rule base. Its attributes are the result."""

    def __init__(self, options: Options, log: Log) -> None:
        self.options, self.log = options, log
        self.files = Files(log)
        self.sources = self.files.sources
        self.survey = Survey()
        self.parts: list[Part] = []
        self.document = Document()
        self.unknown_types: list[Diagnostic] = []
        self._resolver = ImportResolver(options.imports)
        self.ontologies = Ontologies(options, self.files, self._resolver)
        self._own_ontologies: list[Document] = []
        self._renamed: Mapping[str, str] = {}
        self._data_prefixes: dict[str, str] = {}

    @property
    def types(self) -> TypeSystem:
        return self.ontologies.types

    def triples(self) -> tuple[tuple[Term, Term, Term], ...]:
        return self.ontologies.triples()

    def load(self, given: Sequence[str | Path | Source]) -> None:
        self.parts = self.files.read_all(given, self.options.format)
        importer = Importer(self.parts, self.files, self._resolver)
        parts = [part._replace(document=importer.with_imports(part)) for part in self.parts]
        whole = merge(inner for part in parts for inner in settings_in(part.document))
        typing = self.options.typing or whole.typing
        ontologies = self.ontologies.load(whole)
        self._own_ontologies = [it.document for it in parts if Theory.SWRL in it.document.theories]
        if self.ontologies.reasoner == "dl":
            self._reason_over_own_ontologies()
        self._load_alignment()
        facts = self._read_facts()
        self.parts = [part._replace(document=self._linked(part.document, typing)) for part in parts]
        document = merge(part.document for part in self.parts)
        self.document = replace(
            document,
            prefixes=merge([document, Document(prefixes=self._named_prefixes())]).prefixes,
            ontologies=ontologies,
            reasoner=self.options.reasoner or whole.reasoner,
            typing=typing,
        )
        if facts:
            tables = tuple(facts.tables(self.document, self.survey, self.types))
            self.document = self.document.with_statements(tables + self.document.statements)

    def linked_question(self, document: Document) -> Document:
        """A document of queries, with its names read as the rule base reads them."""
        return self._linked(document, self.document.typing, self.document.prefixes)

    def _named_prefixes(self) -> dict[str, str]:
        return {name: iri for name, iri in self._prefixes().items() if name}

    def _prefixes(self) -> dict[str, str]:
        """Those that the rules may use without declaring them."""
        return {**self._data_prefixes, **self.types.prefixes}

    def _read_facts(self) -> Facts | None:
        if not self.options.facts:
            return None
        from interchange.data.facts import Facts

        facts = Facts(self.options.facts, self.options.header, self.files.source, self.log)
        self._data_prefixes |= facts.prefixes
        return facts

    def _load_alignment(self) -> None:
        if self.options.alignment is not None:
            from interchange.data.alignment import read_alignment

            source = self.files.source(self.options.alignment)
            self._renamed, prefixes = read_alignment(source, self.ontologies.given_names, self.log)
            self._data_prefixes |= prefixes

    def _reason_over_own_ontologies(self) -> None:
        """A SWRL file is an ontology too. Its rules reason as they run, so this waits for need."""
        documents, self._own_ontologies = self._own_ontologies, []
        if documents:
            self.ontologies.include(documents)

    def _linked(
        self, document: Document, typing: str | None, prefixes: Mapping[str, str] | None = None
    ) -> Document:
        def inner(statement: Statement) -> Iterator[Statement]:
            if isinstance(statement, Import) and statement.document:
                statement = replace(statement, document=self._linked(statement.document, typing))
            yield statement

        if any(isinstance(each, Import) for each in document.leaves()):
            document = document.flat_map(inner)
        for family in sorted(document.families & FORMATS.keys()):
            if link := format_named(family).link:
                document = link(document, replace(self.types, prefixes=self._prefixes()))
        if self._own_ontologies and self.survey.of_document(document) & TYPED:
            self._reason_over_own_ontologies()
        declared = {**self._prefixes(), **(prefixes or {}), **document.prefixes}
        names = TypeNames(self.types, declared, typing, self._renamed)
        document = names.resolve(document, self.survey)
        self.unknown_types += names.unknown.values()
        if self._renamed:
            document = align(document, self._renamed, self.log)
        return document
