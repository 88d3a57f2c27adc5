"""The limits that keep a run finite, and the clock behind `--timeout`."""

import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

from interchange.model.diagnostics import LimitReached, Position
from interchange.model.immutable import immutable


@immutable(slots=True, kw_only=True)
class Limits:
    """Bounds on one run. Each has a command line option: `nesting` is `--max-nesting`."""

    file_size: int = 1_000_000_000
    nesting: int = 500
    entity_expansion: int = 100_000_000
    digits: int = 100_000
    facts: int = 30_000_000
    rounds: int = 150_000
    depth: int = 3_000_000
    firings: int = 200_000


_DEFAULTS = Limits()
_limits: ContextVar[Limits] = ContextVar("limits", default=_DEFAULTS)
_deadline: ContextVar[float | None] = ContextVar("deadline", default=None)


def active_limits() -> Limits:
    return _limits.get()


@contextmanager
def enforcing(limits: Limits, deadline: float | None = None) -> Iterator[None]:
    """Make these the active limits. `deadline` is a reading of `time.monotonic`."""
    limits_token, deadline_token = _limits.set(limits), _deadline.set(deadline)
    try:
        yield
    finally:
        _limits.reset(limits_token)
        _deadline.reset(deadline_token)


def within(limits: Limits) -> AbstractContextManager[None]:
    """Other limits for a part of the run, under the same deadline."""
    return enforcing(limits, _deadline.get())


def seconds_left() -> float | None:
    deadline = _deadline.get()
    return None if deadline is None else deadline - time.monotonic()


def timed_out(detail: str = "", position: Position | None = None) -> LimitReached:
    message = f"the time limit was reached {detail}".rstrip()
    return LimitReached.of("timeout", message, position, "allow more time with --timeout")


def check_time(detail: str = "", position: Position | None = None) -> None:
    """Raise once the deadline has passed. Long loops call this every few milliseconds."""
    left = seconds_left()
    if left is not None and left <= 0:
        raise timed_out(detail, position)


def exceeded(limit: str, what: str, position: Position | None = None) -> LimitReached:
    """The error for passing the field `limit` of the active limits; `what` says who passed it."""
    option = limit.replace("_", "-")
    message = f"{what} (the limit is {getattr(active_limits(), limit):,})"
    hint = f"if that is intended, raise it with --max-{option}"
    return LimitReached.of(f"limit-{option}", message, position, hint)
