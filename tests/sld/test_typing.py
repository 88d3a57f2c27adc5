"""Each case of typed unification, under the paper's rule and under OO jDREW's."""

import pytest

import interchange
from tests.sld.running import answers, ask

ONTOLOGY = """
@prefix v: <http://example.org/vehicles#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
v:Van rdfs:subClassOf v:Vehicle .
v:Car rdfs:subClassOf v:Vehicle .
v:Bus rdfs:subClassOf v:Vehicle .
v:Electric rdfs:subClassOf v:Vehicle .
v:MiniVan rdfs:subClassOf v:Van, v:Car .
v:Hybrid rdfs:subClassOf v:Car, v:Electric .
v:Solar rdfs:subClassOf v:Car, v:Electric .
v:Lorry rdfs:subClassOf v:Truck .
v:Truck rdfs:subClassOf v:Lorry, v:Vehicle .
v:transit a v:Van .
v:espace a v:MiniVan .
v:golf a v:Car .
"""
RULES = """
:- prefix(v, "http://example.org/vehicles#").
same(X, X).
van(X^^v:Van).
bus(X^^v:Bus).
car(X^^v:Car).
whole(X^^xsd:integer).
owns(ann, beetle^^v:Car).  owns(bob, v:transit).  owns(cy, bike).  owns(di, fleet(v:golf)).
owns(ed, [v:golf]).  owns(flo, 7).  owns(gil, actros^^v:Lorry).
toll(X^^v:Van, 8) :- owns(_, X).
toll(X^^v:Car, 5) :- owns(_, X).
garage(box(X^^v:Van)).
"""
HOLDS, FAILS = [""], []
# The query, its answers under `paper`, and its answers under `oojdrew`.
CASES = [
    ("same(X^^v:Van, Y^^v:Vehicle), X = v:transit", ["v:transit, v:transit"], FAILS),
    ("same(_X^^v:Van, _Y^^v:Vehicle), _Y = beetle^^v:Car", FAILS, FAILS),
    ("same(_X^^v:Van, _Y^^v:Car)", FAILS, HOLDS),
    ("same(_X^^v:Van, _Y^^v:Bus)", FAILS, FAILS),
    ("same(_X^^v:Truck, _Y^^v:Lorry)", HOLDS, HOLDS),
    ("same(_X, _Y^^v:Van), _X = bike", FAILS, FAILS),
    ("owns(P, _X^^v:Vehicle)", ["ann", "bob", "gil"], ["ann", "gil"]),
    ("owns(P, _X^^v:Truck)", ["gil"], ["gil"]),
    ("owns(P, _X^^v:MiniVan)", FAILS, FAILS),
    ("owns(P, _X^^xsd:decimal)", ["flo"], ["flo"]),
    ("owns(P, _X^^xsd:string)", FAILS, FAILS),
    ("owns(P, beetle^^v:Car)", ["ann"], ["ann"]),
    ("owns(P, actros^^v:Truck)", ["gil"], ["gil"]),
    ("owns(P, beetle^^v:Vehicle)", FAILS, ["ann"]),
    ("owns(P, beetle)", FAILS, ["ann"]),
    ("owns(P, beetle^^v:MiniVan)", FAILS, FAILS),
    ("owns(P, bike^^v:Vehicle)", FAILS, FAILS),
    ("van(v:espace)", HOLDS, FAILS),
    ("van(v:golf)", FAILS, FAILS),
    ("van(new^^v:MiniVan)", HOLDS, HOLDS),
    ("van(new^^v:Vehicle)", FAILS, FAILS),
    ("van([v:espace])", FAILS, FAILS),
    ("bus(_X)", FAILS, HOLDS),
    ("whole(7)", HOLDS, HOLDS),
    ("whole(7.5)", FAILS, FAILS),
    ("toll(_X, N)", ["5", "8"], ["5"]),
    ("same(_X, f(_X))", FAILS, FAILS),
    ("same([a, b|_T], _T)", FAILS, FAILS),
]


@pytest.fixture(scope="module")
def vehicles(tmp_path_factory):
    path = tmp_path_factory.mktemp("typing") / "vehicles.ttl"
    path.write_text(ONTOLOGY)
    return {"ontologies": [path]}


@pytest.mark.parametrize(("query", "paper", "oojdrew"), CASES)
def test_unification(vehicles, query, paper, oojdrew):
    assert answers(RULES, query, typing="paper", **vehicles) == paper
    assert answers(RULES, query, typing="oojdrew", **vehicles) == oojdrew


@pytest.mark.parametrize(
    ("query", "members"),
    [
        ("van(X)", ["v:espace", "v:transit"]),
        ("van(X^^v:Vehicle)", ["v:espace", "v:transit"]),
        ("van(X^^v:MiniVan)", ["v:espace"]),
        ("van(X^^v:Car)", []),
        ("van(X), car(X)", ["v:espace"]),
        ("van(X), not car(X)", ["v:transit"]),
        ("garage(box(X))", ["v:espace", "v:transit"]),
    ],
)
def test_a_free_variable_in_a_fact_lists_its_class(vehicles, query, members):
    assert answers(RULES, query, **vehicles) == members


@pytest.mark.parametrize(
    ("query", "types"),
    [
        ("van(X)", ["Van"]),
        ("van(X), car(X)", ["MiniVan"]),
        ("car(X^^v:Electric)", ["Hybrid", "Solar"]),
    ],
)
def test_oojdrew_answers_with_each_greatest_lower_bound(vehicles, query, types):
    found = [row["X"] for row in ask(RULES, query, typing="oojdrew", **vehicles)]
    assert [(term.kind, term.type.split("#")[1]) for term in found] == [
        ("variable", name) for name in types
    ]


@pytest.mark.parametrize("top", ["owl:Thing", "rdfs:Resource"])
def test_the_top_types_are_no_types(vehicles, top):
    rules = f"any(X^^{top})."
    assert [row["X"].kind for row in ask(rules, "any(X)", **vehicles)] == ["variable"]
    assert answers(rules, "any(f([a]))", **vehicles) == HOLDS


def test_backtracking_widens_a_variable_again(vehicles):
    rules = RULES + "kind(X^^v:Van, van) :- X = X.  kind(X^^v:Car, car) :- X = X."
    assert answers(rules, "kind(_X^^v:Vehicle, K)", **vehicles) == ["car", "van"]


def test_calls_that_differ_in_a_type_have_their_own_tables(vehicles):
    rules = RULES + "had(P, X) :- had(P, X).  had(P, X) :- owns(P, X)."
    base = interchange.loads(rules, "datalog", **vehicles)
    owners = [
        [str(row["P"]) for row in base.query(f"had(P, _X^^v:{name})", engine="sld")]
        for name in ("Van", "Car")
    ]
    assert owners == [["bob"], ["ann"]]


def test_a_type_prunes_before_the_body_runs(vehicles):
    rules = RULES + "check(X^^v:Van) :- grow(0).  grow(N) :- M is N + 1, grow(M)."
    with interchange.limits(depth=100):
        assert answers(rules, "check(v:golf)", **vehicles) == FAILS
        with pytest.raises(interchange.LimitReached):
            answers(rules, "check(v:transit)", **vehicles)
