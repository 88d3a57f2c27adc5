import pytest

import interchange
from tests.ruleml import official_verdicts
from tests.ruleml.markup import (
    CORPORA,
    OFFICIAL_SCHEMAS,
    SPEC,
    asserting,
    atom,
    holding,
    results,
    rule,
    slot,
    tag,
)

needs_official_schemas = pytest.mark.skipif(
    not OFFICIAL_SCHEMAS.is_dir(), reason="the official schemas are not at hand"
)
P, Q = atom("p", "?x"), atom("q", "?x")


@pytest.fixture
def validate(tmp_path):
    def validated(text, **options):
        (tmp_path / "rules.ruleml").write_text(text)
        return interchange.validate(tmp_path / "rules.ruleml", **options)

    return validated


@pytest.mark.parametrize(
    ("clause", "message", "hint"),
    [
        (tag("Implys", P, Q), "has no element Implys", "did you mean Implies?"),
        (tag("Implies", tag("body", P), tag("head", Q)), "no element body", "did you mean if?"),
        (tag("Implies", P), "Implies is incomplete", "one premise and one conclusion"),
        (tag("Implies", P, Q, P), "Atom cannot stand after Atom in Implies", "one premise"),
        (rule(tag("Naf", P), Q), "Naf cannot stand in then of Implies", "other than Naf"),
        (tag("Implies", tag("Naf", P), tag("if", Q)), "Naf cannot be a conclusion", "premise"),
        (atom("p", closur="universal"), "cannot have the attribute closur", "mean closure?"),
        (atom("p", closure="all"), 'closure="all" is not allowed', "universal or existential"),
        (atom("p", holding("arg", "a")), "arg needs an index", 'index="1"'),
        (atom("p", '<Ind type="Car"/>'), 'type="Car" is not allowed on Ind', "CURIE"),
        (atom("p", '<Data xsi:type="xs:integer">x</Data>'), "'x' is not a valid", "value"),
        (atom("p", '<Data xsi:type="xs:intger">1</Data>'), "names no datatype", "xs:integer"),
        (tag("Atom", "loose", "<Rel>p</Rel>"), "cannot hold the text 'loose'", "Atom holds"),
        ("<Atom/>", "Atom has no Rel", "one Rel"),
        (atom("p", *[holding("repo", "?r")] * 2), "more than one repo", "remove"),
        (atom("p", slot("?x", "a")), "slot cannot be named by a Var", "Ind or Data"),
    ],
)
def test_a_fault_is_named_in_the_terms_of_ruleml(validate, clause, message, hint):
    (fault,) = validate(asserting(P, clause))
    assert (fault.severity, fault.code, fault.line) == ("error", "ruleml-schema", 4)
    assert message in fault.message
    assert hint in fault.hint


def test_one_run_reports_several_faults(validate):
    faults = validate(asserting(tag("Implies", P), P, atom("p", closure="all"), "<Neg/>"))
    assert [each.line for each in faults] == [3, 5, 6]


def test_a_fault_is_named_in_the_words_of_the_files_version(validate):
    (fault,) = validate(asserting(tag("Implies", "<body/>", tag("head", P)), version="0.91"))
    assert fault.message == "body is incomplete"


def test_a_word_of_a_later_version_is_invalid_but_runs(validate):
    text = asserting(atom("p", '<Ind iri="urn:a"/>'), ask=P, version="0.91")
    (fault,) = validate(text)
    assert (fault.message, fault.line) == ("RuleML 0.91 has no attribute iri", 3)
    assert "write uri" in fault.hint
    assert results(text) == [["urn:a"]]


def test_only_1_03_has_an_expr_as_a_rest(validate):
    clause = atom("p", tag("repo", tag("Expr", tag("Fun", "f"))))
    assert validate(asserting(clause, version="1.03")) == []
    (fault,) = validate(asserting(clause))
    assert fault.message == "in RuleML 1.02, repo cannot hold an Expr"


STRUCTURE = atom("p", "<Plex/>")


@pytest.mark.parametrize(
    ("clause", "smallest"),
    [
        (atom("p", "a", "b"), "bindatagroundfact"),
        (rule(atom("p", "a", "b"), atom("q", "a", "b")), "bindatagroundlog"),
        (atom("p", "?x", "b"), "bindatalog"),
        (rule(P, tag("Or", P, Q)), "datalog"),
        (rule(P, tag("Naf", Q)), "nafdatalog"),
        (tag("Neg", P), "negdatalog"),
        (rule(tag("Neg", P), tag("Naf", Q)), "nafnegdatalog"),
        (rule("<Or/>", P), "datalogplus"),
        (rule(holding("Exists", "?x", P), Q), "datalogplus"),
        (rule(tag("Or", P, Q), P), "disdatalog"),
        (STRUCTURE, "hornlog"),
        (rule(STRUCTURE, holding("Equal", "?x", "a")), "hornlogeq"),
        (rule(STRUCTURE, tag("Naf", P)), "nafhornlog"),
        (rule(tag("Or", P, STRUCTURE), P), "dishornlog"),
        (rule(P, holding("Forall", "?x", Q)), "folog"),
        (rule(P, tag("Naf", tag("Implies", P, holding("Equal", "?x", "a")))), "naffologeq"),
        (holding("Atom", holding("op", "?p"), "a"), "nafhologeq"),
    ],
)
def test_the_smallest_sublanguage(validate, clause, smallest):
    validation = validate(asserting(clause), dialect=smallest)
    assert validation == []
    assert validation.files[0].dialect == smallest


def test_a_dialect_names_each_construct_that_exceeds_it(validate):
    faults = validate(asserting(P, rule(P, tag("Naf", Q)), STRUCTURE), dialect="datalog")
    assert [(each.line, each.message) for each in faults] == [
        (4, "datalog does not allow negation as failure (Naf)"),
        (5, "datalog does not allow a compound term or a rest (Plex)"),
    ]


def schema_file(folder, content):
    path = folder / "house.xsd"
    path.write_text(
        f'<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="{SPEC}"'
        f' elementFormDefault="qualified">{content}</schema>'
    )
    return path


def test_the_users_schema_applies_too(validate, tmp_path):
    only_assert = '<complexType><sequence><element name="Assert"/></sequence></complexType>'
    schema = schema_file(tmp_path, f'<element name="RuleML">{only_assert}</element>')
    assert validate(asserting(P), schema=schema) == []
    (fault,) = validate(asserting(P, ask=P), schema=schema)
    assert (fault.code, fault.line) == ("user-schema", 5)
    assert "'Query'" in fault.message


def test_a_broken_schema_is_the_fault(validate, tmp_path):
    (fault,) = validate(asserting(P), schema=schema_file(tmp_path, '<element name="a" type="b"/>'))
    assert (fault.code, fault.file) == ("bad-schema", str(tmp_path / "house.xsd"))


@needs_official_schemas
@pytest.mark.parametrize(("version", "name"), [("0.91", "hornlog"), ("1.02", "naffologeq")])
def test_an_official_schema_loads_offline(validate, version, name):
    schema = OFFICIAL_SCHEMAS / version / "xsd" / f"{name}.xsd"
    assert validate(asserting(STRUCTURE, version=version), schema=schema) == []
    late_relation = tag("Atom", "<Ind>a</Ind><Rel>p</Rel>")
    faults = validate(asserting(P, late_relation, version=version), schema=schema)
    assert {each.line for each in faults if each.code == "user-schema"} == {4}


@needs_official_schemas
@pytest.mark.parametrize("name", ["access_control", "service_contracts", "volume_discounts"])
def test_broken_files_get_the_official_verdict(name):
    verdicts = list(official_verdicts.verdicts(CORPORA / f"{name}.ruleml", OFFICIAL_SCHEMAS, 2))
    assert sum(not each.official for each in verdicts) >= 10
    assert [each.change for each in verdicts if each.outcome not in ("agree", "relaxed")] == []
