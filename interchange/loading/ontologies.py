"""The ontologies of a rule base: those that the caller gives, and those that the rules name."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from interchange.formats.protocol import lazily
from interchange.loading.files import Files
from interchange.loading.options import Options
from interchange.model.diagnostics import (
    Log,
)
from interchange.model.document import Document, Import
from interchange.model.terms import Iri, Term
from interchange.ontology.type_system import TypeSystem
from interchange.sources.imports import ImportResolver, warn_not_found
from interchange.sources.text import Source

if TYPE_CHECKING:
    from interchange.ontology.loading import Ontology


class Ontologies:
    def __init__(self, options: Options, files: Files, resolver: ImportResolver) -> None:
        self._options, self._files, self._resolver = options, files, resolver
        self.types = TypeSystem()
        self.reasoner = "auto"
        self.has_unnamed = False  # one that no output can refer to
        self._given: list[Any] = []
        self._all: list[Any] = []
        self._ontology: Ontology | None = None

    def __bool__(self) -> bool:
        return self._ontology is not None or self.has_unnamed

    def triples(self) -> tuple[tuple[Term, Term, Term], ...]:
        return self._ontology.triples() if self._ontology else ()

    def given_names(self) -> set[str]:
        """The IRIs in those that the caller gave."""
        from interchange.ontology.loading import Ontology

        triples = Ontology(self._given, self._resolver, Log()).triples()
        return {term.value for row in triples for term in row if isinstance(term, Iri)}

    def load(self, whole: Document) -> tuple[Import, ...]:
        """Returns those that an output can refer to."""
        named: dict[Path | str, Import] = {}
        given: list[Any] = []
        for each in self._options.ontologies:
            if isinstance(each, str | Path):
                given.append(source := self._files.source(each))
                if source.path and source.path.is_file():
                    named[source.path.resolve()] = Import(str(each), path=source.path)
                    continue
            else:
                given.append(each)
            self.has_unnamed = True
        self._given = list(given)
        for ontology in whole.ontologies:
            if ontology.path is None:
                if not any(_is_named_by(ontology.location, each) for each in given):
                    warn_not_found(ontology.location, ontology.position, self._files.log)
                    named[ontology.location] = ontology
            elif ontology.path.resolve() not in named:
                given.append(self._files.found(ontology.path))
                named[ontology.path.resolve()] = ontology
        self._all = given
        self.reasoner = self._options.reasoner or whole.reasoner or "auto"
        if given:
            self._ontology = self._reason_over(given)
        return tuple(named.values())

    def include(self, documents: Sequence[Document]) -> None:
        """Take the facts of rule files as an ontology too."""
        from interchange.ontology.atoms import graph_of

        self._reason_over([*self._all, graph_of(documents)])
        self.has_unnamed = True

    def _reason_over(self, given: Sequence[Any]) -> Ontology:
        from interchange.ontology.loading import Ontology

        closure = lazily("interchange.entailment:owl_rl_closure")
        ontology = Ontology(given, self._resolver, self._files.log, closure)
        self.types = ontology.type_system(
            self.reasoner, explicit=bool(self._options.reasoner), progress=self._options.progress
        )
        return ontology


def _is_named_by(location: str, ontology: object) -> bool:
    """Whether a given ontology stands in for one that the rules name by its address."""
    if not isinstance(ontology, Source):
        return False
    name = location.rstrip("#/").rpartition("/")[2]
    return location.rstrip("#/") in ontology.text or name == Path(ontology.name).name
