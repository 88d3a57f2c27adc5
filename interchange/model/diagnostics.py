"""Positions, diagnostics, and the errors that carry them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, Self

Severity = Literal["error", "warning", "note"]
MOST_ERRORS = 20  # of one kind, in one run


class Position(NamedTuple):
    """A place in a source. Lines and columns count from 1."""

    file: str
    line: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        return ":".join(str(part) for part in self if part is not None)


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """One finding about the input: what it is, where it is, and how to mend it."""

    severity: Severity
    code: str
    message: str
    position: Position | None = None
    hint: str | None = None
    # Text at or after `position` that the caret should point at, where only the statement is known.
    focus: str | None = field(default=None, repr=False)
    source_line: str | None = field(default=None, repr=False, compare=False)

    @property
    def file(self) -> str | None:
        return self.position.file if self.position else None

    @property
    def line(self) -> int | None:
        return self.position.line if self.position else None

    @property
    def column(self) -> int | None:
        return self.position.column if self.position else None

    def to_json(self) -> dict[str, object]:
        names = ("severity", "code", "message", "file", "line", "column", "hint")
        return {name: getattr(self, name) for name in names}

    def __str__(self) -> str:
        place = f"{self.position}: " if self.position else ""
        return f"{place}{self.severity}: {self.message}"


def error(
    code: str,
    message: str,
    position: Position | None = None,
    hint: str | None = None,
    focus: str | None = None,
) -> Diagnostic:
    return Diagnostic("error", code, message, position, hint, focus)


def relocated(
    diagnostics: Iterable[Diagnostic], places: Mapping[Position | None, Position | None]
) -> list[Diagnostic]:
    return [replace(it, position=places.get(it.position, it.position)) for it in diagnostics]


class Log:
    """Collects diagnostics in order, each once."""

    def __init__(self) -> None:
        self._entries: dict[Diagnostic, None] = {}
        self._said_once: set[str] = set()

    def add(self, diagnostic: Diagnostic) -> None:
        self._entries[diagnostic] = None

    def extend(self, diagnostics: Iterable[Diagnostic]) -> None:
        self._entries.update(dict.fromkeys(diagnostics))

    def warn(
        self, code: str, message: str, position: Position | None = None, hint: str | None = None
    ) -> None:
        self.add(Diagnostic("warning", code, message, position, hint))

    def warn_once(
        self, code: str, message: str, position: Position | None = None, hint: str | None = None
    ) -> None:
        """Only at the first place that gives this message."""
        if message not in self._said_once:
            self._said_once.add(message)
            self.warn(code, message, position, hint)

    def note(self, code: str, message: str, position: Position | None = None) -> None:
        self.add(Diagnostic("note", code, message, position))

    def relocate(self, places: Mapping[Position | None, Position | None]) -> None:
        self._entries = dict.fromkeys(relocated(self._entries, places))

    def __iter__(self) -> Iterator[Diagnostic]:
        return iter(list(self._entries))


class InterchangeError(Exception):
    """The base of every error that this package raises. `diagnostics` says what went wrong."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    @classmethod
    def of(
        cls, code: str, message: str, position: Position | None = None, hint: str | None = None
    ) -> Self:
        return cls(error(code, message, position, hint))

    def at(self, position: Position | None) -> Self:
        """The same error, for a caller that knows where it lies."""
        return type(self)(*(replace(each, position=position) for each in self.diagnostics))

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class InvalidInput(InterchangeError):
    """A rule base, ontology, table or query is at fault."""


class UsageError(InterchangeError):
    """The call is at fault: a missing file, an unknown format."""


class NotExpressible(InterchangeError):
    """The target format cannot say something that the rule base says."""

    @classmethod
    def because(cls, message: str, position: Position | None, hint: str | None = None) -> Self:
        hint = hint or "choose another format, or pass --lossy to leave the statement out"
        return cls.of("not-expressible", message, position, hint)

    @classmethod
    def by(
        cls, target: str, what: str, position: Position | None = None, hint: str | None = None
    ) -> Self:
        """`what` is a noun phrase."""
        return cls.because(f"{target} cannot express {what}", position, hint)


class EngineUnsupported(InterchangeError):
    """An engine cannot run something that the answer depends on."""

    @classmethod
    def because(cls, message: str, position: Position | None, hint: str | None = None) -> Self:
        return cls.of("engine-unsupported", message, position, hint)


class LimitReached(InterchangeError):
    """Time or another limit ran out. Answers given before it are right but may be incomplete."""
