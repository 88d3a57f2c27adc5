"""Files as people save them give the same answers, and damaged ones give an error."""

import random
from functools import cache
from pathlib import Path

import pytest

import interchange
from tests.core.asking import PREFIX, codes
from tests.fuzzing import crashes

RULES = PREFIX + 'shop:name(shop:a, "café €").\nshop:called(X, N) :- shop:name(X, N).\n'
QUERY = "<http://example.org/shop#called>(X, N)"
FORMATS = {each.name: each.extensions[0] for each in interchange.list_formats() if each.readable}
each_format = pytest.mark.parametrize("format", FORMATS)
WAYS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("UTF-8", "UTF-16").encode("utf-16"),
    "Windows-1252": lambda text: text.replace("UTF-8", "windows-1252").encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "blank first line": lambda text: f"\n{text}".encode(),
    "no final newline": lambda text: text.rstrip().encode(),
}


@cache
def written(format):
    return interchange.loads(RULES, "datalog").dumps(format)


def names(path):
    return [each["N"].value for each in interchange.load(path).query(QUERY, syntax="datalog")]


@each_format
@pytest.mark.parametrize("way", WAYS)
def test_encodings_and_line_ends(tmp_path, format, way):
    path = tmp_path / f"mes règles{FORMATS[format].upper()}"
    path.write_bytes(WAYS[way](written(format)))
    assert names(path) == ["café €"]


@each_format
@pytest.mark.parametrize("extension", ["", ".txt", ".xml", ".ruleml", ".owl", ".wsml", ".prova"])
def test_the_content_counts_before_a_wrong_extension(tmp_path, format, extension):
    path = tmp_path / f"rules{extension}"
    path.write_text(written(format), "utf-8")
    assert names(path) == ["café €"]


@each_format
@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "empty-file"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "binary-file"),
        (b"<!DOCTYPE html>\n<html><body>404</body></html>", "unknown-format"),
    ],
    ids=["empty", "binary", "html"],
)
def test_what_is_no_rule_base(tmp_path, format, content, code):
    path = tmp_path / f"rules{FORMATS[format]}"
    path.write_bytes(content)
    assert codes(interchange.validate(path)) == [code]


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("datalog", "p(" + "f(" * 200_000),
        ("prova", "p(" + "[" * 200_000),
        ("posl", "p(" + "f[" * 200_000),
        ("rif-ps", "Document(Group(_p(" + "_f(" * 200_000),
        ("wsml", 'ontology _"urn:o" axiom definedBy ' + "(" * 200_000),
        (
            "ruleml",
            "<RuleML><Assert>" + "<And>" * 200_000 + "</And>" * 200_000 + "</Assert></RuleML>",
        ),
    ],
    ids=lambda each: each[:8],
)
def test_endless_nesting_is_refused(format, text):
    with pytest.raises(interchange.LimitReached) as raised:
        interchange.loads(text, format)
    assert codes(raised.value.diagnostics) == ["limit-nesting"]


def test_an_entity_bomb_is_refused():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    with pytest.raises(interchange.LimitReached, match="entit"):
        interchange.loads(f'<!DOCTYPE RuleML [<!ENTITY e0 "x">{entities}]><RuleML>&e12;</RuleML>')


def test_an_external_entity_is_refused(files):
    fact = "<RuleML><Assert><Atom><Rel>p</Rel><Ind>&other;</Ind></Atom></Assert></RuleML>"
    files(
        other_txt="text",
        rules_ruleml=f'<!DOCTYPE RuleML [<!ENTITY other SYSTEM "other.txt">]>{fact}',
    )
    with pytest.raises(interchange.InvalidInput, match="external"):
        interchange.load("rules.ruleml")


@pytest.mark.parametrize("folder", ["datalog", "posl", "prova", "rif", "ruleml", "swrl", "wsml"])
def test_mutated_corpora_never_crash(folder):
    assert list(crashes(Path(__file__).parents[2] / "corpora" / folder, random.Random(1), 60)) == []
