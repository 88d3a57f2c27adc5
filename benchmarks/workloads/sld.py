"""The SLD engine: plain resolution beside SWI-Prolog, and what types save and cost."""

import subprocess
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from random import Random

from benchmarks.harness import Contender, Mark, Workload, interchange

_RANGE = """
range(N, N, [N]).
range(I, N, [I|T]) :- I < N, J is I + 1, range(J, N, T).
"""
# Reversing 30 elements takes 496 inferences, so 26,000 rounds take 13 million.
_NAIVE_REVERSE = """
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
nrev([], []).
nrev([H|T], R) :- nrev(T, S), app(S, [H], R).
rounds(0, _).
rounds(N, L) :- N > 0, nrev(L, _), M is N - 1, rounds(M, L).
answer(R) :- range(1, 30, L), rounds(26000, L), nrev(L, R).
"""
_QUEENS = r"""
pick(X, [X|T], T).
pick(X, [H|T], [H|R]) :- pick(X, T, R).
safe([], _, _).
safe([Y|Ys], Q, D) :- Q =\= Y + D, Q =\= Y - D, E is D + 1, safe(Ys, Q, E).
place([], Queens, Queens).
place(Free, Placed, Queens) :- pick(Q, Free, R), safe(Placed, Q, 1), place(R, [Q|Placed], Queens).
answer(Queens) :- range(1, 10, Rows), place(Rows, [], Queens).
"""

_SHOP = "http://example.org/shop#"
_HEADER = f':- prefix(shop, "{_SHOP}").\n:- ontology("shop.ttl").\n'
_CLASSES = f"""
@prefix shop: <{_SHOP}> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
shop:Vintage rdfs:subClassOf shop:Wine .
shop:Wine rdfs:subClassOf shop:Product .
"""
# A type saves only the work that follows it. Here that is one test for each of 100 customers.
_OFFERS = """
offer({product}, C) :- price(P, Price), budget(C, Most), Price =< Most{test}.
vintage(P^^shop:Vintage).
"""
_BUNDLES = """
cheap(P{type}, Price) :- price(P{type}, Price), Price < 900.
dearer(P{type}, Q{type}) :- cheap(P{type}, Low), cheap(Q{type}, High), Low < High.
bundle(P{type}) :- dearer(P{type}, Q{type}), price(Q{type}, 899).
"""


def _count(file: str, query: str) -> list[str]:
    return interchange("query", file, "-q", query, "--count", "--engine", "sld")


def _beside_prolog(rules: str, folder: Path) -> list[Contender]:
    main = "main :- aggregate_all(count, answer(_), N), print(N), nl.\n"
    (folder / "program.dl").write_text(_RANGE + rules, encoding="utf-8")
    (folder / "program.pl").write_text(_RANGE + rules + main, encoding="utf-8")
    return [
        Contender("interchange", _count("program.dl", "answer(X)")),
        Contender("SWI-Prolog", ["swipl", "-q", "-g", "main", "-t", "halt", "program.pl"]),
    ]


def _shop(folder: Path, products: int, query: str, versions: dict[str, str]) -> list[Contender]:
    """Every product is a wine, and one in a hundred a vintage wine."""
    random = Random(1)
    members = (f"shop:p{n} a shop:{'Wine' if n % 100 else 'Vintage'} .\n" for n in range(products))
    (folder / "shop.ttl").write_text(_CLASSES + "".join(members), encoding="utf-8")
    facts = "".join(f"price(shop:p{n}, {random.randrange(1000)}).\n" for n in range(products))
    facts += "".join(f"budget(c{n}, {random.randrange(50)}).\n" for n in range(100))
    contenders = []
    for number, (name, rules) in enumerate(versions.items()):
        (folder / f"shop{number}.dl").write_text(_HEADER + facts + rules, encoding="utf-8")
        contenders.append(Contender(name, _count(f"shop{number}.dl", query)))
    # All contenders find the ontology in the cache.
    subprocess.run(_count("shop0.dl", "vintage(P)"), cwd=folder, capture_output=True, check=False)
    return contenders


def _narrowing(folder: Path) -> list[Contender]:
    versions = {
        "typed": _OFFERS.format(product="P^^shop:Vintage", test=""),
        "type test last": _OFFERS.format(product="P", test=", vintage(P)"),
    }
    return _shop(folder, 100_000, "offer(P, C)", versions)


def _overhead(folder: Path) -> list[Contender]:
    versions = {
        "typed": _BUNDLES.format(type="^^shop:Product"),
        "untyped": _BUNDLES.format(type=""),
    }
    return _shop(folder, 1200, "bundle(P)", versions)


_PREPARERS: dict[str, tuple[Callable[[Path], Sequence[Contender]], float]] = {
    "naive-reverse": (partial(_beside_prolog, _NAIVE_REVERSE), 15),
    "ten-queens": (partial(_beside_prolog, _QUEENS), 15),
    "typed-narrowing": (_narrowing, 1 / 10),
    "typed-overhead": (_overhead, 1.3),
}
WORKLOADS = [
    Workload(name, prepare, Mark(time_ratio=ratio)) for name, (prepare, ratio) in _PREPARERS.items()
]
