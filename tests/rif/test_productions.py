import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import interchange
from tests.rif.documents import base, rows

OBJECT = "ex:o[ex:s -> 1 ex:s -> 2 ex:t -> 3] ex:other[ex:link -> ex:o] "


@pytest.mark.parametrize(
    ("actions", "left"),
    [
        ("Assert(ex:o[ex:s -> 9])", ["ex:s 1", "ex:s 2", "ex:s 9", "ex:t 3"]),
        ("Retract(ex:o[ex:s -> 1])", ["ex:s 2", "ex:t 3"]),
        ("Retract(ex:o ex:s)", ["ex:t 3"]),
        ("Retract(ex:o)", []),
        ("Modify(ex:o[ex:s -> 8 ex:s -> 9])", ["ex:s 8", "ex:s 9", "ex:t 3"]),
        ("(?v ex:o[ex:t -> ?v]) Retract(ex:o) Assert(ex:o[ex:u -> ?v])", ["ex:u 3"]),
    ],
)
def test_actions(actions, left):
    rules = base(f"{OBJECT} Do({actions})")
    assert rows(rules, "ex:o[?key -> ?value]") == left
    assert rules.query("ex:other[ex:link -> ex:o]")


def test_each_firing_makes_its_own_new_object():
    rules = base("ex:p(1) ex:p(2) Forall ?x (If ex:p(?x) Then Do((?o New()) Assert(?o # ex:c)))")
    assert [answer["o"].kind for answer in rules.query("?o # ex:c")] == ["blank", "blank"]


def printed(rules, capsys):
    assert base(rules).query("And()")
    return capsys.readouterr().err.split()


def say(word):
    return f'Execute(act:print("{word}"))'


def test_the_innermost_priority_decides(capsys):
    rules = f"""Do({say("plain")})
    Group 5 (Group -1 (Do({say("low")})) Group (Do({say("high")})))"""
    assert printed(rules, capsys) == ["high", "plain", "low"]


def test_the_most_recent_instance_fires_first(capsys):
    rules = f"""If ex:first() Then Do({say("old")})
    If ex:second() Then Do({say("new")})
    Group 1 (Do(Assert(ex:first()) Assert(ex:second())))"""
    assert printed(rules, capsys) == ["new", "old"]


def test_an_instance_fires_again_only_after_a_break(capsys):
    rules = f"""ex:p() Group 1 (If ex:p() Then Do({say("seen")}))
    Do(Assert(ex:p())) Do(Retract(ex:p()) Assert(ex:p()))"""
    assert printed(rules, capsys) == ["seen", "seen"]


def test_a_modify_can_enable_its_own_rule_for_ever():
    rules = base(
        "ex:o[ex:s -> 1]\n(* ex:spin *) If ex:o[ex:s -> 1] Then Do(Modify(ex:o[ex:s -> 1]))"
    )
    with interchange.limits(firings=50), pytest.raises(interchange.LimitReached) as raised:
        list(rules.query("ex:o[ex:s -> ?x]"))
    (found,) = raised.value.diagnostics
    assert (found.code, found.line) == ("limit-firings", 3)
    assert "spin" in found.message


def test_a_proof_ends_at_the_final_state():
    result = base("Do(Assert(ex:p(1)))").query("ex:p(?x)")
    (answer,) = result
    assert "final state of the production rules" in str(result.explain(answer))


def test_negation_of_a_composite_condition():
    rule = "If Not(And(ex:a() Or(ex:b() Not(ex:c())))) Then ex:p()"
    for syntax in ("rif", "rif-ps"):
        assert interchange.loads(base(f"ex:a() ex:c() {rule}").dumps(syntax)).query("ex:p()")
    assert not base(f"ex:a() {rule}").query("ex:p()")


def test_membership_sees_through_subclasses():
    rules = base("ex:a ## ex:b ex:o # ex:a If Not(ex:o # ex:b) Then ex:missed()")
    assert rules.query("ex:o # ex:b")
    assert not rules.query("ex:missed()")


def test_an_inherited_membership_goes_with_its_object():
    rules = base("ex:a ## ex:b ex:o # ex:a Do(Retract(ex:o))")
    assert rows(rules, "?o # ?c") == []


@pytest.mark.parametrize(
    ("rule", "code", "words"),
    [
        ("Do(Assert(ex:p(External(func:numeric-divide(1 0)))))", "action-failed", "divide(1, 0)"),
        ("Do((?v ex:o[ex:s -> ?v]) Assert(ex:p(?v)))", "action-failed", "is empty"),
        ("Forall ?x (If Not(ex:q(?x)) Then ex:p(?x))", "unsafe-rule", "binds x"),
        ("Do(Execute(ex:mail(1)))", "unknown-action", "mail"),
        ("ex:a = ex:b If ex:p(ex:a) Then Do(Retract(ex:p(ex:b)))", "engine-unsupported", "equa"),
    ],
)
def test_what_cannot_be_done_is_an_error(rule, code, words):
    with pytest.raises(interchange.InterchangeError) as raised:
        list(base(rule).query("ex:p(?x)"))
    assert raised.value.diagnostics[0].code == code
    assert words in raised.value.diagnostics[0].message


NAMES = st.sampled_from("pqr")
SIGNED = st.tuples(st.booleans(), NAMES)
RULES = st.tuples(NAMES, st.lists(SIGNED, max_size=2), st.lists(SIGNED, min_size=1, max_size=3))
MOST_FIRINGS = 40


def by_matching_afresh(facts, rules):
    """The final state for one object, or None. A later rule has a lower priority."""

    def matching():
        return {
            number
            for number, (first, tests, _) in enumerate(rules)
            if first in facts and all((name in facts) == wanted for wanted, name in tests)
        }

    fired = set()
    for _ in range(MOST_FIRINGS):
        if not (ready := matching() - fired):
            return facts
        fired.add(min(ready))
        for adding, name in rules[min(ready)][2]:
            facts = facts | {name} if adding else facts - {name}
            fired &= matching()
    return None


@settings(max_examples=50)
@given(st.lists(st.frozensets(NAMES), min_size=2, max_size=2), st.lists(RULES, max_size=4))
def test_the_agenda_agrees_with_matching_afresh(objects, rules):
    text = [
        f"ex:{name}({number})" for number, facts in enumerate(objects) for name in sorted(facts)
    ]
    for number, (first, tests, actions) in enumerate(rules):
        condition = " ".join(f"{'And' if holds else 'Not'}(ex:{it}(?x))" for holds, it in tests)
        block = " ".join(f"{'Assert' if adds else 'Retract'}(ex:{it}(?x))" for adds, it in actions)
        rule = f"Forall ?x (If And(ex:{first}(?x) {condition}) Then Do({block}))"
        text.append(f"Group {-number} ({rule})")
    finals = [by_matching_afresh(facts, rules) for facts in objects]
    query = "Or(And(ex:p(?x) ?n = _p) And(ex:q(?x) ?n = _q) And(ex:r(?x) ?n = _r))"
    with interchange.limits(firings=2 * MOST_FIRINGS):
        if None in finals:
            with pytest.raises(interchange.LimitReached):
                rows(base(" ".join(text)), query)
        else:
            wanted = [f"{number} _{name}" for number, facts in enumerate(finals) for name in facts]
            assert rows(base(" ".join(text)), query) == sorted(wanted)
