import pytest

from tests.rif.documents import base, rows, saved

CLASSES = "ex:a ## ex:b  ex:b ## ex:c  ex:o # ex:a  ex:a[ex:s -> 1]"
LISTS = 'ex:p(List(1 List(2))) ex:q(List(1 | "b"))'


@pytest.mark.parametrize("engine", ["datalog", "sld"])
@pytest.mark.parametrize(
    ("premise", "conclusion", "holds"),
    [
        (CLASSES, "And(ex:a ## ex:c ex:o # ex:c)", True),
        (CLASSES, "ex:a ## ex:a", False),
        (CLASSES, "ex:o[ex:s -> 1]", False),
        (CLASSES, "Or(ex:a(ex:o) ex:s(ex:a 1) ex:o[rdf:type -> ex:a])", False),
        ("ex:o[ex:s -> 1] ex:o[ex:t -> 2]", "ex:o[ex:t -> 2 ex:s -> 1]", True),
        ("ex:p(a -> 1 b -> 2)", "ex:p(b -> 2 a -> 1)", True),
        ("ex:p(a -> 1 b -> 2)", "Or(ex:p(a -> 1) ex:p(1 2))", False),
        (LISTS, "ex:p(List(1 | List(List(2))))", True),
        (LISTS, 'Or(ex:p(List(1 2)) ex:q(List(1 "b")))', False),
        ("List(ex:a) = List(ex:b)", "ex:a = ex:b", True),
        ("ex:a = List(1)", "Or()", False),
        ("ex:a = List(ex:b) ex:p(ex:a)", "And(ex:p(List(ex:b)) List(ex:b) = ex:a)", True),
        ("ex:a = List(ex:b) ex:a = List(ex:c)", "ex:c = ex:b", True),
        ("ex:a = ex:b ex:o # ex:a ex:b ## ex:c", "ex:o # ex:c", True),
        ("ex:a = ex:b ex:p(k -> ex:a)", "ex:p(k -> ex:b)", True),
        (
            "ex:n(1) Forall ?x (ex:n(?x) :- ex:n(External(func:numeric-subtract(?x 1))))",
            "ex:n(4)",
            True,
        ),
        ("List(1) = List(1 2)", "Or()", True),
        ("ex:f(0) = 2", "External(func:numeric-multiply(ex:f(0) 3)) = 6", True),
        ('ex:p("3"^^xs:decimal)', "Exists ?x (And(ex:p(?x) ?x = 3))", True),
        ("", "1 = 1.0e0", False),
        ("", "And()", True),
        ("Forall ?x (ex:p(?x))", "ex:p(ex:f(1))", True),
        (
            "ex:q(1) ex:r(2) Forall ?x (ex:p(?x) :- And(ex:q(?x) Exists ?x (ex:r(?x))))",
            "ex:p(1)",
            True,
        ),
    ],
)
def test_entailment(premise, conclusion, holds, engine):
    assert bool(base(premise).query(conclusion, engine=engine)) == holds


def test_a_goal_is_proved_in_an_infinite_model():
    counting = base("ex:n(0) Forall ?x (ex:n(External(func:numeric-add(?x 1))) :- ex:n(?x))")
    assert counting.query("ex:n(40)")


def test_a_query_sees_local_names_but_a_conclusion_does_not(tmp_path):
    rules = base("_p(ex:a)")
    assert rows(rules, "_p(?x)") == ["ex:a"]
    (result,) = rules.run(query_file=saved(tmp_path, "_p(ex:a)", "conclusion.rifps"))
    assert not result
