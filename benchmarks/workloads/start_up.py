"""A whole query on a small file, beside merely importing rdflib."""

import subprocess
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from benchmarks.harness import Contender, Mark, Workload, interchange

_CELLAR = Path(__file__).parents[2] / "corpora/ontologies/cellar.ttl"
_PLAIN = """
spent(ann, 900). spent(bob, 200).
gold(C) :- spent(C, N), N > 500.
:- solve(gold(C)).
"""
_TYPED = f"""
import("{_CELLAR.as_posix()}").
suits(W:cellar_RedWine, D:cellar_MeatDish).
:- solve(suits(W, D)).
"""


def _small(script: str, folder: Path) -> Sequence[Contender]:
    (folder / "small.prova").write_text(script, "utf-8")
    ours = interchange("query", "small.prova")
    subprocess.run(ours, cwd=folder, check=True, capture_output=True)  # fills the cache
    return [
        Contender("interchange", ours),
        Contender("import rdflib", [sys.executable, "-c", "import rdflib"]),
    ]


WORKLOADS = [
    Workload("small-query", partial(_small, _PLAIN), Mark(time_ratio=1), same_results=False),
    Workload(
        "small-typed-query", partial(_small, _TYPED), Mark(time_ratio=1.5), same_results=False
    ),
]
