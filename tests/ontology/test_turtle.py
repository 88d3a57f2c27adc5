"""The fast path for Turtle gives rdflib's triples, or declines."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib.compare import isomorphic

from interchange.model.diagnostics import Log
from interchange.ontology.graphs import to_graph
from interchange.ontology.parsers import parse
from interchange.ontology.triples import Collector
from interchange.ontology.turtle import read_plain_turtle
from interchange.sources.text import Source

PREFIXES = "@prefix : <http://example.org/> . PREFIX e-x: <urn:x#>\n"
PLAIN = (
    *(
        ":a",
        ":",
        "e-x:b.c",
        ":1-é",
        "<urn:y#z>",
        "_:n",
        "[]",
        "[ :p 1 ; ]",
        "()",
        "( :a (2) [ a :C ] )",
    ),
    *(
        "-07",
        "1.50",
        "true",
        '""',
        '"a#b"@en-GB',
        r'"\"\\n\t"',
        '"""two\n"lines" """',
        '"1"^^e-x:t',
    ),
)
OTHER = (
    "1e3",
    ".5",
    "'a'",
    "<b>",
    r":a\.b",
    ":a:b",
    ":a%20",
    r'"\u00e9"',
    "no:a",
    "1.",
    '"',
    "a",
    "",
)


def agrees(text):
    """False if the fast path declines."""
    fast, plain = (Collector(Source.of_text(PREFIXES + text), Log()) for _ in range(2))
    if not read_plain_turtle(fast):
        return False
    parse("turtle", "file:///base", plain)
    assert isomorphic(to_graph(fast.rows), to_graph(plain.rows))
    assert fast.prefixes == plain.prefixes
    return True


@pytest.mark.parametrize("value", PLAIN)
def test_plain_turtle_is_taken(value):
    assert agrees(f"[ :p {value} ] . # note\n:s a :C ; :p {value}, _:n ;\n :q {value} .")


@settings(max_examples=150)
@given(
    st.lists(st.sampled_from((*PLAIN, *OTHER, *",;.[]() ")), max_size=4), st.sampled_from(["", " "])
)
def test_anything_else_is_read_alike_or_declined(tokens, gap):
    agrees(f":s :p {gap.join(tokens)} .")
    agrees(f":s :p :o . {gap.join(tokens)}")
