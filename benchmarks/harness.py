"""Runs whole processes side by side, and judges their CPU time and peak memory against a mark."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

MEGABYTE = 1 << 20
# A process counts its parent's memory towards its peak, so a small one has to start it.
_LAUNCHER = """
import json, os, resource, sys
resource.setrlimit(resource.RLIMIT_CPU, (int(sys.argv.pop(1)),) * 2)
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
json.dump([usage.ru_utime + usage.ru_stime, peak], open(sys.argv[1], "w"))
sys.exit(os.waitstatus_to_exitcode(status))
"""
# A command runs again, up to the number of runs asked for, while it has used less than this.
_SECONDS_FOR_REPEATS = 5


@dataclass(frozen=True)
class Contender:
    """A command, run in the workload's folder. `result` makes its output comparable.

    It is stopped after `patience` seconds of CPU, so that one slow peer cannot hold up the run.
    """

    name: str
    command: Sequence[str]
    result: Callable[[str], object] = str.strip
    patience: int = 3600


@dataclass(frozen=True, kw_only=True)
class Mark:
    """Upper bounds. A ratio is our figure over the best of the others, so lower is faster."""

    time_ratio: float | None = None
    memory_ratio: float | None = None
    megabytes: int | None = None

    def __str__(self) -> str:
        parts = []
        if self.time_ratio is not None:
            parts.append(describe_ratio(self.time_ratio))
        if self.memory_ratio is not None:
            parts.append(f"{self.memory_ratio:g}× the memory")
        if self.megabytes is not None:
            parts.append(f"{self.megabytes:,} MB")
        return ", ".join(parts) or "none"


@dataclass(frozen=True)
class Workload:
    """`prepare` writes the input into an empty folder and gives the contenders, ours first."""

    name: str
    prepare: Callable[[Path], Sequence[Contender]]
    mark: Mark
    same_results: bool = True  # False where the contenders do different amounts of work


@dataclass(frozen=True)
class Measurement:
    contender: str
    seconds: float = 0
    megabytes: float = 0
    result: object = None
    failure: str | None = None
    stopped: bool = False  # so `seconds` is a lower bound, and there is no result


@dataclass(frozen=True)
class Outcome:
    workload: Workload
    ours: Measurement
    others: Sequence[Measurement]

    @property
    def time_ratio(self) -> float | None:
        best = min((each.seconds for each in self.others if not each.failure), default=None)
        return self.ours.seconds / best if best and not self.ours.failure else None

    @property
    def verdict(self) -> str:
        mark, ours = self.workload.mark, self.ours
        if failed := [each.contender for each in (ours, *self.others) if each.failure]:
            return f"{', '.join(failed)} failed"
        finished = [each for each in self.others if not each.stopped]
        if ours.stopped or (self.others and not finished):
            return "stopped"
        if self.workload.same_results and any(each.result != ours.result for each in finished):
            return "results differ"
        least_memory = min((each.megabytes for each in self.others), default=None)
        bounds = (
            (self.time_ratio, mark.time_ratio),
            (least_memory and ours.megabytes / least_memory, mark.memory_ratio),
            (ours.megabytes, mark.megabytes),
        )
        figures = [(figure, bound) for figure, bound in bounds if bound is not None]
        if any(figure is not None and figure > bound for figure, bound in figures):
            return "missed"
        return "not compared" if any(figure is None for figure, _ in figures) else "met"


def describe_ratio(ratio: float) -> str:
    return f"{1 / ratio:.3g}× faster" if ratio < 1 else f"{ratio:.3g}× the time"


def interchange(*arguments: str) -> list[str]:
    """Our own command, as this interpreter has it installed."""
    return [str(Path(sys.executable).with_name("interchange")), *arguments]


def run(workload: Workload, folder: Path, runs: int, alone: bool = False) -> Outcome:
    contenders = workload.prepare(folder)[: 1 if alone else None]
    ours, *others = (measure(each, folder, runs) for each in contenders)
    return Outcome(workload, ours, others)


def measure(contender: Contender, folder: Path, runs: int) -> Measurement:
    """The fastest of up to `runs` runs."""
    made = [_measure_once(contender, folder)]
    while len(made) < runs and not made[-1].failure:
        if sum(each.seconds for each in made) > _SECONDS_FOR_REPEATS:
            break
        made.append(_measure_once(contender, folder))
    return min(made, key=lambda each: each.seconds)


def _measure_once(contender: Contender, folder: Path) -> Measurement:
    with tempfile.NamedTemporaryFile() as usage:
        arguments = str(contender.patience), usage.name, *contender.command
        done = subprocess.run(
            [sys.executable, "-S", "-c", _LAUNCHER, *arguments],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        seconds, peak = json.loads(usage.read() or "[0, 0]")
        if done.returncode and seconds >= contender.patience - 1:
            return Measurement(contender.name, contender.patience, peak / MEGABYTE, stopped=True)
        if done.returncode:
            reason = done.stderr.strip()[-500:] or f"status {done.returncode}"
            return Measurement(contender.name, failure=reason)
    return Measurement(contender.name, seconds, peak / MEGABYTE, contender.result(done.stdout))
