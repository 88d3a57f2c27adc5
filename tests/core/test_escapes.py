import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import interchange
from interchange.formats.escapes import escaper, unescape

LETTERS = {"n": "\n", "\\": "\\"}


@settings(derandomize=True, deadline=None)
@given(st.text())
def test_escaped_text_reads_back(text):
    escaped = escaper(r"[^ -\[\]-~]", LETTERS)(text)
    assert escaped.isascii()
    assert unescape(escaped, LETTERS, pytest.fail) == text


@pytest.mark.parametrize(
    ("format", "rules", "query"),
    [
        ("datalog", 'says(a, "{}").', "says(a, X)"),
        ("rif-ps", 'Document(Group(_says(_a "{}")))', "_says(_a ?X)"),
        ("swrl-text", '-> says(a, "{}")', "says(a, ?X)"),
    ],
)
def test_a_character_by_its_code(format, rules, query):
    base = interchange.loads(rules.format(r"\u00e9\U0001F377"), format)
    assert [row["X"].value for row in base.query(query)] == ["\u00e9\U0001f377"]
