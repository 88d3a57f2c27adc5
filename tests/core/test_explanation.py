import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import interchange
from tests.core.asking import PREFIX, SHOP

DISCOUNT = (
    PREFIX
    + """spent(shop:ann, 900). spent(shop:bob, 700).
discount(C^^shop:Member) :- spent(C, N), N > 500, not barred(C).
bonus(C) :- discount(C), spent(C, N), N > 1000.
"""
)


def steps(step):
    yield step
    for child in step.children:
        yield from steps(child)


@pytest.fixture
def base(files):
    files(shop_ttl=SHOP, rules_dl=DISCOUNT)
    return interchange.load("rules.dl", ontologies=["shop.ttl"])


@pytest.mark.parametrize("engine", ["sld", "datalog"])
def test_a_proof_has_rules_lines_and_type_paths(base, engine):
    result = base.query("discount(C)", engine=engine)
    (answer,) = result
    assert str(result.explain(answer)).splitlines() == [
        "discount(shop:ann)  [rule, rules.dl:3]",
        "│  by discount(C^^shop:Member) :- spent(C, N), N > 500, not barred(C)",
        "├─ spent(shop:ann, 900)  [fact, rules.dl:2]",
        "├─ 900 > 500  [built-in]",
        "├─ not barred(shop:ann)  [no proof exists]",
        "└─ shop:ann is of type shop:Member  [type, shop:Gold < shop:Member]",
    ]


@settings(max_examples=25)
@given(st.sets(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=1))
def test_every_proof_ends_in_given_facts_even_over_cycles(edges):
    facts = {f"e({start}, {end})" for start, end in edges}
    rules = "r(X, Z) :- r(X, Y), r(Y, Z). r(X, Y) :- e(X, Y)."
    result = interchange.loads(". ".join([*sorted(facts), rules]), "datalog").query("r(X, Y)")
    for answer in result:
        found = list(steps(result.explain(answer)))
        assert found[0].text == f"r({answer['X']}, {answer['Y']})"
        assert {each.text for each in found if each.kind == "fact"} <= facts
        assert all(each.kind in ("fact", "repeated") for each in found if not each.children)
        assert all(each.text not in [it.text for it in steps(each)][1:] for each in found)


def test_why_not_finds_the_failing_condition_with_its_bindings(base):
    *_, last = steps(base.query("bonus(shop:ann)").why_not())
    assert (last.kind, last.text) == ("failed", "900 > 1000")
    assert last.bindings == {"C": "shop:ann", "N": "900"}


def test_why_not_follows_a_rule_down_to_a_type_check(base):
    found = list(steps(base.query("bonus(shop:bob)").why_not()))
    assert [each.line for each in found if each.kind == "rule"] == [4, 3]
    assert found[-1].text == "shop:bob is not of type shop:Member; it is of type shop:Customer"


def test_why_not_says_when_nothing_matches_and_is_none_given_an_answer(base):
    assert base.query("rebate(C)").why_not().kind == "no-match"
    assert base.query("discount(C)").why_not() is None


def test_explaining_repeats_no_output_and_is_in_the_json(files, cli):
    files(rules_prova='q(1).\np(X) :- q(X), println(["hello"]).')
    run = cli("query rules.prova -q 'p(X)' -q 'p(2)' --explain --why-not --format json")
    assert run.err == "hello\n"
    proved, failed = run.json["results"]
    assert (proved["explanations"][0]["text"], proved["explanations"][0]["line"]) == ("p(1)", 2)
    assert failed["why_not"]["children"][0]["children"][0]["text"] == "q(2)"


def test_steps_are_in_the_users_syntax():
    text = """ontology _"urn:o" concept Gold subConceptOf Member instance ann memberOf Gold
        axiom a definedBy ?x[gets hasValue gift] :- ?x memberOf Member."""
    result = interchange.loads(f'namespace _"urn:o#"\n{text}').query("?x[gets hasValue ?y]")
    (answer,) = result
    texts = [each.text for each in steps(result.explain(answer))]
    assert texts[:2] == ["ann[gets hasValue gift]", "ann memberOf Member"]
    assert "Gold subConceptOf Member" in texts


FAMILY = """@prefix : <http://example.org/family#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
:jon a :Man ; :hasChild :mia . :mia a :Person ."""


def proof_texts(result):
    (answer,) = result
    return [(each.kind, each.text) for each in steps(result.explain(answer))]


def test_a_class_expression_is_spelled_out_without_the_helpers_of_its_axioms(files):
    files(family_ttl=FAMILY, rules_swrl="(Man and (hasChild some Person))(?x) -> Father(?x)")
    base = interchange.load("rules.swrl", ontologies=["family.ttl"])
    assert proof_texts(base.query("Father(?x)")) == [
        ("rule", "Father(jon)"),
        ("axiom", "(Man and (hasChild some Person))(jon)"),
        ("ontology", "Man(jon)"),
        ("axiom", "(hasChild some Person)(jon)"),
        ("ontology", "hasChild(jon, mia)"),
        ("ontology", "Person(mia)"),
    ]


def test_a_proof_by_equality_shows_the_equations_that_it_uses():
    result = interchange.loads("x = y. a = b. b = c. p(a).", "datalog").query("p(c)")
    assert sorted(proof_texts(result)) == [
        ("axiom", "p(c)"),
        ("fact", "a = b"),
        ("fact", "b = c"),
        ("fact", "p(a)"),
    ]


@pytest.mark.parametrize(
    ("rules", "query", "shown"),
    [("family.ttl", "hasChild(jon, X)", "mia"), ("rules.prova", "man(X)", "default_jon")],
)
def test_a_name_in_the_default_namespace_is_shown_as_a_query_takes_it(files, rules, query, shown):
    files(family_ttl=FAMILY, rules_prova='import("family.ttl").\nman(X:default_Man).')
    base = interchange.load(rules)
    assert [str(answer["X"]) for answer in base.query(query)] == [shown]
    assert base.query(query.replace("X", shown))


@pytest.mark.parametrize(
    ("query", "notes"),
    [
        ("parnet(X, Y)", [("no fact, rule or ontology mentions parnet", "did you mean parent?")]),
        ("parent(X)", [("parent is defined with 2 arguments, not 1", None)]),
        ("rich(X)", [("no fact, rule or ontology gives earn", "did you mean earns?")]),
        ("parent(X, ann)", []),
        ("parent(X, ann), not banned(X)", []),
        ("parent(X, Y) ; parnet(X, Y)", []),
    ],
)
def test_a_query_without_answers_gets_a_note_on_what_nothing_defines(query, notes):
    rules = "parent(ann, bob). earns(ann, 9). rich(X) :- earn(X, N), N > 5."
    base = interchange.loads(rules, "datalog", strict=True)
    base.query(query).count()
    assert [(each.message, each.hint) for each in base.diagnostics] == notes


def test_a_misspelt_class_in_a_molecule_gets_a_note():
    base = interchange.loads('namespace _"urn:o#"\nontology instance ann memberOf Member', "wsml")
    assert not base.query("?x memberOf member")
    assert [(it.code, it.hint) for it in base.diagnostics] == [
        ("unknown-name", "did you mean Member?")
    ]
