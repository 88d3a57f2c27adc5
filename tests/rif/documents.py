"""Small RIF documents for the tests."""

from pathlib import Path

import interchange

ROOT = Path(__file__).parents[2]
CORPORA = sorted(each for each in (ROOT / "corpora" / "rif").iterdir() if each.suffix != ".json")
OFFICIAL_SCHEMAS = ROOT.parent / "shared" / "official-schemas" / "rif"
EX = "http://example.org/#"
ENTAILMENT = "http://www.w3.org/ns/entailment/"


def document(rules, directives=""):
    return f"Document(Prefix(ex <{EX}>) {directives} Group(\n{rules}\n))"


def base(rules):
    return interchange.loads(document(rules), "rif-ps")


def rows(rule_base, query):
    """Each answer as one text, with the values in the order of the variables."""
    found = rule_base.query(query, syntax="rif-ps")
    return sorted(" ".join(map(str, answer.values())) for answer in found)


def saved(folder, text, name="rules.rifps"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def errors(validation):
    return [each for each in validation if each.severity == "error"]
