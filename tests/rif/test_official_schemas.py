import pytest
from lxml import etree

import interchange
from tests.rif.documents import CORPORA, OFFICIAL_SCHEMAS, base
from tests.rif.schema_comparison import broken_copies, schemas, verdicts

pytestmark = pytest.mark.skipif(
    not OFFICIAL_SCHEMAS.is_dir(), reason="the official RIF schemas are not part of the project"
)


def as_xml(rules):
    return etree.fromstring(rules.dumps("rif").encode())


@pytest.mark.parametrize("file", CORPORA, ids=lambda file: file.stem)
def test_the_output_passes_the_official_schema_of_its_dialect(file):
    _, official = schemas(interchange.validate(file).files[0].dialect)
    official.assertValid(as_xml(interchange.load(file)))


@pytest.mark.parametrize(
    ("rules", "dialect"),
    [
        ("ex:p(List())", "core"),
        ("Do(Assert(ex:p(List())))", "prd"),
        ("Do((?v ex:o[ex:s -> ?v]) Retract(ex:o ex:s) Execute(act:print(?v)))", "prd"),
        ("And(ex:p() ex:q())", "core"),
        ("Forall ?x (And(ex:p(?x) ?x = 1))", "bld"),
    ],
)
def test_where_the_dialects_differ_in_shape(rules, dialect):
    schemas(dialect)[1].assertValid(as_xml(base(rules)))


def test_our_schemas_judge_broken_copies_as_the_official_ones_do():
    copies = broken_copies([as_xml(interchange.load(each)) for each in CORPORA], every=25)
    found = list(verdicts(copies))
    assert [what for what, ours, theirs in found if ours != theirs] == []
    assert {ours for _, ours, _ in found} == {True, False}
