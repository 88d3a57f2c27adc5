import pytest

import interchange
from tests.rif.documents import EX, base, document, rows

XS = "http://www.w3.org/2001/XMLSchema#"
RIF = "http://www.w3.org/2007/rif#"


def xml_fact(constant, attributes="", prolog=""):
    return f"""{prolog}<Document xmlns="{RIF}" {attributes}><payload><Group><sentence>
      <Atom><op><Const type="{RIF}iri">{EX}p</Const></op>
      <args ordered="yes">{constant}</args></Atom>
    </sentence></Group></payload></Document>"""


def only_value(rule_base):
    (answer,) = rule_base.query(f"<{EX}p>(?x)")
    return answer["x"]


@pytest.mark.parametrize(
    ("written", "kind", "value", "datatype"),
    [
        ("ex:a-b", "iri", EX + "a-b", None),
        ('"http://a/b"^^rif:iri', "iri", "http://a/b", None),
        ("_a", "symbol", "a", None),
        ('"a b"^^rif:local', "symbol", "a b", None),
        (r'"a\n\"\u00e9"', "literal", 'a\n"é', XS + "string"),
        ('"a@"^^rdf:PlainLiteral', "literal", "a", XS + "string"),
        ('"a@"^^xs:string', "literal", "a@", XS + "string"),
        ("-3", "literal", "-3", XS + "integer"),
        ("1.50", "literal", "1.5", XS + "decimal"),
        ("1e3", "literal", "1.0E3", XS + "double"),
    ],
)
def test_constants_keep_their_kind(written, kind, value, datatype):
    term = only_value(base(f"ex:p({written})"))
    assert (term.kind, term.value, term.datatype) == (kind, value, datatype)


def test_an_arrow_ends_a_name():
    assert rows(base("ex:o[ex:a->1]"), "ex:o[?k->?v]") == ["ex:a 1"]


def test_xml_base_and_internal_entities():
    prolog = f'<!DOCTYPE Document [<!ENTITY rif "{RIF}">]>'
    text = xml_fact('<Const type="&rif;iri">b#c</Const>', 'xml:base="http://a/x/y"', prolog)
    assert only_value(interchange.loads(text)).value == "http://a/x/b#c"


def test_the_text_of_a_constant_may_follow_its_annotation():
    note = f'<id><Const type="{RIF}iri">{EX}id</Const></id>'
    text = xml_fact(f'<Const type="{XS}string">\n  {note} a </Const>')
    assert only_value(interchange.loads(text)).value == " a "


@pytest.mark.parametrize(
    ("rules", "code", "words"),
    [
        ("ex:p(1, 2)", "syntax", "spaces, not commas"),
        ("ex:p(a)", "syntax", "needs a prefix"),
        ("exx:p()", "unknown-prefix", "or use ex"),
        ('ex:p("1.5"^^xs:integer)', "bad-literal", "not a valid xsd:integer"),
        ("ex:p(a -> 1 a -> 2)", "repeated-argument", "used twice"),
        ("Or(ex:p() ex:q())", "syntax", "belong in a condition"),
        ("ex:p() :- pred:numeric-less-than(1 2)", "missing-external", "numeric-less-than"),
        ("ex:p(func:numeric-add(1 2))", "missing-external", "numeric-add"),
        ("ex:p() :- External(func:numeric-add(3 1 2))", "bad-external", "is a function"),
        ("Group 10001 ()", "syntax", "out of range"),
        ("Group ex:random ()", "unknown-strategy", "rif:forwardChaining"),
    ],
)
def test_an_error_says_where_and_how_to_mend_it(rules, code, words):
    with pytest.raises(interchange.InvalidInput) as raised:
        base(rules)
    first = raised.value.diagnostics[0]
    assert (first.code, first.line) == (code, 2)
    assert words in f"{first.message} {first.hint}"


def test_several_errors_are_reported_in_one_run():
    with pytest.raises(interchange.InvalidInput) as raised:
        base("  ex:p(a)\n  ex:q(1)\n  ex:r(1, 2)")
    assert [each.line for each in raised.value.diagnostics] == [2, 4]


def test_a_misspelt_element_gets_a_suggestion():
    with pytest.raises(interchange.InvalidInput) as raised:
        interchange.loads(xml_fact("<Konst/>"))
    assert raised.value.diagnostics[0].hint == "did you mean <Const>?"


def test_deep_nesting_meets_the_limit():
    with pytest.raises(interchange.LimitReached):
        interchange.loads(document("ex:p(" + "List(" * 5000), "rif-ps")
