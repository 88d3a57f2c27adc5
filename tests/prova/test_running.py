import pytest

import interchange
from tests.prova.scripts import solutions

YES, NO = [""], []
NOT = "not(G) :- derive(G), !, fail().\nnot(_).\n"


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("X = 7 / 2", ["3"]),
        ("X = 8 / 4 / 2", ["4"]),
        ("X = 8 - 4 - 2", ["2"]),
        ("X = -7 mod 2", ["-1"]),
        ("X = Integer.MAX_VALUE", ["2147483647"]),
        ("1 != 1.0", YES),
        ("3.0 = 1 + 2", NO),
        ("X = Y + 1", NO),
        ("X != a", NO),
        ("equals(abc, 'abc'), equals(abc, \"abc\")", YES),
        ("equals(true, 'true')", NO),
        ("equals(f(a, b), [F|Args])", ["f, [a, b]"]),
        ("equals(F(a|R), g(a, b, c))", ["g, [b, c]"]),
        ("equals(f(), [f])", YES),
        ("free(_)", YES),
        ("bound([a, _])", NO),
        ("type(1.5, T)", ["'java.lang.Double'"]),
        ("element(X, [b, a])", ["b", "a"]),
        ("element(I, b, [a, b])", ["1"]),
        ("element(X, f(a))", ["f", "a"]),
        ("findall(_X, element(_X, [b, a, b]), L)", ["[b, a, b]"]),
        ("for([2, 4], I)", ["2", "3", "4"]),
        ("length([a, b], N)", ["2"]),
        ("length([a|_], N)", NO),
        ("length(_L, 2), length(_L, N)", ["2"]),
        ("reverse([1, 2, 3], R)", ["[3, 2, 1]"]),
        ("attach([a], [b, c], L)", ["[a, b, c]"]),
        ("attach([a], b, L)", ["[a, b]"]),
        ("mklist([[1], [2]], L)", ["[1, 2]"]),
        ("at([[a, b, c], -1], X)", ["c"]),
        ("at([[a], 1], X)", NO),
        ("at([[], -1], X)", NO),
        ("concat([a, 1, 2.5, [b, c]], S)", ["'a12.5[b,c]'"]),
        (r'unescape("a\u0042\103", S)', ["aBC"]),
        ('tokenize_list(["a,,b,,", ","], L)', ["[a, '', b]"]),
        ('tokenize_enum(["a b", " "], X)', ["a", "b"]),
        (r'parse_list(["k=v", "(\w)=(\w)"], L)', ["[k, v]"]),
        (r'capture_enum(["a1b2", "([a-z])\d"], L)', ["[a]", "[b]"]),
        (r'parse_nv(["a=x,b=y", "(\w)=(\w)"], [N, V])', ["[a, b], [x, y]"]),
        ("map_merge([{a->1}, {b->2}], M)", ["{a->1, b->2}"]),
        ("map_merge([{a->1}, {a->2}], M)", NO),
        ("map_merge([{f(a)->1}, {b->2}], M)", NO),
        ("clone(f(_X), f(1)), free(_X)", YES),
        ("G = [length, [a], N], derive(G)", ["[length, [a], 1], 1"]),
        ("X = $Unset", ["'$Unset'"]),
    ],
)
def test_builtins(query, expected):
    assert solutions("script(true).", query) == expected


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("p(1). p(2). p(1). :- solve(p(X)).", ["1", "2", "1"]),
        ("p(1) :- !, fail(). p(_). :- solve(p(1)).", NO),
        ("length(a, own). :- solve(length(a, X)).", ["own"]),
        ("not(x). q(1). :- solve(not(q(2))).", NO),
        ("q(1). p(X) :- not(q(X)), X = 2. :- solve(p(X)).", NO),
        ("q(1). p(X) :- not(not(q(X))), X = 2. :- solve(p(X)).", ["2"]),
        (NOT + "w(X) :- m(X, Y), not(w(Y)). m(a, b). m(a, b). :- solve(w(X)).", ["a", "a"]),
        ("neg(p(a)). q(G) :- derive(G). :- solve(q(neg(p(X)))).", ["a"]),
        ("neg(p(a)). :- solve(neg(X)).", ["p(a)"]),
        ("t(X) :- assert(neg(p(a))), neg(p(X)). :- solve(t(X)).", ["a"]),
        ("p(A|R) :- length(R, A). q(G) :- derive(G). :- solve(q(p(N, x, y, z))).", ["3"]),
        ("p(1, 2). :- solve(p(A|R)).", ["1, [2]"]),
        ("e(a, a). r(a). r(Y) :- cache(r(X)), e(X, Y). :- solve(cache(r(X))).", ["a"]),
        ("d X : Y = Y = X * 2. s A X : Y = Y = X + A. :- solve(derive([[d, s(1)], 4, R])).", ["9"]),
        ("p(1). :- eval(asserta(p(0))). :- eval(assert(p(2))). :- solve(p(X)).", ["0", "1", "2"]),
        ("p(1). p(2). p(3). t(X, Y) :- retract(p(X)), p(Y). :- solve(t(X, Y)).", ["1, 2", "1, 3"]),
        ("p(1). p(X) :- X = 2. :- eval(retractall(p(_))). :- solve(p(X)).", ["2"]),
        ("p(1). p(2). t(X) :- match(p(_), _, H), update(p(7), H), p(X). :- solve(t(X)).", [*"72"]),
        ("t(_) :- $N = 0, for([1, 3], I), $N = $N + I, fail(). t($N). :- solve(t(X)).", ["6"]),
        ("p({a->X}, X). :- solve(p({a->1, b->2}, X)).", ["1"]),
        ("p({a->1, b->2}). :- solve(p({a->X})).", NO),
        ("p({a->1}). p({b->2}). :- solve(p(M)).", ["{a->1}", "{b->2}"]),
        ("p({a->1}). p({b->2}). :- eval(retract(p({a->1}))). :- solve(p(M)).", ["{b->2}"]),
        ("@by(x) p(1). @by(y, z) p(2). p(3). t(W) :- @by(W) p(_). :- solve(t(W)).", ["x", "y"]),
        ("@by(x) p(1). @by(y, z) p(2). t(X) :- @by(z) p(X). :- solve(t(X)).", ["2"]),
        ("p(X) :- q(X). p(_) :- q(_). q(1). t(X) :- p(X) [!]. :- solve(t(X)).", ["1"]),
        ("p(1) :- q(). p(2) :- q(). p(0). q(). t(X) :- p(X) [X > 1]. :- solve(t(X)).", ["2", "0"]),
        ("p(1). p(a). p(1.5). :- solve(p(Number.X)).", ["1", "1.5"]),
        ("o([f(1)]). m(X, [X|_]). t(X) :- o(L), m(X, L). :- solve(t(X)).", ["f(1)"]),
        ("o(f(g(1))). t(X) :- o([_, [_, X]]). :- solve(t(X)).", ["1"]),
        ("p(1). p(X) :- X = java.util.ArrayList(). t(X) :- p(X), !. :- solve(t(X)).", ["1"]),
    ],
)  # fmt: skip
def test_scripts(script, expected):
    assert solutions(script) == expected


def test_printing_goes_to_standard_error(capsys):
    assert solutions(':- solve(println([a, f(1), 2.0], "; ")).') == YES
    assert capsys.readouterr() == ("", "a; [f,1]; 2.0\n")


@pytest.mark.parametrize(
    ("goal", "named"),
    [
        ("L = java.util.ArrayList()", "the Java class java.util.ArrayList"),
        ("java.lang.System.exit(1)", "the Java call java.lang.System.exit"),
        ("not(sendMsg(X, async, 0, tell, []))", "sendMsg, which needs Prova's messaging"),
        ("G = [rcvMsg, A, B], derive(G)", "rcvMsg, which needs Prova's messaging"),
        ("q(_0)", "the object _0"),
    ],
)
def test_what_needs_the_host_is_an_error_when_it_is_reached(goal, named):
    with pytest.raises(interchange.InterchangeError) as raised:
        solutions(f"q(1).\np() :- {goal}.\n:- solve(p()).")
    (found,) = raised.value.diagnostics
    assert (found.code, found.line) == ("engine-unsupported", 2)
    assert named in found.message


def test_a_consulted_file_gives_clauses_and_no_results(tmp_path):
    (tmp_path / "lib.prova").write_text("q(2).\n:- solve(assert(q(3))).\n")
    main = tmp_path / "main.prova"
    main.write_text(":- eval(consult('lib.prova')).\nq(1).\n:- solve(q(X)).\n")
    (result,) = interchange.load(main).run()
    assert sorted(answer["X"].to_python() for answer in result) == [1, 2, 3]
