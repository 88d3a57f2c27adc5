"""What SWRL rules conclude, alone and together with the ontology."""

import pytest

import interchange

EX = "http://example.org/t#"
PREFIX = f"@prefix : <{EX}> .\n"


def load(text, **options):
    return interchange.loads(PREFIX + text, "swrl-text", **options)


def rows(base, query, **options):
    found = base.query(query, **options)
    return {" ".join(each.value.removeprefix(EX) for each in row.values()) for row in found}


def codes(base):
    return [each.code for each in base.diagnostics]


CASES = {
    "a conclusion feeds the ontology, which feeds a rule": (
        "A(?x) -> p(?x, b)\nC(?x) -> D(?x)\n-> A(a) ^ rdfs:range(p, B) ^ rdfs:subClassOf(B, C)",
        "D(?x)",
        {"b"},
    ),
    "sameAs in a head": ("p(?x, ?y) -> sameAs(?x, ?y)\n-> p(a, b) ^ A(a)", "A(?x)", {"a", "b"}),
    "sameAs is reflexive": ("-> A(a) ^ age(b, 3)", "sameAs(?x, ?y)", {"a a", "b b"}),
    "differentFrom is symmetric": ("-> differentFrom(a, b)", "differentFrom(b, ?y)", {"a"}),
    "names alone do not differ": ("-> A(a) ^ A(b)", "differentFrom(?x, ?y)", set()),
    "disjoint classes make members differ": (
        "-> A(a) ^ B(b) ^ owl:disjointWith(A, B)",
        "differentFrom(a, ?y)",
        {"b"},
    ),
    "every individual is a Thing": ("-> p(a, b) ^ age(c, 3)", "owl:Thing(?x)", {"a", "b", "c"}),
    "a number matches by value": (
        '-> v(a, "2"^^xsd:float) ^ v(b, 2.0) ^ v(c, 3)',
        "v(?x, 2)",
        {"a", "b"},
    ),
    "comparison across types": (
        '-> v(a, "2.5"^^xsd:double) ^ v(b, "1"^^xsd:byte) ^ v(c, "9")',
        "v(?x, ?v) ^ swrlb:greaterThan(?v, 2) -> sqwrl:select(?x)",
        {"a"},
    ),
    "a built-in waits for its inputs": (
        "swrlb:add(?s, ?v, 1) ^ v(?x, ?v) -> w(?x, ?s)\n-> v(a, 1)",
        "w(a, ?s)",
        {"2"},
    ),
    "equal binds": ("A(?x) ^ swrlb:equal(?v, 7) -> v(?x, ?v)\n-> A(a)", "v(a, ?v)", {"7"}),
    "a datatype": ('-> v(a, 1) ^ v(a, "1") ^ v(a, 1.5)', "v(a, ?v) ^ xsd:integer(?v)", {"1"}),
    "a range holds of a computed value": (
        "v(?x, ?v) ^ swrlb:add(?s, ?v, 1) ^ xsd:integer[> 2](?s) -> A(?x)\n-> v(a, 1) ^ v(b, 2)",
        "A(?x)",
        {"b"},
    ),
    "an enumeration and a complement": (
        "v(?x, ?v) ^ (xsd:integer and not {1, 2})(?v) -> A(?x)\n-> v(a, 1) ^ v(b, 3)",
        "A(?x)",
        {"b"},
    ),
    "a pattern matches the whole text": (
        'v(?x, ?v) ^ xsd:string[pattern "\\d+"](?v) -> A(?x)\n-> v(a, "12") ^ v(b, "x12")',
        "A(?x)",
        {"a"},
    ),
    "a range inside a class": (
        "(age some xsd:integer[>= 18])(?x) -> Adult(?x)\n-> age(a, 17) ^ age(b, 18)",
        "Adult(?x)",
        {"b"},
    ),
    "a class expression as a head": ("A(?x) -> (p value c)(?x)\n-> A(a)", "p(?x, ?y)", {"a c"}),
    "an RDF list goes to a list built-in": (
        "-> p(a, _:l) ^ rdf:first(_:l, 1) ^ rdf:rest(_:l, _:m)\n"
        "-> rdf:first(_:m, 2) ^ rdf:rest(_:m, rdf:nil)",
        "p(a, ?l) ^ swrlb:member(?e, ?l) -> sqwrl:select(?e)",
        {"1", "2"},
    ),
    "a rule that is switched off": ("@disabled A(?x) -> B(?x)\n-> A(a)", "B(?x)", set()),
}


@pytest.mark.parametrize(("text", "query", "expected"), CASES.values(), ids=CASES)
def test_answers(text, query, expected):
    assert rows(load(text), query) == expected


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        ("A(?x) -> p(?x, ?y)", "?y is in its head but not in its body"),
        (
            "A(?x) ^ swrlb:lessThan(?v, 3) -> B(?x)",
            "nothing gives ?v a value before swrlb:lessThan",
        ),
        ("A(?x) ^ swrlx:makeOWLThing(?y, ?x) -> B(?y)", "swrlx:makeOWLThing is unknown"),
        ("v(?x, ?v) ^ swrlb:lessThan(?v) -> B(?x)", "needs at least 2 arguments, but has 1"),
        ("v(?x, ?v) -> swrlb:lessThan(?v, 3)", "its head has the built-in swrlb:lessThan"),
    ],
)
def test_a_rule_that_cannot_run_is_named_even_if_the_query_does_not_need_it(rule, reason):
    base = load(f"-> A(a)\nfaulty: {rule}")
    with pytest.raises(interchange.InterchangeError) as failure:
        list(base.query("A(?x)"))
    (fault,) = failure.value.diagnostics
    assert (fault.code, fault.line) == ("unrunnable-rule", 3)
    assert "the rule faulty" in fault.message and reason in fault.message
    assert rule in base.dumps("swrl-text")


def test_a_misspelt_name_is_pointed_out():
    base = load("Persn(?x) -> B(?x)\n-> Person(a)")
    assert rows(base, "B(?x)") == set()
    (warning,) = [each for each in base.diagnostics if each.code == "unknown-name"]
    assert (warning.line, warning.hint) == (2, "did you mean Person?")


def test_an_axiom_beyond_rules_is_a_warning():
    weak, full = (
        load("A(?x) -> B(?x)\n(p only B)(?x) -> C(?x)\n-> A(a)"),
        load("(p some B)(?x) -> C(?x)"),
    )
    assert rows(weak, "C(?x)") == rows(full, "C(?x)") == set()
    assert "weaker-entailment" in codes(weak) and "weaker-entailment" not in codes(full)


def test_a_clash_that_a_rule_causes_is_a_violation_and_merges_no_values():
    base = load(
        "A(?x) -> age(?x, 5)\n-> A(a) ^ age(a, 6) ^ age(b, 6) ^ owl:FunctionalProperty(age)"
    )
    assert [each.message for each in base.check()] == [
        "the different values 5 and 6 must be the same"
    ]
    assert rows(base, "age(b, ?v)") == {"6"}


@pytest.mark.parametrize(
    ("reasoner", "expected"), [("none", set()), ("rdfs", {"a"}), ("auto", {"a", "b"})]
)
def test_the_reasoner_is_the_users_choice(reasoner, expected):
    text = "-> rdfs:domain(p, A) ^ owl:SymmetricProperty(p) ^ p(a, b)"
    assert rows(load(text, reasoner=reasoner), "A(?x)") == expected


GRAPH = f"""{PREFIX}@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:Cat rdfs:subClassOf :Pet . :tom a :Cat ; :weight 4 . :bus :weight 9000 ."""


@pytest.mark.parametrize("as_ontology", [True, False])
def test_short_names_are_the_ontologys(tmp_path, as_ontology):
    graph, rules = tmp_path / "pets.ttl", tmp_path / "rules.swrl"
    graph.write_text(GRAPH)
    rules.write_text("Pet(?x) ^ weight(?x, ?w) -> load(?x, ?w)")
    base = (
        interchange.load(rules, ontologies=[graph])
        if as_ontology
        else interchange.load(rules, graph)
    )
    (answer,) = base.query("load(?x, ?w)")
    assert (answer["x"].kind, answer["x"].value, answer["w"].to_python()) == ("iri", EX + "tom", 4)
    base.dump(tmp_path / "both.owl")
    assert rows(interchange.load(tmp_path / "both.owl"), "load(X, W)") == {"tom 4"}


def test_a_graph_is_its_own_type_system_from_the_first_typed_query_on():
    base = interchange.loads(GRAPH, "swrl")
    assert rows(base, "weight(X, W)") == {"tom 4", "bus 9000"}
    assert rows(base, "weight(X:Pet, W)") == {"tom 4"}


def test_the_rules_of_an_imported_ontology_run(tmp_path):
    load("Cat(?x) -> Hunter(?x)").dump(tmp_path / "habits.ttl")
    main = tmp_path / "main.ttl"
    owl = "http://www.w3.org/2002/07/owl#"
    main.write_text(
        f"{GRAPH} <> a <{owl}Ontology> ; <{owl}imports> <http://example.org/habits.ttl> ."
    )
    assert rows(interchange.load(main), "Hunter(?x)", syntax="swrl-text") == {"tom"}


@pytest.mark.parametrize(
    ("triples", "holds"),
    [
        (":tom :weight 4.0e0 .", True),
        (":tom :weight 5 .", False),
        ("[] a :Pet ; :weight 4 .", True),
        ("[] a :Pet ; :weight 9000 .", False),
    ],
)
def test_a_graph_as_a_question(tmp_path, triples, holds):
    question = tmp_path / "question.ttl"
    question.write_text(f"{PREFIX}<> a <http://www.w3.org/2002/07/owl#Ontology> . {triples}")
    (result,) = interchange.loads(GRAPH, "swrl").run(query_file=question)
    assert list(result) == ([{}] if holds else [])
