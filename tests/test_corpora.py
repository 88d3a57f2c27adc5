"""Every rule base in corpora/ gives the answers that are filed beside it."""

import json
from pathlib import Path

import pytest

import interchange
from interchange.roundtrip import roundtrip

CORPORA = Path(__file__).parent.parent / "corpora"
RULE_BASES = sorted(
    path.with_name(path.name.removesuffix(".expected.json"))
    for path in CORPORA.rglob("*.expected.json")
)
each_rule_base = pytest.mark.parametrize(
    "path", RULE_BASES, ids=[path.relative_to(CORPORA).as_posix() for path in RULE_BASES]
)


def expectations(path):
    expected = json.loads(path.with_name(path.name + ".expected.json").read_text("utf-8"))
    return expected, [path.parent / each for each in expected.get("ontologies", ())]


def as_set(rows):
    return {frozenset((name, getattr(it, "value", it)) for name, it in row.items()) for row in rows}


def test_there_are_forty_in_every_readable_format_together():
    readable = {each.name for each in interchange.list_formats() if each.readable}
    assert len(RULE_BASES) >= 40
    assert {interchange.validate(path).files[0].format for path in RULE_BASES} == readable


@each_rule_base
def test_answers_and_violations(path):
    expected, ontologies = expectations(path)
    assert [each for each in interchange.validate(path) if each.severity == "error"] == []
    base = interchange.load(path, ontologies=ontologies)
    own = base.run()
    for query in expected["queries"]:
        result = base.query(query["query"]) if "query" in query else next(own)
        assert as_set(result) == as_set(query["answers"]), result.query
        assert as_set(result.undefined) == as_set(query.get("undefined", ()))
    assert len(base.check()) == expected.get("violations", 0)


@each_rule_base
def test_round_trips(path):
    report = roundtrip(path, jobs=1, ontologies=expectations(path)[1])
    assert [(each.via, each.detail) for each in report.trips if each.failed] == []
    own = interchange.validate(path).files[0].format
    (verdict,) = (each.verdict for each in report.trips if each.via == own)
    assert verdict in ("identical", "same-answers")
