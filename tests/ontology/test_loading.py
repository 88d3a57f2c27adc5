"""Ontologies as type systems: syntaxes, reasoners, imports and the cache."""

import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import rdflib

import interchange
from interchange.ontology import cache, hermit

EX = "http://example.org/t#"
PREFIXES = f"@prefix ex: <{EX}> . @prefix owl: <{rdflib.OWL}> . @prefix rdfs: <{rdflib.RDFS}> .\n"
PETS = """ex:Cat rdfs:subClassOf ex:Pet . ex:feeds rdfs:range ex:Pet .
ex:fedBy a owl:ObjectProperty ; owl:inverseOf ex:feeds . ex:feeds a owl:ObjectProperty .
ex:tom a ex:Cat . ex:ann ex:feeds ex:rex . ex:kit ex:fedBy ex:ann .
ex:sam a [ a owl:Class ; owl:unionOf (ex:Cat ex:Pet) ] .
"""
needs_dl = pytest.mark.skipif(not hermit.is_installed(), reason="the dl extra is not installed")


@pytest.fixture(autouse=True)
def cache_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("INTERCHANGE_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def write(tmp_path):
    def written(text=PREFIXES + PETS, name="pets.ttl"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return written


def load(*ontologies, text="", **options):
    rules = f':- prefix(ex, "{EX}"). {text} pet(X^^ex:Pet).'
    return interchange.loads(rules, "datalog", ontologies=ontologies, **options)


def pets(*ontologies, **options):
    return {row["X"].value.removeprefix(EX) for row in load(*ontologies, **options).query("pet(X)")}


def fault(*ontologies, **options):
    with pytest.raises(interchange.InterchangeError) as failure:
        load(*ontologies, **options)
    return failure.value.diagnostics[0]


@pytest.mark.parametrize(
    ("reasoner", "expected"),
    [
        ("none", "tom"),
        ("rdfs", "tom rex"),
        ("owl-rl", "tom rex kit"),
        ("auto", "tom rex kit"),
        pytest.param("dl", "tom rex kit sam", marks=needs_dl),
    ],
)
def test_each_reasoner_finds_its_members(write, reasoner, expected):
    assert pets(write(), reasoner=reasoner) == set(expected.split())


@pytest.mark.parametrize("syntax", ["xml", "pretty-xml", "nt", "n3", "trig", "json-ld", "hext"])
def test_the_syntax_is_told_by_content(write, syntax):
    graph = rdflib.Graph().parse(data=PREFIXES + PETS.rpartition("ex:sam")[0])
    assert pets(write(graph.serialize(format=syntax), "pets.owl")) == {"tom", "rex", "kit"}


def test_a_graph_in_memory_is_merged_with_a_file(write):
    graph = rdflib.Graph().parse(data=PREFIXES + "ex:leo a ex:Cat .")
    assert pets(write(), graph, reasoner="none") == {"tom", "leo"}


def test_imports_are_found_by_name_and_may_be_circular(write):
    header = "<http://example.org/{}> a owl:Ontology ; owl:imports <http://example.org/{}> ."
    write(PREFIXES + header.format("zoo", "home") + "ex:leo a ex:Cat .", "other.ttl")
    assert pets(write(PREFIXES + header.format("home", "zoo") + PETS), reasoner="none") == {
        "tom",
        "leo",
    }


@pytest.mark.parametrize("reasoner", ["auto", "owl-rl"])
def test_an_inconsistent_ontology_names_the_clash(write, reasoner):
    found = fault(write(PREFIXES + PETS + "ex:Cat owl:disjointWith ex:Pet ."), reasoner=reasoner)
    assert found.code == "inconsistent-ontology" and found.file.endswith("pets.ttl")
    assert all(word in found.message for word in ("tom", "Cat", "Pet"))


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        ("<!DOCTYPE html>\n<html><body>404</body></html>", "not-rdf", 1),
        ("", "empty-file", 1),
        ("Prefix(:=<http://example.org/>) Ontology()", "not-rdf", 1),
        (PREFIXES + "ex:a a ex:B .\nnope:a a ex:B .", "rdf-syntax", 3),
        (
            '<Ontology xmlns="http://www.w3.org/2002/07/owl#">\n<SubClassOf/></Ontology>',
            "rdf-syntax",
            2,
        ),
    ],
)
def test_a_broken_file_is_explained(write, text, code, line):
    found = fault(write(text, "broken.owl"))
    assert (found.code, found.line) == (code, line) and found.hint


def test_nothing_is_fetched(write, monkeypatch):
    def refuse(*arguments, **options):
        pytest.fail("the network was used")

    monkeypatch.setattr(socket, "socket", refuse)
    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    remote = '"http://example.invalid/context"'
    for context in (
        remote,
        f"[{remote}]",
        f'{{"@import": {remote}}}',
        f'{{"p": {{"@context": {remote}}}}}',
    ):
        assert fault(write(f'{{"@context": {context}, "@id": "a"}}')).code == "remote-context"
    base = load(write(PREFIXES + PETS + "<> owl:imports <http://example.invalid/more> ."))
    assert [each.code for each in base.diagnostics] == ["import-not-found"]


def test_without_the_dl_extra_a_file_falls_back_and_the_option_fails(write, monkeypatch):
    monkeypatch.setattr(hermit, "is_installed", lambda: False)
    assert [each.code for each in load(write(), text=":- reasoner(dl).").diagnostics] == [
        "reasoner-missing"
    ]
    assert "rule-interchange[dl]" in fault(write(), reasoner="dl").hint


@needs_dl
def test_a_timeout_ends_the_java_process(write, monkeypatch):
    started = []

    class Watched(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            started.append(self)

    monkeypatch.setattr(subprocess, "Popen", Watched)
    monkeypatch.setattr(hermit, "seconds_left", lambda: 0.01)
    assert fault(write(), reasoner="dl").code == "timeout"
    assert [each.poll() is not None for each in started] == [True]


@pytest.mark.parametrize("extension", ["ttl", "trig"])
def test_a_rule_file_finds_its_ontology_in_any_syntax(write, extension):
    write(name=f"pets.{extension}")
    text = f':- prefix(ex, "{EX}"). :- ontology("http://example.org/pets"). pet(X^^ex:Cat).'
    base = interchange.load(write(text, "rules.dl"))
    assert [row["X"].value for row in base.query("pet(X)")] == [EX + "tom"]


def test_a_cached_ontology_loads_without_rdflib(write):
    path = write()
    assert pets(path) == {"tom", "rex", "kit"}
    script = (
        "import sys, interchange\n"
        f"base = interchange.loads('p(X:ex_Pet).', 'prova', ontologies=[{str(path)!r}])\n"
        "print(len(list(base.query('p(X)'))), 'rdflib' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "3 False\n"


def test_the_cache_goes_by_content(write):
    path = write()
    assert pets(path, reasoner="none") == {"tom"}
    before = path.stat()
    write(PREFIXES + PETS.replace("tom", "tim"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert pets(path, reasoner="none") == {"tim"}


@pytest.mark.parametrize(
    "damage", [lambda it: it[:-9], lambda it: it.replace(b"tom", b"tim"), lambda _: b"\xff"]
)
def test_a_damaged_cache_is_rebuilt(write, cache_folder, damage):
    pets(write(), reasoner="none")
    entries = list(cache_folder.iterdir())
    for each in entries:
        each.write_bytes(damage(each.read_bytes()))
    assert entries and pets(write(), reasoner="none") == {"tom"}


def test_a_cache_that_cannot_be_written_is_done_without(write, cache_folder):
    cache_folder.write_text("a file stands where the folder should be")
    assert pets(write(), reasoner="none") == {"tom"}


def test_parallel_writers_leave_a_whole_entry(cache_folder):
    def exchange(number):
        cache.store("key", [number] * 5000)
        return cache.fetch("key")

    with ThreadPoolExecutor(4) as pool:
        assert all(each == each[:1] * 5000 for each in pool.map(exchange, range(40)))
    assert len(list(cache_folder.iterdir())) == 1
