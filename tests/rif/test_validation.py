import pytest

import interchange
from tests.rif.documents import base, document, errors, saved


@pytest.fixture(params=["rif-ps", "rif"])
def as_file(request, tmp_path):
    if request.param == "rif":
        return lambda rules: saved(tmp_path, base(rules).dumps("rif"), "rules.rif")
    return lambda rules: saved(tmp_path, document(rules))


@pytest.mark.parametrize(
    ("rules", "smallest", "also"),
    [
        ("ex:p(List()) ex:o[ex:s -> List(1)]", "core", {"bld"}),
        ("Forall ?x ?y (ex:p(?y) :- And(?y = ?x ?x # ex:c))", "core", {"bld", "prd"}),
        (
            "Forall ?x (ex:p(?x) :- External(pred:list-contains(List(1) ?x)))",
            "core",
            {"bld", "prd"},
        ),
        (
            "Forall ?x ?s (ex:p(?x) :- And(External(pred:iri-string(?x ?s)) ex:q(?s)))",
            "core",
            {"bld", "prd"},
        ),
        ("ex:p() :- ex:a ## ex:b", "bld", {"prd"}),
        ("ex:p(ex:f(1))", "bld", set()),
        ("ex:p(a -> 1)", "bld", set()),
        ("ex:o # ex:c", "bld", set()),
        ("Forall ?x (ex:p(?x) :- ex:q(List(?x)))", "bld", set()),
        ("Forall ?x (ex:p(?x) :- Or(ex:q(?x) ex:r()))", "bld", set()),
        ("Forall ?x (ex:p() :- ex:q(External(func:numeric-add(?x 1))))", "bld", set()),
        ("Forall ?x (ex:p(?x) :- Exists ?x (ex:q(?x)))", "bld", set()),
        ("If Not(Exists ?x (ex:q(?x))) Then ex:p()", "prd", set()),
        ("Do((?o New()) Assert(?o # ex:c))", "prd", set()),
        ("Group 1 (ex:p())", "prd", set()),
    ],
)
def test_dialects(as_file, rules, smallest, also):
    file = as_file(rules)
    verdict = interchange.validate(file).files[0]
    assert (verdict.dialect, verdict.valid) == (smallest, True)
    allowed = {it for it in ("core", "bld", "prd") if not interchange.validate(file, dialect=it)}
    # The official XML schemas disagree on how to write the empty list.
    lenient = {"prd"} if "List()" in rules and file.suffix == ".rifps" else set()
    assert allowed == {smallest, *also, *lenient}


@pytest.mark.parametrize(
    ("rules", "code", "words"),
    [
        ("ex:p(?x) :- ex:q(?x)", "free-variable", "?x is not declared"),
        ("ex:p(ex:p)", "constant-role", "used as an individual, but is a predicate"),
        ("ex:p() ex:o[ex:p -> 1]", "constant-role", "but is a predicate"),
        ("ex:q(ex:f(1)) ex:f(1)", "constant-role", "but is a function"),
        ('"p"(1)', "constant-role", "but is an individual"),
        ("ex:p() :- External(pred:prime(7))", "unknown-builtin", "#prime> is not a built-in"),
        ("ex:p(External(func:numeric-add(1 2 3)))", "builtin-arity", "numeric-add"),
        ("ex:p(External(pred:is-list(1)))", "bad-external", "has no value"),
        ("Do(Execute(ex:mail(1)))", "unknown-action", "mail"),
        ("Do(Assert(ex:o # ex:c))", "dialect", "New() did not make"),
        ("If Not(ex:q()) Then ex:p(ex:f(1))", "dialect", "RIF PRD does not allow a function term"),
        ("Forall ?x (If Not(ex:q(?x)) Then ex:p())", "unsafe-rule", "nothing binds ?x"),
    ],
)
def test_rejections(tmp_path, rules, code, words):
    (found,) = errors(interchange.validate(saved(tmp_path, document(rules))))
    assert (found.code, found.line) == (code, 2)
    assert words in found.message


def test_neither_arity_nor_an_arguments_name_is_a_role(tmp_path):
    assert not interchange.validate(saved(tmp_path, document("_p(1) _p(1 2) ex:q(p -> 1)")))
