import datetime
import sys
from decimal import Decimal
from itertools import islice

import pytest
import rdflib

import interchange
from tests.core.asking import PREFIX, SHOP, codes, rows

NUMBERS = "n(0). n(M) :- n(N), M is N + 1."


def test_terms_keep_their_kind_and_convert():
    text = PREFIX + 'p(a, "a", shop:a, 1.5, "2024-05-01"^^xsd:date, [1, b], f(x)).'
    (answer,) = interchange.loads(text, "datalog").query("p(A, B, C, D, E, F, G)")
    kinds = ["symbol", "literal", "iri", "literal", "literal", "list", "compound"]
    assert [term.kind for term in answer.values()] == kinds
    assert answer["A"] != answer["B"]
    assert answer["C"].to_rdflib() == rdflib.URIRef("http://example.org/shop#a")
    assert answer["D"].to_python() == Decimal("1.5")
    assert answer["E"].to_python() == datetime.date(2024, 5, 1)
    assert answer["F"].to_python() == [1, "b"]
    assert answer["G"].to_json() == {
        "kind": "compound",
        "functor": {"kind": "symbol", "value": "f"},
        "args": [{"kind": "symbol", "value": "x"}],
    }


@pytest.mark.parametrize("engine", ["sld", "datalog"])
def test_answers_are_lazy(engine):
    result = interchange.loads(NUMBERS, "datalog").query("n(X)", engine=engine)
    assert len(list(islice(result, 3))) == 3
    assert (result.engine, result.complete) == (engine, False)


@pytest.mark.parametrize("engine", ["sld", "datalog"])
def test_a_limit_comes_after_the_answers_found(engine):
    found = []
    with pytest.raises(interchange.LimitReached), interchange.limits(facts=200):
        found.extend(interchange.loads(NUMBERS, "datalog").query("n(X)", engine=engine))
    assert "0" in {answer["X"].value for answer in found}


@pytest.mark.parametrize("engine", ["sld", "datalog"])
def test_results_of_one_base_can_be_taken_in_turns(engine):
    text = "e(1, 2). e(2, 3). r(X, Y) :- e(X, Y). r(X, Z) :- r(X, Y), e(Y, Z)."
    base = interchange.loads(text, "datalog")
    found = [
        (outer["Y"].value, inner["Z"].value)
        for outer in base.query("r(1, Y) ; Y = 1", engine=engine)
        for inner in base.query(f"r({outer['Y']}, Z) ; e(Z, {outer['Y']})", engine=engine)
    ]
    assert sorted(found) == [("1", "2"), ("1", "3"), ("2", "1"), ("2", "3"), ("3", "2")]


def test_truth_count_and_undefined():
    base = interchange.loads("m(a, b). m(b, a). m(c, d). w(X) :- m(X, Y), not w(Y).", "datalog")
    assert base.query("w(c)")
    assert not base.query("w(a)")
    assert base.query("w(X)").count() == 1
    assert rows(base.query("w(X)").undefined) == [("a",), ("b",)]


def test_an_ontology_may_be_a_graph_and_is_then_written_out():
    graph = rdflib.Graph().parse(data=SHOP, format="turtle")
    text = PREFIX + "n(shop:ann). n(shop:bob). p(X^^shop:Member) :- n(X)."
    base = interchange.loads(text, "datalog", ontologies=[graph])
    assert rows(base.query("p(X)")) == [("shop:ann",)]
    assert rows(interchange.loads(base.dumps("datalog"), "datalog").query("p(X)")) == [
        ("shop:ann",)
    ]


def test_an_output_finds_its_ontology_from_its_own_folder(files, tmp_path, monkeypatch):
    files(shop_ttl=SHOP, rules_dl=PREFIX + "p(X^^shop:Member).")
    (tmp_path / "out put").mkdir()
    interchange.load("rules.dl", ontologies=["shop.ttl"]).dump("out put/rules.ruleml")
    monkeypatch.chdir(tmp_path.parent)
    base = interchange.load(tmp_path / "out put/rules.ruleml")
    assert [each["X"].value for each in base.query("p(X)")] == ["http://example.org/shop#ann"]


def test_a_violation_is_a_warning_and_under_strict_a_refusal():
    text = "p(a). :- p(X)."
    base = interchange.loads(text, "datalog")
    assert rows(base.query("p(X)")) == [("a",)]
    assert codes(base.diagnostics) == ["constraint-violated"]
    with pytest.raises(interchange.InvalidInput, match="violates a constraint"):
        list(interchange.loads(text, "datalog", strict=True).query("p(X)"))


def test_an_error_carries_every_syntax_error_with_its_line():
    with pytest.raises(interchange.InterchangeError) as raised:
        interchange.loads("p(a.\nq(b).\nr(,).", "datalog")
    found = [(each.line, each.source_line) for each in raised.value.diagnostics]
    assert found == [(1, "p(a."), (3, "r(,).")]


def test_a_failed_query_leaves_the_base_usable(files):
    files(shop_ttl=SHOP)
    base = interchange.loads(PREFIX + "n(shop:ann).", "datalog", ontologies=["shop.ttl"])
    with pytest.raises(interchange.InvalidInput, match="shop:Nothing"):
        base.query("n(X^^shop:Nothing)")
    assert rows(base.query("n(X^^shop:Gold)")) == [("shop:ann",)]


def test_the_interpreter_is_left_as_it_was():
    before = sys.getrecursionlimit()
    deep = "f(" * 400 + "a" + ")" * 400
    assert len(list(interchange.loads(f"p({deep}).", "datalog").query("p(X)"))) == 1
    assert sys.getrecursionlimit() == before


def test_imports_may_form_a_cycle_and_a_missing_one_is_a_warning(files):
    files(a_dl=':- include("b.dl"). p(a).', b_dl=':- include("a.dl"). :- include("c.dl"). p(b).')
    base = interchange.load("a.dl")
    assert rows(base.query("p(X)")) == [("a",), ("b",)]
    (warning,) = base.diagnostics
    assert (warning.code, warning.file) == ("import-not-found", "b.dl")
    assert "--import" in warning.hint


def test_an_unknown_reasoner_is_refused_without_an_ontology_too():
    with pytest.raises(interchange.UsageError, match="there is no reasoner 'owl'"):
        interchange.loads("p(a).", "datalog", reasoner="owl")


def test_each_run_of_a_script_starts_from_its_text():
    script = """n(0). m(X) :- n(X).
        bump() :- n(X), retract(n(X)), Y = X + 1, assert(n(Y)), !.
        :- eval(bump()). :- solve(n(X))."""
    base = interchange.loads(script, "prova")
    for _ in range(2):
        assert [rows(each) for each in base.run()] == [[("1",)]]
        assert rows(base.query("n(X)")) == [("1",)]
    assert "m,1\n" in base.dumps_facts("csv")


def test_a_type_in_a_query_that_no_ontology_defines_is_a_warning():
    base = interchange.loads(PREFIX + "n(shop:ann).", "datalog")
    assert rows(base.query("n(X^^shop:Gold)")) == []
    assert [(each.severity, each.code) for each in base.diagnostics] == [
        ("warning", "unknown-type")
    ]
