import json

import pytest

import interchange
from tests.ruleml.markup import (
    CORPORA,
    answers,
    asserting,
    atom,
    document,
    holding,
    results,
    rule,
    slot,
    tag,
)


def expr(name, *terms, **attributes):
    return holding("Expr", tag("Fun", name), *terms, **attributes)


def with_oid(oid, formula):
    return formula.replace("<Atom>", "<Atom>" + holding("oid", oid), 1)


def typed(text, name):
    return tag("Ind", text, type=name)


RECORD = atom("s", slot("a", "1"), slot("b", "2"))
ROW = atom("p", "a", "b", "c")
OWNED = [with_oid("o1", atom("p", "a")), atom("p", "b")]
DOUBLE = holding(
    "Equal", expr("twice", "?n", per="value"), holding("Plex", "?n", "?n"), oriented="yes"
)
NAMED = atom("p", '<Ind iri="ex:a">Ann</Ind>')
CASES = {
    "slots in any order": ([RECORD], atom("s", slot("b", "?y"), slot("a", "?x")), ["2 1"]),
    "slot sets must be equal": ([RECORD], atom("s", slot("a", "?x")), []),
    "resl": ([RECORD], atom("s", slot("a", "?x"), holding("resl", "?r")), ["1 [b->2]"]),
    "repo": ([ROW], atom("p", "?x", holding("repo", "?r")), ["a [b,c]"]),
    "repo spelt out": ([ROW], atom("p", "a", tag("repo", holding("Plex", "?x", "c"))), ["b"]),
    "a goal without oid": (OWNED, atom("p", "?x"), ["a", "b"]),
    "a goal with oid": (OWNED, with_oid("o1", atom("p", "?x")), ["a"]),
    "anonymous variables differ": ([ROW], atom("p", "?", "?x", "?"), ["b"]),
    "a named Skolem is shared": (
        [atom("p", "<Skolem>k</Skolem>", "a"), atom("q", "<Skolem>k</Skolem>")],
        tag("And", atom("p", "?", "?x"), atom("q", "<Skolem>k</Skolem>")),
        ["a"],
    ),
    "an empty Skolem is new": (
        [atom("p", "<Skolem/>"), atom("q", "<Skolem/>")],
        tag("And", atom("p", "?x"), atom("q", "?x")),
        [],
    ),
    "Reify unifies": (
        [atom("says", tag("Reify", atom("p", "a"))), atom("says", expr("p", "b"))],
        atom("says", tag("Reify", atom("p", "?x"))),
        ["a"],
    ),
    "a defined function": (
        [DOUBLE],
        holding("Equal", "?x", expr("twice", "a", per="value")),
        ["[a,a]"],
    ),
    "a plain Expr stays": ([DOUBLE], holding("Equal", "?x", expr("twice", "a")), ["twice(a)"]),
    "an equation": ([holding("Equal", "a", "b"), atom("p", "a")], atom("p", "?x"), ["a", "b"]),
    "Equivalent": (
        [tag("Equivalent", atom("p", "?x"), atom("q", "?x")), atom("p", "a"), atom("q", "b")],
        tag("And", atom("p", "?x"), atom("q", "?x")),
        ["a", "b"],
    ),
    "Or and Exists": (
        [atom("p", "a", "b"), atom("q", "c")],
        tag("Or", holding("Exists", "?y", atom("p", "?x", "?y")), atom("q", "?x")),
        ["a", "c"],
    ),
    "Neg is not Naf": (
        [atom("p", "a"), atom("p", "b"), tag("Neg", atom("q", "a"))],
        tag("And", atom("p", "?x"), tag("Neg", atom("q", "?x"))),
        ["a"],
    ),
    "a violated constraint": ([atom("p", "a"), rule("<Or/>", atom("p", "?x"))], "<Or/>", [""]),
    "a kept constraint": ([atom("p", "a"), rule("<Or/>", atom("q", "?x"))], "<Or/>", []),
    "an existential closure": ([ROW], atom("p", "?x", "b", "c", closure="existential"), [""]),
    "a built-in by IRI": ([], atom("swrlb:subtract", "?x", 5, 3), ["2"]),
    "a built-in by name": ([], atom("add", "?x", 1, 2, 3), ["6"]),
    "a built-in's name, defined": ([atom("add", "x", 1, 2)], atom("add", "?x", 1, 2), ["x"]),
    "a synonym by text": ([NAMED], atom("p", "Ann"), [""]),
    "a synonym by IRI": ([NAMED], atom("p", '<Ind iri="ex:a"/>'), [""]),
    "no synonym": ([NAMED], atom("p", "Bob"), []),
}


@pytest.mark.parametrize("name", CASES)
def test_answers_before_and_after_writing(name):
    clauses, question, expected = CASES[name]
    text = asserting(*clauses, ask=question)
    assert results(text) == [expected]
    assert results(text, engine="sld") == [expected]
    assert results(interchange.loads(text).dumps("ruleml")) == [expected]


def test_a_variable_may_name_a_slot():
    assert answers(RECORD, ask=atom("s", slot("?name", "2"), slot("a", "1"))) == ["b"]


def test_a_query_sees_only_what_came_before_it():
    ask = tag("Query", atom("q", "?x"))
    text = document(
        tag("Assert", atom("p", "a"), rule(atom("q", "?x"), atom("p", "?x"))),
        ask,
        tag("Assert", atom("p", "b")),
        ask,
        tag("Retract", atom("p", "a")),
        ask,
        tag("Retract", rule(atom("q", "?y"), atom("p", "?y"))),
        ask,
    )
    assert results(text) == [["a"], ["a", "b"], ["b"], []]


def test_a_fact_is_retracted_from_a_long_run():
    facts = [atom("p", f"n{number}") for number in range(60)]
    text = document(
        tag("Assert", *facts), tag("Retract", *facts[1:]), tag("Query", atom("p", "?x"))
    )
    assert results(text) == [["n0"]]


def test_oo_jdrew_types_make_numbers():
    question = atom("divide", "?x", typed("7", "Integer"), typed("2", "Integer"))
    (row,) = next(interchange.loads(asserting(ask=question, version="1.0")).run())
    assert row["x"].to_python() == 3.5


def test_an_untyped_numeral_is_warned_of():
    base = interchange.loads(asserting(rule(atom("p"), atom("add", "?x", "1", 2)), ask=atom("p")))
    assert list(next(base.run())) == []
    assert ("untyped-number", 3) in {(each.code, each.line) for each in base.diagnostics}


ANCESTRY = [
    atom("person", "ann"),
    atom("robot", "r2"),
    rule(
        holding("Exists", "?y", tag("And", atom("parent", "?x", "?y"), atom("person", "?y"))),
        atom("person", "?x"),
    ),
    rule(atom("alive"), atom("parent", "?x", "?y"), atom("person", "?y")),
    atom("known", "ann"),
    atom("known", "r2"),
    rule(atom("human", "?x"), atom("known", "?x"), atom("parent", "?x", "?y"), atom("alive")),
]


def test_an_endless_chain_of_witnesses_still_gives_complete_answers():
    with interchange.limits(facts=50_000):
        assert answers(*ANCESTRY, ask=atom("human", "?x")) == ["ann"]
        circular = holding("Exists", "?x", tag("And", atom("person", "?x"), atom("robot", "?x")))
        assert answers(*ANCESTRY, ask=circular) == []


def test_a_shared_witness_proves_nothing_by_itself():
    own_parent = holding("Exists", "?x", atom("parent", "?x", "?x"))
    with interchange.limits(rounds=50), pytest.raises(interchange.LimitReached):
        answers(*ANCESTRY, ask=own_parent)


@pytest.mark.parametrize(
    ("clause", "named"),
    [
        (tag("Or", atom("p", "a"), atom("p", "b")), "first-order"),
        (tag("Rule", tag("on", atom("e")), tag("do", atom("p", "a"))), "Rule with 'on'"),
        (tag("Entails", "<Rulebase/>", tag("Rulebase", atom("p", "a"))), "Entails"),
        (tag("Rule", keyref="ex:rule"), "defined elsewhere"),
        (tag("Rulebase", keyref="ex:rules"), "defined elsewhere"),
        (rule(atom("p", "a"), tag("And", keyref="ex:premise")), "defined elsewhere"),
    ],
)
def test_what_cannot_run_is_refused_by_name(clause, named):
    with pytest.raises(interchange.InterchangeError, match=named) as refusal:
        answers(atom("q"), clause, ask=atom("p", "?x"))
    assert refusal.value.diagnostics[0].line == 4


@pytest.mark.parametrize("path", sorted(CORPORA.glob("*ml")), ids=lambda path: path.name)
def test_a_corpus_is_valid_and_gives_its_answers(path):
    assert interchange.validate(path) == []
    expected = json.loads(path.with_name(path.name + ".expected.json").read_text())
    base = interchange.load(path)
    texts = [each["query"] for each in expected["queries"] if "query" in each]
    for result, query in zip(base.run(texts), expected["queries"], strict=True):
        rows = [{name: row[name].value for name in result.variables} for row in result]
        assert len(rows) == len(query["answers"])
        assert all(row in rows for row in query["answers"])
    assert len(base.check()) == expected.get("violations", 0)
