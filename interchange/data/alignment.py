"""An alignment: which names of the target ontology stand for those that the rules use."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from interchange.model.diagnostics import InvalidInput, Log, Position
from interchange.model.namespaces import OWL, WELL_KNOWN_PREFIXES
from interchange.model.terms import Iri
from interchange.sources.text import Source

_SKOS = "http://www.w3.org/2004/02/skos/core#"
_EXACT = frozenset(
    {OWL + "equivalentClass", OWL + "equivalentProperty", OWL + "sameAs", _SKOS + "exactMatch"}
)
_COLUMNS = ("subject_id", "predicate_id", "object_id")
_HEADER = re.compile(r"^(?!#).*\bsubject_id\b.*\t|^(?!#).*\t\"?subject_id\b", re.MULTILINE)
_PREFIX = re.compile(r"""^#\s+["']?([\w.-]+)["']?:\s+["']?(\w+:[^\s"']*)["']?\s*$""", re.MULTILINE)


class Alignment(NamedTuple):
    names: dict[str, str]  # from the rules' IRIs to the target's
    prefixes: dict[str, str]


class _Pair(NamedTuple):
    left: str
    right: str
    position: Position


def read_alignment(source: Source, target: Callable[[], Collection[str]], log: Log) -> Alignment:
    """`target` gives the IRIs of the target ontology, which settle the direction of a pair."""
    if _HEADER.search(source.text):
        prefixes = dict(_PREFIX.findall(source.text))
        pairs = list(_sssom_pairs(source, prefixes, log))
    else:
        from interchange.ontology.syntaxes import read_rdf
        from interchange.ontology.triples import place_of

        graph = read_rdf(source, log)
        prefixes = dict(graph.prefixes)
        pairs = [
            _Pair(left.value, right.value, place_of(left.value, source))
            for left, relation, right in graph.rows
            if isinstance(left, Iri)
            and isinstance(right, Iri)
            and getattr(relation, "value", None) in _EXACT
        ]
    if not pairs:
        hint = "it takes owl:equivalentClass, owl:equivalentProperty, owl:sameAs, skos:exactMatch"
        message = "the alignment has no exact mapping"
        raise InvalidInput.of("bad-alignment", message, Position(source.name), hint)
    return Alignment(_directed(pairs, target()), prefixes)


def _directed(pairs: list[_Pair], target: Collection[str]) -> dict[str, str]:
    names: dict[str, str] = {}
    for left, right, position in pairs:
        if (left in target and right not in target) or names.get(right) == left:
            left, right = right, left
        known = names.setdefault(left, right)
        if known not in target and right in target:
            names[left] = right
        elif known != right and (known in target) == (right in target):
            message = f"{left} is mapped both to {known} and to {right}"
            raise InvalidInput.of("bad-alignment", message, position, "keep one of the two")
    return names


def _sssom_pairs(source: Source, declared: dict[str, str], log: Log) -> Iterator[_Pair]:
    prefixes = {**WELL_KNOWN_PREFIXES, "skos": _SKOS, **declared}
    rows = csv.reader(io.StringIO(source.text), delimiter="\t")
    header: list[str] = []
    try:
        for cells in rows:
            place = Position(source.name, rows.line_num)
            if not any(cells) or cells[0].startswith("#"):
                continue
            if not header:
                header = [each.strip() for each in cells]
                continue
            row = dict(zip(header, map(str.strip, cells), strict=False))
            left, relation, right = (_iri(row, name, prefixes, place) for name in _COLUMNS)
            if relation in _EXACT and not row.get("predicate_modifier"):
                yield _Pair(left, right, place)
            else:
                message = f"this mapping is not used: {row['predicate_id']} here is no equivalence"
                log.warn("inexact-mapping", message, place)
    except csv.Error as failure:
        message, place = f"this row cannot be read: {failure}", Position(source.name, rows.line_num)
        raise InvalidInput.of("bad-alignment", message, place) from None


def _iri(row: dict[str, str], column: str, prefixes: dict[str, str], place: Position) -> str:
    if not row.get(column):
        hint = f"SSSOM needs the columns {', '.join(_COLUMNS)}"
        raise InvalidInput.of("bad-alignment", f"this row has no {column}", place, hint)
    prefix, _, local = row[column].partition(":")
    if prefix in prefixes:
        return prefixes[prefix] + local
    if local.startswith("//") or prefix in ("urn", "sssom", "semapv"):
        return row[column]
    message = f"the prefix {prefix} is not declared"
    raise InvalidInput.of("bad-alignment", message, place, "add it to the file's curie_map")
