"""Rules of several languages in one rule base, or on their way to another."""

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
