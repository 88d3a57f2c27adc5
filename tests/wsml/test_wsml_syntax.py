from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import interchange
from tests.wsml.ontologies import HEADER, NAMESPACE, answers, axioms, ontology

CORPORA = Path(__file__).parents[2] / "corpora" / "wsml"
SYNTAXES = pytest.mark.parametrize("format", ["wsml", "wsml-xml"])


def through(base, format):
    text = base.dumps(format)
    again = interchange.loads(text, format)
    assert again.dumps(format) == text
    return again


@pytest.mark.parametrize(
    ("written", "value", "datatype"),
    [
        (r'"a\"b\\c\n"', r'a"b\c\n', "string"),
        ('""', "", "string"),
        ("-1.50", "-1.5", "decimal"),
        ('_boolean("true")', "true", "boolean"),
        ('_hexbinary("0f")', "0F", "hexBinary"),
        ("_date(-44, 3, 15, -5, 30)", "-0044-03-15-05:30", "date"),
        ("_datetime(2024, 1, 2, 3, 4, 5.5, 0, 0)", "2024-01-02T03:04:05.5Z", "dateTime"),
        ("_duration(-1, 0, 0, 0, -90, 0)", "-P1YT1H30M", "duration"),
        ("xsd#gDay(7)", "---07", "gDay"),
        ("_gmonthday(11, 31)", "--11-31", "gMonthDay"),
        ('_rdftext("chat", "fr")', "chat", "langString"),
        ('_iri("urn:a")', "urn:a", ""),
        (r"a\.b\-c-d", NAMESPACE + "a.b-c-d", ""),
        ("xsd # source", "http://www.w3.org/2001/XMLSchema#source", ""),
        ("_string", "http://www.wsmo.org/wsml/wsml-syntax#string", ""),
    ],
)
def test_values_are_read_and_written(written, value, datatype):
    base = ontology(f"instance i v hasValue {written} axiom definedBy p({written}).")
    for each in (base, through(base, "wsml"), through(base, "wsml-xml")):
        (row,) = each.query("i[v hasValue ?v] and p(?v)")
        assert (row["v"].value, (row["v"].datatype or "").rpartition("#")[2]) == (value, datatype)


def test_comment_is_a_comment_or_a_name():
    base = ontology('comment of 0.21\ninstance i comment hasValue "of 1.0"')
    assert answers(base, "i[?a hasValue ?v]") == [f'_"{NAMESPACE}comment" "of 1.0"']


@pytest.mark.parametrize(
    ("elements", "message", "hint"),
    [
        ("axiom definedBy p(a).q(b).", "found '.'", "only before a blank"),
        ("axiom definedBy p(?x) :- ?x = ?y + 1.", "found '+'", "parentheses"),
        ("axiom definedBy p(?x) :- q(?x) and ?x <= 1.", "found '='", "=<"),
        ("axiom definedBy p(?x) :- q(?x) and not r(?x).", "found 'not'", "naf"),
        ("concept C n ofType (0, 1) D", "found ','", "without a comma"),
        ("concept source", "found 'source'", "keyword"),
        ("concept xds#C", "prefix xds", "did you mean xsd?"),
        ('instance i v hasValue _date("2001-02-03")', "year, month, day", "_date(2024"),
        ("concept C importsOntology D", "found 'importsOntology'", "before"),
    ],
)
def test_errors_say_what_to_do(elements, message, hint):
    with pytest.raises(interchange.InterchangeError) as raised:
        ontology(elements)
    assert message in raised.value.diagnostics[0].message
    assert hint in raised.value.diagnostics[0].hint


def test_several_errors_are_found_in_one_run():
    with pytest.raises(interchange.InterchangeError) as raised:
        ontology("concept 1\nconcept Fine\ninstance i v 2")
    assert [each.line for each in raised.value.diagnostics] == [1, 3]


@pytest.mark.parametrize("opening", ["(", "naf ", "p(", "p implies "])
def test_nesting_is_limited(opening):
    with pytest.raises(interchange.InterchangeError, match="nested too deeply"):
        axioms(opening * 200_000)


def test_xml_is_checked_against_the_schema():
    text = "<wsml><ontology>\n<concpt name='urn:a'/></ontology></wsml>"
    with pytest.raises(interchange.InterchangeError, match="2: error: in <concpt>"):
        interchange.loads(text, "wsml-xml")


@pytest.mark.parametrize("path", sorted(CORPORA.glob("*.wsml")), ids=lambda path: path.stem)
def test_everything_survives_both_syntaxes(path):
    base = interchange.load(path)
    text = base.dumps("wsml")
    assert through(through(base, "wsml-xml"), "wsml").dumps("wsml") == text


def test_services_are_written_whole():
    text = interchange.load(CORPORA / "parcel_service.wsml").dumps("wsml")
    for piece in (
        "Next-day",
        "price hasValue 6.5",
        "new => booked",
        "@charged",
        "target SendLetter",
    ):
        assert piece in text


@SYNTAXES
def test_other_languages_keep_their_kinds_of_term(format):
    source = interchange.loads("p(a). p('in'). p('a b'). p(\"a\"). p(_:b). q(_:b).", "datalog")
    rows = through(source, format).query("p(?x) and naf q(?x)")
    found = sorted((row["x"].kind, row["x"].value) for row in rows)
    assert found == [("literal", "a"), ("symbol", "a"), ("symbol", "a b"), ("symbol", "in")]


@SYNTAXES
def test_lists_and_relative_iris_are_restored(format):
    rules = ':- prefix(my, "he"). l([1, my:re]). rest(T) :- l([_ | T]).'
    source = interchange.loads(rules, "datalog")
    (row,) = through(source, format).query("rest(?t)")
    assert row["t"].to_json() == {"kind": "list", "items": [{"kind": "iri", "value": "here"}]}


TERMS = st.sampled_from(["a", "?x", "_#1", "-1", '"<&>"', "f(?y)", "(?x - 2 * ?y)", "_gyear(1999)"])
ATOMS = st.builds(
    str.format,
    st.sampled_from(
        ["p({}, {})", "{} != {}", "{} memberOf {}", "{}[n hasValue {}]", "{}[n ofType {}]", "true"]
    ),
    TERMS,
    TERMS,
)
FORMULAS = st.recursive(
    ATOMS,
    lambda inner: st.builds(
        str.format,
        st.sampled_from(
            [
                *("{} and {}", "({} or {})", "{} implies {}", "({} <- {})", "{} equivalent {}"),
                *("naf {}", "neg ({})", "exists ?x ({})", "forall {{?x, ?y}} ({})"),
            ]
        ),
        inner,
        inner,
    ),
    max_leaves=8,
)


@settings(max_examples=40)
@given(FORMULAS, st.sampled_from(["{}.", "!- {}.", "q :- {}."]))
def test_any_sentence_is_the_same_after_either_syntax(formula, frame):
    base = axioms(frame.format(formula))
    assert through(base, "wsml").dumps("wsml-xml") == through(base, "wsml-xml").dumps("wsml-xml")


@settings(max_examples=60)
@given(st.integers(0, 1500), st.integers(0, 12), st.sampled_from([*'(){}[]."#?_,|', "", " nfp "]))
def test_damaged_text_is_read_or_refused_with_a_place(start, length, insertion):
    text = (CORPORA / "parcel_service.wsml").read_text()
    try:
        base = interchange.loads(text[:start] + insertion + text[start + length :], "wsml")
    except interchange.InterchangeError as failure:
        assert all(each.line and each.hint for each in failure.diagnostics)
    else:
        through(base, "wsml")


@pytest.mark.parametrize(
    ("elements", "smallest", "construct"),
    [
        ("concept C n ofType _string", "core", None),
        ("axiom definedBy r(?x, ?y) and r(?y, ?z) implies r(?x, ?z).", "core", None),
        ("axiom definedBy ?x memberOf C impliedBy ?x memberOf D or r(?x, a).", "core", None),
        ("axiom definedBy r(?x, ?y) and s(?y, ?z) implies t(?x, ?z).", "flight", "logic program"),
        ("concept C n impliesType (1) D", "flight", "a cardinality"),
        ("relation r/3", "flight", "arity 3"),
        ("concept C instance C memberOf D", "flight", "metamodelling"),
        ("axiom definedBy !- ?x memberOf C.", "flight", "a constraint"),
        ("axiom definedBy a memberOf C :- naf a memberOf D.", "flight", "naf"),
        ("axiom definedBy r(f(a), b).", "rule", "function symbol"),
        ("axiom definedBy r(?x, ?y) :- r(?x, a) or r(?x, ?y).", "rule", "unsafe variable ?y"),
        ("axiom definedBy a memberOf C or a memberOf D.", "dl", "or in a conclusion"),
        ("axiom definedBy ?x memberOf C implies exists ?y (r(?x, ?y)).", "dl", "exists"),
        ("axiom definedBy r(a, b) :- neg r(b, a).", "full", "classical negation"),
    ],
)
def test_variants(elements, smallest, construct, tmp_path):
    path = tmp_path / "variant.wsml"
    path.write_text(HEADER + elements)
    assert list(interchange.validate(path, dialect=smallest)) == []
    verdict = interchange.validate(path, dialect="core")
    assert verdict.files[0].dialect == smallest
    assert any(construct in each.message for each in verdict) if construct else not verdict
