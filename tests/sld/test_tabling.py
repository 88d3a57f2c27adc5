"""Cycles, left recursion and the well-founded semantics."""

import pytest

import interchange
from tests.sld.running import answers, ask, spelled

EDGES = "e(a, b). e(b, c). e(c, a). e(c, d). path(X, Y) :- e(X, Y).\n"


@pytest.mark.parametrize("format", ["datalog", "prova"])
@pytest.mark.parametrize(
    "body", ["path(X, Y), e(Y, Z)", "e(X, Y), path(Y, Z)", "path(X, Y), path(Y, Z)"]
)
def test_cycles_end(format, body):
    rules = f"{EDGES}path(X, Z) :- {body}."
    assert answers(rules, "path(a, X)", format) == ["a", "b", "c", "d"]
    assert answers(rules, "path(d, X)", format) == []


def test_a_script_that_loops_is_tabled():
    script = f"{EDGES}path(X, Z) :- path(X, Y), e(Y, Z). :- solve(path(a, X))."
    (result,) = interchange.loads(script, "prova").run()
    assert sorted(spelled(result)) == ["a", "b", "c", "d"]


@pytest.mark.parametrize(
    ("rules", "query", "true", "undefined"),
    [
        ("m(a, b). m(b, a). m(c, d). w(X) :- m(X, Y), not w(Y).", "w(X)", ["c"], ["a", "b"]),
        ("m(a, b). m(b, a). m(b, c). w(X) :- m(X, Y), not w(Y).", "w(X)", ["b"], []),
        ("p :- not p.", "not p", [], [""]),
        ("p :- not p. q :- p. q :- r. r.", "q", [""], []),
        ("p :- q. q :- p. r :- not p. q :- not r, p.", "r", [""], []),
        ("u :- not u. p(a) :- u. p(b). q(X) :- p(X), not u.", "q(X)", [], ["a", "b"]),
    ],
)
def test_well_founded_answers(rules, query, true, undefined):
    result = ask(rules, query)
    assert (sorted(spelled(result)), sorted(spelled(result.undefined))) == (true, undefined)


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("p(X) :- p(f(X)). p(f(f(b))).", ["b", "f(b)", "f(f(b))"]),
        ("p(X) :- p([a|X]). p([a, b]).", ["[a, b]", "[b]"]),
        ("p(X) :- not p(f(X)), q(X). q(a). q(f(a)).", ["f(a)"]),
    ],
)
def test_calls_that_outgrow_every_fact_end(rules, expected):
    assert answers(rules, "p(X)") == expected
    assert answers(rules, "p(a)") == []


def test_what_only_a_proved_call_needed_is_left_alone():
    rules = "nat(0). nat(N) :- nat(M), N is M + 1. size(3). size(5). big(X) :- nat(N), N > X."
    with interchange.limits(rounds=100):
        assert answers(rules, "size(X), nat(X)") == ["3", "5"]
        assert answers(f"{rules} :- table big/1.", "size(X), big(X), big(9)") == ["3", "5"]


def test_overlapping_calls_are_computed_once():
    rules = """
    fib(0, 0). fib(1, 1).
    fib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, G), fib(B, H), F is G + H.
    """
    assert answers(rules, "fib(90, F)") == ["2880067194370816120"]


def test_a_deep_chain_of_tables_is_no_endless_recursion():
    facts = "".join(f"e({n}, {n + 1}).\n" for n in range(300))
    rules = facts + "far(300, 0). far(X, N) :- e(X, Y), far(Y, M), N is M + 1."
    with interchange.limits(rounds=10):
        assert answers(rules, "far(0, N)") == ["300"]
