import pytest

import interchange
from tests.ruleml.markup import XSD, answers, asserting, atom, document, holding, results, tag

TODAY = (
    "<Atom><Rel>staff</Rel><Ind>ann</Ind></Atom>"
    "<Implies><if><Atom><Rel>staff</Rel><Var>x</Var></Atom></if>"
    "<then><Atom><Rel>badge</Rel><Expr><Fun>card</Fun><Var>x</Var></Expr></Atom></then></Implies>"
)
ASK = "<Atom><Rel>badge</Rel><Var>b</Var></Atom>"
LOWER = """<rulebase{}>
  <query><_body><atom><_opr><rel>badge</rel></_opr><var>b</var></atom></_body></query>
  <fact><_head><atom><_opr><rel>staff</rel></_opr><ind>ann</ind></atom></_head></fact>
  <imp>
    <_head><atom><_opr><rel>badge</rel></_opr>
      <cterm><_opc><ctor>card</ctor></_opc><var>x</var></cterm></atom></_head>
    <_body><atom><_opr><rel>staff</rel></_opr><var>x</var></atom></_body>
  </imp>
</rulebase>"""
CAPITALISED = """<Rulebase xmlns="http://www.ruleml.org/0.87/xsd">
  <Fact><head><Atom><opr><Rel>staff</Rel></opr><Ind>ann</Ind></Atom></head></Fact>
  <Imp>
    <head><Atom><opr><Rel>badge</Rel></opr>
      <Cterm><opc><Ctor>card</Ctor></opc><Var>x</Var></Cterm></Atom></head>
    <body><Atom><opr><Rel>staff</Rel></opr><Var>x</Var></Atom></body>
  </Imp>
  <Query><body><Atom><opr><Rel>badge</Rel></opr><Var>b</Var></Atom></body></Query>
</Rulebase>"""


def reworded(text, **words):
    for new, old in words.items():
        text = text.replace(f"{new.rstrip('_')}>", f"{old}>")
    return text


WITH_BODY = reworded(TODAY, if_="body", then="head")
WITH_CTERM = reworded(WITH_BODY, Expr="Cterm", Fun="Ctor")
VERSIONS = {
    "0.8": '<!DOCTYPE rulebase SYSTEM "absent.dtd">' + LOWER.format(""),
    "0.86": LOWER.format(' xmlns="http://www.ruleml.org/0.86/xsd"'),
    "0.87": CAPITALISED,
    "0.9": asserting(WITH_CTERM, ask=ASK, version="0.9"),
    "0.91": asserting(WITH_BODY, ask=ASK, version="0.91"),
    "no namespace": tag("RuleML", tag("Assert", TODAY), tag("Query", ASK)),
    "Reaction": asserting(reworded(TODAY, Implies="Rule"), ask=ASK),
    **{each: asserting(TODAY, ask=ASK, version=each) for each in ("1.0", "1.01", "1.02", "1.03")},
}


@pytest.mark.parametrize("version", VERSIONS)
def test_every_version_runs_and_upgrades_to_the_same_text(version):
    assert results(VERSIONS[version]) == [["card(ann)"]]
    upgraded = interchange.loads(VERSIONS[version]).dumps("ruleml")
    assert upgraded == interchange.loads(VERSIONS["1.02"]).dumps("ruleml")


@pytest.mark.parametrize("namespace", ["", ' xmlns="http://www.ruleml.org/0.88/xsd"'])
def test_an_and_under_assert_is_the_rule_base(namespace):
    base = interchange.loads(f"<Assert{namespace}><And>{WITH_CTERM}</And></Assert>")
    assert [row["X"].value for row in base.query("badge(card(X))")] == ["ann"]


PREMISE, CONCLUSION = atom("p", "?x"), atom("q", "?x")


@pytest.mark.parametrize(
    "children",
    [
        (PREMISE, CONCLUSION),
        (tag("then", CONCLUSION), tag("if", PREMISE)),
        (tag("if", PREMISE), CONCLUSION),
        (PREMISE, tag("then", CONCLUSION)),
        (tag("then", CONCLUSION), PREMISE),
        (CONCLUSION, tag("if", PREMISE)),
    ],
)
def test_an_edge_or_else_the_position_tells_premise_from_conclusion(children):
    assert answers(atom("p", "a"), tag("Implies", *children), ask=CONCLUSION) == ["a"]


def test_the_index_gives_the_position_and_op_may_come_last():
    edges = [holding("arg", name, index=index) for index, name in ((3, "c"), (1, "a"), (2, "b"))]
    fact = tag("Atom", *edges, tag("op", tag("Rel", "p")))
    assert answers(fact, ask=atom("p", "?x", "?y", "?z")) == ["a b c"]


def test_acts_run_in_the_order_of_their_indexes():
    query = tag("act", tag("Query", atom("p", "?x")), index=2)
    assert results(document(query, tag("act", tag("Assert", atom("p", "a")), index=1))) == [["a"]]


@pytest.mark.parametrize(
    ("markup", "expected"),
    [
        ("<Ind> two\n words </Ind>", {"kind": "symbol", "value": "two words"}),
        ("<Ind>5</Ind>", {"kind": "symbol", "value": "5"}),
        ('<Ind iri="ex:a"/>', {"kind": "iri", "value": "http://example.org/ns#a"}),
        ("<Data>5</Data>", {"kind": "literal", "value": "5", "datatype": XSD + "string"}),
        ('<Data xsi:type="integer"> 05 </Data>', {"value": "5", "datatype": XSD + "integer"}),
        ('<Data xsi:type=" xs:date "> 2024-02-29</Data>', {"datatype": XSD + "date"}),
        ('<Data xml:lang="fr">chat</Data>', {"value": "chat", "lang": "fr"}),
        ("<Skolem/>", {"kind": "blank"}),
    ],
)
def test_terms_keep_their_kind_also_when_written(markup, expected):
    text = asserting(atom("p", markup))
    for version in (text, interchange.loads(text).dumps("ruleml")):
        (row,) = interchange.loads(version).query("p(X)")
        assert expected.items() <= row["X"].to_json().items()


def test_a_month_in_the_first_edition_of_xsd():
    month = '<Data xsi:type="xs:gMonth">--12--</Data>'
    assert answers(atom("p", month), ask=atom("p", "?x"), version="0.9") == ["--12"]


def test_an_external_dtd_is_not_opened(tmp_path):
    (tmp_path / "names.dtd").write_text('<!ENTITY name "secret">')
    text = f'<!DOCTYPE RuleML SYSTEM "{tmp_path / "names.dtd"}">' + asserting(atom("p", "&name;"))
    with pytest.raises(interchange.InvalidInput, match="'name' not defined"):
        interchange.loads(text)
