import pytest
import rdflib
from rdflib import RDF, Literal, Namespace

import interchange
from tests.core.asking import PREFIX, SHOP, codes, rows

S = Namespace("http://example.org/shop#")


def test_by_default_only_what_the_rules_add(files):
    files(shop_ttl=SHOP)
    text = PREFIX + "shop:Vip(shop:cy). shop:Vip(X^^shop:Member) :- shop:bought(X, _)."
    base = interchange.loads(text, "datalog", ontologies=["shop.ttl"])
    assert set(base.infer()) == {(S.ann, RDF.type, S.Vip)}
    everything = base.infer(all=True)
    assert {(S.cy, RDF.type, S.Vip), (S.ann, RDF.type, S.Customer)} <= set(everything)


def test_what_the_ontology_makes_of_a_derived_fact_is_derived_too(files):
    rule = PREFIX + "shop:Gold(shop:bob) :- shop:bought(shop:ann, X)."
    files(shop_ttl=SHOP, rule_swrl=interchange.loads(rule, "datalog").dumps("swrl-text"))
    found = set(interchange.load("shop.ttl", "rule.swrl").infer())
    assert found == {(S.bob, RDF.type, S.Gold), (S.bob, RDF.type, S.Member)}


@pytest.mark.parametrize("format", ["turtle", "ntriples"])
def test_the_rdf_is_valid_whatever_the_facts(format):
    text = PREFIX + 'n("a \\"b\\"\\n"). shop:Text(X) :- n(X). shop:t(shop:a, X, [1, f(y)]) :- n(X).'
    written = interchange.loads(text, "datalog").dumps_facts(format)
    graph = rdflib.Graph().parse(data=written, format="nt" if format == "ntriples" else format)
    assert not any(isinstance(subject, Literal) for subject in graph.subjects())
    fact = graph.value(predicate=RDF.type, object=S.t)
    assert graph.value(fact, RDF._2) == Literal('a "b"\n')
    assert next(graph.items(graph.value(fact, RDF._3))) == Literal(1)


def test_csv_and_datalog():
    base = interchange.loads('n("=cmd"). p(X, 1) :- n(X). q(a) :- n(_).', "datalog")
    assert base.dumps_facts("csv") == "predicate,arg1,arg2\np,'=cmd,1\nq,a,\n"
    again = interchange.loads(base.dumps_facts("datalog"), "datalog")
    assert rows(again.query("p(X, N), q(Y)")) == [('"=cmd"', "1", "a")]
    assert not again.query("n(X)")


def test_undefined_facts_are_left_out_with_a_warning():
    base = interchange.loads("p(a) :- not p(a). q(a) :- not r(a).", "datalog")
    assert base.dumps_facts("csv") == "predicate,arg1\nq,a\n"
    assert codes(base.diagnostics) == ["undefined-facts"]


def test_frames_and_production_rules():
    text = """Document(Prefix(s <http://example.org/shop#>) Group(s:ann[s:spent -> 900]
        Forall ?c ?n (If And(?c[s:spent -> ?n]) Then Do(Assert(?c[s:level -> 2])))))"""
    assert set(interchange.loads(text).infer()) == {(S.ann, S.level, Literal(2))}
