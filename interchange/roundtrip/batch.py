"""Many trips at once, each file in a process of its own so that it can only fail alone."""

import multiprocessing
import os
import signal
import sys
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import asdict, replace
from importlib import import_module
from multiprocessing.connection import Connection, wait
from pathlib import Path
from pkgutil import walk_packages
from typing import Any

from interchange.api.guard import limits
from interchange.api.loaders import checked_options, flat_paths
from interchange.formats.registry import FORMATS, name_by_extension
from interchange.loading import Options
from interchange.model.diagnostics import InterchangeError, Position, UsageError
from interchange.model.immutable import immutable
from interchange.model.limits import Limits, active_limits
from interchange.roundtrip.report import Report
from interchange.roundtrip.trip import Traveller
from interchange.roundtrip.verdicts import Trip
from interchange.sources.imports import CATALOG

_BOTH_WAYS = tuple(name for name, entry in FORMATS.items() if entry.query_syntax)
# A trip that looks at the clock ends by itself. One that does not is killed this much later.
_GRACE_SECONDS = 2


@immutable()
class _Job:
    path: Path
    was_named: bool  # and not just found in a folder
    formats: tuple[str, ...]
    options: Options
    templates: Path | None
    limits: Limits
    timeout: float


def roundtrip(
    *paths: str | Path | Iterable[str | Path],
    via: Sequence[str] | None = None,
    jobs: int | None = None,
    timeout: float = 60,
    templates: str | Path | None = None,
    progress: Callable[[int, int], object] | None = None,
    **options: Any,
) -> Report:
    """Send each file, and each rule file under each folder, through each format and back.

    `timeout` is the seconds allowed for one trip. `progress` is told how many trips are done, and
    of how many. The other options are those of `load`.
    """
    formats = _formats(via)
    settings = replace(checked_options(options), progress=nullcontext)
    folder = None if templates is None else Path(templates)
    work = [
        _Job(path, was_named, formats, settings, folder, active_limits(), timeout)
        for path, was_named in _files(flat_paths(paths))
    ]
    _import_ahead()
    trips: dict[tuple[str, str], Trip] = {}
    for done, trip in enumerate(_run(work, jobs or os.cpu_count() or 1), 1):
        if trip is not None:
            trips[trip.file, trip.via] = trip
        if progress:
            progress(done, len(work) * len(formats))
    keys = ((str(job.path), format) for job in work for format in formats)
    if not trips:
        raise UsageError.of("no-input", "no rule file was found", hint="name files or folders")
    return Report([trips[key] for key in keys if key in trips])


def _import_ahead() -> None:
    """What is imported before the fork, no worker has to import for itself."""
    for name in ("formats", "passes", "engines"):
        package = import_module(f"interchange.{name}")
        for module in walk_packages(package.__path__, f"{package.__name__}."):
            import_module(module.name)


def _formats(via: Sequence[str] | None) -> tuple[str, ...]:
    formats = tuple(dict.fromkeys(via.split(",") if isinstance(via, str) else via or _BOTH_WAYS))
    if unknown := [each for each in formats if each not in _BOTH_WAYS]:
        hint = f"the formats that are both written and read are {', '.join(_BOTH_WAYS)}"
        raise UsageError.of("unknown-format", f"no trip goes through '{unknown[0]}'", hint=hint)
    return formats


def _files(paths: Iterable[str | Path]) -> Iterable[tuple[Path, bool]]:
    found: dict[Path, bool] = {}
    for path in map(Path, paths):
        if path.is_dir():
            for each in sorted(path.rglob("*")):
                is_hidden = any(part.startswith(".") for part in each.relative_to(path).parts)
                is_rules = name_by_extension(each) in _BOTH_WAYS and each.name != CATALOG
                if is_rules and each.is_file() and not is_hidden:
                    found.setdefault(each, False)
        elif path.exists():
            found[path] = True
        else:
            message = "there is no such file or folder"
            raise UsageError.of("unreadable-file", message, Position(str(path)), "check the path")
    return found.items()


class _Worker:
    def __init__(self, job: _Job) -> None:
        self.job = job
        context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        self.connection, theirs = context.Pipe(duplex=False)
        self._process = context.Process(target=_work, args=(job, theirs))
        self._process.start()
        theirs.close()
        self.wind()

    def wind(self) -> None:
        self.deadline = time.monotonic() + self.job.timeout + _GRACE_SECONDS

    def stop(self) -> None:
        self._process.terminate()
        self._process.join(_GRACE_SECONDS)
        self._process.kill()
        self._process.join()
        self.connection.close()


def _run(work: list[_Job], most: int) -> Iterator[Trip | None]:
    """None stands for a trip that was passed over."""
    waiting = deque(work)
    workers: list[_Worker] = []
    try:
        while waiting or workers:
            while waiting and len(workers) < most:
                workers.append(_Worker(waiting.popleft()))
            patience = min(each.deadline for each in workers) - time.monotonic()
            wait([each.connection for each in workers], max(patience, 0))
            for worker in list(workers):
                if not worker.connection.poll() and time.monotonic() < worker.deadline:
                    continue
                trip, is_alive = _receive(worker)
                yield trip
                worker.job = replace(worker.job, formats=worker.job.formats[1:])
                worker.wind()
                if not (is_alive and worker.job.formats):
                    worker.stop()
                    workers.remove(worker)
                    waiting += [worker.job] if worker.job.formats else []
    finally:
        for worker in workers:
            worker.stop()


def _receive(worker: _Worker) -> tuple[Trip | None, bool]:
    job = worker.job
    try:
        if worker.connection.poll():
            return worker.connection.recv(), True
        detail = f"it did not end within {job.timeout:g} seconds"
    except EOFError:
        detail = "its process died, perhaps for lack of memory"
    return Trip(str(job.path), job.formats[0], "broken", detail), False


def _work(job: _Job, connection: Connection) -> None:
    # Ctrl-C is the parent's to handle. Leaving by an exception lets a reasoner's process be ended.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    traveller, fault = None, None
    for format in job.formats:
        trip: Trip | None = None
        try:
            with limits(timeout=job.timeout, **asdict(job.limits)):
                if traveller is None and fault is None:
                    traveller = Traveller(job.path, job.options, job.templates)
                if traveller and (job.was_named or traveller.has_rules):
                    trip = traveller.trip(format)
        except InterchangeError as failure:
            if traveller is None:
                fault = str(failure.diagnostics[0])
            trip = Trip(str(job.path), format, "broken", failure.diagnostics[0].message)
        except Exception as failure:
            trip = Trip(str(job.path), format, "broken", f"an internal error: {failure!r}")
        connection.send(Trip(str(job.path), format, "invalid", fault) if fault else trip)
