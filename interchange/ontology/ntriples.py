"""The fast path for N-Triples, which is how large graphs are usually saved."""

import re

from interchange.model.terms import Iri, Term
from interchange.ontology.triples import Collector

_IRI = r"<[A-Za-z][\w+.-]*:[^<>\"{}|^`\\\x00-\x20]*>"
_NODE = rf"{_IRI}|_:\w+(?:[.-]+\w+)*"
_LITERAL = rf'"(?:[^"\\\n]+|\\["\\nrt])*+"(?:@[a-zA-Z]+(?:-[a-zA-Z0-9]+)*|\^\^{_IRI})?'
_SKIP = r"(?:\s+|#[^\n]*)*+"
_TRIPLE = re.compile(rf"{_SKIP}({_NODE})\s*({_IRI})\s*({_NODE}|{_LITERAL})\s*\.(?!\w)")
_END = re.compile(rf"{_SKIP}\Z")
_ESCAPES = {'"': '"', "\\": "\\", "n": "\n", "r": "\r", "t": "\t"}


def read_ntriples(collector: Collector) -> bool:
    """False, with nothing collected, unless the whole text is of the plainest form."""
    text, offset, rows = collector.source.text, 0, []
    while found := _TRIPLE.match(text, offset):
        rows.append(found.groups())
        offset = found.end()
    if not _END.match(text, offset):
        return False
    tokens = dict.fromkeys(token for row in rows for token in row)
    terms = {token: _term(token, collector) for token in tokens}
    for subject, predicate, value in rows:
        collector.add(terms[subject], terms[predicate], terms[value])
    return True


def _term(token: str, collector: Collector) -> Term:
    if token[0] == "<":
        return Iri(token[1:-1])
    if token[0] == "_":
        return collector.blank()
    text, _, mark = token[1:].rpartition('"')
    if "\\" in text:
        text = re.sub(r"\\(.)", lambda escape: _ESCAPES[escape[1]], text)
    if mark.startswith("@"):
        return collector.literal(text, None, mark[1:])
    return collector.literal(text, mark[3:-1], None)
