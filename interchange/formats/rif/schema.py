"""Checking XML against the XSDs in schemas/rif, and saying in RIF's terms what is wrong."""

import re
from difflib import get_close_matches
from itertools import islice
from typing import Any

from lxml import etree

from interchange.model.diagnostics import MOST_ERRORS, Diagnostic, Position, error
from interchange.model.namespaces import RIF
from interchange.sources.resources import shipped
from interchange.sources.text import Source
from interchange.sources.xml import Element

_COMPLAINT = re.compile(r"Element '([^']*)'(?:, attribute '([^']*)')?: (.*)", re.DOTALL)
_EXPECTED = re.compile(r"Expected is (?:one of )?\( (.*?) \)")
_ADVICE = {
    "ordered": 'ordered can only be "yes", on args, items, slot, actions and actionVar',
    "type": f"a Const has a type such as {RIF}iri; that of an id must be this one",
    "Priority": "a priority is a whole number from -10000 to 10000",
}


def schema_errors(root: Element, schema: str, source: Source) -> list[Diagnostic]:
    """`schema` is a dialect, or `readable`."""
    # Compiled anew for each document, since it holds the log of its last use.
    validator = etree.XMLSchema(file=str(shipped("schemas") / "rif" / f"{schema}.xsd"))
    if validator.validate(root):
        return []
    entries = islice(validator.error_log, MOST_ERRORS)  # type: ignore[call-overload]
    return [_explain(entry, source) for entry in entries]


def _explain(entry: Any, source: Source) -> Diagnostic:
    text = entry.message.replace(f"{{{RIF}}}", "").strip()
    found = _COMPLAINT.match(text)
    element, attribute, complaint = found.groups() if found else ("", None, text)
    listed = _EXPECTED.search(complaint)
    expected = listed[1].split(", ") if listed else []
    choices = " or ".join(f"<{name}>" for name in expected)
    if "is not expected" in complaint:
        message = f"<{element}> cannot stand here"
        near = get_close_matches(element, expected, 1, 0.75)
        hint = f"expected {choices}" if expected else "the element around it is complete without it"
        hint = f"did you mean <{near[0]}>?" if near and near != [element] else hint
    elif "Missing child" in complaint:
        message, hint = f"<{element}> is incomplete", f"add {choices or 'the missing child'}"
    elif "No matching global" in complaint:
        message = f"<{element}> cannot be the root of a RIF file"
        hint = "start with <Document>, or with a condition in a conclusion"
    elif "Character content" in complaint:
        message, hint = f"<{element}> cannot hold text", "put a value into <Const> or <Var>"
    else:
        complaint = re.sub(r"\[facet '\w+'\] ", "", complaint).rstrip(".")
        message = f"in <{element}>, {complaint[:1].lower()}{complaint[1:]}"
        topic = attribute or ("type" if "'type'" in complaint else element)
        hint = _ADVICE.get(topic, "remove or correct it")
    return error("rif-schema", message, Position(source.name, entry.line), hint)
