"""What an import brings in, and the rules on combining profiles."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from interchange.formats.protocol import lazily
from interchange.formats.rif import building, vocabulary
from interchange.model import datatypes
from interchange.model.diagnostics import InvalidInput, Log, Position
from interchange.model.document import Document, Import, Theory
from interchange.model.namespaces import local_name
from interchange.ontology import vocabulary as rdf
from interchange.ontology.syntaxes import read_rdf
from interchange.ontology.triples import Triples, place_of, table_of
from interchange.ontology.type_system import TypeSystem
from interchange.sources.text import Source


class Profile(NamedTuple):
    theories: frozenset[Theory]
    below: frozenset[str] = frozenset()  # the profiles that this one governs


def _profile(theories: set[Theory], below: str = "") -> Profile:
    return Profile(frozenset({Theory.SIMPLE, *theories}), frozenset(["Generic", *below.split()]))


_READ_XML = lazily("interchange.formats.rif.xml_reader:read")
_READ_TEXT = lazily("interchange.formats.rif.ps_reader:read")

DIRECT = "OWL-Direct"
_RDFS = {Theory.RDF, Theory.RDFS}
_PROFILES = {
    "Generic": _profile(set()),
    "Simple": _profile(set()),
    "RDF": _profile({Theory.RDF}, "Simple"),
    "RDFS": _profile(_RDFS, "Simple RDF"),
    "D": _profile(_RDFS, "Simple RDF RDFS"),
    DIRECT: _profile({Theory.OWL_RL, Theory.OWL_DIRECT}),
    "OWL-RDF-Based": _profile({*_RDFS, Theory.OWL_RL}, f"Simple RDF RDFS D {DIRECT}"),
}
_DRAFT_NAMES = {"OWL-DL": DIRECT, "OWL-Full": "OWL-RDF-Based"}
_NAMESPACES = "http://www.w3.org/ns/entailment/", "http://www.w3.org/2007/rif-import-profile#"


def read_import(source: Source, imported: Import, log: Log) -> Document:
    scope = building.scope_of(source)
    if imported.profile is None:
        reader = _READ_XML if source.text.lstrip().startswith("<") else _READ_TEXT
        document: Document = reader(source, log, scope)
        return document
    name, place = _profile_name(imported), Position(source.name)
    triples = read_rdf(source, log, scope)
    _refuse_rif_constants(triples, source)
    if name == DIRECT:
        _require_ontology(triples, source)
    facts = [table_of(triples.rows, place)] if triples.rows else []
    is_owl = Theory.OWL_RL in _PROFILES[name].theories
    further = [
        Import(location, imported.profile, position=place)
        for location in triples.imports
        if is_owl and not rdf.is_standard(location)
    ]
    return Document(
        statements=(*further, *facts),
        families=building.FAMILY,
        prefixes={prefix: iri for prefix, iri in triples.prefixes.items() if prefix},
        theories=_PROFILES[name].theories | {Theory.RIF},
    )


def link(document: Document, _types: TypeSystem) -> Document:
    """Once all imports are in, one profile must govern them."""
    profile = governing_profile(document)
    return _under(document, _PROFILES[profile].theories) if profile else document


def _under(document: Document, theories: frozenset[Theory]) -> Document:
    def governed(imported: Import) -> Import:
        if imported.document is None:
            return imported
        inner = _under(imported.document, theories)
        if imported.profile:
            inner = replace(inner, theories=theories | {Theory.RIF})
        return replace(imported, document=inner)

    return document.flat_map(lambda each: [governed(each) if isinstance(each, Import) else each])


def all_imports(document: Document) -> Iterator[Import]:
    for statement in document.statements:
        if isinstance(statement, Import):
            yield statement
            if statement.document:
                yield from all_imports(statement.document)


def governing_profile(document: Document) -> str | None:
    """The highest profile among the imports. It is an error if none is highest."""
    named = {_profile_name(each): each for each in all_imports(document) if each.profile}
    for name in named:
        if named.keys() - {name} <= _PROFILES[name].below:
            return name
    if not named:
        return None
    message = f"the profiles {' and '.join(named)} cannot be combined: none is the highest"
    hint = "import every graph under one profile, or one of them under OWL-RDF-Based"
    raise InvalidInput.of("import-profile", message, list(named.values())[-1].position, hint)


def _profile_name(imported: Import) -> str:
    iri = imported.profile or ""
    name = _DRAFT_NAMES.get(local_name(iri), local_name(iri))
    if name in _PROFILES and iri.startswith(_NAMESPACES):
        return name
    hint = f"use {_NAMESPACES[0]} with one of {', '.join(list(_PROFILES)[1:])}"
    message = f"the import profile <{iri}> is unknown"
    raise InvalidInput.of("import-profile", message, imported.position, hint)


def _refuse_rif_constants(triples: Triples, source: Source) -> None:
    for space in (vocabulary.IRI, datatypes.PLAIN_LITERAL):
        if space in triples.datatypes:
            name = local_name(space)
            message = f"a graph that RIF imports cannot have a literal of the type {name}"
            hint = "write an IRI as a resource, and a text with its language tag"
            raise InvalidInput.of("import-graph", message, place_of(name, source), hint)


def _require_ontology(triples: Triples, source: Source) -> None:
    if not triples.instances(rdf.ONTOLOGY):
        message = "under OWL-Direct the import must be an OWL 2 DL ontology, but it has no header"
        hint = "declare an owl:Ontology in it, or import it under another profile"
        raise InvalidInput.of("import-graph", message, Position(source.name, 1), hint)
