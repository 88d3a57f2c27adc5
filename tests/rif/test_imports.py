import pytest

import interchange
from tests.rif.documents import ENTAILMENT, EX, base, document, errors, rows, saved

PREFIXES = f"""@prefix ex: <{EX}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""
HEADER = "[] a owl:Ontology ."
GRAPH = HEADER + 'ex:o a ex:c ; rdfs:label "o" . ex:c rdfs:subClassOf ex:d .'


def importing(folder, graph, *profiles, rules=""):
    saved(folder, PREFIXES + graph, "graph.ttl")
    directives = " ".join(f"Import(<graph.ttl> <{ENTAILMENT}{each}>)" for each in profiles)
    return saved(folder, document(rules, directives))


@pytest.mark.parametrize(
    ("profiles", "inherits", "sees_label"),
    [
        ("Simple", False, True),
        ("RDF", False, True),
        ("RDFS", True, True),
        ("Simple RDFS", True, True),
        ("OWL-Direct", True, False),
        ("OWL-Direct OWL-RDF-Based", True, True),
    ],
)
def test_the_highest_profile_governs(tmp_path, profiles, inherits, sees_label):
    rules = interchange.load(importing(tmp_path, GRAPH, *profiles.split()))
    assert rules.query("ex:o # ex:c")
    assert bool(rules.query("ex:o # ex:d")) == inherits
    assert bool(rules.query('ex:o[rdfs:label -> "o"]')) == sees_label
    assert not rules.query("ex:c ## ex:d")


@pytest.mark.parametrize(
    ("graph", "profiles", "rules", "words"),
    [
        (GRAPH, "Simple OWL-Direct", "", "none is the highest"),
        (GRAPH, "OWL-Lite", "", "is unknown"),
        ("ex:o a ex:c .", "OWL-Direct", "", "has no header"),
        ('ex:o ex:p "a@en"^^rdf:PlainLiteral .', "Simple", "", "type PlainLiteral"),
        ('ex:o ex:p "a:b"^^<http://www.w3.org/2007/rif#iri> .', "RDF", "", "type iri"),
        (GRAPH, "OWL-Direct", "Forall ?k (ex:p(?k) :- ex:o[?k -> 1])", "key must be a constant"),
        (GRAPH, "OWL-Direct", "Forall ?c (ex:p(?c) :- ex:o # ?c)", "class after #"),
    ],
)
def test_rejections(tmp_path, graph, profiles, rules, words):
    file = importing(tmp_path, graph, *profiles.split(), rules=rules)
    (found,) = errors(interchange.validate(file))
    assert words in found.message


@pytest.mark.parametrize(
    ("literal", "same", "other"),
    [
        ('"a"', '"a@"^^rdf:PlainLiteral', '"a@"'),
        ('"a@"', '"a@@"^^rdf:PlainLiteral', '"a"'),
        ('"a"@en', '"a@en"^^rdf:PlainLiteral', '"a@en"'),
        ("3.0", '"03"^^xs:byte', "3e0"),
    ],
)
def test_a_graphs_literals_are_rifs(tmp_path, literal, same, other):
    rules = interchange.load(importing(tmp_path, f"ex:o ex:p {literal} .", "Simple"))
    assert rules.query(f"ex:o[ex:p -> {same}]")
    assert not rules.query(f"ex:o[ex:p -> {other}]")


def test_owl_and_the_rules_feed_each_other(tmp_path):
    graph = HEADER + "ex:near a owl:SymmetricProperty . ex:in owl:inverseOf ex:holds ."
    graph += "ex:room ex:holds ex:a . ex:b ex:in ex:room ; a ex:Marked ."
    rule = """Forall ?x ?y ?r (?x[ex:near -> ?y] :-
        And(?x[rdf:type -> ex:Marked ex:in -> ?r] ?y[ex:in -> ?r]))"""
    rules = interchange.load(importing(tmp_path, graph, "OWL-Direct", rules=rule))
    assert rows(rules, "ex:a[ex:near -> ?y]") == ["ex:b"]


@pytest.mark.parametrize("profile", ["Simple", "RDFS", "OWL-Direct", "OWL-RDF-Based"])
def test_production_rules_see_what_the_graph_entails(tmp_path, profile):
    rule = """Forall ?x (If And(?x # ex:c Not(?x # ex:d)) Then Do(Assert(ex:plain(?x))))
        Forall ?x (If ?x # ex:d Then Do(Assert(ex:inherits(?x))))"""
    rules = interchange.load(importing(tmp_path, GRAPH, profile, rules=rule))
    wanted = (["ex:o"], []) if profile == "Simple" else ([], ["ex:o"])
    assert (rows(rules, "ex:plain(?x)"), rows(rules, "ex:inherits(?x)")) == wanted


def test_ontologies_may_import_each_other(tmp_path):
    other = "[] a owl:Ontology ; owl:imports <graph.ttl> . ex:c rdfs:subClassOf ex:d ."
    saved(tmp_path, PREFIXES + other, "other.ttl")
    graph = "[] a owl:Ontology ; owl:imports <other.ttl> . ex:o a ex:c ."
    assert interchange.load(importing(tmp_path, graph, "OWL-Direct")).query("ex:o # ex:d")


@pytest.mark.parametrize("target", [None, "rif", "rif-ps", "datalog"])
def test_local_names_stay_apart(tmp_path, target):
    saved(tmp_path, base("_p(1) Forall ?x (ex:q(?x) :- _p(?x))").dumps("rif"), "other.rif")
    file = saved(tmp_path, document("_p(2) Forall ?x (ex:r(?x) :- _p(?x))", "Import(<other.rif>)"))
    rules = interchange.load(file)
    if target:
        rules = interchange.loads(rules.dumps(target), target)
    assert (rows(rules, "ex:q(?x)"), rows(rules, "ex:r(?x)")) == (["1"], ["2"])


def test_roles_and_dialects_span_the_imports(tmp_path):
    saved(tmp_path, document("ex:q(ex:p _l ex:f(1))"), "other.rifps")
    file = saved(tmp_path, document("ex:p() _l()", "Import(<other.rifps>)"))
    found = errors(interchange.validate(file, dialect="core"))
    assert [(each.code, each.file.endswith("other.rifps")) for each in found] == [
        ("constant-role", True),
        ("dialect", True),
    ]


@pytest.mark.parametrize("name", ["out.rif", "out.rifps"])
def test_the_output_refers_to_its_graph_from_where_it_lies(tmp_path, name):
    source, target = tmp_path / "my rules", tmp_path / "out"
    source.mkdir(), target.mkdir()
    interchange.load(importing(source, GRAPH, "RDFS")).dump(target / name)
    assert "../my%20rules/graph.ttl" in (target / name).read_text()
    assert interchange.load(target / name).query("ex:o # ex:d")
