"""From files to one document, with its imports read and its type names resolved."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from interchange.checks.types import TYPED, TypeNames
from interchange.formats.detection import detect
from interchange.formats.protocol import Format, lazily
from interchange.formats.registry import FORMATS, format_named
from interchange.model.diagnostics import (
    Diagnostic,
    InterchangeError,
    InvalidInput,
    Log,
    UsageError,
)
from interchange.model.document import Document, Import, Query, Statement, Theory
from interchange.model.limits import check_time
from interchange.model.survey import Survey
from interchange.model.terms import Iri, Term
from interchange.ontology.type_system import TypeSystem
from interchange.passes.align import align
from interchange.passes.take_in_imports import merge
from interchange.sources.imports import ImportResolver, same_iri, warn_not_found
from interchange.sources.text import Source, read_source

if TYPE_CHECKING:
    import rdflib

    from interchange.data.facts import Facts
    from interchange.ontology.loading import Ontology

_GRAPH_EXTENSIONS = (".owl", ".ttl", ".rdf", ".owx", ".n3", ".nt", ".rdfs", ".xml", ".jsonld")


@dataclass(frozen=True, kw_only=True)
class Options:
    format: str | None = None
    ontologies: Sequence[str | Path | rdflib.Graph] = ()
    reasoner: str | None = None
    typing: str | None = None
    imports: Mapping[str, Path] = field(default_factory=dict)
    facts: Sequence[Any] = ()
    header: bool | None = None
    alignment: str | Path | None = None
    progress: Callable[[str], AbstractContextManager[object]] = nullcontext


class Part(NamedTuple):
    """One file of a rule base."""

    source: Source
    format: str
    document: Document


class Loader:
    """Loads one rule base. Its attributes are the result."""

    def __init__(self, options: Options, log: Log) -> None:
        self.options, self.log = options, log
        self.survey = Survey()
        self.sources: dict[str, Source] = {}  # by name, for the lines that messages show
        self.parts: list[Part] = []
        self.document = Document()
        self.types = TypeSystem()
        self.unknown_types: list[Diagnostic] = []
        self.has_unnamed_ontology = False
        self._ontology: Ontology | None = None
        self._resolver = ImportResolver(options.imports)
        self._imported: set[Path] = set()
        self._graphs: set[tuple[Path, str]] = set()  # imported ones, with their profiles
        self._identifiers: list[str] = []
        self._given_ontologies: list[Any] = []
        self._all_ontologies: list[Any] = []
        self._own_ontologies: list[Document] = []
        self._reasoner = "auto"
        self._renamed: Mapping[str, str] = {}
        self._data_prefixes: dict[str, str] = {}

    def load(self, given: Sequence[str | Path | Source]) -> None:
        self._read_all(given)
        self._imported = {part.source.path.resolve() for part in self.parts if part.source.path}
        self._identifiers = [name for part in self.parts for name in part.document.identifiers]
        parts = [part._replace(document=self._with_imports(part)) for part in self.parts]
        whole = merge(inner for part in parts for inner in _documents(part.document))
        typing = self.options.typing or whole.typing
        ontologies = self._load_ontologies(whole)
        self._own_ontologies = [it.document for it in parts if Theory.SWRL in it.document.theories]
        if self._reasoner == "dl":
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
            tables = tuple(facts.tables(self.document, self.survey))
            self.document = self.document.with_statements(tables + self.document.statements)

    @property
    def has_ontology(self) -> bool:
        return self._ontology is not None or self.has_unnamed_ontology

    def triples(self) -> tuple[tuple[Term, Term, Term], ...]:
        return self._ontology.triples() if self._ontology else ()

    def source(self, given: str | Path | Source) -> Source:
        source = given if isinstance(given, Source) else read_source(given, self.log)
        self.sources[source.name] = source
        return source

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

        facts = Facts(self.options.facts, self.options.header, self.source, self.log)
        self._data_prefixes |= facts.prefixes
        return facts

    def _load_alignment(self) -> None:
        if self.options.alignment is None:
            return
        from interchange.data.alignment import read_alignment
        from interchange.ontology.loading import Ontology

        def target() -> set[str]:
            triples = Ontology(self._given_ontologies, self._resolver, Log()).triples()
            return {term.value for row in triples for term in row if isinstance(term, Iri)}

        self._renamed, prefixes = read_alignment(
            self.source(self.options.alignment), target, self.log
        )
        self._data_prefixes |= prefixes

    def _read_all(self, given: Sequence[str | Path | Source]) -> None:
        errors: list[Diagnostic] = []
        for each in given:
            try:
                source = self.source(each)
                if not any(_same_file(source, part.source) for part in self.parts):
                    self.parts.append(self._read(source, self.options.format or detect(source)))
            except InvalidInput as failure:
                errors += failure.diagnostics
        if errors:
            raise InvalidInput(*errors)

    def _read(self, source: Source, name: str, log: Log | None = None) -> Part:
        read = format_named(name).read
        if read is None:
            message = f"{name} can be written but not read"
            raise UsageError.of("unknown-format", message, hint="try --from datalog")
        return Part(source, name, read(source, log or self.log))

    def _with_imports(self, part: Part) -> Document:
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
        others = [part for part in self.parts if part.source is not importer.source]
        if not wanted.profile and _names(location, self._identifiers):
            is_given = any(_names(location, part.document.identifiers) for part in others)
            return None if is_given else replace(wanted, document=Document())
        extensions = _GRAPH_EXTENSIONS if wanted.profile else _extensions_of(format)
        defines = None if wanted.profile else partial(self._defines, location, importer.format)
        path = self._resolver.find(location, importer.source.folder, extensions, defines)
        if path is None:
            warn_not_found(location, wanted.position, self.log)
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
        source = self.source(_shown(path))
        if format.read_import:
            part = Part(source, importer.format, format.read_import(source, wanted, self.log))
        else:
            part = self._read(source, detect(source, importer.format))
        self._identifiers += part.document.identifiers
        return replace(wanted, document=self._with_imports(part).flat_map(_silenced))

    def _defines(self, iri: str, format: str, path: Path) -> bool:
        try:
            source = read_source(path, Log())
            # Parsing every neighbour would be slow, and one with this name must spell its end.
            if iri.rstrip("#/").replace("#", "/").rpartition("/")[2] not in source.text:
                return False
            return _names(
                iri, self._read(source, detect(source, format), Log()).document.identifiers
            )
        except InterchangeError:
            check_time()
            return False

    def _located(self, ontology: Import, importer: Source) -> Import:
        path = self._resolver.find(ontology.location, importer.folder, _GRAPH_EXTENSIONS)
        return replace(ontology, path=path)

    def _load_ontologies(self, whole: Document) -> tuple[Import, ...]:
        """Returns those that an output can refer to."""
        named: dict[Path | str, Import] = {}
        given: list[Any] = []
        for each in self.options.ontologies:
            if isinstance(each, str | Path):
                given.append(source := self.source(each))
                if source.path and source.path.is_file():
                    named[source.path.resolve()] = Import(str(each), path=source.path)
                    continue
            else:
                given.append(each)
            self.has_unnamed_ontology = True
        self._given_ontologies = list(given)
        for ontology in whole.ontologies:
            if ontology.path is None:
                if not any(_is_named_by(ontology.location, each) for each in given):
                    warn_not_found(ontology.location, ontology.position, self.log)
                    named[ontology.location] = ontology
            elif ontology.path.resolve() not in named:
                given.append(self.source(_shown(ontology.path)))
                named[ontology.path.resolve()] = ontology
        self._all_ontologies = given
        self._reasoner = self.options.reasoner or whole.reasoner or "auto"
        if given:
            self._ontology = self._reason_over(given)
        return tuple(named.values())

    def _reason_over(self, given: Sequence[Any]) -> Ontology:
        from interchange.ontology.loading import Ontology

        closure = lazily("interchange.entailment:owl_rl_closure")
        ontology = Ontology(given, self._resolver, self.log, closure)
        self.types = ontology.type_system(
            self._reasoner, explicit=bool(self.options.reasoner), progress=self.options.progress
        )
        return ontology

    def _reason_over_own_ontologies(self) -> None:
        """A SWRL file is an ontology too. Its rules reason as they run, so this waits for need."""
        if self._own_ontologies:
            from interchange.ontology.atoms import graph_of

            graph, self._own_ontologies = graph_of(self._own_ontologies), []
            self._reason_over([*self._all_ontologies, graph])
            self.has_unnamed_ontology = True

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


def _documents(document: Document) -> Iterator[Document]:
    """The settings of a document and of all that it imports."""
    yield document.with_statements(())
    for statement in document.leaves():
        if isinstance(statement, Import) and statement.document:
            yield from _documents(statement.document)


def _silenced(statement: Statement) -> Iterator[Statement]:
    """An imported query gives no result, so only one with effects is kept."""
    if not isinstance(statement, Query):
        yield statement
    elif statement.ordered:
        yield replace(statement, silent=True)


def _names(iri: str, identifiers: Sequence[str]) -> bool:
    return any(same_iri(iri, each) for each in identifiers)


def _is_named_by(location: str, ontology: object) -> bool:
    """Whether a given ontology stands in for one that the rules name by its address."""
    if not isinstance(ontology, Source):
        return False
    name = location.rstrip("#/").rpartition("/")[2]
    return location.rstrip("#/") in ontology.text or name == Path(ontology.name).name


def _extensions_of(format: Format) -> tuple[str, ...]:
    own = (entry for name, entry in FORMATS.items() if name.startswith(format.family))
    return tuple(extension for entry in own for extension in entry.extensions)


def _same_file(first: Source, second: Source) -> bool:
    return bool(first.path and second.path and first.path.resolve() == second.path.resolve())


def _shown(path: Path) -> Path:
    """The shorter name of a file, for messages."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
