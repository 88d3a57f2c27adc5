"""Reading and writing SWRL."""

from pathlib import Path

import pytest
import rdflib
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import interchange

CORPORA = Path(__file__).parents[2] / "corpora" / "swrl"
SWRL = rdflib.Namespace("http://www.w3.org/2003/11/swrl#")
TURTLE = f"@prefix : <http://example.org/t#> . @prefix swrl: <{SWRL}> . :x a swrl:Variable .\n"
RULES = """@prefix : <http://example.org/t#> .

# Two lines
# of comment.
"first rule": Z(?x) ^ age(?x, ?a) ^ swrlb:lessThan(?a, 1.5) ^ knows(?x, ?y) -> B(?x) ^ A(?y)

@disabled :second: A(?x) ^ sameAs(?x, ?y) ^ differentFrom(?y, c) -> false

(A and (knows some (not B)))(?x) ^ age(?x, ?a) ^ xsd:integer[>= 1, < 9](?a) -> name(?x, "é"@fr)

A(?x) ^ knows(?x, ?y) -> sqwrl:select(?y)
"""


def errors_of(text, format):
    with pytest.raises(interchange.InterchangeError) as failure:
        interchange.loads(text, format)
    return [(each.line, each.message) for each in failure.value.diagnostics]


@pytest.mark.parametrize("name", ["rules.swrl", "rules.ttl", "rules.owl"])
def test_names_comments_and_order_survive(tmp_path, name):
    interchange.loads(RULES, "swrl-text").dump(tmp_path / name)
    lines = interchange.load(tmp_path / name).dumps("swrl-text").splitlines()
    declarations = ("-> owl:Class(", "-> owl:ObjectProperty(", "-> owl:DatatypeProperty(")
    kept = [each for each in lines if each and not each.startswith(declarations)]
    assert kept == [each for each in RULES.splitlines() if each]


def test_the_rdf_has_the_kinds_of_atom_that_editors_expect():
    graph = rdflib.Graph().parse(data=interchange.loads(RULES, "swrl-text").dumps("swrl"))
    rule = graph.value(None, rdflib.RDFS.label, rdflib.Literal("first rule"))
    kinds = [
        graph.value(each, rdflib.RDF.type) for each in graph.items(graph.value(rule, SWRL.body))
    ]
    names = "ClassAtom DatavaluedPropertyAtom BuiltinAtom IndividualPropertyAtom"
    assert kinds == [SWRL[each] for each in names.split()]


@pytest.mark.parametrize("extension", [".swrl", ".ttl", ".owl"])
@pytest.mark.parametrize("name", ["discounts.ttl", "access_control.owx", "loan_eligibility.owl"])
def test_writing_again_changes_nothing(tmp_path, name, extension):
    first, second = tmp_path / f"first{extension}", tmp_path / f"second{extension}"
    interchange.load(CORPORA / name).dump(first)
    interchange.load(first).dump(second)
    assert first.read_text() == second.read_text()


@settings(max_examples=15, phases=[Phase.generate])
@given(text=st.text(max_size=6), format=st.sampled_from(["swrl", "swrl-text"]))
def test_any_text_keeps_its_kind(text, format):
    escaped = "".join(f"\\u{ord(each):04x}" if ord(each) < 256 else each for each in text)
    source = f"-> v(a, \"{escaped}\") ^ v(a, '{escaped}x')"
    written = interchange.loads(source, "swrl-text").dumps(format)
    answers = interchange.loads(written, format).query("v(a, ?v)", syntax="swrl-text")
    found = {(each["v"].kind, each["v"].value) for each in answers}
    assert found == {("literal", text), ("symbol", text + "x")}


@pytest.mark.parametrize(
    "rule", ["A(?x), B(?x) -> C(?x)", "A(?x) ∧ B(?x) → C(?x)", "A(?x)\n^B(?x)->C(?x)."]
)
def test_the_spellings_of_editors(rule):
    assert interchange.loads(rule, "swrl-text").dumps("swrl-text") == "A(?x) ^ B(?x) -> C(?x)\n"


def test_each_faulty_line_of_text_is_reported():
    text = "A(?x) B(?x) -> C(?x)\nA(?x) -> C(?x)\nadd(?x, 1, 2) -> C(?x)\nA(?x) ->\n\nA(?x"
    assert errors_of(text, "swrl-text") == [
        (1, "expected '^' or '->', found 'B'"),
        (3, "this atom has 3 arguments"),
        (4, "the rule has no head"),
        (6, "expected ')', but the text ends here"),
    ]


def test_each_malformed_rule_in_a_graph_is_reported():
    text = TURTLE + (
        ":one a swrl:Imp ; swrl:head () .\n"
        ":two a swrl:Imp ; swrl:body () ; swrl:head ([ a swrl:ClassAtom ; swrl:argument1 :x ]) .\n"
        ":three a swrl:Imp ; swrl:body :nowhere ; swrl:head () ."
    )
    assert errors_of(text, "swrl") == [
        (2, "the rule one has no body"),
        (3, "an atom of the rule two has no classPredicate"),
        (4, "a list in the rule three is broken"),
    ]


def test_an_undeclared_prefix_is_an_error_when_the_rules_run():
    with pytest.raises(interchange.InterchangeError, match="the prefix ex: is not declared"):
        list(interchange.loads("ex:A(?x) -> B(?x)", "swrl-text").query("B(?x)"))


@pytest.mark.parametrize("format", ["swrl", "swrl-text"])
def test_datalog_goes_to_swrl_with_its_queries(format):
    source = "open. age(ann, 30). age(bo, 3). next(X, N) :- open, age(X, A), A > 5, N is A + 1."
    written = interchange.loads(source + " ?- next(X, N).", "datalog").dumps(format)
    ((answer,),) = map(list, interchange.loads(written, format).run())
    assert (answer["X"].kind, answer["X"].value, answer["N"].to_python()) == ("symbol", "ann", 31)


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("p(a, b, c).", "p, which has 3 arguments"),
        ("p(X) :- q(X), not r(X).", "negation as failure"),
        ("p(X, X).", r"\?X is in its head but not in its body"),
        ("p(a, 1). p(b, 1.0e0).", "as different values"),
    ],
)
def test_what_swrl_cannot_say_is_refused(source, reason):
    with pytest.raises(interchange.InterchangeError, match=reason) as failure:
        interchange.loads(source, "datalog").dumps("swrl")
    assert failure.value.diagnostics[0].code == "not-expressible"
