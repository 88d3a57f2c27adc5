"""Plain resolution: order, lists, cut, waiting conditions and laziness."""

from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import interchange
from interchange.engines.sld import compiler
from tests.sld.running import answers, ask, spelled

LISTS = """
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
tag([], _, []).
tag([H|T], K, [pair(K, H)|R]) :- tag(T, K, R).
down(0, []).
down(N, [N|T]) :- N > 0, M is N - 1, down(M, T).
len([], 0).
len([_|T], N) :- len(T, M), N is M + 1.
"""


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("app([a, b], [c], X)", ["[a, b, c]"]),
        ("app(X, Y, [a])", ["[], [a]", "[a], []"]),
        ("app([a, b], [c], [a, X, c])", ["b"]),
        ("app([a, _X], [], _X)", []),
        ("app([a, f(_X)], [], _X)", []),
        ("app([a], _X, _X)", []),
        ("app([a|b], [], X)", []),
        ("tag([a, b], k, X)", ["[pair(k, a), pair(k, b)]"]),
        ("tag([a], _X, _X)", []),
        ("down(3, L), len(L, N)", ["[3, 2, 1], 3"]),
    ],
)
def test_lists(query, expected):
    assert answers(LISTS, query) == expected


ITEMS = st.lists(st.sampled_from(["a", "1", "X", "Y", "f(X)", "[Y]"]), max_size=3)
TERMS = st.sampled_from(["X", "Y", "Z"]) | st.builds(
    lambda items, rest: f"[{', '.join(items)}{rest if items else ''}]",
    ITEMS,
    st.sampled_from(["", "", "|T"]),
)


@settings(max_examples=20)
@given(st.sampled_from(["app", "tag"]), TERMS, TERMS, TERMS)
def test_mapping_a_list_at_once_changes_no_answer(name, source, other, target):
    def first_answers():
        found = []
        with interchange.limits(depth=50, facts=2000):
            try:
                found += islice(ask(LISTS, f"{name}({source}, {other}, {target})"), 3)
            except interchange.LimitReached:
                found.append({})
        return spelled(found)

    at_once = first_answers()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiler, "list_map", lambda *_: None)
        assert first_answers() == at_once


def test_answers_come_as_they_are_asked_for():
    rules = "nat(0). nat(N) :- nat(M), N is M + 1."
    assert spelled(islice(ask(rules, "nat(N)"), 4)) == ["0", "1", "2", "3"]


def test_a_closed_query_stops_at_its_first_proof():
    assert answers("nat(0). nat(N) :- nat(M), N is M + 1.", "nat(_N), _N > 5") == [""]


def test_two_queries_on_one_base_can_take_turns():
    base = interchange.loads(LISTS, "datalog")
    left, right = (iter(base.query(f"app(X, _, {it})", engine="sld")) for it in ("[a]", "[b]"))
    assert spelled(map(next, (left, right, left, right))) == ["[]", "[]", "[a]", "[b]"]


def test_a_recursion_a_million_deep():
    rules = "sum(0, 0). sum(N, S) :- N > 0, M is N - 1, sum(M, T), S is T + 1."
    assert answers(rules, "sum(1000000, S)") == ["1000000"]


def test_bindings_are_undone_after_the_trail_was_shortened():
    rules = LISTS + "pick(a). pick(b). try(X, Y) :- pick(X), Y = X, down(20000, L), len(L, _)."
    assert answers(rules, "try(X, Y)") == ["a, a", "b, b"]


def test_an_unbound_answer_is_a_variable():
    (row,) = ask("same(X, X).", "same(A, B)")
    assert row["A"] == row["B"]
    assert row["A"].kind == "variable"


@pytest.mark.parametrize(
    "body", ["Y is X * 2, not odd(X), n(X)", "not odd(X), n(X), Y is X * 2", "twice(X, Y), even(X)"]
)
def test_a_condition_waits_for_its_inputs(body):
    rules = f"""
    n(1). n(2). odd(1).
    twice(X, Y) :- Y is X * 2.
    even(X) :- not odd(X), n(X).
    p(Y) :- {body}.
    """
    assert answers(rules, "p(Y)") == ["4"]


@pytest.mark.parametrize("body", ["Price > 3", "not cheap(Price)"])
def test_an_input_that_nothing_binds_is_named(body):
    with pytest.raises(interchange.InvalidInput) as raised:
        answers(f"cheap(1).\ndear(Price) :- {body}.", "dear(X)")
    (found,) = raised.value.diagnostics
    assert (found.code, found.line) == ("unsafe-rule", 2)
    assert "Price" in found.message


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("p(X) :- n(X).", ["1", "2", "1"]),
        ("p(X) :- n(X), !. p(9).", ["1"]),
        ("p(X) :- q(X). p(9). q(X) :- n(X), X > 1, !.", ["2", "9"]),
        ("p(X) :- !, n(X). p(9).", ["1", "2", "1"]),
        ("p(X) :- n(X), q([]). q([]) :- !. q([H|T]) :- q(T).", ["1", "2", "1"]),
        ("p(X) :- n(X), p(X, 2). p(X, 0). p(X, N) :- N > 0, M = N - 1, p(X, M).", ["1", "2", "1"]),
    ],
)
def test_a_script_keeps_order_repeats_and_cut(rules, expected):
    (result,) = interchange.loads(f"n(1). n(2). n(1). {rules} :- solve(p(X)).", "prova").run()
    assert spelled(result) == expected


def test_text_in_the_rules_never_becomes_code():
    text = "\\\"); raise SystemExit('''#"
    (row,) = ask(f'p(X, "{text}") :- q(X). q(a).', "p(a, T)")
    assert row["T"].value == text[1:]
