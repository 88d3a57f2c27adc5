"""Checking WSML/XML against schemas/wsml."""

import re
from itertools import islice
from typing import Any

from lxml import etree

from interchange.model.diagnostics import MOST_ERRORS, Diagnostic, InvalidInput, Position, error
from interchange.model.namespaces import WSML
from interchange.sources.resources import shipped
from interchange.sources.text import Source
from interchange.sources.xml import Element, parse_xml

_NOISE = re.compile(rf"\{{{re.escape(WSML)}\}}|\[facet '\w+'\] |\.?\s*$")
_CHOICES = re.compile(r"\. Expected is (?:one of )?\( (.*) \)")


def checked_root(source: Source) -> Element:
    """The root element, with only elements below it, all in WSML's namespace."""
    root = parse_xml(source)
    etree.strip_tags(root, etree.PI)
    if root.tag == "wsml":  # as wsmo4j writes it
        for element in root.iter("{}*"):
            element.tag = f"{{{WSML}}}{element.tag}"
    schema = etree.XMLSchema(file=str(shipped("schemas") / "wsml" / "wsml.xsd"))
    if not schema.validate(root):
        entries = islice(schema.error_log, MOST_ERRORS)  # type: ignore[call-overload]
        raise InvalidInput(*(_explained(entry, source) for entry in entries))
    return root


def _explained(entry: Any, source: Source) -> Diagnostic:
    message, *choices = _CHOICES.split(_NOISE.sub("", entry.message))
    hint = f"expected one of: {choices[0]}" if choices else "compare it with schemas/wsml/wsml.xsd"
    message = re.sub(r"^Element '([^']*)'", r"in <\1>", message)
    return error("wsml-schema", message, Position(source.name, entry.line), hint)
