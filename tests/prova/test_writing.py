from decimal import Decimal

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import interchange
from interchange.formats.protocol import Output
from interchange.formats.prova import PROVA
from interchange.model import values
from interchange.model.diagnostics import Log
from interchange.model.document import Assertion, Document
from interchange.model.formulas import Atom, Implies, Naf, conjoin
from interchange.model.namespaces import SWRLB, XSD
from interchange.model.terms import Compound, Iri, ListTerm, Slot, Symbol, Var
from interchange.ontology.type_system import TypeSystem
from interchange.sources.text import Source
from tests.prova.scripts import rows, solutions, written

SCRIPT = """\
@label(login) @owner(ops, "Site B")
watch(String.User, {ip->Address}) :-
    @timeout(1000) rcvMsg(X, async, _, request, login(String.User|Rest)) [X != 0L],
    L = java.util.ArrayList(),
    L.add(String.User.length()),
    $Seen = ($Seen + 1) * (2 / (3 * 4 * 5)) - -1.5,
    !.

:- eval(watch(_0, _)).
"""


def test_java_and_messaging_are_written_as_they_were_read():
    assert written(SCRIPT) == SCRIPT


def test_rules_from_another_format_are_put_in_running_order():
    text = written(
        "due(I, T) :- not paid(I), T is N + 5, net(I, N).\n?- due(I, T), T > 9.", "datalog"
    )
    assert "due(I, T) :-\n    net(I, N),\n    not(paid(I)),\n    T = N + 5.\n" in text
    assert "query1(I, T) :-\n    due(I, T),\n    T > 9.\n\n:- solve(query1(I, T)).\n" in text
    assert text.endswith("not(Goal) :-\n    derive(Goal),\n    !,\n    fail().\nnot(_).\n")
    assert written(text) == text


def test_left_recursion_and_undefined_answers_survive():
    source = """r(X, Z) :- r(X, Y), e(Y, Z). r(X, Y) :- e(X, Y).
        e(a, b). e(b, a). e(c, d). w(X) :- not w(Y), e(X, Y). ?- r(a, X). ?- w(X)."""
    reach, wins = interchange.loads(written(source, "datalog"), "prova").run()
    assert sorted(rows(reach)) == ["a", "b"]
    assert (rows(wins), sorted(rows(wins.undefined))) == (["c"], ["a", "b"])


def test_predicates_named_like_builtins_stay_the_authors():
    source = """'not'(a). equals(a, b). reasoner(holmes). import('x.owl').
        p(X) :- 'not'(X), equals(X, _), reasoner(_), import(_), not length([], 0), not println([]).
        ?- p(X)."""
    assert solutions(written(source, "datalog")) == ["a"]


@pytest.mark.parametrize(("premise", "expected"), [('"a" = "b"', [""]), ("<urn:a> = <urn:b>", [])])
def test_an_inconsistent_rif_premise_still_entails_a_closed_query(premise, expected):
    base = interchange.loads(f"Document(Group({premise}))", "rif-ps")
    assert solutions(base.dumps("prova", queries=["<urn:p>(<urn:c>)"])) == expected


def test_a_constraint_is_still_checked():
    base = interchange.loads(written("age(a, -1). :- age(P, N), N < 0.", "datalog"), "prova")
    assert len(base.check()) == 1


def test_a_script_without_procedural_goals_becomes_plain_rules():
    script = """not(G) :- derive(G), !, fail(). not(_).
        n(7). n(8). odd(8). h(H) :- n(N), not(odd(N)), H = N / 2. :- solve(h(H))."""
    assert solutions(written(script, to="datalog"), format="datalog") == ["3"]


@pytest.mark.parametrize(
    ("rule", "named"),
    [
        ("p(X) :- q(X), !, fail().", "cut"),
        ("p(X) :- q(X), println([X]).", "Prova's built-in println"),
        ("p(X) :- q(S), X = S.length().", "the Java call S.length"),
        ("p(X) :- not(q(X)), r(X).", "order"),
    ],
)
def test_what_only_prova_can_say_is_refused_by_name(rule, named):
    with pytest.raises(interchange.InterchangeError) as raised:
        written(f"q(1).\n{rule}", to="ruleml")
    (found,) = raised.value.diagnostics
    assert (found.code, found.line) == ("not-expressible", 2)
    assert named in found.message


TEXTS = st.text("aZ_1 '\"\\\n\r%é.u", max_size=5) | st.sampled_from(
    ["true", "mod", "ex_a", "swrlb_add", "not", "neg", "import", "length", "fail", "equals"]
)
IRIS = st.builds(
    str.__add__, st.sampled_from(["http://x.org/ex#", "urn:", SWRLB]), TEXTS | st.just("add")
)
TYPES = st.none() | st.sampled_from(
    ["http://x.org/ex#T", "http://x.org/a-b", "Plain", XSD + "date"]
)
NAMES = TEXTS.map(Symbol) | IRIS.map(Iri)
LITERALS = st.one_of(
    st.one_of(TEXTS, st.integers(), st.booleans(), st.floats(allow_nan=False)).map(
        values.from_python
    ),
    st.sampled_from(["1.50", "-0.001", "3.0"]).map(Decimal).map(values.from_python),
    st.builds(values.literal, TEXTS, st.just("http://x.org/ex#code"), st.none() | st.just("de-at")),
    st.sampled_from([("2024-02-29", "date"), ("7", "long"), ("7", "int"), ("1.5", "float")]).map(
        lambda pair: values.literal(pair[0], XSD + pair[1])
    ),
)
LEAVES = st.builds(
    lambda term, type: term._replace(type=type), NAMES | LITERALS | st.just(Var("X")), TYPES
)


def structures(terms):
    args = st.lists(terms, max_size=2).map(tuple)
    slots = st.lists(st.builds(Slot, LEAVES, terms), max_size=1).map(tuple)
    rests = st.none() | st.just(Var("R"))
    fields = st.tuples(args, rests, slots, rests, TYPES)
    compounds = st.builds(lambda name, more: Compound(name, *more), NAMES, fields)
    return compounds | fields.map(lambda more: ListTerm(*more))


TERMS = st.recursive(LEAVES, structures, max_leaves=3)
ATOMS = st.builds(Atom, NAMES, st.lists(TERMS, max_size=2).map(tuple))


@settings(max_examples=40, phases=[Phase.generate])
@given(ATOMS, ATOMS, ATOMS)
def test_the_reader_restores_every_term_in_kind(head, condition, exception):
    statements = Assertion(head), Assertion(Implies(conjoin([condition, Naf(exception)]), head))
    text = PROVA.writer.write(Document(statements=statements), Output())
    read = PROVA.link(PROVA.read(Source.of_text(text, "written"), Log()), TypeSystem())
    assert read.statements == statements
    assert PROVA.writer.write(read, Output()) == text
