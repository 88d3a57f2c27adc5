"""What a format offers. Only `read` or `writer` is needed; the rest is optional."""

from collections.abc import Callable, Mapping
from dataclasses import field
from importlib import import_module
from os.path import relpath
from pathlib import Path
from typing import Any, NamedTuple

from interchange.model.constructs import Construct
from interchange.model.diagnostics import Diagnostic, Log
from interchange.model.document import Document, Import, Query, Theory
from interchange.model.formulas import Formula
from interchange.model.immutable import immutable
from interchange.model.survey import Survey
from interchange.model.terms import Term
from interchange.ontology.type_system import TypeSystem
from interchange.passes.context import Pass
from interchange.sources.text import Source


@immutable(kw_only=True)
class Output:
    """Where and how a document is being written."""

    path: Path | None = None
    templates: Path | None = None  # the user's overrides
    types: TypeSystem = field(default_factory=TypeSystem)
    log: Log = field(default_factory=Log)

    def reference(self, imported: Import) -> str:
        """How the output refers to an import: by a path relative to itself, if it was found."""
        if imported.path is None:
            return imported.location
        folder = self.path.absolute().parent if self.path else Path.cwd()
        return Path(relpath(imported.path, folder)).as_posix()


@immutable(kw_only=True)
class Writer:
    """`write` gets only what the other fields declare; passes have encoded the rest.

    For a finer point that it cannot say, it raises `NotExpressible` with the statement's position.
    """

    write: Callable[[Document, Output], str]
    constructs: frozenset[Construct]
    theories: frozenset[Theory] = frozenset()  # those that readers of the format take for granted
    has_builtin: Callable[[str], bool] = lambda name: True
    # Those of `constructs` that this document uses in a way that the format lacks.
    unfit: Callable[[Document], frozenset[Construct]] = lambda document: frozenset()


class Departure(NamedTuple):
    """What keeps the answers of a rule base where it is written for a target without `theory`."""

    theory: Theory
    restate: Callable[[Document, Survey], Document]  # takes the prepared document
    unfit: Callable[[Document], frozenset[Construct]]  # to be encoded, whatever the target has
    # Takes the lowered document and the target's name. Raises `NotExpressible`.
    check: Callable[[Document, Survey, str], None]


class Validation(NamedTuple):
    dialect: str | None  # the smallest that fits
    diagnostics: tuple[Diagnostic, ...] = ()


@immutable(kw_only=True)
class Format:
    family: str  # shared by the syntaxes of one language
    # Raises `InvalidInput` with every syntax error that it can find.
    read: Callable[[Source, Log], Document] | None = None
    # A query as typed after -q. The document is the rule base, for its prefixes.
    read_query: Callable[[Source, Document, Log], Query] | None = None
    # The questions in a --query-file, if they are not simply its `Query` statements.
    read_questions: Callable[[Source, Document, Log], Document] | None = None
    # Reads what an `Import` points at, if that is not simply another rule document.
    read_import: Callable[[Source, Import, Log], Document] | None = None
    # Settles the names that depend on the ontologies, in a document or in a document of queries.
    link: Callable[[Document, TypeSystem], Document] | None = None
    # Takes the loaded document, the dialect asked for, and the user's schema.
    validate: Callable[[Source, Document, str | None, Path | None], Validation] | None = None
    dialects: tuple[str, ...] = ()
    # Restates the family's native nodes and peculiar meanings in the common model. It runs on the
    # whole rule base with its queries, before execution or translation to another family.
    generalise: Pass | None = None
    departure: Departure | None = None
    writer: Writer | None = None
    # A term or formula in the format's text syntax, given prefixes, for reports.
    spell: Callable[[Term | Formula, Mapping[str, str]], str] | None = None


def lazily(reference: str) -> Callable[..., Any]:
    """The function `module:name`, imported when first called, so that start-up stays quick."""
    module, name = reference.split(":")
    return lambda *args: getattr(import_module(module), name)(*args)
