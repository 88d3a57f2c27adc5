"""Moving rules to the vocabulary of another ontology."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from interchange.model.datatypes import is_datatype
from interchange.model.diagnostics import Log
from interchange.model.document import Document, Statement
from interchange.model.namespaces import split_iri
from interchange.model.terms import Iri
from interchange.model.traversal import rewrite


def align(document: Document, names: Mapping[str, str], log: Log) -> Document:
    """Warns of each type that stays, and of each other name that stays in a mapped namespace."""
    arrived = {split_iri(iri)[0] for iri in names.values()}
    left_behind = {split_iri(iri)[0] for iri in names} - arrived
    reported: set[str] = set()

    def aligned(statement: Statement) -> Iterator[Statement]:
        def report(code: str, what: str, iri: str) -> None:
            if iri not in reported:
                reported.add(iri)
                message = f"the alignment does not map the {what} {iri}"
                log.warn(code, message, statement.position, "add a mapping for it")

        def renamed(node: Any) -> Any:
            if (written := getattr(node, "type", None) or "") in names:
                node = node._replace(type=names[written])
            elif written and not (is_datatype(written) or split_iri(written)[0] in arrived):
                report("unmapped-type", "type", written)
            if type(node) is Iri and node.value in names:
                return node._replace(value=names[node.value])
            if type(node) is Iri and split_iri(node.value)[0] in left_behind:
                report("unmapped-name", "name", node.value)
            return node

        yield rewrite(statement, renamed)

    tabled = tuple(
        (Iri(names.get(name.value, name.value)) if isinstance(name, Iri) else name, arity)
        for name, arity in document.tabled
    )
    return replace(document.flat_map(aligned), tabled=tabled)
