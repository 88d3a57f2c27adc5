"""Our rule files, against owlrl and under RIF's import profiles."""

import owlrl
import pytest
import rdflib
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import interchange
from interchange.entailment import owl_rl_closure
from interchange.model.diagnostics import InvalidInput, Log
from interchange.model.terms import Iri
from interchange.ontology.hierarchy import type_system_of
from interchange.ontology.reasoners import owlrl_closure
from interchange.ontology.syntaxes import read_rdf
from interchange.sources.text import Source

EX = "http://example.org/t#"
PREFIXES = f"""@prefix : <{EX}> . @prefix owl: <{rdflib.OWL}> . @prefix rdfs: <{rdflib.RDFS}> .
@prefix rdf: <{rdflib.RDF}> . @prefix xsd: <{rdflib.XSD}> .\n"""
RDFS_AXIOMS = (
    "{C} rdfs:subClassOf {D}",
    "{p} rdfs:subPropertyOf {q}",
    "{p} rdfs:domain {C}",
    "{p} rdfs:range {C}",
)
OWL_AXIOMS = (
    "{C} owl:equivalentClass {D}",
    "{p} owl:equivalentProperty {q}",
    "{p} owl:inverseOf {q}",
    "{p} a owl:SymmetricProperty",
    "{p} a owl:TransitiveProperty",
    "{p} a owl:FunctionalProperty",
    "{p} a owl:InverseFunctionalProperty",
    "{p} owl:propertyChainAxiom ({q} {p})",
    "{C} owl:equivalentClass [ owl:intersectionOf ({D} :A) ]",
    "{C} owl:equivalentClass [ owl:unionOf ({D} :B) ]",
    "{C} owl:equivalentClass [ owl:oneOf ({a} {b}) ]",
    "{C} owl:equivalentClass [ owl:onProperty {p} ; owl:someValuesFrom {D} ]",
    "{C} owl:equivalentClass [ owl:onProperty {p} ; owl:allValuesFrom {D} ]",
    "{C} owl:equivalentClass [ owl:onProperty {p} ; owl:hasValue {a} ]",
    "{C} rdfs:subClassOf [ owl:onProperty {p} ; owl:maxCardinality 1 ]",
    "{C} rdfs:subClassOf [ owl:onProperty {p} ; owl:maxQualifiedCardinality 1 ; owl:onClass {D} ]",
    "{a} owl:sameAs {b}",
)
DATA = ":a a :A ; :p :b, :c . :b a :B ; :q :c . :c a :C ; :p :d . :d :q :c ."


def graphs(axioms):
    pools = {"CD": "ABC", "pq": "pq", "ab": "abcd"}
    names = {
        key: st.sampled_from([f":{it}" for it in pool])
        for keys, pool in pools.items()
        for key in keys
    }
    statement = st.builds(
        lambda form, **values: form.format(**values), st.sampled_from(axioms), **names
    )
    return st.lists(statement, min_size=2, max_size=6).map(lambda it: " .\n".join([*it, DATA]))


def triples(text):
    return read_rdf(Source.of_text(PREFIXES + text), Log()).rows


def assert_same_as_owlrl(text):
    ours, theirs = (
        type_system_of(close(triples(text))) for close in (owl_rl_closure, owlrl_closure)
    )
    assert ours.individuals == theirs.individuals
    assert ours.ancestors == theirs.ancestors
    assert [ours.properties[EX + it] for it in "pq"] == [theirs.properties[EX + it] for it in "pq"]


@settings(max_examples=10, phases=[Phase.generate])
@given(graphs(RDFS_AXIOMS + OWL_AXIOMS))
def test_owl_rl_agrees_with_owlrl(text):
    assert_same_as_owlrl(text)


def test_owl_rl_agrees_with_owlrl_on_each_kind_of_axiom():
    def apart(number, text):
        return text.replace(" :", f" :n{number}").replace("(:", f"(:n{number}")

    names = {"C": ":C", "D": ":B", "p": ":p", "q": ":q", "a": ":b", "b": ":d"}
    parts = (f" {form.format(**names)} . {DATA}" for form in RDFS_AXIOMS + OWL_AXIOMS)
    assert_same_as_owlrl(DATA + "".join(apart(*each) for each in enumerate(parts)))


@settings(max_examples=12, phases=[Phase.generate])
@given(graphs(RDFS_AXIOMS + OWL_AXIOMS))
def test_the_rules_written_for_one_ontology_give_what_the_general_ones_do(text):
    written = interchange.loads(PREFIXES + text, "swrl").dumps("datalog")
    assert "hasValue(X" not in written
    base, types = (
        interchange.loads(written, "datalog"),
        type_system_of(owl_rl_closure(triples(text))),
    )
    for name in "ABC":
        members = {each.value.removeprefix(EX) for each in types.members(EX + name)}
        assert names(base.query(f"<{EX}{name}>(X)")) == members
    for name in "pq":
        pairs = {
            f"{left.value[-1]} {right.value[-1]}" for left, right in types.properties[EX + name]
        }
        assert names(base.query(f"<{EX}{name}>(X, Y)")) == pairs


def test_a_rule_about_the_schema_keeps_the_general_rules():
    text = "Big(?c) -> rdfs:subClassOf(?c, B)\n-> Big(A) ^ A(a)"
    written = interchange.loads(text, "swrl-text").dumps("datalog")
    assert names(interchange.loads(written, "datalog").query("'B'(X)")) == {"a"}


def test_a_key_needs_every_one_of_its_properties_to_agree():
    text = """:A owl:hasKey (:p :q) .
    :a a :A ; :p 1 ; :q 2 . :b a :A ; :p 1 ; :q 2 . :c a :A ; :p 1 ; :q 3 . :d :p 1 ; :q 2 ."""
    same = type_system_of(owl_rl_closure(triples(text))).properties[str(rdflib.OWL.sameAs)]
    assert [(left.value[-1], right.value[-1]) for left, right in same] == [("a", "b"), ("b", "a")]


@pytest.mark.parametrize(
    ("axiom", "clash"),
    [
        (":A owl:disjointWith :B . :a a :B", "a is in the disjoint classes A and B"),
        ("[] a owl:AllDisjointClasses ; owl:members (:X :A :C) . :a a :C", "a is in the disjoint"),
        (":A rdfs:subClassOf owl:Nothing", "a is in owl:Nothing"),
        (
            ":p a owl:FunctionalProperty . :b owl:differentFrom :c",
            "b is said to differ from itself",
        ),
        (":a owl:sameAs :b . [] a owl:AllDifferent ; owl:members (:a :c :b)", "all different"),
        (":v a owl:FunctionalProperty . :a :v 1, 2", "the different values '1' and '2'"),
        (":p a owl:IrreflexiveProperty . :a :p :a", "irreflexive property p relates a"),
        (":p a owl:AsymmetricProperty . :b :p :a", "asymmetric property p relates a and b"),
        (":p owl:propertyDisjointWith :q . :a :q :b", "p and q both relate a to b"),
        (":a a [ owl:onProperty :p ; owl:maxCardinality 0 ]", "a has the value b for p"),
        (
            "[] owl:sourceIndividual :b ; owl:assertionProperty :q ; owl:targetIndividual :c",
            "said not",
        ),
    ],
)
def test_a_clash_is_named(axiom, clash):
    with pytest.raises(InvalidInput, match=clash):
        owl_rl_closure(triples(f"{axiom} . {DATA}"))


def combination(folder, profile, graph, rules=""):
    (folder / "graph.ttl").write_text(PREFIXES + graph)
    imported = f"Import(<graph.ttl> <http://www.w3.org/ns/entailment/{profile}>)"
    (folder / "rules.rifps").write_text(f"Document(Prefix(ex <{EX}>) {imported} Group({rules}))")
    return interchange.load(folder / "rules.rifps")


def names(result):
    return {" ".join(each.value.removeprefix(EX) for each in row.values()) for row in result}


@settings(max_examples=3, phases=[Phase.generate])
@given(text=graphs(RDFS_AXIOMS))
def test_rdfs_agrees_with_owlrl(tmp_path_factory, text):
    graph = rdflib.Graph().parse(data=PREFIXES + text)
    owlrl.DeductiveClosure(
        owlrl.RDFS_Semantics, axiomatic_triples=True, improved_datatypes=False
    ).expand(graph)
    expected = {" ".join(each.removeprefix(EX) for each in row) for row in graph}
    found = names(combination(tmp_path_factory.mktemp("rdfs"), "RDFS", text).query("?s[?p -> ?o]"))
    # The two differ in which of RDFS's axioms about itself they include.
    own = [
        {it for it in rows if len(it.split()[0]) == len(it.split()[2]) == 1}
        for rows in (found, expected)
    ]
    assert own[0] == own[1]


@pytest.mark.parametrize(
    ("profile", "expected"),
    [
        ("Simple", set()),
        ("RDF", set()),
        ("RDFS", {"a"}),
        ("OWL-RDF-Based", {"a", "b"}),
        ("OWL-Direct", {"a", "b"}),
    ],
)
def test_derived_frames_feed_the_profile(tmp_path, profile, expected):
    graph = "[] a owl:Ontology . :p a owl:SymmetricProperty ; rdfs:domain :A ."
    base = combination(tmp_path, profile, graph, "ex:a[ex:p -> ex:b] :- 1 = 1")
    assert names(base.query("?x # ex:A")) == expected
    assert not base.diagnostics


def test_same_as_is_the_equality_of_the_rules(tmp_path):
    graph = "[] a owl:Ontology . :p a owl:FunctionalProperty . :a :p :b, :c ."
    base = combination(tmp_path, "OWL-Direct", graph, "ex:r(ex:b)")
    assert names(base.query("ex:r(?x)")) == {"b", "c"}


def test_a_list_of_the_rules_is_an_rdf_list(tmp_path):
    base = combination(tmp_path, "Simple", ":a a :A .", "ex:a[ex:p -> List(1 2)]")
    second = "Exists ?l ?m (And(ex:a[ex:p -> ?l] ?l[rdf:rest -> ?m] ?m[rdf:first -> ?x]))"
    assert names(base.query(second)) == {"2"}


def test_a_profile_that_rules_cannot_meet_gives_a_warning(tmp_path):
    graph = "[] a owl:Ontology . :A rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom :B ] ."
    base = combination(tmp_path, "OWL-Direct", graph, "ex:a # ex:A")
    assert names(base.query("ex:a[ex:p -> ?x]")) == set()
    (warning,) = base.diagnostics
    assert warning.code == "weaker-entailment" and "owl:someValuesFrom on A" in warning.message


def test_a_value_is_no_individual_under_the_direct_semantics(tmp_path):
    graph = "[] a owl:Ontology . :p a owl:ObjectProperty ."
    (violation,) = combination(tmp_path, "OWL-Direct", graph, 'ex:a[ex:p -> "b"]').check()
    assert violation.message == 'the data value "b" is used as an individual'


def test_owlrl_leaves_rdflib_as_it_was():
    owlrl_closure([(Iri("urn:a"), Iri("urn:p"), Iri("urn:b"))])
    readers = rdflib.term._toPythonMapping.values()
    assert not [each for each in readers if "owlrl" in str(getattr(each, "__module__", ""))]
