"""Reading and validating RuleML, beside lxml parsing it and Python visiting every element."""

import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from random import Random

from benchmarks.harness import Contender, Mark, Workload, interchange

CLAUSES = 100_000

_VISIT = """
from lxml import etree
print(sum(1 for element in etree.parse("rules.ruleml").iter() if element.tag))
"""
_ROOT = """<RuleML xmlns="http://ruleml.org/spec" xmlns:xs="http://www.w3.org/2001/XMLSchema"
        xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">"""

AtomStyle = Callable[[str, Sequence[str]], str]


def _compact(relation: str, terms: Sequence[str]) -> str:
    return f"<Atom><Rel>{relation}</Rel>{''.join(terms)}</Atom>"


def _striped(relation: str, terms: Sequence[str]) -> str:
    edges = (f'<arg index="{index}">{term}</arg>' for index, term in enumerate(terms, 1))
    return f"<Atom><op><Rel>{relation}</Rel></op>{''.join(edges)}</Atom>"


def _clauses(atom: AtomStyle, share_of_rules: float) -> Iterator[str]:
    random = Random(1)
    x, y, z = (f"<Var>{name}</Var>" for name in ("Customer", "Product", "Amount"))
    for number in range(CLAUSES):
        table = f"bought{random.randrange(50)}"
        product = f"<Ind>product{random.randrange(2_000)}</Ind>"
        if random.random() < share_of_rules:
            premise = atom(table, [x, y, z]) + atom(f"similar{number % 50}", [y, product])
            conclusion = atom(f"offer{number % 5_000}", [x, product])
            yield f"<Implies><if><And>{premise}</And></if><then>{conclusion}</then></Implies>"
        else:
            amount = f'<Data xsi:type="xs:integer">{random.randrange(1_000)}</Data>'
            yield atom(table, [f"<Ind>customer{number}</Ind>", product, amount])


def _prepare(atom: AtomStyle, share_of_rules: float, folder: Path) -> list[Contender]:
    lines = [_ROOT, "<Assert>", *_clauses(atom, share_of_rules), "</Assert>", "</RuleML>", ""]
    (folder / "rules.ruleml").write_text("\n".join(lines), encoding="utf-8")
    return [
        Contender("interchange", interchange("validate", "rules.ruleml")),
        Contender("lxml", [sys.executable, "-c", _VISIT]),
    ]


WORKLOADS = [
    Workload(name, partial(_prepare, *shape), Mark(time_ratio=6, memory_ratio=3), False)
    for name, shape in {
        "ruleml-facts": (_compact, 0.0),
        "ruleml-rules": (_compact, 1.0),
        "ruleml-striped": (_striped, 0.5),
    }.items()
]
