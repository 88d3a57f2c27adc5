"""What Datalog text means, and what its reader says about mistakes."""

import pytest

import interchange
from interchange.formats.datalog import DATALOG, facts
from interchange.model.diagnostics import Log
from interchange.model.document import FactTable
from interchange.sources.text import Source

XSD = "http://www.w3.org/2001/XMLSchema#"
EX = ':- prefix(ex, "http://example.org/").\n'


def values(text, query):
    answers = interchange.loads(EX + text, format="datalog").query(query)
    return sorted(str(answer["X"]) for answer in answers)


@pytest.mark.parametrize(
    ("text", "kind", "value", "datatype"),
    [
        ("a", "symbol", "a", None),
        ("été", "symbol", "été", None),
        (r"'It''s \u00e9'", "symbol", "It's é", None),
        ("true", "symbol", "true", None),
        ("ex:Red-wine", "iri", "http://example.org/Red-wine", None),
        ("<urn:a%20b>", "iri", "urn:a%20b", None),
        ('"a"', "literal", "a", XSD + "string"),
        ("-7", "literal", "-7", XSD + "integer"),
        ("1.50", "literal", "1.5", XSD + "decimal"),
        ("15e2", "literal", "1.5E3", XSD + "double"),
        ('"2024-02-29"^^xsd:date', "literal", "2024-02-29", XSD + "date"),
    ],
)
@pytest.mark.parametrize("repeats", [1, facts.SHORTEST_RUN])
def test_constants_keep_their_kind(text, kind, value, datatype, repeats):
    (answer,) = interchange.loads(EX + f"p({text}).\n" * repeats, format="datalog").query("p(X)")
    assert (answer["X"].kind, answer["X"].value, answer["X"].datatype) == (kind, value, datatype)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("X is 2 + 3 * 4 - 1", ["13"]),
        ("X is 10 - 3 - 2", ["5"]),
        ("X is 2 ** 3 ** 2", ["512"]),
        ("X is -(2 + 1) * max(1, 2)", ["-6"]),
        ("X is -7 mod 3", ["2"]),
        ("X is 7 / 2", ["3.5"]),
        ("X = max(1, 2)", ["max(1, 2)"]),
        ("n(X), n(X + 1)", ["1", "2"]),
        ("n(X), (X + 1) * 2 =< 6", ["1", "2"]),
        ("n(X), n(Y), X<Y, Y>2", ["1", "2"]),
        ("n(X), (X = 1 ; X = 3), true", ["1", "3"]),
        ("n(X), fail", []),
        (r"n(X), \+ odd(X)", ["2"]),
        ("n(X), tnot(odd(X))", ["2"]),
        ("n(X), not (odd(X), X > 1)", ["1", "2"]),
        (r"n(X), f(X, 1) \= f(1, _)", ["2", "3"]),
        ("X = count{V : odd(V)}", ["2"]),
        ('swrlb:stringLength(X, "four")', ["4"]),
        ("neg(odd(X))", ["2"]),
        ("'neg'(X)", ["own"]),
        ("(xsd:date)(X)", ["own"]),
        ("[_ | X] = [a, b]", ["[b]"]),
    ],
)
def test_conditions(query, expected):
    text = "n(1). n(2). n(3). odd(1). odd(3). neg(odd(2)). 'neg'(own). (xsd:date)(own)."
    assert values(text, query) == expected


def test_an_equation_as_conclusion():
    assert values("p(a). a = b.", "p(X)") == ["a", "b"]


def test_reading_stops_at_end_of_file():
    assert values("p(a).\nend_of_file.\np(b). $ '", "p(X)") == ["a"]


def test_underscore_variables_are_hidden():
    base = interchange.loads("e(1, 2). e(2, 3).", format="datalog")
    assert base.query("e(From, _Via), e(_Via, ?to)").variables == ("From", "to")


def test_include(tmp_path):
    (tmp_path / "facts.dl").write_text("p(_:b).")
    (tmp_path / "main.dl").write_text(':- include("facts.dl").\np(_:b).')
    assert interchange.load(tmp_path / "main.dl").query("p(X)").count() == 2


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("p(a) q(b).", 6, "expected '.', found 'q'"),
        ("p(a, ).", 6, "expected a term, found ')'"),
        ("p(no:a).", 3, "the prefix 'no' is not declared"),
        ("p('a).", 3, "this quote is never closed"),
        ("p(a). /* b", 7, "this comment is never closed"),
        (r'p("C:\data").', 3, r"'\d' is not an escape"),
        ('p("2023-02-29"^^xsd:date).', 3, "'2023-02-29' is not a valid xsd:date"),
        ("p(new-york).", 3, "this is not a number or an arithmetic function"),
        ("p :- q, !.", 9, "Datalog has no cut"),
        ("p :- (q -> r ; s).", 9, "Datalog has no if-then-else"),
        ("p :- neg(X).", 10, "a variable cannot stand for a whole goal"),
        ("p(X) :- X + (1).", 9, "expected a goal, found a value"),
        ("X < 3 :- p(X).", 1, "this cannot be the conclusion of a rule"),
        ("Parent(a, b).", 1, "a predicate cannot be a variable"),
        (":- reasoner(magic).", 13, "there is no reasoner 'magic'"),
    ],
)
def test_syntax_errors(text, column, message):
    with pytest.raises(interchange.InvalidInput) as failure:
        interchange.loads("ok.\n" + text, format="datalog")
    (found,) = failure.value.diagnostics
    assert (found.line, found.column, found.message) == (2, column, message)
    assert found.hint


def test_errors_are_reported_together_and_inside_long_runs():
    lines = [f"p({number})." for number in range(200)]
    lines[70], lines[150] = "p(no:a).", "p(a b)."
    with pytest.raises(interchange.InvalidInput) as failure:
        interchange.loads("\n".join(lines), format="datalog")
    assert [each.line for each in failure.value.diagnostics] == [71, 151]


@pytest.mark.parametrize("text", ["p(" + "f(" * 600, "p :- " + "not " * 600, "p(1" + "+1" * 600])
def test_deep_nesting_meets_the_limit(text):
    with pytest.raises(interchange.LimitReached) as failure:
        interchange.loads(text, format="datalog")
    assert failure.value.diagnostics[0].code == "limit-nesting"


@pytest.mark.parametrize(
    "lines",
    [
        ["e(a,b).", "e(7, 07). e(1).", "", "  f(-1, 2.5, ex:c)."],
        ["e('a, b', \"x).\"). % e(no).", "'e'(<urn:a,(b)>, \"c\"@fr).", 'f("1"^^xsd:int).'],
    ],
)
def test_facts_read_in_bulk_are_those_read_one_by_one(lines, monkeypatch):
    source = Source.of_text(EX + "\n".join(lines * 40) + "\ne(z, z) :- true.")
    *tables, last = DATALOG.read(source, Log()).statements
    assert {type(each) for each in tables} == {FactTable}
    monkeypatch.setattr(facts, "SHORTEST_RUN", 10_000)
    expected = DATALOG.read(source, Log()).statements
    found = [*(fact for table in tables for fact in table.assertions()), last]
    assert len(found) == len(expected)
    assert {(it, it.position.line) for it in found} == {(it, it.position.line) for it in expected}


def test_a_call_to_prologs_library_is_a_warning():
    text = "member(a, b).\np(X) :- member(X, _), between(1, 3, X)."
    (found,) = interchange.loads(text, format="datalog").diagnostics
    assert (found.line, found.message) == (2, "Prolog's between/3 is not built into Datalog")
