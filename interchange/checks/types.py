"""Giving each written type name its class."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from interchange.model import datatypes, values
from interchange.model.constructs import Construct
from interchange.model.diagnostics import Diagnostic, error
from interchange.model.document import Document, Statement
from interchange.model.namespaces import OWL, WELL_KNOWN_PREFIXES, XSD, local_name
from interchange.model.survey import Survey
from interchange.model.terms import Symbol
from interchange.model.traversal import rewrite
from interchange.ontology.type_system import TOP_TYPES, TypeSystem

TYPED = frozenset({Construct.TYPED_VARIABLE, Construct.TYPED_CONSTANT})

# OO jDREW's own types. An ontology's class of the same name comes first.
_BUILT_IN = {
    "Thing": OWL + "Thing",
    "String": datatypes.STRING,
    "Numeric": datatypes.NUMERIC,
    "Integer": datatypes.INTEGER,
    "Real": datatypes.DOUBLE,
}


class TypeNames:
    """Resolves `vin_Wine`, `vin:Wine` and `Wine`. `unknown` collects the names that it cannot."""

    def __init__(
        self,
        types: TypeSystem,
        prefixes: Mapping[str, str],
        typing: str | None,
        aligned: Collection[str] = (),
    ) -> None:
        """`aligned` are names that no ontology needs to define, since they are about to change."""
        self._types, self._typing, self._aligned = types, typing, aligned
        self._prefixes = {**WELL_KNOWN_PREFIXES, "xs": XSD, **types.prefixes, **prefixes}
        self._resolved: dict[str, str | None] = {}
        self.unknown: dict[str, Diagnostic] = {}

    def resolve(self, document: Document, survey: Survey) -> Document:
        if not survey.of_document(document) & TYPED:
            return document
        return document.flat_map(
            lambda each: (self._statement(each) if survey.of(each) & TYPED else each,)
        )

    def _statement(self, statement: Statement) -> Statement:
        def resolved(node: Any) -> Any:
            written = getattr(node, "type", None)
            if not written:
                return node
            if written not in self._resolved:
                self._resolved[written] = self._class_named(written)
            if (iri := self._resolved[written]) is None:
                self.unknown.setdefault(written, self._fault(written, statement))
                return node
            if iri in TOP_TYPES and self._typing == "oojdrew":
                return node._replace(type=None)
            if isinstance(node, Symbol) and datatypes.is_datatype(iri):
                numeric = iri == datatypes.NUMERIC
                for datatype in (datatypes.INTEGER, datatypes.DOUBLE) if numeric else (iri,):
                    with suppress(ValueError):
                        return values.literal(node.name, datatype)
            return node if iri == written else node._replace(type=iri)

        return rewrite(statement, resolved)

    def _class_named(self, written: str) -> str | None:
        known = (iri for iri in self._expansions(written) if self._knows(iri))
        if found := next(known, None):
            return found
        word = written.removeprefix("#")
        aligned = [iri for iri in self._aligned if local_name(iri) == word]
        namesakes = aligned or self._by_local_name.get(word, [])
        if len({self._types.representative(each) for each in namesakes}) == 1:
            return namesakes[0]
        return _BUILT_IN.get(written)

    def _knows(self, iri: str) -> bool:
        return self._types.knows(iri) or iri in TOP_TYPES or iri in self._aligned

    def _expansions(self, written: str) -> Iterator[str]:
        yield written
        for mark in re.finditer("[:_]", written):
            if (prefix := written[: mark.start()]) in self._prefixes:
                yield self._prefixes[prefix] + written[mark.end() :]
        if "" in self._prefixes:
            yield self._prefixes[""] + written

    @cached_property
    def _by_local_name(self) -> dict[str, list[str]]:
        classes = defaultdict(list)
        for iri in sorted(self._types.ancestors):
            classes[local_name(iri)].append(iri)
        return dict(classes)

    def _fault(self, written: str, statement: Statement) -> Diagnostic:
        word = local_name(written)
        if len(namesakes := self._by_local_name.get(written, [])) > 1:
            message = f"the type {written} could be any of {', '.join(namesakes)}"
            return error("ambiguous-type", message, statement.position, "give it a prefix", word)
        names = {name.lower(): iris[0] for name, iris in self._by_local_name.items()}
        names = {name.lower(): name for name in _BUILT_IN} | names
        tries = dict.fromkeys((word.lower(), word.partition("_")[2].lower()))
        close = (name for each in tries for name in get_close_matches(each, names, 1))
        hint = "give the ontology that defines it with --ontology"
        if nearest := next(close, None):
            hint = f"did you mean {short_name(names[nearest], self._types.prefixes)}?"
        message = f"no ontology defines the type {short_name(written, self._prefixes)}"
        return error("unknown-type", message, statement.position, hint, word)


def short_name(iri: str, prefixes: Mapping[str, str]) -> str:
    local = local_name(iri)
    fitting = (name for name, namespace in prefixes.items() if name and namespace + local == iri)
    return next((f"{name}:{local}" for name in fitting), iri)
