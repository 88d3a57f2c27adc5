"""The general passes, seen through the answers that they lead to."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import interchange
from tests.core.asking import PREFIX, SHOP, ask, codes, rows


def ruleml(*formulas):
    body = "".join(formulas)
    return f'<RuleML xmlns="http://ruleml.org/spec"><Assert>{body}</Assert></RuleML>'


def atom(name, *args):
    terms = (f"<Var>{it}</Var>" if it[0].isupper() else f"<Ind>{it}</Ind>" for it in args)
    return f"<Atom><Rel>{name}</Rel>{''.join(terms)}</Atom>"


def implies(condition, conclusion):
    return f"<Implies><if>{condition}</if><then>{conclusion}</then></Implies>"


CONDITIONS = st.recursive(
    st.sampled_from("abc"),
    lambda inner: (
        st.tuples(st.sampled_from(["and", "or"]), inner, inner) | st.tuples(st.just("not"), inner)
    ),
    max_leaves=12,
)
EXTENTS = {"a": {1, 3, 5, 7}, "b": {2, 3, 6, 7}, "c": {4, 5, 6, 7}}


def spelled(condition):
    match condition:
        case ("not", inner):
            return f"not ({spelled(inner)})"
        case (junctor, left, right):
            return f"({spelled(left)} {',' if junctor == 'and' else ';'} {spelled(right)})"
    return f"{condition}(X)"


def holds(condition, number):
    match condition:
        case ("not", inner):
            return not holds(inner, number)
        case (junctor, left, right):
            return (all if junctor == "and" else any)(holds(it, number) for it in (left, right))
    return number in EXTENTS[condition]


@settings(max_examples=60)
@given(CONDITIONS)
def test_any_nesting_of_conditions_keeps_its_truth_table(condition):
    facts = [f"{name}({each})." for name, members in EXTENTS.items() for each in members]
    facts += [f"n({each})." for each in range(8)]
    text = " ".join([*facts, f"p(X) :- n(X), {spelled(condition)}."])
    assert ask(text, "p(X)") == [(str(each),) for each in range(8) if holds(condition, each)]


def test_many_disjunctions_do_not_multiply_out():
    body = ", ".join(f"(a{each}(X) ; b(X))" for each in range(40))
    base = interchange.loads(f"b(1). p(X) :- {body}.", "datalog")
    assert rows(base.query("p(X)")) == [("1",)]
    assert base.dumps("posl").count(":-") < 100


def test_a_variable_only_under_negation_means_there_is_none():
    text = "n(a). n(b). e(a, c). f(c). p(X) :- n(X), not (e(X, Y), f(Y))."
    assert ask(text, "p(X)") == [("b",)]
    assert ask(text, "n(X), not e(X, Y)") == [("b",)]


def test_a_call_without_a_value_stays_under_its_negation():
    assert ask("n(0). n(2). q(3). p(X) :- n(X), not q(6 / X).", "p(X)") == [("0",)]


def test_an_existential_conclusion_gets_one_witness_for_each_match():
    some = f"<Exists><Var>M</Var><And>{atom('mother', 'X', 'M')}{atom('woman', 'M')}</And></Exists>"
    text = ruleml(atom("person", "ann"), atom("person", "bob"), implies(atom("person", "X"), some))
    found = ask(text, "mother(X, M), woman(M)", "ruleml")
    assert [child for child, _ in found] == ["ann", "bob"]
    assert found[0][1] != found[1][1]


def test_a_first_order_formula_is_an_error_only_where_it_is_needed():
    either = implies(atom("p", "X"), f"<Or>{atom('q', 'X')}{atom('r', 'X')}</Or>")
    base = interchange.loads(ruleml(atom("p", "a"), either))
    assert rows(base.query("p(X)")) == [("a",)]
    with pytest.raises(interchange.InvalidInput, match="first-order"):
        list(base.query("q(X)"))
    with pytest.raises(interchange.NotExpressible, match="first-order"):
        base.dumps("datalog")
    assert base.dumps("datalog", lossy=True).strip() == "p(a)."
    assert "left-out" in codes(base.diagnostics)


def test_explicit_negation_is_a_predicate_apart_and_check_reports_both():
    base = interchange.loads("p(a). p(b). neg(p(b)). neg(p(c)).", "datalog")
    assert rows(base.query("neg(p(X))")) == [("b",), ("c",)]
    assert [each.message for each in base.check()] == ["p(b) and its negation both hold"]


SLOTS = "s(a->1; b->2). s(b->4; a->3; c->5). s(6, 7)."


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("s(a->?A)", []),
        ("s(b->?B; a->?A)", [("2", "1")]),
        ("s(a->?A !?)", [("1",), ("3",)]),
        ("s(?X, ?Y)", [("6", "7")]),
        ("s(?X | ?)", [("6",)]),
    ],
)
def test_slots_match_by_name_also_after_they_became_positions(query, expected):
    assert ask(SLOTS, query, "posl") == expected
    text = interchange.loads(SLOTS, "posl").dumps("datalog", queries=[query])
    (result,) = interchange.loads(text, "datalog").run()
    found = [{name: term.value for name, term in row.items()} for row in result]
    names = interchange.loads(SLOTS, "posl").query(query).variables
    assert sorted(tuple(row[name] for name in names) for row in found) == expected


def test_a_query_sees_only_what_precedes_it():
    query = f"<Query>{atom('p', 'X')}</Query>"
    text = (
        f"<RuleML><Assert>{atom('p', 'a')}{atom('p', 'b')}</Assert>{query}"
        f"<Retract>{atom('p', 'a')}</Retract>{query}</RuleML>"
    )
    base = interchange.loads(text)
    assert [rows(each) for each in base.run()] == [[("a",), ("b",)], [("b",)]]
    with pytest.raises(interchange.NotExpressible, match="only the statements before"):
        base.dumps("datalog")


def test_atoms_ask_the_ontology_and_a_type_holds_throughout_its_clause(files):
    files(shop_ttl=SHOP)
    text = PREFIX + "n(shop:ann). n(shop:bob). p(X) :- n(X), n(X^^shop:Member)."
    assert ask(text, "p(X)", ontologies=["shop.ttl"]) == [("shop:ann",)]
    found = ask(text, "shop:Customer(X), shop:bought(X, Y)", ontologies=["shop.ttl"])
    assert found == [("shop:ann", "shop:lamp")]


def test_an_unknown_type_is_an_error_that_suggests_the_nearest_class(files):
    files(shop_ttl=SHOP, rules_dl=PREFIX + "p(X) :-\n    n(X^^shop:Membre).")
    (found,) = interchange.validate("rules.dl", ontologies=["shop.ttl"])
    assert (found.code, found.line, found.column) == ("unknown-type", 3, 15)
    assert found.hint == "did you mean shop:Member?"
    assert interchange.validate("rules.dl") == []


def test_types_that_cannot_meet_are_reported(files):
    files(shop_ttl=SHOP, rules_dl=PREFIX + "p(X^^shop:Gold) :- n(X^^shop:Product).")
    (found,) = interchange.validate("rules.dl", ontologies=["shop.ttl"])
    assert found.code == "type-clash"
    assert "shop:Product and shop:Gold" in found.message


def test_validate_names_a_variable_that_nothing_binds(files):
    files(rules_dl="p(X) :- q(X), Z is Y + 1, Z > X.\nr(X) :- X > 3.")
    (found,) = interchange.validate("rules.dl")
    assert (found.code, found.line) == ("unsafe-rule", 1)
    assert "binds Y" in found.message


def test_a_target_without_queries_or_constraints_gets_rules():
    text = interchange.loads("p(a). q(b). :- p(X). ?- q(X).", "datalog").dumps("posl")
    base = interchange.loads(text, "posl")
    assert rows(base.query("aux:query_1(X)", syntax="datalog")) == [("b",)]
    assert len(base.check()) == 1


def test_a_test_that_comes_before_its_value_is_not_translated_as_if_it_waited():
    base = interchange.loads("q(a). r(b). p(X) :- not(q(X)), r(X).", "prova")
    assert rows(base.query("p(X)")) == []
    with pytest.raises(interchange.NotExpressible, match="order written"):
        base.dumps("ruleml")


@pytest.mark.parametrize("priority", [5, 0])
def test_production_rules_become_plain_ones_only_if_negation_comes_last(priority):
    text = f"""Document(Prefix(e <urn:e#>) Group(e:n(1) e:n(2) e:m(2)
        Forall ?x (If And(e:n(?x) Not(e:q(?x))) Then Do(Assert(e:p(?x))))
        Group {priority} (Forall ?x (If e:m(?x) Then Do(Assert(e:q(?x)))))))"""
    base = interchange.loads(text, "rif-ps")
    if priority:
        assert ask(base.dumps("datalog"), "e:p(X)") == rows(base.query("e:p(?x)")) == [("1",)]
    else:
        with pytest.raises(interchange.NotExpressible, match="production rules"):
            base.dumps("datalog")


def test_a_date_that_does_not_exist_stays_in_its_own_language():
    base = interchange.loads(
        'ontology _"urn:o" instance _"urn:i" _"urn:a" hasValue _gmonthday(11, 31)'
    )
    assert "(11, 31)" in base.dumps("wsml")
    with pytest.raises(interchange.NotExpressible, match="--11-31, which does not exist"):
        base.dumps("datalog")


def test_axioms_that_nothing_can_set_off_do_not_bar_a_target():
    text = """namespace _"urn:e#" ontology o concept A subConceptOf B instance a memberOf A
        axiom x definedBy ?x[p hasValue 1] :- ?x memberOf B."""
    base = interchange.loads(interchange.loads(text).dumps("swrl-text"))
    found = base.query("<urn:e#p>(X, N)", syntax="datalog")
    assert [(each["X"].value, each["N"].value) for each in found] == [("urn:e#a", "1")]
