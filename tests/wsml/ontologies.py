"""Small ontologies for tests, and their answers as WSML text."""

import interchange

NAMESPACE = "http://example.org/t#"
HEADER = (
    f'namespace {{_"{NAMESPACE}", wsml _"http://www.wsmo.org/wsml/wsml-syntax#",'
    ' xsd _"http://www.w3.org/2001/XMLSchema#"} ontology O '
)


def ontology(elements):
    """The elements start on line 1."""
    return interchange.loads(HEADER + elements, "wsml")


def axioms(sentences):
    return ontology(f"axiom A definedBy {sentences}")


def answers(base, query, engine="auto"):
    rows = base.query(query, engine=engine)
    return sorted(" ".join(map(str, row.values())) for row in rows)
