"""What holds during every call of the public API: limits, and errors that show their line."""

import gc
import re
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, replace
from threading import Lock

from interchange.model.diagnostics import Diagnostic, InterchangeError, LimitReached, UsageError
from interchange.model.limits import Limits, active_limits, enforcing, exceeded, seconds_left
from interchange.sources.text import Source

_FRAMES_PER_LEVEL = 20
_FOCUS_RANGE = 4000
# A rule base is millions of small objects without cycles; the collector would only rescan them.
_GC_THRESHOLDS = 500_000, 50, 100


@contextmanager
def limits(*, timeout: float | None = None, **bounds: int) -> Iterator[None]:
    """Bound all the work inside the block. `bounds` are named like the `--max-` options."""
    names = [each.name for each in fields(Limits)]
    if unknown := sorted(bounds.keys() - set(names)):
        hint = f"the limits are timeout, {', '.join(names)}"
        raise UsageError.of("unknown-limit", f"there is no limit '{unknown[0]}'", hint=hint)
    left = min((each for each in (timeout, seconds_left()) if each is not None), default=None)
    deadline = None if left is None else time.monotonic() + left
    with enforcing(replace(active_limits(), **bounds), deadline), guarded({}):
        yield


class _Interpreter:
    """Settings of the whole process, changed while any thread is inside the API."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._users = 0
        self._before = sys.getrecursionlimit(), gc.get_threshold()

    def enter(self) -> None:
        with self._lock:
            if not self._users:
                self._before = sys.getrecursionlimit(), gc.get_threshold()
                gc.set_threshold(*_GC_THRESHOLDS)
            self._users += 1
            needed = self._before[0] + _FRAMES_PER_LEVEL * active_limits().nesting
            sys.setrecursionlimit(min(max(needed, sys.getrecursionlimit()), 2**30))

    def leave(self) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                sys.setrecursionlimit(self._before[0])
                gc.set_threshold(*self._before[1])


_INTERPRETER = _Interpreter()


@contextmanager
def guarded(sources: Mapping[str, Source]) -> Iterator[None]:
    _INTERPRETER.enter()
    try:
        yield
    except InterchangeError as failure:
        failure.diagnostics = tuple(located(failure.diagnostics, sources))
        raise
    except RecursionError:
        raise exceeded("nesting", "terms or formulas are nested too deeply") from None
    except MemoryError:
        hint = "ask a narrower query, or lower --max-facts or --max-depth to stop sooner"
        raise LimitReached.of("limit-memory", "the memory ran out", hint=hint) from None
    finally:
        _INTERPRETER.leave()


def located(diagnostics: Iterable[Diagnostic], sources: Mapping[str, Source]) -> list[Diagnostic]:
    """Each with its source line, and its position moved to the text that it is about."""
    return [_located(each, sources) for each in diagnostics]


def _located(diagnostic: Diagnostic, sources: Mapping[str, Source]) -> Diagnostic:
    place = diagnostic.position
    source = sources.get(place.file) if place else None
    if not (place and place.line and source) or diagnostic.source_line is not None:
        return diagnostic
    if diagnostic.focus:
        start = source.offset(place.line, place.column or 1)
        found = _word_at(diagnostic.focus, source.text[start : start + _FOCUS_RANGE])
        place = place if found is None else source.position(start + found)
    return replace(diagnostic, position=place, focus=None, source_line=source.line(place.line or 1))


def _word_at(word: str, text: str) -> int | None:
    found = re.search(rf"(?<![^\W_]){re.escape(word)}(?!\w)", text)
    return found.start() if found else None
