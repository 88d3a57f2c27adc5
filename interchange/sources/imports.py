"""Finding an import on this machine. Nothing is ever fetched."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import field
from pathlib import Path
from urllib.parse import unquote, urlsplit

from interchange.model.diagnostics import InterchangeError, Log, Position
from interchange.model.immutable import immutable
from interchange.sources.text import read_source

CATALOG = "catalog-v001.xml"
GRAPH_EXTENSIONS = (
    *(".owl", ".ttl", ".rdf", ".owx", ".n3", ".nt", ".rdfs", ".xml"),
    *(".jsonld", ".json", ".trig", ".nq", ".trix", ".hext"),
)


def same_iri(first: str, second: str) -> bool:
    return first.rstrip("#/") == second.rstrip("#/")


@immutable()
class ImportResolver:
    """Looks in the user's `--import` mappings, an OASIS catalog, and the importer's folder."""

    mappings: Mapping[str, Path] = field(default_factory=dict)

    def find(
        self,
        location: str,
        folder: Path,
        extensions: Collection[str],
        defines: Callable[[Path], bool] | None = None,
    ) -> Path | None:
        """The file for an IRI or a relative path.

        As a last resort, `defines` is asked of each file in the folder with one of `extensions`
        whether it names itself by that IRI.
        """
        for iri, path in self.mappings.items():
            if same_iri(iri, location):
                return path
        for candidate in _candidates(location, folder, extensions):
            if _is_file(candidate):
                return candidate
        if defines is None or not folder.is_dir():
            return None
        neighbours = sorted(each for each in folder.iterdir() if each.suffix.lower() in extensions)
        return next((each for each in neighbours if _is_file(each) and defines(each)), None)


def warn_not_found(location: str, position: Position | None, log: Log) -> None:
    hint = f"say where it lies with --import '{location}=PATH'; nothing is downloaded"
    log.warn("import-not-found", f"the import {location} was not found", position, hint)


def _candidates(location: str, folder: Path, extensions: Collection[str]) -> Iterator[Path]:
    yield from _catalogued(location, folder)
    path = _path_of(location)
    if not re.match(r"(?!file:)[A-Za-z][\w+.-]+:", location):
        yield folder / location
        yield folder / path
    if name := path.rstrip("/").rpartition("/")[2]:
        yield folder / name
        yield from (folder / (name + extension) for extension in extensions)


def _path_of(location: str) -> str:
    try:
        return unquote(urlsplit(location.replace("\\", "/")).path)
    except ValueError:
        return location


def _catalogued(location: str, folder: Path) -> Iterator[Path]:
    if not _is_file(folder / CATALOG):
        return
    from interchange.sources.xml import parse_xml

    try:
        catalog = parse_xml(read_source(folder / CATALOG, Log()))
    except InterchangeError:
        return  # the import is then reported as not found
    for entry in catalog.iter("{*}uri"):
        if same_iri(entry.get("name", ""), location):
            yield folder / _path_of(entry.get("uri", ""))


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False
