import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import interchange
from interchange.formats.rif.ps_spelling import quoted
from tests.rif.documents import CORPORA, base, rows, saved

SYNTAXES = "rif", "rif-ps"
both_syntaxes = pytest.mark.parametrize("syntax", SYNTAXES)


def through(rule_base, syntax):
    text = rule_base.dumps(syntax)
    again = interchange.loads(text, syntax)
    assert again.dumps(syntax) == text
    return again


def dialect_of(text, syntax, folder):
    validation = interchange.validate(saved(folder, text, "out." + syntax.replace("-", "")))
    assert validation.files[0].valid, list(validation)
    return validation.files[0].dialect


@pytest.mark.parametrize("file", CORPORA, ids=lambda file: file.stem)
def test_either_syntax_holds_the_whole_document(file):
    rules = through(interchange.load(file), "rif-ps")
    assert through(rules, "rif").dumps("rif-ps") == rules.dumps("rif-ps")


def test_annotations_stay_on_what_they_annotate():
    rules = base(
        """(* ex:rule ex:rule[ex:by -> "x"] *) Forall ?x ((* ex:implies *) (* ex:head *) ex:p(?x) :-
          (* ex:and *) And((* *) (* ex:term *) ?x = 1 (* _local[ex:k -> 2] *) ex:q(?x)))"""
    )
    xml = through(rules, "rif").dumps("rif")
    assert through(interchange.loads(xml), "rif-ps").dumps("rif") == xml
    compact = "".join(xml.split()).replace('<id><Consttype="http://www.w3.org/2007/rif#iri">', " ")
    for owner, name in zip(
        ("Forall", "Implies", "Atom", "And", "Var"),
        ("rule", "implies", "head", "and", "term"),
        strict=True,
    ):
        assert f"<{owner}> http://example.org/#{name}<" in compact


@both_syntaxes
@pytest.mark.parametrize(
    ("source", "dialect", "answers"),
    [
        ("q(1). q(5). p(Y) :- q(X), X > 2, Y is X * 2 + 1.", "core", ["11"]),
        ("q(f(a)). p(X) :- q(f(X)).", "bld", ["_a"]),
        ("q([a, b]). p(T) :- q([_ | T]).", "bld", ["List(_b)"]),
        ("q(1, a -> 2). p(X) :- q(1, a -> X).", "core", ["2"]),
        ("q(a -> 2). p(X) :- q(a -> X).", "bld", ["2"]),
        ("q(a -> 2). p(X) :- q(a -> X), not r(X).", "prd", ["2"]),
        ("p(_:b).", "core", ['"_:b"^^rif:local']),
        ("n(1). n(2). e(1, 2). p(X) :- n(X), not e(X, _).", "prd", ["2"]),
        (
            "n(1). n(2). m(2). p(X) :- n(X), not q(X). q(X) :- n(X), not r(X). r(X) :- m(X).",
            "prd",
            ["2"],
        ),
        ("n(a). n(b). p(X) :- n(X), X \\= a.", "prd", ["_b"]),
    ],
)
def test_rules_from_another_language(tmp_path, syntax, source, dialect, answers):
    written = through(interchange.loads(source, "datalog"), syntax)
    assert rows(written, "_p(?x)") == answers
    assert dialect_of(written.dumps(syntax), syntax, tmp_path) == dialect


@both_syntaxes
@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("win(X) :- move(X, Y), not win(Y).", "own conclusions feed"),
        ("p(f(X)) :- q(X), not r(X).", "a function term together with negation"),
        ("seen(X) :- win(X).\nwin(X) :- move(X, Y), not win(Y).", "own conclusions feed"),
        ("p(p).", "one role"),
        ("p(f(1, a -> 2)).", "positional and named"),
    ],
)
def test_refusals_name_the_cause_and_the_line(syntax, source, words):
    rules = interchange.loads("ok(1).\n" + source, "datalog")
    with pytest.raises(interchange.NotExpressible) as raised:
        rules.dumps(syntax)
    assert words in raised.value.diagnostics[0].message
    assert raised.value.diagnostics[0].line == 2 + source.count("\n")
    assert rows(interchange.loads(rules.dumps(syntax, lossy=True), syntax), "_ok(?x)") == ["1"]


@both_syntaxes
def test_membership_facts_beside_productions_are_asserted_first(syntax):
    rules = base("Group 9 (If Not(ex:o # ex:c) Then ex:missed()) ex:o # ex:c")
    written = through(rules, syntax)
    assert [each.code for each in rules.diagnostics] == ["membership-asserted"]
    assert written.query("And(ex:o # ex:c Not(ex:missed()))")


def test_an_annotated_object_of_a_retraction_is_written_the_same_again():
    written = through(base("ex:o[ex:s -> 1] Do(Retract((* ex:why *) ex:o))"), "rif")
    assert "Retract((* ex:why *) ex:o)" in written.dumps("rif-ps")


@both_syntaxes
def test_negation_over_wsml_molecules(syntax):
    source = """namespace _"http://example.org/#" ontology o
        concept gold subConceptOf member
        instance a memberOf {customer, gold}
        instance b memberOf customer
        axiom x definedBy ?c[fee hasValue 5] :- ?c memberOf customer and naf ?c memberOf member."""
    written = through(interchange.loads(source, "wsml"), syntax)
    answers = written.query("?c[<http://example.org/#fee> -> 5]")
    assert [each["c"].value for each in answers] == ["http://example.org/#b"]


def test_an_annotation_does_not_keep_two_slots_apart():
    def atom(relation, value, node=""):
        slot = f"<slot><Ind{node}>size</Ind>{value}</slot>"
        return f"<Atom><Rel>{relation}</Rel><Ind>a</Ind>{slot}</Atom>"

    rule = f"<Implies><if>{atom('q', '<Var>x</Var>')}</if><then>{atom('p', '<Var>x</Var>')}</then>"
    fact = atom("q", "<Ind>big</Ind>", ' node="http://example.org/#n"')
    source = (
        f'<RuleML xmlns="http://ruleml.org/spec"><Assert>{fact}{rule}</Implies></Assert></RuleML>'
    )
    assert rows(through(interchange.loads(source), "rif-ps"), "_p(_a ?x)") == ["_big"]


def test_xml_refuses_a_character_that_it_cannot_hold():
    with pytest.raises(interchange.NotExpressible, match=r"2:1: .* U\+0001"):
        base(r'ex:p("\u0001")').dumps("rif")


TEXTS = st.text(st.sampled_from('a1 \t\n\r"\\<>&]:-#*)(@é\u2028😀'), max_size=6).map(quoted)
CONSTANTS = st.one_of(
    TEXTS,
    TEXTS.map(lambda text: text + "@en"),
    TEXTS.map(lambda text: text + "^^rif:local"),
    TEXTS.map(lambda text: f'"urn:{text[1:-1]}."^^rif:iri'),
    st.integers().map(str),
    st.floats().map(lambda it: f'"{it}"^^xs:double'.replace("inf", "INF").replace("nan", "NaN")),
)
TERMS = st.recursive(
    CONSTANTS,
    lambda inner: st.one_of(
        st.lists(inner, max_size=3).map(lambda items: f"List({' '.join(items)})"),
        st.tuples(inner, inner).map(lambda pair: f'ex:f(a -> {pair[0]} "b c" -> {pair[1]})'),
    ),
    max_leaves=5,
)


@settings(max_examples=4)
@given(st.lists(TERMS, min_size=15, max_size=15))
def test_any_term_comes_back_the_same(terms):
    def value(rules):
        return [answer["x"].to_json() for answer in rules.query("ex:p(?x)")]

    rules = base(f"ex:p(List({' '.join(terms)}))")
    for syntax in SYNTAXES:
        assert value(through(rules, syntax)) == value(rules)
