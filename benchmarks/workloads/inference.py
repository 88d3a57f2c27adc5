"""`infer --all` on a generated university, beside rdflib and owlrl."""

import random
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.harness import Contender, Mark, Workload, interchange

_TRIPLES = 100_000
_NAMESPACE = "http://example.org/university#"
_SCHEMA = f"""@prefix : <{_NAMESPACE}> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:Department rdfs:subClassOf :Organisation . :University rdfs:subClassOf :Organisation .
:Professor rdfs:subClassOf :Faculty . :Lecturer rdfs:subClassOf :Faculty .
:Faculty rdfs:subClassOf :Employee . :Employee rdfs:subClassOf :Person .
:Undergraduate rdfs:subClassOf :Person . :Graduate rdfs:subClassOf :Person .
:Seminar rdfs:subClassOf :Course .
:Student owl:equivalentClass [ owl:intersectionOf ( :Person
    [ a owl:Restriction ; owl:onProperty :takes ; owl:someValuesFrom :Course ] ) ] .
:Chair owl:equivalentClass [ owl:intersectionOf ( :Person
    [ a owl:Restriction ; owl:onProperty :headOf ; owl:someValuesFrom :Department ] ) ] .
:partOf a owl:TransitiveProperty ; rdfs:domain :Organisation .
:headOf rdfs:subPropertyOf :worksFor . :worksFor rdfs:subPropertyOf :memberOf .
:member owl:inverseOf :memberOf .
:teaches rdfs:domain :Faculty ; rdfs:range :Course .
:advisor rdfs:domain :Person ; rdfs:range :Professor .
"""
_PEER = """
import sys, owlrl, rdflib
graph = rdflib.Graph().parse("university.ttl")
owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
sys.stdout.write(graph.serialize(format="nt"))
"""


def _department(number: int, chance: random.Random) -> Iterator[str]:
    name = f":d{number}"
    yield f"{name} a :Department"
    yield f"{name} :partOf :u{number // 10}"
    yield f"{name}f0 :headOf {name}"
    for each in range(20):
        yield f"{name}f{each} a :{'Professor' if each < 12 else 'Lecturer'}"
        yield f"{name}f{each} :worksFor {name}"
        yield f"{name}f{each} :teaches {name}c{each}"
        yield f"{name}c{each} a :{chance.choice(['Course', 'Seminar'])}"
    for each in range(200):
        yield f"{name}s{each} a :{chance.choice(['Undergraduate', 'Graduate'])}"
        yield f'{name}s{each} :name "Student {number}.{each}"'
        yield f"{name}s{each} :memberOf {name}"
        yield f"{name}s{each} :advisor {name}f{chance.randrange(12)}"
        yield from (f"{name}s{each} :takes {name}c{it}" for it in chance.sample(range(20), 2))


def _about_individuals(ntriples: str) -> int:
    """The two differ in the tautologies that they spell out, such as `x sameAs x`."""
    rows = (line.split(" ", 2) for line in ntriples.splitlines() if line)
    own = f"<{_NAMESPACE}"
    return hash(
        frozenset(
            (subject, predicate, value)
            for subject, predicate, value in rows
            if subject.startswith(own)
            and (
                predicate.startswith(own)
                or (predicate.endswith("#type>") and value.startswith(own))
            )
        )
    )


def _university(folder: Path) -> Sequence[Contender]:
    chance, lines = random.Random(1), []
    while len(lines) < _TRIPLES:
        lines += _department(len(lines) // 1283, chance)
    (folder / "university.ttl").write_text(
        _SCHEMA + "".join(f"{it} .\n" for it in lines[:_TRIPLES])
    )
    ours = interchange("infer", "university.ttl", "--all", "--to", "ntriples")
    return [
        Contender("interchange", ours, _about_individuals),
        Contender("rdflib and owlrl", [sys.executable, "-c", _PEER], _about_individuals),
    ]


WORKLOADS = [Workload("infer-university", _university, Mark(time_ratio=1 / 10))]
