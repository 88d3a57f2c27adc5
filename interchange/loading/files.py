"""Reading the files of a rule base."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from interchange.formats.detection import detect
from interchange.formats.registry import format_named
from interchange.model.diagnostics import (
    Diagnostic,
    InvalidInput,
    Log,
    UsageError,
)
from interchange.model.document import Document
from interchange.sources.text import Source, read_source


class Part(NamedTuple):
    """One file of a rule base."""

    source: Source
    format: str
    document: Document


class Files:
    def __init__(self, log: Log) -> None:
        self.log = log
        self.sources: dict[str, Source] = {}  # by name, for the lines that messages show

    def source(self, given: str | Path | Source) -> Source:
        source = given if isinstance(given, Source) else read_source(given, self.log)
        self.sources[source.name] = source
        return source

    def found(self, path: Path) -> Source:
        """A file that another names. Messages call it by its shorter name."""
        return self.source(
            path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
        )

    def read_all(self, given: Sequence[str | Path | Source], format: str | None) -> list[Part]:
        """The errors of all the files are raised together."""
        parts: list[Part] = []
        errors: list[Diagnostic] = []
        for each in given:
            try:
                source = self.source(each)
                if not any(_same_file(source, part.source) for part in parts):
                    parts.append(read_part(source, format or detect(source), self.log))
            except InvalidInput as failure:
                errors += failure.diagnostics
        if errors:
            raise InvalidInput(*errors)
        return parts


def read_part(source: Source, format: str, log: Log) -> Part:
    read = format_named(format).read
    if read is None:
        message = f"{format} can be written but not read"
        raise UsageError.of("unknown-format", message, hint="try --from datalog")
    return Part(source, format, read(source, log))


def _same_file(first: Source, second: Source) -> bool:
    return bool(first.path and second.path and first.path.resolve() == second.path.resolve())
