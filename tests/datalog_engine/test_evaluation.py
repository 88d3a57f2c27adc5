"""Answers, refusals and limits of the Datalog engine, on programs whose results are known."""

import pytest

import interchange

COUNTING = "nat(0).\nnat(N) :- nat(M), N is M + 1.\n"
RECURSIONS = {
    "left": "reach(X, Z) :- reach(X, Y), edge(Y, Z).",
    "right": "reach(X, Z) :- edge(X, Y), reach(Y, Z).",
    "double": "reach(X, Z) :- reach(X, Y), reach(Y, Z).",
}


def ask(text, query):
    return interchange.loads(text, format="datalog").query(query, engine="datalog")


def column(answers):
    return sorted(answer["X"].to_python() for answer in answers)


def chain(name, length):
    return "".join(f"{name}({at}, {at + 1}).\n" for at in range(length))


def test_true_false_and_undefined():
    result = ask("move(a, b). move(b, a). move(c, d). win(X) :- move(X, Y), not win(Y).", "win(X)")
    assert (column(result), column(result.undefined)) == (["c"], ["a", "b"])


def test_a_large_game_with_a_draw():
    draw = "move(-1, -2). move(-2, -1). move(-3, -1).\n"
    result = ask(chain("move", 6000) + draw + "win(X) :- move(X, Y), not win(Y).", "win(X)")
    assert column(result) == list(range(1, 6000, 2))
    assert column(result.undefined) == [-3, -2, -1]


@pytest.mark.parametrize("recursion", RECURSIONS)
@pytest.mark.parametrize("query", ["reach(0, X)", "reach(X, 500)"])
def test_a_bound_argument_spares_the_closure(recursion, query):
    text = chain("edge", 500) + "reach(X, Y) :- edge(X, Y).\n" + RECURSIONS[recursion]
    with interchange.limits(facts=5000):  # the closure has 125,250 facts
        assert ask(text, query).count() == 500


def test_a_later_query_reuses_the_closure():
    text = chain("edge", 200) + "reach(X, Y) :- edge(X, Y).\n" + RECURSIONS["left"]
    base = interchange.loads(text, format="datalog")
    assert base.query("reach(X, Y)").count() == 20_100
    with interchange.limits(facts=1000):
        assert base.query("reach(X, Y), edge(X, Y)").count() == 200


def test_the_caller_may_bind_the_inputs_of_arithmetic():
    text = "fac(0, 1). fac(N, F) :- F is N * G, fac(M, G), M is N - 1, N > 0."
    assert column(ask(text, "fac(25, X)")) == [15511210043330985984000000]


def test_arithmetic_on_columns_is_exact():
    numbers = [*range(2000), 2**53 - 1, 2**70]
    text = "".join(f"n({each}).\n" for each in numbers) + "n(a). n(0.25).\n"
    result = ask(text + "p(X) :- n(N), X is N * N + 1, X > 1.", "p(X)")
    assert column(result) == [1.0625, *(each * each + 1 for each in numbers[1:])]


@pytest.mark.parametrize(
    ("rule", "code", "message"),
    [
        ("p(X) :- q(X), X < Y.", "unsafe-rule", "binds Y"),
        ("p(X) :- q(Y).", "engine-unsupported", "needs a value for X"),
        ("p(X) :- X = count{Y : p(Y)}.", "engine-unsupported", "its own conclusion"),
        ("p(X) :- q(X), builtin:guess(X).", "unknown-builtin", "guess"),
    ],
)
def test_refusals_name_the_cause(rule, code, message):
    with pytest.raises(interchange.InterchangeError) as failure:
        list(ask("q(1).\n" + rule, "p(X)"))
    found = failure.value.diagnostics[0]
    assert (found.code, found.line) == (code, 2)
    assert message in found.message


@pytest.mark.parametrize(
    ("text", "limit", "code"),
    [
        (COUNTING, {"rounds": 50}, "limit-rounds"),
        (COUNTING, {"facts": 2000}, "limit-facts"),
        ("nat(0).\nnat(s(X)) :- nat(X).", {"nesting": 30}, "limit-nesting"),
        ("nat(0). nat(1).\nnat(Z) :- nat(X), nat(Y), Z is X + Y.", {"facts": 10**5}, "limit-facts"),
    ],
)
def test_an_infinite_model_gives_its_answers_so_far_and_the_rule(text, limit, code):
    answers = []
    with interchange.limits(**limit), pytest.raises(interchange.LimitReached) as failure:
        answers.extend(str(answer["X"]) for answer in ask(text, "nat(X)"))
    found = failure.value.diagnostics[0]
    assert (found.code, found.line) == (code, 2)
    assert "the rule for nat" in found.message
    assert "0" in answers and len(set(answers)) == len(answers) > 20


def test_a_closed_query_stops_at_its_first_proof():
    assert ask(COUNTING + "big :- nat(N), N > 100.", "big").count() == 1


def test_nothing_is_concluded_from_an_unfinished_negation():
    text = COUNTING + "big :- nat(N), N > 5000. small(yes) :- not big."
    answers = []
    with interchange.limits(rounds=100), pytest.raises(interchange.LimitReached):
        answers.extend(ask(text, "small(X)"))
    assert answers == []
