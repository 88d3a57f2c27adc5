import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import interchange

CORPORA = Path(__file__).parents[2] / "corpora"
SCRIPTS = sorted((CORPORA / "prova").glob("*.prova"))
EQUIPMENT = "http://example.org/equipment#"


def errors_in(text):
    with pytest.raises(interchange.InterchangeError) as raised:
        interchange.loads(text, "prova")
    return raised.value.diagnostics


@pytest.mark.parametrize(
    ("text", "column", "hint"),
    [
        ("p(X) :- X is 1.", 11, "write X=Y+1"),
        ("p(X) :- q(X) ; r(X).", 14, "a clause for each alternative"),
        ("p(X) :- \\+ q(X).", 9, "write not(Goal)"),
        ("p :- q().", 1, "write p()"),
        ("p(X + 1).", 5, "a goal of its own"),
        (":- solve(p(), q()).", 13, "one goal"),
    ],
)
def test_prolog_habits_get_a_hint(text, column, hint):
    (found,) = errors_in(text)
    assert (found.code, found.line, found.column) == ("syntax", 1, column)
    assert hint in found.hint


def test_every_faulty_clause_is_reported():
    assert [each.line for each in errors_in("p(.\nq(1).\nr(1) :- .\n")] == [1, 3]


@pytest.mark.parametrize("variable", ["X:eq_Crane", "X^^eq:Crane"])
@pytest.mark.parametrize("constant", ["eq_Crane:'Tower'", "'Tower'^^eq:Crane"])
def test_both_spellings_of_a_type(variable, constant):
    ontologies = [CORPORA / "ontologies/equipment.ttl"]
    script = f"p({constant}). p(eq_crane1). p(eq_hoist1). p(crane)."
    base = interchange.loads(script, "prova", ontologies=ontologies)
    assert [answer["X"].to_json() for answer in base.query(f"p({variable})")] == [
        {"kind": "symbol", "value": "Tower", "type": EQUIPMENT + "Crane"},
        {"kind": "iri", "value": EQUIPMENT + "crane1"},
    ]


@pytest.mark.parametrize("path", SCRIPTS, ids=lambda path: path.stem)
def test_corpora_keep_their_answers_when_written_again(path, tmp_path):
    def table(answers):
        return sorted(sorted(each.items()) for each in answers)

    expected = json.loads(Path(f"{path}.expected.json").read_text())["queries"]
    interchange.load(path).dump(tmp_path / "copy.prova")
    for source in (path, tmp_path / "copy.prova"):
        for result, wanted in zip(interchange.load(source).run(), expected, strict=True):
            found = [{name: term.value for name, term in answer.items()} for answer in result]
            assert table(found) == table(wanted["answers"])
            assert len(result.undefined) == len(wanted.get("undefined", ()))


@settings(max_examples=30)
@given(
    st.sampled_from(SCRIPTS),
    st.integers(0, 900),
    st.integers(0, 9),
    st.text("()[]{}|,.:-@^'\"!_$ Xa1", max_size=3),
)
def test_a_damaged_script_is_refused_with_a_place_or_written_stably(path, at, length, inserted):
    text = path.read_text().replace("import(", "imported(")
    try:
        base = interchange.loads(text[:at] + inserted + text[at + length :], "prova")
        first = base.dumps("prova")
    except interchange.InterchangeError as failure:
        assert all(each.line for each in failure.diagnostics)
    else:
        assert interchange.loads(first, "prova").dumps("prova") == first
