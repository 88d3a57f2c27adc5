"""Rules of several languages in one rule base, or on their way to another."""

import pytest

import interchange
from tests.core.asking import rows

SWRL = """@prefix : <urn:shop#> .
-> Gold(sue)
Member(?x) -> Invited(?x)"""
WSML = """namespace _"urn:shop#"
ontology concept Gold subConceptOf Member instance wes memberOf Gold"""


def test_a_swrl_class_and_a_wsml_concept_have_the_same_members(files):
    files(rules_swrl=SWRL, shop_wsml=WSML)
    base = interchange.load("rules.swrl", "shop.wsml")
    for engine in ("sld", "datalog"):
        assert rows(base.query("Invited(?x)", engine=engine)) == [("sue",), ("wes",)]
    assert rows(base.query("?x memberOf Member", syntax="wsml")) == [("sue",), ("wes",)]


def test_a_molecule_asks_for_the_members_of_a_swrl_class():
    base = interchange.loads(SWRL, "swrl-text")
    assert rows(base.query("?x memberOf Gold", syntax="wsml")) == [("sue",)]


def test_wsml_without_negation_becomes_rif_without_production_rules():
    text = interchange.loads(WSML, "wsml").dumps("rif-ps")
    assert "shop:wes # shop:Gold" in text
    assert "Assert" not in text
    answers = interchange.loads(text, "rif-ps").query("shop:Gold ## ?c")
    assert rows(answers) == [("shop:Gold",), ("shop:Member",)]


def test_a_constraint_with_a_negation_is_still_checked_in_rif():
    rules = "staff(ann). staff(bob). badge(ann). :- staff(X), not badge(X)."
    text = interchange.loads(rules, "datalog").dumps("rif-ps")
    (violation,) = interchange.loads(text, "rif-ps").check()
    assert violation.message == "a constraint is violated by X = _bob"


@pytest.mark.parametrize("constraint", [":- staff(X).", ":- staff(X), not badge(X)."])
def test_a_violated_constraint_does_not_make_a_false_query_true_in_rif(constraint):
    base = interchange.loads(f"staff(ann). {constraint} ?- staff(bob).", "datalog")
    assert not interchange.loads(base.dumps("rif-ps"), "rif-ps").query("aux:query_1()")


def test_an_equation_of_two_values_does_not_become_a_contradiction_in_rif():
    text = interchange.loads("1 = 2. p(1).", "datalog").dumps("rif-ps")
    base = interchange.loads(text, "rif-ps")
    assert [bool(base.query(f"_p({number})")) for number in (1, 2, 3)] == [True, True, False]
