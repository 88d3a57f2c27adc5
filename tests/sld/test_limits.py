"""A goal that never ends stops, and names the rule at fault."""

import pytest

import interchange
from tests.sld.running import ask, spelled

# Each growing rule is on line 2.
ENDLESS = {
    "numbers in answers": ("p(0).\np(N) :- p(M), N is M + 1.", "p(X)", "limit-rounds"),
    "numbers in calls": ("p(a).\np(N) :- M is N + 1, p(M).", "p(0)", "limit-depth"),
    "with helpers": ("q(_) :- r. r. p(N) :- s(N).\np(N) :- q(N), p(f(N)).", "p(a)", "limit-depth"),
    "terms in answers": ("p(z).\np(s(X)) :- p(X).", "p(X)", "limit-nesting"),
    "terms in calls": ("p(g(_)).\np(X) :- p(f(X)).", "p(a)", "limit-depth"),
    "lists in answers": ("p([]).\np([a|T]) :- p(T).", "p(X)", "limit-facts"),
    "negations": ("p(a).\np(N) :- M is N + 1, not p(M).", "p(0)", "limit-depth"),
    "squares": ("p(a).\np(N) :- M is N * N, p(M).", "p(2)", "limit-digits"),
}


@pytest.mark.parametrize(("rules", "query", "code"), ENDLESS.values(), ids=ENDLESS)
def test_the_limit_names_the_rule(rules, query, code):
    bounds = interchange.limits(depth=1500, rounds=500, facts=100_000, nesting=40)
    with bounds, pytest.raises(interchange.LimitReached) as raised:
        ask(rules, query).count()
    (found,) = raised.value.diagnostics
    assert (found.code, found.line) == (code, 2)
    assert "the rule for p/1" in found.message
    assert f"--max-{code.removeprefix('limit-')}" in found.hint


def test_a_recursion_through_a_primitive_is_bounded():
    script = "p(N) :- M = N + 1, derive([p, M])."
    with interchange.limits(depth=1500), pytest.raises(interchange.LimitReached) as raised:
        ask(script, "p(0)", "prova").count()
    assert raised.value.diagnostics[0].code == "limit-depth"


def test_the_answers_before_the_limit_are_given():
    found = []
    with interchange.limits(rounds=20), pytest.raises(interchange.LimitReached):
        found += ask(*ENDLESS["numbers in answers"][:2])
    assert spelled(found)[:20] == [str(number) for number in range(20)]


DIGITS = "".join(f"d({digit}). " for digit in range(10))
SLOW = {
    "tables": ENDLESS["lists in answers"][:2],
    "calls": ENDLESS["numbers in calls"][:2],
    "backtracking": (f"{DIGITS}\np :- {'d(_), ' * 12}d(none).", "p"),
    "shared terms": ("p(0, a).\np(N, f(T, T)) :- N > 0, M is N - 1, p(M, T).", "p(60, T)"),
    "inputs of built-ins": (
        r"p(0, T) :- T \= a. p(N, T) :- M is N - 1, p(M, f(T, T)).",
        "p(60, b)",
    ),
}


@pytest.mark.parametrize(("rules", "query"), SLOW.values(), ids=SLOW)
def test_the_timeout_stops_the_search(rules, query):
    result = ask(rules, query)
    with interchange.limits(timeout=0.05), pytest.raises(interchange.LimitReached) as raised:
        result.count()
    assert raised.value.diagnostics[0].code == "timeout"


@pytest.mark.parametrize("name", ["numbers in answers", "numbers in calls", "lists in answers"])
def test_the_timeout_names_the_rule(name):
    result = ask(*ENDLESS[name][:2])
    with interchange.limits(timeout=0.2), pytest.raises(interchange.LimitReached) as raised:
        result.count()
    assert "the rule for p/1" in raised.value.diagnostics[0].message


def test_the_base_still_answers_after_a_limit():
    base = interchange.loads("n(0). n(N) :- n(M), N is M + 1.", "datalog")
    with interchange.limits(rounds=20), pytest.raises(interchange.LimitReached):
        base.query("n(X)", engine="sld").count()
    assert base.query("n(100)", engine="sld")
