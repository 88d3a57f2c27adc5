import interchange


def rows(result):
    return sorted(tuple(str(term) for term in answer.values()) for answer in result)


def ask(text, query, format="datalog", **options):
    """The answers, on which both engines must agree."""
    base = interchange.loads(text, format, **options)
    found = rows(base.query(query, engine="sld"))
    assert rows(base.query(query)) == found
    return found


def codes(diagnostics):
    return [each.code for each in diagnostics]


SHOP = """
@prefix shop: <http://example.org/shop#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
shop:Gold rdfs:subClassOf shop:Member . shop:Member rdfs:subClassOf shop:Customer .
shop:Product a rdfs:Class .
shop:ann a shop:Gold ; shop:bought shop:lamp . shop:bob a shop:Customer .
shop:lamp a shop:Product .
"""
PREFIX = ':- prefix(shop, "http://example.org/shop#").\n'
