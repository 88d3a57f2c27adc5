"""Converting 100,000 clauses, beside 10,000. Each format is read once and written once."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path

import interchange as api
from benchmarks.harness import Contender, Mark, Workload, interchange

_RING = (
    *("datalog", "ruleml", "prova", "rif", "wsml", "posl"),
    *("swrl", "rif-ps", "wsml-xml", "swrl-text", "datalog"),
)
_PAIRS = (*pairwise(_RING), ("datalog", "prolog"), ("datalog", "clingo"))


def _clauses(count: int) -> str:
    """One in ten is a rule."""
    lines = [':- prefix(ex, "http://example.org/shop#").']
    for at in range(count // 10):
        lines += (f"ex:bought(ex:customer{at}, ex:item{at * each % 997})." for each in range(1, 7))
        lines += f"ex:spent(ex:customer{at}, {at}).", f'ex:name(ex:customer{at}, "Number {at}").'
        lines.append(f"ex:Member(ex:customer{at}).")
        lines.append(
            f"ex:offer{at % 200}(C, I) :- ex:bought(C, I), ex:spent(C, {at}), ex:Member(C)."
        )
    return "\n".join(lines)


def _both_sizes(source: str, target: str, folder: Path) -> Sequence[Contender]:
    contenders = []
    for count in (100_000, 10_000):
        (folder / f"{count}").write_text(
            api.loads(_clauses(count), "datalog").dumps(source), "utf-8"
        )
        command = interchange("convert", f"{count}", "--from", source, "--to", target, "-o", "out")
        contenders.append(Contender(f"{count:,} clauses", command))
    return contenders


WORKLOADS = [
    Workload(
        f"{source}-to-{target}",
        partial(_both_sizes, source, target),
        Mark(time_ratio=12, memory_ratio=12),
        same_results=False,
    )
    for source, target in _PAIRS
]
