"""Tables, graphs and alignments."""

import csv
import datetime
import io
from decimal import Decimal

import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st

import interchange
from tests.core.asking import PREFIX, SHOP, codes, rows


def table(files, content, query="t(A, B)", **options):
    files(t_csv=content)
    base = interchange.loads("other(a).", "datalog", facts=["t.csv"], **options)
    found = [tuple(term.to_python() for term in row.values()) for row in base.query(query)]
    return sorted(found, key=str), codes(base.diagnostics)


PRICES = [("lamp", Decimal("1234.5")), ("tea", 3)]


@pytest.mark.parametrize(
    "content",
    [
        "item,price\nlamp,1234.5\ntea,3\n",
        "lamp,1234.5\ntea,3",
        'item,price\r\nlamp,"1,234.50"\r\n\r\n,\r\ntea, 3\r\n',
        "item;price\nlamp;1234,5\ntea;3\n",
        "lamp;1.234,50\ntea;3\n",
        "item\tprice\nlamp\t1234,5\ntea\t3\n".encode("utf-16"),
        "\ufeffsep=|\nitem|price\nlamp|1234.5\ntea|3\n",
        ",item,price,,\n,lamp,1234.5,,\n,tea,3,,\n",
    ],
)
def test_tables_as_spreadsheets_save_them(files, content):
    assert table(files, content) == (PRICES, [])


def test_a_title_above_the_header(files):
    content = "Prices, spring;\n;\nitem;price\nlamp;1234,5\ntea;3\n"
    assert table(files, content) == (PRICES, ["table-title"])


def test_cells(files):
    content = "k,v\n1,007\n2,\n3,2024-05-01\n4,2024-13-01\n5,1.5E+3\n6,1e5\n7,-4\n"
    expected = ["007", "", datetime.date(2024, 5, 1), "2024-13-01", 1500.0, "1e5", -4]
    assert [value for _, value in table(files, content)[0]] == expected


@pytest.mark.parametrize(
    ("content", "header", "expected", "warnings"),
    [
        ("parent,child\nann,bob\n", None, [("ann", "bob")], ["ambiguous-table"]),
        ("parent,child\nann,bob\n", True, [("ann", "bob")], []),
        ("ann,bob\nbob,cy\n", None, [("ann", "bob"), ("bob", "cy")], ["ambiguous-table"]),
        ("ann,bob\ncy,di\n", False, [("ann", "bob"), ("cy", "di")], []),
        ("a,1\nTotal,1\n", None, [("Total", 1), ("a", 1)], ["ambiguous-table"]),
        ("k,v\na,3.0E+0\n", None, [("a", 3.0)], []),
        ("a;1.234\n", None, [("a", 1234)], ["ambiguous-table"]),
    ],
)
def test_an_ambiguous_table_says_so(files, content, header, expected, warnings):
    assert table(files, content, header=header) == (expected, warnings)


@pytest.mark.parametrize("content", ["a,1\nb,2\nc,3,4\n", 'a,1\nb,2\n"c,3\nd,4\n'])
def test_a_broken_row_is_an_error_with_its_line(files, content):
    with pytest.raises(interchange.InvalidInput) as raised:
        table(files, content)
    assert [(each.code, each.line) for each in raised.value.diagnostics] == [("bad-table", 3)]


@settings(max_examples=40)
@given(
    st.lists(
        st.text("ab ,;\t\"'\n=é", min_size=1).map(lambda it: f"x{it}x"), min_size=3, unique=True
    ),
    st.sampled_from(",;\t"),
)
def test_any_text_survives_a_table(tmp_path_factory, texts, delimiter):
    content = io.StringIO()
    csv.writer(content, delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC).writerows(
        enumerate(texts)
    )
    path = tmp_path_factory.mktemp("table") / "t.csv"
    path.write_text(content.getvalue(), "utf-8", newline="")
    base = interchange.loads("other(a).", "datalog", facts=[path])
    assert {row["N"].to_python(): row["T"].value for row in base.query("t(N, T)")} == dict(
        enumerate(texts)
    )


def test_a_table_takes_the_rules_own_predicate_and_prefixes(files):
    files(data_csv="shop:lamp,5\n")
    base = interchange.loads(
        PREFIX + "dear(X) :- shop:price(X, P), P > 3.", facts=["price=data.csv"]
    )
    assert rows(base.query("dear(X)")) == [("shop:lamp",)]


def test_a_table_of_the_wrong_width_is_reported(files):
    files(price_csv="lamp,5,eur\n")
    base = interchange.loads("dear(X) :- price(X, P), P > 3.", "datalog", facts=["price.csv"])
    assert codes(base.diagnostics) == ["table-arity"]


def test_a_table_gives_a_wsml_attribute_concept_or_relation():
    rules = """namespace _"urn:shop#" ontology axiom definedBy
        ?x memberOf Dear :- ?x memberOf Item and ?x[price hasValue ?p] and ?p > 3."""
    facts = {"price": [(":lamp", 5), (":pen", 9)], "Item": [":lamp"], "sale": [(":lamp", 1, 2)]}
    base = interchange.loads(rules, "wsml", facts=facts)
    assert rows(base.query("?x memberOf Dear")) == [("lamp",)]
    assert rows(base.query("sale(lamp, ?a, ?b)")) == [("1", "2")]


def test_a_cell_that_only_looks_like_one_of_the_rules_iris_gets_a_note():
    rules = PREFIX + "lit(P) :- price(shop:lamp, P)."
    (note,) = interchange.loads(rules, "datalog", facts={"price": [("lamp", 5)]}).diagnostics
    assert note.message == (
        "the cell lamp is a symbol, which does not match <http://example.org/shop#lamp>"
    )


def test_rows_from_python():
    given = {"t": iter([("a", 1), ("b", True), (rdflib.URIRef("urn:c"), 1.5)])}
    base = interchange.loads("other(a).", "datalog", facts=given)
    found = {row["A"].value: (row["A"].kind, row["B"].value) for row in base.query("t(A, B)")}
    assert found == {"a": ("symbol", "1"), "b": ("symbol", "true"), "urn:c": ("iri", "1.5E0")}


@pytest.mark.parametrize("as_file", [True, False])
def test_a_graph_as_atoms_and_as_frames(files, as_file):
    files(shop_ttl=SHOP)
    facts = ["shop.ttl" if as_file else rdflib.Graph().parse(data=SHOP, format="turtle")]
    base = interchange.loads("p(X) :- shop_Gold(X), shop_bought(X, Y).", "prova", facts=facts)
    assert rows(base.query("p(X)")) == [("shop_ann",)]
    rif = """Document(Prefix(s <http://example.org/shop#>)
        Group(Forall ?x ?y (s:p(?x) :- And(?x # s:Customer ?x[s:bought -> ?y]))))"""
    assert rows(interchange.loads(rif, facts=facts).query("s:p(?x)")) == [("s:ann",)]


LADEN = """@prefix de: <http://example.org/laden#> .
de:eva a de:Mitglied ; de:kaufte de:tisch . de:udo de:kaufte de:stuhl ."""
SSSOM = """# curie_map:
#   shop: http://example.org/shop#
#   de: "http://example.org/laden#"
subject_id\tpredicate_id\tobject_id
shop:Member\tskos:exactMatch\tde:Mitglied
shop:bought\towl:equivalentProperty\tde:kaufte
"""
AS_RDF = """@prefix shop: <http://example.org/shop#> . @prefix de: <http://example.org/laden#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
de:Mitglied owl:equivalentClass shop:Member . shop:bought owl:equivalentProperty de:kaufte ."""
REWARD = "reward(X:shop_Member) :- shop_bought(X, Y).\n"


@pytest.mark.parametrize("alignment", ["map.tsv", "map.ttl"])
def test_an_alignment_moves_rules_to_another_ontology(files, alignment):
    files(laden_ttl=LADEN, map_tsv=SSSOM, map_ttl=AS_RDF, rules_prova=REWARD)
    base = interchange.load("rules.prova", ontologies=["laden.ttl"], map=alignment)
    assert rows(base.query("reward(X)")) == [("de_eva",)]
    assert base.diagnostics == []
    base.dump("moved.dl")
    assert rows(interchange.load("moved.dl").query("reward(X)")) == [("de:eva",)]


def test_a_type_that_stays_unmapped_is_reported(files):
    files(shop_ttl=SHOP, laden_ttl=LADEN, map_tsv=SSSOM)
    text = f'import("shop.ttl").\n{REWARD}vip(X:shop_Gold).'
    (found,) = interchange.loads(text, "prova", ontologies=["laden.ttl"], map="map.tsv").diagnostics
    assert (found.code, found.line) == ("unmapped-type", 3)
    assert found.message.endswith("shop#Gold")
