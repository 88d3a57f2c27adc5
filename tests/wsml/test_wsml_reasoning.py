import pytest

import interchange
from tests.wsml.ontologies import NAMESPACE, answers, axioms, ontology

ENGINES = pytest.mark.parametrize("engine", ["sld", "datalog"])
CHAIN = "instance a memberOf C r hasValue b instance b memberOf C r hasValue c "


@ENGINES
@pytest.mark.parametrize(
    ("feature", "query", "expected"),
    [
        ("transitive", "a[r hasValue ?y]", ["b", "c"]),
        ("symmetric", "?x[r hasValue ?y]", ["a b", "b a", "b c"]),
        ("reflexive", "?x[r hasValue ?x]", ["a", "b"]),
        ("inverseOf(s)", "?x[s hasValue ?y]", ["b a", "c b"]),
        ("subAttributeOf(s)", "?x[s hasValue ?y]", ["a b", "b c"]),
        ("", "?x memberOf T", ["b", "c"]),
    ],
)
def test_attribute_features(feature, query, expected, engine):
    base = ontology(f"concept C r {feature} impliesType T {CHAIN}")
    assert answers(base, query, engine) == expected


@ENGINES
def test_subconcepts_are_reflexive_and_inherit_signatures(engine):
    base = ontology("concept Bare concept A n ofType _string concept B subConceptOf A")
    assert answers(base, "?c subConceptOf ?d", engine) == ["A A", "B A", "B B"]
    assert answers(base, "B[?a ofType ?t]", engine) == ["n _string"]


@ENGINES
@pytest.mark.parametrize(
    ("sentences", "query", "expected"),
    [
        ('p(1). p(1.5). p("1"). p(a).', "p(?x) and ?x memberOf _integer", ["1"]),
        ('p(1). p("1"). p(a).', "p(?x) and naf ?x memberOf xsd#decimal", ['"1"', "a"]),
        ("p(7).", "p(?x) and ?y = (?x / 2 + 1)", ["7 4.5"]),
        ("p(7).", "p(?x) and ?x = (?y + 2)", ["7 5"]),
        ('p(_double("2")). q(2).', "p(?x) and q(?y) and ?x = ?y", ['_double("2.0E0") 2']),
        ("p(_time(12,0,0,1,0)).", "p(?t) and ?t = _time(11,0,0,0,0)", ["_time(12, 0, 0, 1, 0)"]),
        ("p(_date(2024,2,29)).", "p(_date(?y, ?m, 29))", ["2024 2"]),
        ("p(1). p(3).", "p(?x) and wsml#numericLessThan(?x, 2)", ["1"]),
        ("q(a). r(b). p(?x) :- naf q(?x).", "p(?x)", ["b"]),
        ("q(a). p(?x, ?x).", "p(?x, ?y)", ["a a"]),
        ("q(a). r(b). p :- naf q(?x) and naf r(?x). s :- naf t(?x).", "s and naf p", [""]),
        ("n(z). n(s(z)). less(?x, s(?x)) :- n(?x).", "less(?x, s(s(z)))", ["s(z)"]),
        ("same(?x, ?x). p(?y) :- same(f(?x), ?y) and q(?x). q(a).", "p(?y)", ["f(a)"]),
        ("p(_date(2023,2,29)). p(1).", "p(?x) and ?x < 3", ["1"]),
        ("p(a). a :=: b.", "p(?x)", ["a", "b"]),
        ("p(a) :- true. p(b) :- false.", "p(?x)", ["a"]),
        (
            "e(a, 1). e(b, 1). e(b, 9). n(a). n(b)."
            " low(?x) :- n(?x) and forall ?y (e(?x, ?y) implies ?y < 5).",
            "low(?x)",
            ["a"],
        ),
    ],
)
def test_rules(sentences, query, expected, engine):
    assert answers(axioms(sentences), query, engine) == expected


@ENGINES
def test_unstratified_negation_leaves_answers_undefined(engine):
    base = axioms("m(a, b). m(b, a). m(c, d). win(?x) :- m(?x, ?y) and naf win(?y).")
    result = base.query("win(?x)", engine=engine)
    assert [str(row["x"]) for row in result] == ["c"]
    assert sorted(str(row["x"]) for row in result.undefined) == ["a", "b"]


def test_anonymous_identifiers_are_shared_only_by_number_within_a_sentence():
    base = axioms("p(_#1) and q(_#1). p(_#1). p(_#) and q(_#).")
    assert base.query("p(?x)").count() == 3
    assert [row["x"].kind for row in base.query("p(?x) and q(?x)")] == ["blank"]


@pytest.mark.parametrize(
    "sentence", ["p(a) or p(b).", "p(a) impliedBy neg q(a).", "q(?x) implies exists ?y (p(?y))."]
)
def test_an_axiom_beyond_rules_is_an_error_only_when_needed(sentence):
    base = ontology(f"relationInstance r(a) relationInstance q(b)\naxiom Hard definedBy {sentence}")
    assert answers(base, "r(?x)") == ["a"]
    for task in (lambda: answers(base, "p(?x)"), base.check):
        with pytest.raises(interchange.InterchangeError, match="the axiom Hard") as raised:
            task()
        assert raised.value.diagnostics[0].line == 2


def test_classical_negation_is_not_translated_as_explicit_negation():
    with pytest.raises(interchange.InterchangeError, match="classical negation"):
        axioms("neg p(a).").dumps("datalog")


def reported(base, engine):
    return [each.to_json() for each in base.check(engine=engine)]


@ENGINES
def test_a_type_violation_names_everything_involved(engine):
    base = ontology('concept C\nn ofType _integer instance a memberOf C n hasValue {1, "two"}')
    (found,) = reported(base, engine)
    assert (found["kind"], found["line"]) == ("attribute-type", 2)
    assert found["message"] == 'the n of a is "two", which is not a member of _integer'
    assert found["instance"] == {"kind": "iri", "value": NAMESPACE + "a"}


@ENGINES
def test_a_derived_signature_is_checked_too(engine):
    base = ontology(
        "instance a memberOf C n hasValue 1 m hasValue 2 k hasValue a axiom definedBy"
        " t(n, _integer). t(m, _string). t(k, D). C[?a ofType ?t] :- t(?a, ?t)."
    )
    assert sorted(each["message"][:5] for each in reported(base, engine)) == ["the k", "the m"]


@ENGINES
def test_cardinalities_are_counted(engine):
    many = ", ".join(map(str, range(51)))
    base = ontology(
        "concept C n ofType (2 50) _integer concept D subConceptOf C"
        f" instance a memberOf D n hasValue {{{many}}} instance b memberOf C"
        " instance c memberOf C n hasValue {1, 2}"
    )
    found = {
        it["kind"]: (it["bound"]["value"], it["found"]["value"]) for it in reported(base, engine)
    }
    assert found == {"min-cardinality": ("2", "0"), "max-cardinality": ("50", "51")}


@ENGINES
def test_a_user_violation_names_its_axiom_and_bindings(engine):
    (found,) = reported(axioms("p(a, 3). !- p(?who, ?n) and ?n > 2."), engine)
    assert found["axiom"]["value"] == NAMESPACE + "A"
    assert "who = a, n = 3" in found["message"]


def test_relation_parameters_infer_and_constrain():
    base = ontology("relation r (impliesType C, ofType D) subRelationOf s relationInstance r(a, b)")
    assert answers(base, "?x memberOf C and s(?x, ?y)") == ["a b"]
    assert [each.message for each in base.check()] == ["b is argument 2 of r, but not a D"]


@pytest.mark.parametrize("format", ["datalog", "ruleml", "wsml", "wsml-xml"])
def test_violations_survive_translation(format):
    base = ontology(
        "concept C n ofType (1 2) _integer instance none memberOf C"
        " instance fine memberOf C n hasValue {1, 2}"
        ' instance many memberOf C n hasValue {1, 2, "x"}'
    )
    assert len(interchange.loads(base.dumps(format), format).check()) == 3


def test_imports_may_form_a_cycle(tmp_path):
    for own, other in ("ab", "ba"):
        (tmp_path / f"file_{own}.wsml").write_text(
            f'namespace _"{NAMESPACE}" ontology {own} importsOntology {other}'
            f" instance in_{own} memberOf C"
        )
    base = interchange.load(tmp_path / "file_a.wsml")
    assert answers(base, "?x memberOf C") == ["in_a", "in_b"]
    assert base.diagnostics == []
    text = base.dumps("wsml")
    alone = interchange.loads(text, "wsml")
    assert answers(alone, "?x memberOf C") == ["in_a", "in_b"]
    assert (alone.dumps("wsml"), alone.diagnostics) == (text, [])
    base.dump(tmp_path / "copy.wsml")
    assert "in_b" not in (tmp_path / "copy.wsml").read_text()
