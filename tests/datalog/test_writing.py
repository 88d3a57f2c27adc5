"""What the Datalog writer writes reads back as the same."""

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import interchange
from interchange.builtins.vocabularies import PROLOG_FUNCTIONS
from interchange.formats.datalog import DATALOG
from interchange.formats.protocol import Output
from interchange.model import values
from interchange.model.diagnostics import Log
from interchange.model.document import Document, Query
from interchange.model.formulas import Atom, BuiltinAtom, Equal, Naf
from interchange.model.namespaces import SWRLB
from interchange.model.terms import Call, Compound, Iri, ListTerm, Slot, Symbol, Var
from interchange.sources.text import Source


def terms_of(kind, *fields):
    """`st.builds` would also fill in the fields that a named tuple has defaults for."""
    return st.tuples(*fields).map(lambda given: kind(*given))


TEXTS = st.text(max_size=4) | st.sampled_from(["not", "true", "neg", "mod", "is", "count", "max"])
NAMES = terms_of(Symbol, TEXTS) | terms_of(
    Iri, st.builds(str.__add__, st.sampled_from(["http://example.org/", SWRLB, "x"]), TEXTS)
)
LITERALS = st.builds(
    values.from_python,
    st.integers() | st.floats(allow_nan=False) | st.decimals(-9, 9, places=2) | TEXTS | st.dates(),
)
SIMPLE = NAMES | LITERALS | terms_of(Var, TEXTS.filter(lambda name: not name.startswith("_#")))
TYPED = st.builds(
    lambda term, type: term._replace(type=type), SIMPLE, st.sampled_from(["Wine", "urn:t", "a b"])
)


def structures(terms):
    args = st.lists(terms, max_size=2).map(tuple)
    calls = st.sampled_from(list(PROLOG_FUNCTIONS.items())).flatmap(
        lambda entry: st.builds(Call, st.just(entry[1]), st.tuples(*[terms] * entry[0][1]))
    )
    slots = st.lists(terms_of(Slot, NAMES, terms), max_size=1).map(tuple)
    lists = terms_of(ListTerm, args, st.none() | terms)
    return calls | lists | terms_of(Compound, NAMES, args, st.none(), slots)


LEAVES = SIMPLE | TYPED
TERMS = LEAVES | structures(LEAVES | structures(LEAVES))
PAIRS = st.tuples(TERMS, TERMS)
GOALS = (
    st.builds(Atom, NAMES, st.just(()) | PAIRS)
    | st.builds(Equal, TERMS, TERMS)
    | st.builds(BuiltinAtom, st.sampled_from(["less", "differ", "negate", "unary_plus"]), PAIRS)
    | st.builds(
        BuiltinAtom, st.sampled_from(["pow", "concat", "urn:own"]), st.tuples(TERMS, TERMS, TERMS)
    )
)


@settings(max_examples=60, phases=[Phase.generate])
@given(GOALS | st.builds(Naf, GOALS))
def test_any_goal_reads_back(goal):
    document = Document(statements=(Query(goal),))
    text = DATALOG.writer.write(document, Output())
    assert DATALOG.read(Source.of_text(text), Log()).statements == document.statements


def test_tidy_text_comes_back_unchanged():
    text = """\
:- prefix(ex, "http://example.org/").
:- typing(oojdrew).
:- table path/2.

ex:edge(a, 'B').
neg(ex:edge(_:b, "c"@fr)).

path(X, Y) :- ex:edge(X, Y), not closed(X, _), X \\= Y.
price(X, P) :- base(X, B), N = count{Y : path(X, Y)}, P is (B + N) * 1.2.

:- 'table'(X), path(X, _V), path(_V, X).

?- path(a, ?to).
"""
    assert interchange.loads(text, format="datalog").dumps("datalog") == text


def test_a_cut_is_refused_with_its_line():
    base = interchange.loads("q(1).\np(X) :- q(X), !.", format="prova")
    with pytest.raises(interchange.NotExpressible) as failure:
        base.dumps("datalog")
    assert failure.value.diagnostics[0].line == 2


def test_interleaved_facts_keep_their_order():
    text = "".join(f'name(n{at}, "{at}").\nage(n{at}, {at}).\n' for at in range(100))
    assert interchange.loads(text, format="datalog").dumps("datalog") == text


def test_a_report_names_an_unnamed_variable_that_occurs_twice(files):
    files(graph_ttl="<urn:a> <urn:seats> 7 .")
    (result,) = interchange.loads("p(a).", "datalog").run(query_file="graph.ttl")
    assert result.query == "<urn:seats>(<urn:a>, _1), _1 =:= 7"
