"""A loaded rule base."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from interchange.api.guard import guarded, located
from interchange.api.results import Result
from interchange.api.spelling import Spelling
from interchange.api.violations import Violation, violations
from interchange.checks.type_clashes import type_clashes
from interchange.execution import Execution, Task
from interchange.formats.protocol import Output
from interchange.formats.registry import FORMATS, name_by_extension
from interchange.loading import Loader
from interchange.loading.questions import asking, read_questions
from interchange.model.diagnostics import (
    Diagnostic,
    InvalidInput,
    Position,
    UsageError,
)
from interchange.model.document import Document
from interchange.sources.output import write_whole

if TYPE_CHECKING:
    import rdflib

    from interchange.api.facts import Facts
    from interchange.explanation.unknown_names import UnknownNames


class RuleBase:
    """Made by `load` and `loads`. Later queries reuse the work of earlier ones."""

    def __init__(self, loader: Loader, strict: bool) -> None:
        self._loader, self._strict = loader, strict
        self._execution = Execution(loader)
        with self._call():
            self._check_types(loader.document, running=False)

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The warnings and notes so far. Running and converting add to them."""
        return located(self._loader.log, self._loader.sources)

    @property
    def format(self) -> str:
        """That of the first file."""
        return self._loader.parts[0].format

    def query(self, text: str, *, syntax: str | None = None, engine: str = "auto") -> Result:
        """The answers to one query, which are computed as they are asked for."""
        return next(self.run([text], syntax=syntax, engine=engine))

    def run(
        self,
        queries: Sequence[str] = (),
        *,
        query_file: str | Path | None = None,
        syntax: str | None = None,
        engine: str = "auto",
    ) -> Iterator[Result]:
        """A result for each query that is given, or else for each of the rule base's own.

        A script's queries may have effects, so take each result's answers before the next.
        """
        with self._call():
            document, texts = self._asking(queries, query_file, syntax, running=True)
            self._check_types(document, running=True)
            tasks = self._execution.tasks(document, engine, self._strict)
        spelling = Spelling(self._loader, syntax)
        while True:
            with self._call():
                task = next(tasks, None)
                if task and task.query.silent:
                    deque(task.solve()[1], maxlen=0)
                    continue
            if task is None:
                return
            yield Result(task, texts.get(task.query.position), spelling, self._note_unknown_names)

    def check(self, *, engine: str = "auto") -> list[Violation]:
        """Every violation of a constraint."""
        with self._call():
            self._check_types(self._loader.document, running=True)
            found = violations(self._execution.machine(), engine, Spelling(self._loader))
            return list(dict.fromkeys(found))

    def dumps(
        self,
        format: str,
        *,
        queries: Sequence[str] = (),
        query_file: str | Path | None = None,
        syntax: str | None = None,
        lossy: bool = False,
        templates: str | Path | None = None,
        after: str | None = None,
        path: str | Path | None = None,
    ) -> str:
        """The rule base in another format, with `queries` in place of its own.

        `path` is where the text will lie; it refers to ontologies relative to that.
        `after` names a pass, and shows the rules as that pass leaves them.
        """
        from interchange.translation import translate

        if templates is not None and not Path(templates).is_dir():
            place = Position(str(templates))
            raise UsageError.of("unreadable-file", "there is no such folder of templates", place)
        loader = self._loader
        with self._call():
            document, _ = self._asking(queries, query_file, syntax, running=False)
            self._check_types(document, running=False)
            output = Output(
                path=None if path is None else Path(path),
                templates=None if templates is None else Path(templates),
                types=loader.types,
                log=loader.log,
            )
            return translate(document, loader, format, output, lossy, after)

    def dump(self, path: str | Path, format: str | None = None, **options: Any) -> None:
        """Write what `dumps` gives. The format defaults from the extension."""
        format = format or name_by_extension(path)
        if format is None:
            hint = f"name one with --to: {', '.join(FORMATS)}"
            message = "the extension does not say which format to write"
            raise UsageError.of("unknown-format", message, Position(str(path)), hint)
        write_whole(path, self.dumps(format, path=path, **options))

    def infer(self, *, all: bool = False, engine: str = "auto") -> rdflib.Graph:
        """What the rules derive. `all` adds the given facts and the ontology's own entailments."""
        with self._call():
            return self._facts(all, engine).graph()

    def dumps_facts(
        self, format: str = "turtle", *, all: bool = False, engine: str = "auto"
    ) -> str:
        """What `infer` gives, as turtle, ntriples, csv or datalog."""
        from interchange.api.facts import format_for

        format = format_for(None, format)
        with self._call():
            return self._facts(all, engine).text(format)

    def dump_facts(self, path: str | Path, format: str | None = None, **options: Any) -> None:
        """Write what `dumps_facts` gives. The format defaults from the extension."""
        from interchange.api.facts import format_for

        write_whole(path, self.dumps_facts(format_for(path, format), **options))

    def _facts(self, everything: bool, engine: str) -> Facts:
        from interchange.api.facts import Facts
        from interchange.inference.derived import Derivation

        self._check_types(self._loader.document, running=True)
        derivation = Derivation(self._loader, self._execution, engine, self._strict)
        return Facts(derivation.derive(everything), self._loader, everything)

    def _note_unknown_names(self, task: Task) -> None:
        self._loader.log.extend(self._unknown_names.notes(task))

    @cached_property
    def _unknown_names(self) -> UnknownNames:
        from interchange.explanation.unknown_names import UnknownNames

        return UnknownNames(self._loader, self._execution)

    def _asking(
        self, queries: Sequence[str], file: str | Path | None, syntax: str | None, running: bool
    ) -> tuple[Document, dict[Position | None, str]]:
        queries = [queries] if isinstance(queries, str) else queries
        if not queries and file is None:
            return self._loader.document, {}
        known = len(self._loader.unknown_types)
        questions = read_questions(self._loader, queries, file, syntax)
        try:
            self._check_types(questions.document, running)
        finally:
            del self._loader.unknown_types[known:]
        return asking(self._loader, questions.document), questions.texts

    def _check_types(self, document: Document, running: bool) -> None:
        loader = self._loader
        if loader.unknown_types and loader.ontologies:
            raise InvalidInput(*loader.unknown_types)
        if running:
            document = replace(document, typing=loader.document.typing)
            clashes = type_clashes(document, loader.types, loader.survey)
            found = (*loader.unknown_types, *clashes)
            loader.log.extend(replace(each, severity="warning") for each in found)

    @contextmanager
    def _call(self) -> Iterator[None]:
        with guarded(self._loader.sources):
            yield
            if self._strict:
                refuse_warnings(self._loader.log)


def refuse_warnings(diagnostics: Iterable[Diagnostic]) -> None:
    warnings = [each for each in diagnostics if each.severity == "warning"]
    if warnings:
        raise InvalidInput(*(replace(each, severity="error") for each in warnings))
