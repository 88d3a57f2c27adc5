"""Breaks valid RuleML files in one place each, and compares our verdict with the official XSDs'.

    python tests/ruleml/official_verdicts.py SCHEMAS FILE_OR_FOLDER... [--each N]

SCHEMAS is a folder with 0.91/xsd and 1.02/xsd from ruleml.org, which the project does not ship.
"""

import argparse
import sys
from collections import Counter
from copy import deepcopy
from functools import cache
from pathlib import Path
from random import Random
from typing import NamedTuple

from lxml import etree

from interchange.formats.ruleml.reader import read
from interchange.formats.ruleml.validation import validate
from interchange.formats.user_schema import compile_schema
from interchange.model.diagnostics import InvalidInput, Log
from interchange.sources.text import Source

XSI = "{http://www.w3.org/2001/XMLSchema-instance}"
VERSIONS = {"http://ruleml.org/spec": "1.02", "http://www.ruleml.org/0.91/xsd": "0.91"}
# A file is valid if one of the largest sublanguages allows it.
LARGEST = {
    "1.02": ["naffologeq", "nafhologeq"],
    "0.91": ["naffologeq", "hohornlogeq", "framehohornlogeq"],
}
ATTRIBUTES = {
    **dict.fromkeys(["closure", "mapClosure"], "universal"),
    **dict.fromkeys(["direction", "mapDirection"], "forward"),
    **dict.fromkeys(["material", "mapMaterial", "oriented", "in"], "yes"),
    **dict.fromkeys(["type", "iri", "uri", "node", "key", "keyref", "style"], "urn:ex:name"),
    **dict.fromkeys(["index", "card", "weight", "val", "arity"], "1"),
    "per": "value",
}
NORMAL_ORDER = ["meta", "oid", "degree", "op", "Rel", "Fun", "arg", "repo", "slot", "resl"]
ORDER = {name: rank for rank, name in enumerate(NORMAL_ORDER)}


def name_of(element):
    return "" if element is None else etree.QName(element).localname


def misspell(element, random):
    element.tag += "x"
    return ""


def rename(element, random):
    element.tag = random.choice([each.tag for each in element.getroottree().iter("{*}*")])
    return name_of(element)


def remove(element, random):
    element.getparent().remove(element)
    return ""


def repeat(element, random):
    element.addnext(deepcopy(element))
    return ""


def add_child(element, random):
    child = deepcopy(random.choice(list(element.getroottree().iter("{*}*"))))
    element.insert(random.randint(0, len(element)), child)
    return name_of(child)


def add_text(element, random):
    element.text = "stray"
    return ""


def add_unknown_attribute(element, random):
    element.set("colour", "red")
    return ""


def add_known_attribute(element, random):
    name = random.choice(sorted(ATTRIBUTES))
    element.set(name, ATTRIBUTES[name])
    return name


def spoil_attribute(element, random):
    names = [each for each in element.attrib if "schemaLocation" not in each]
    if not names:
        return None
    name, value = random.choice(names), random.choice(["no such thing", "-1", ""])
    element.set(name, value)
    return f'{name.replace(XSI, "xsi:")}="{value}"'


def drop_attribute(element, random):
    names = [each for each in element.attrib if "schemaLocation" not in each]
    if not names:
        return None
    name = random.choice(names)
    del element.attrib[name]
    return name.replace(XSI, "xsi:")


def retype(element, random):
    if name_of(element) != "Data":
        return None
    element.set(XSI + "type", random.choice(["xs:integer", "xs:date", "xs:boolean", "xs:intger"]))
    return element.get(XSI + "type")


BREAKS = [
    *(misspell, rename, remove, repeat, add_child, add_text, retype),
    *(add_unknown_attribute, add_known_attribute, spoil_attribute, drop_attribute),
]


class Verdict(NamedTuple):
    version: str
    change: str
    official: bool
    outcome: str  # agree, relaxed, we accept, or we refuse


@cache
def official_schemas(folder, version):
    paths = [folder / version / "xsd" / f"{name}.xsd" for name in LARGEST[version]]
    return [compile_schema(path) for path in paths]


def officially_valid(root, folder, version):
    return any(next(faults(root), None) is None for faults in official_schemas(folder, version))


def is_relaxed(root, folder, version):
    """Whether the XSD objects only to an order or a mix of stripes, which Relax NG allows."""
    if version != "1.02":
        return False
    for parent in root.iter("{*}Atom", "{*}Expr", "{*}Plex"):
        children = sorted(parent, key=lambda child: ORDER.get(name_of(child), ORDER["arg"]))
        parent[:] = children
    for edge in list(root.iter("{*}if", "{*}then")):
        if len(edge) == 1 and {"if", "then"} - set(map(name_of, edge.getparent())):
            edge.getparent().replace(edge, edge[0])
    return officially_valid(root, folder, version)


def valid_for_us(text):
    source = Source.of_text(text)
    try:
        faults = validate(source, read(source, Log()), None, None).diagnostics
    except InvalidInput as refusal:
        faults = refusal.diagnostics
    assert all(each.line and each.hint for each in faults), faults
    return not faults


def verdicts(path, folder, each):
    """Of `each` broken copies for each kind of break, if the file itself is valid."""
    parser = etree.XMLParser(remove_comments=True, remove_pis=True, no_network=True)
    try:
        original = etree.parse(path, parser).getroot()
    except etree.XMLSyntaxError:
        return
    namespace = etree.QName(original).namespace
    version = VERSIONS.get(namespace)
    if version is None or len(original.xpath("//*")) > 400:
        return
    original.set(XSI + "schemaLocation", f"{namespace} http://ruleml.org/{version}/any.xsd")
    if not officially_valid(original, folder, version):
        return
    random = Random(path.name)
    for change in BREAKS * each:
        root = deepcopy(original)
        for element in random.sample(inner := list(root.iterdescendants()), len(inner)):
            place = f"{name_of(element.getparent())}/{name_of(element)}"
            if (detail := change(element, random)) is not None:
                text = etree.tostring(root, encoding="unicode")
                official = officially_valid(root, folder, version)
                described = f"{change.__name__} {place} {detail}".strip()
                if valid_for_us(text) == official:
                    outcome = "agree"
                elif official:
                    outcome = "we refuse"
                else:
                    outcome = "relaxed" if is_relaxed(root, folder, version) else "we accept"
                yield Verdict(version, described, official, outcome)
                break


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("schemas", type=Path)
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--each", type=int, default=2, help="copies for each kind of break")
    options = parser.parse_args()
    files = [file for path in options.paths for file in sorted(path.rglob("*.ruleml")) or [path]]
    tally, differences = Counter(), Counter()
    for file in files:
        for verdict in verdicts(file, options.schemas.resolve(), options.each):
            tally[verdict.version, verdict.outcome] += 1
            differences[verdict.version, verdict.outcome, verdict.change] += "we" in verdict.outcome
    for key, count in [*sorted((+differences).items()), *sorted(tally.items())]:
        print(*key, count, sep="\t")
    return bool(+differences)


if __name__ == "__main__":
    sys.exit(main())
