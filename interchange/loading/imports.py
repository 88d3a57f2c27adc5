"""Finding and reading what a document imports."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from interchange.formats.detection import detect
from interchange.formats.protocol import Format
from interchange.formats.registry import FORMATS, format_named
from interchange.loading.files import Files, Part, read_part
from interchange.model.diagnostics import (
    InterchangeError,
    Log,
)
from interchange.model.document import Document, Import, Query, Statement
from interchange.model.limits import check_time
from interchange.sources.imports import GRAPH_EXTENSIONS, ImportResolver, same_iri, warn_not_found
from interchange.sources.text import Source, read_source


class Importer:
    """Each document is read once, so that cycles end. A later import of it is empty."""

    def __init__(self, given: Sequence[Part], files: Files, resolver: ImportResolver) -> None:
        self._given, self._files, self._resolver = given, files, resolver
        self._imported = {part.source.path.resolve() for part in given if part.source.path}
        self._graphs: set[tuple[Path, str]] = set()  # imported ones, with their profiles
        self._identifiers = [name for part in given for name in part.document.identifiers]

    def with_imports(self, part: Part) -> Document:
        def resolved(statement: Statement) -> Iterator[Statement]:
            if not isinstance(statement, Import):
                yield statement
            elif found := self._import(statement, part):
                yield found

        document = part.document
        if any(isinstance(each, Import) for each in document.leaves()):
            document = document.flat_map(resolved)
        ontologies = (self._located(each, part.source) for each in document.ontologies)
        return replace(document, ontologies=tuple(ontologies))

    def _import(self, wanted: Import, importer: Part) -> Import | None:
        """None if it is another of the given files, whose statements are there already."""
        location, format = wanted.location, format_named(importer.format)
        others = [part for part in self._given if part.source is not importer.source]
        if not wanted.profile and _names(location, self._identifiers):
            is_given = any(_names(location, part.document.identifiers) for part in others)
            return None if is_given else replace(wanted, document=Document())
        extensions = GRAPH_EXTENSIONS if wanted.profile else _extensions_of(format)
        defines = None if wanted.profile else partial(_defines, location, importer.format)
        path = self._resolver.find(location, importer.source.folder, extensions, defines)
        if path is None:
            warn_not_found(location, wanted.position, self._files.log)
            return wanted
        wanted = replace(wanted, path=path)
        if not wanted.profile and path.resolve() in self._imported:
            is_given = any(part.source.path and part.source.path.samefile(path) for part in others)
            return None if is_given else replace(wanted, document=Document())
        if wanted.profile:
            if (path.resolve(), wanted.profile) in self._graphs:
                return replace(wanted, document=Document())
            self._graphs.add((path.resolve(), wanted.profile))
        self._imported.add(path.resolve())
        source = self._files.found(path)
        if format.read_import:
            part = Part(
                source, importer.format, format.read_import(source, wanted, self._files.log)
            )
        else:
            part = read_part(source, detect(source, importer.format), self._files.log)
        self._identifiers += part.document.identifiers
        return replace(wanted, document=self.with_imports(part).flat_map(_silenced))

    def _located(self, ontology: Import, importer: Source) -> Import:
        path = self._resolver.find(ontology.location, importer.folder, GRAPH_EXTENSIONS)
        return replace(ontology, path=path)


def _defines(iri: str, format: str, path: Path) -> bool:
    try:
        source = read_source(path, Log())
        # Parsing every neighbour would be slow, and one with this name must spell its end.
        if iri.rstrip("#/").replace("#", "/").rpartition("/")[2] not in source.text:
            return False
        return _names(iri, read_part(source, detect(source, format), Log()).document.identifiers)
    except InterchangeError:
        check_time()
        return False


def settings_in(document: Document) -> Iterator[Document]:
    """The settings of a document and of all that it imports."""
    yield document.with_statements(())
    for statement in document.leaves():
        if isinstance(statement, Import) and statement.document:
            yield from settings_in(statement.document)


def _silenced(statement: Statement) -> Iterator[Statement]:
    """An imported query gives no result, so only one with effects is kept."""
    if not isinstance(statement, Query):
        yield statement
    elif statement.ordered:
        yield replace(statement, silent=True)


def _names(iri: str, identifiers: Sequence[str]) -> bool:
    return any(same_iri(iri, each) for each in identifiers)


def _extensions_of(format: Format) -> tuple[str, ...]:
    own = (entry for name, entry in FORMATS.items() if name.startswith(format.family))
    return tuple(extension for entry in own for extension in entry.extensions)
