"""Datalog from a text file to the number of answers, beside SWI-Prolog, clingo and Nemo."""

import re
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random

from benchmarks.harness import Contender, Mark, Workload, interchange

Row = tuple[int, ...]
Facts = Mapping[str, Iterable[Row]]

# Each peer counts inside its own engine, so that none pays for printing or converting answers.
_CLINGO = """
import sys, clingo
control = clingo.Control(["--warn=none"])
control.load("program.lp")
control.ground([("base", [])])
print(len(control.symbolic_atoms) - int(sys.argv[1]))
"""
_NEMO = """
from nmo_python import NemoEngine, load_file
engine = NemoEngine(load_file("program.rls"))
engine.reason()
print(next(iter(engine.result("total")))[0])
"""


@dataclass(frozen=True)
class Problem:
    rules: str
    query: str
    facts: Callable[[Random], Facts]
    peers: Sequence[str] = ("SWI-Prolog", "clingo", "Nemo")

    @property
    def derived(self) -> set[tuple[str, int]]:
        heads = re.findall(r"^\s*(\w+)\((.*?)\) :-", self.rules, re.MULTILINE)
        return {(name, arguments.count(",") + 1) for name, arguments in heads}

    def prepare(self, folder: Path) -> list[Contender]:
        tables = {name: list(dict.fromkeys(rows)) for name, rows in self.facts(Random(1)).items()}
        facts = "".join(
            f"{name}({', '.join(f'n{each}' for each in row)}).\n"
            for name, rows in tables.items()
            for row in rows
        )
        (folder / "program.dl").write_text(facts + self.rules, encoding="utf-8")
        command = interchange("query", "program.dl", "-q", self.query, "--count")
        commands = {
            "SWI-Prolog": lambda: self._prolog(folder, facts),
            "clingo": lambda: self._clingo(folder, facts),
            "Nemo": lambda: self._nemo(folder, tables),
        }
        peers = [Contender(name, commands[name](), patience=45) for name in self.peers]
        return [Contender("interchange", command), *peers]

    def _prolog(self, folder: Path, facts: str) -> list[str]:
        tables = "".join(f":- table {name}/{arity}.\n" for name, arity in sorted(self.derived))
        rules = re.sub(r"not (\w+\(.*?\))", r"tnot(\1)", self.rules)
        main = f"main :- aggregate_all(count, call_delays({self.query}, true), N), print(N), nl.\n"
        if "not " not in self.rules:
            main = main.replace(f"call_delays({self.query}, true)", self.query)
        (folder / "program.pl").write_text(tables + facts + rules + main, encoding="utf-8")
        limits = ["--table-space=16g", "--stack-limit=8g"]
        return ["swipl", *limits, "-q", "-g", "main", "-t", "halt", "program.pl"]

    def _clingo(self, folder: Path, facts: str) -> list[str]:
        (folder / "program.lp").write_text(facts + self.rules, encoding="utf-8")
        # All atoms, less the given ones and those of the other derived predicates.
        others = [each for each in self.derived if not self.query.startswith(f"{each[0]}(")]
        less = "".join(
            f" - sum(1 for _ in control.symbolic_atoms.by_signature{each!r})" for each in others
        )
        script = _CLINGO.replace("int(sys.argv[1])", f"{facts.count('.')}{less}")
        return [sys.executable, "-c", script]

    def _nemo(self, folder: Path, tables: Facts) -> list[str]:
        """Nemo gets its facts as CSV, which it reads many times faster than facts among rules."""
        imports = "".join(f'@import {it} :- csv{{resource="{it}.csv"}}.\n' for it in tables)
        for name, rows in tables.items():
            lines = (",".join(f"n{each}" for each in row) + "\n" for row in rows)
            (folder / f"{name}.csv").write_text("".join(lines), encoding="utf-8")
        names = ", ".join(re.findall(r"\b[A-Z]\w*", self.query))
        rules = f"{self.rules}total(#count({names})) :- {self.query}.\n"
        text = imports + re.sub(r"\b([A-Z]\w*)", r"?\1", rules) + "@output total.\n"
        (folder / "program.rls").write_text(text, encoding="utf-8")
        return [sys.executable, "-c", _NEMO]


def _pairs(random: Random, nodes: int, count: int, first: int = 0) -> list[Row]:
    cells = random.sample(range(nodes * nodes), count)
    return [(first + cell // nodes, first + cell % nodes) for cell in cells]


def _small_components(random: Random) -> Facts:
    return {"edge": [row for at in range(25_000) for row in _pairs(random, 10, 8, first=10 * at)]}


def _shipments(random: Random) -> Facts:
    """250,000 legs between 250,000 places, each with a carrier, a parcel and a ticket."""
    count = 250_000
    places = random.sample(range(count), count)
    legs = [(places[at], places[at + 1]) for at in range(count - 1) if at % 5 != 4]
    legs += [(place, place) for place in places[4::5]]
    return {
        "leg": [(a, b, count + at, 2 * count + at) for at, (a, b) in enumerate(legs)],
        "ticket": [
            (count + at, 2 * count + at, 3 * count + at, random.randrange(count))
            for at in range(count)
        ],
    }


_CLOSURE = """
path(X, Y) :- edge(X, Y).
path(X, Z) :- path(X, Y), edge(Y, Z).
"""
_SAME_GENERATION = """
sg(X, Y) :- flat(X, Y).
sg(X, Y) :- up(X, A), sg(A, B), down(B, Y).
"""
_JOINS = """
a(X, Y) :- b1(X, Z), b2(Z, Y).
b1(X, Y) :- c1(X, Z), c2(Z, Y).
b2(X, Y) :- c3(X, Z), c4(Z, Y).
c1(X, Y) :- d1(X, Z), d2(Z, Y).
c3(X, Y) :- d3(X, Z), d4(Z, Y).
"""
_GAME = """
win(X) :- move(X, Y), not win(Y).
"""
_ROUTES = """
route(A, B, T, O) :- leg(A, B, C, P), ticket(C, P, T, O).
route(A, C, T, O) :- route(A, B, T, O), leg(B, C, D, P).
"""

_PROBLEMS = {
    "dense-closure": (
        Problem(_CLOSURE, "path(X, Y)", lambda random: {"edge": _pairs(random, 1000, 20_000)}),
        1 / 5,
    ),
    "same-generation": (
        Problem(
            _SAME_GENERATION,
            "sg(X, Y)",
            lambda random: {name: _pairs(random, 950, 3000) for name in ("up", "flat", "down")},
        ),
        1 / 5,
    ),
    "join-tree": (
        Problem(
            _JOINS,
            "a(X, Y)",
            lambda random: {
                name: _pairs(random, 1000, 3800) for name in ("c2", "c4", "d1", "d2", "d3", "d4")
            },
        ),
        1 / 5,
    ),
    "chain-closure": (
        Problem(_CLOSURE, "path(X, Y)", lambda _: {"edge": [(n, n + 1) for n in range(1999)]}),
        1 / 3,
    ),
    "win-move": (
        Problem(
            _GAME,
            "win(X)",
            lambda random: {"move": _pairs(random, 100_000, 250_000)},
            ["SWI-Prolog"],
        ),
        1 / 3,
    ),
    "small-components": (Problem(_CLOSURE, "path(X, Y)", _small_components), 1),
    "million-constants": (Problem(_ROUTES, "route(A, B, T, O)", _shipments), None),
}
WORKLOADS = [
    Workload(name, problem.prepare, Mark(time_ratio=ratio, megabytes=1024))
    for name, (problem, ratio) in _PROBLEMS.items()
]
