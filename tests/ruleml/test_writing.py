import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

import interchange
from interchange.formats.ruleml.plain import PlainClauses
from interchange.formats.ruleml.reader import read
from interchange.model.diagnostics import Log
from interchange.sources.text import Source
from tests.ruleml import official_verdicts
from tests.ruleml.markup import (
    CORPORA,
    OFFICIAL_SCHEMAS,
    asserting,
    atom,
    holding,
    results,
    rule,
    slot,
    tag,
)

TEXTS = st.text(st.sampled_from("ab 1:<&\"'é\t"), max_size=4).map(
    lambda text: text.replace("&", "&amp;").replace("<", "&lt;")
)
LEAVES = st.one_of(
    st.builds(tag, st.sampled_from(["Ind", "Var", "Data", "Skolem"]), TEXTS),
    st.integers(-3, 3),
    st.sampled_from(['<Ind iri="ex:a"/>', '<Ind iri="ex:a">a</Ind>', '<Var type="ex:T">t</Var>']),
    st.sampled_from(["a", "?x", "?y"]),
)
TERMS = st.recursive(
    LEAVES,
    lambda inner: st.one_of(
        st.lists(inner, max_size=2).map(lambda terms: holding("Plex", *terms)),
        st.lists(inner, max_size=2).map(lambda terms: holding("Expr", "<Fun>f</Fun>", *terms)),
    ),
    max_leaves=3,
)


@st.composite
def atoms(draw):
    terms = draw(st.lists(st.one_of(LEAVES, TERMS), max_size=3))
    if draw(st.booleans()):
        indexes = draw(st.permutations(range(1, len(terms) + 1)))
        terms = [
            holding("arg", *pair[:1], index=pair[1]) for pair in zip(terms, indexes, strict=True)
        ]
    slots = draw(st.sampled_from([[], [], [slot("s", "?x")]]))
    return atom(draw(st.sampled_from(["p", "q", "ex:r"])), *terms, *slots)


CONDITIONS = st.recursive(
    atoms(),
    lambda inner: st.one_of(
        st.builds(tag, st.sampled_from(["And", "Or"]), inner, inner),
        inner.map(lambda formula: tag("And", tag("Naf", tag("And", formula)))),
        inner.map(lambda formula: tag("Neg", formula)),
    ),
    max_leaves=3,
)
RULES = st.one_of(
    st.builds(rule, atoms(), CONDITIONS),
    st.builds(tag, st.just("Implies"), CONDITIONS, atoms()),
    st.builds(lambda a, b: tag("Implies", tag("then", a), tag("if", b)), atoms(), CONDITIONS),
)
CLAUSES = st.one_of(atoms(), RULES, RULES.map(lambda each: holding("Forall", "?x", each)))
DOCUMENTS = st.lists(CLAUSES, min_size=1, max_size=3).map(lambda clauses: asserting(*clauses))


def statements(text):
    return read(Source.of_text(text), Log()).statements


@settings(max_examples=60)
@given(DOCUMENTS)
def test_the_quick_reader_agrees_with_the_general_one(text):
    quick = statements(text)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(PlainClauses, "read", lambda self, element: None)
        general = statements(text)
    assert quick == general
    assert [each.position for each in quick] == [each.position for each in general]


@settings(max_examples=40)
@given(DOCUMENTS)
def test_output_says_the_same_and_is_stable(text):
    written = interchange.loads(text).dumps("ruleml")
    assert interchange.loads(written).dumps("ruleml") == written
    if "<Var></Var>" not in text and "<Skolem" not in text:  # those are numbered as they come
        assert statements(written) == statements(text)
    if OFFICIAL_SCHEMAS.is_dir():
        root = etree.fromstring(written.encode())
        assert official_verdicts.officially_valid(root, OFFICIAL_SCHEMAS, "1.02")


def test_the_layout():
    written = interchange.loads("q(X) :- p(X, 1).\n?- q(Y).", "datalog").dumps("ruleml")
    assert written[written.index("  <Assert") :].splitlines() == [
        '  <Assert mapClosure="universal">',
        "    <Implies>",
        "      <if>",
        '        <Atom><Rel>p</Rel><Var>X</Var><Data xsi:type="xs:integer">1</Data></Atom>',
        "      </if>",
        "      <then>",
        "        <Atom><Rel>q</Rel><Var>X</Var></Atom>",
        "      </then>",
        "    </Implies>",
        "  </Assert>",
        "  <Query>",
        "    <Atom><Rel>q</Rel><Var>Y</Var></Atom>",
        "  </Query>",
        "</RuleML>",
    ]


def test_text_that_looks_like_markup_stays_text():
    source = """p('</Ind><Ind>x', "a & <b/>", ' padded '). ?- p(X, Y, Z)."""
    written = interchange.loads(source, "datalog").dumps("ruleml")
    assert results(written) == [["</Ind><Ind>x a & <b/>  padded "]]


def test_an_empty_relation_does_not_become_a_built_in():
    written = interchange.loads("?- add(X, 1, 2).", "datalog").dumps("ruleml")
    assert results(written) == [[]]


def test_the_output_names_its_ontology(tmp_path):
    interchange.load(CORPORA / "wine_pairing.ruleml").dump(tmp_path / "copy.ruleml")
    _, italian = interchange.load(tmp_path / "copy.ruleml").run()
    assert sorted(row["Wine"].value.partition("#")[2] for row in italian) == ["Barolo", "Soave"]


def test_a_reaction_rule_is_refused_by_name_unless_lossy():
    reaction = tag("Rule", tag("on", atom("e")), tag("do", atom("p", "b")))
    base = interchange.loads(asserting(atom("p", "a"), reaction, ask=atom("p", "?x")))
    with pytest.raises(interchange.NotExpressible, match="Rule with 'on'") as refusal:
        base.dumps("ruleml")
    assert refusal.value.diagnostics[0].line == 4
    assert results(base.dumps("ruleml", lossy=True)) == [["a"]]
