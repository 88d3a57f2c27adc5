"""2 equals 2.0e0 but does not match it, on both engines and in every translation."""

import pytest

import interchange
from tests.core.asking import ask, rows
from tests.outside.engines import run

FACTS = "w(2e0). w(5). k(1). k(4). next(K, X) :- k(K), X is K + 1.\n"
CASES = {
    "w(X), X is 1 + 1": ["2.0e0"],
    "X is 1 + 1, w(X)": [],
    "k(K), w(X), X is K + 1": ["2.0e0", "5"],
    "k(K), X is K + 1, w(X)": ["5"],
    "w(X), next(_, X)": ["5"],
    "w(X), X = 2": [],
    "X = 2, w(X)": [],
    "w(X), not X = 2": ["2.0e0", "5"],
}


@pytest.mark.parametrize(("body", "values"), CASES.items())
def test_the_engines_agree(body, values):
    assert ask(f"{FACTS}p(X) :- {body}.", "p(X)") == [(each,) for each in values]


def test_a_function_still_goes_first_where_a_recursion_needs_its_result():
    rules = "f(0, 1). f(N, F) :- N > 0, M is N - 1, f(M, G), F is N * G. p(F) :- f(N, F), N is 2+1."
    assert ask(rules, "p(F)") == [("6",)]


@pytest.mark.parametrize("format", ["rif-ps", "wsml"])
@pytest.mark.parametrize(("body", "values"), CASES.items())
def test_a_translation_keeps_the_answers(body, values, format):
    text = interchange.loads(f"{FACTS}p(X) :- {body}.", "datalog").dumps(format, queries=["p(X)"])
    answers = interchange.loads(text, format).query("aux:query_1(X)", syntax="datalog")
    assert rows(answers) == [(each,) for each in values]


def test_prolog_does_not_take_the_callers_value_for_a_result():
    assert run("prolog", FACTS + "?- w(X), next(_, X).") == ["['X'=5]"]
