"""Checking a document against the XSDs in schemas/ruleml."""

import re
from functools import cache
from itertools import islice

from lxml import etree

from interchange.formats.ruleml.deviations import anachronisms, broken_restrictions
from interchange.formats.ruleml.explanations import explain
from interchange.formats.ruleml.upgrade import upgrade
from interchange.formats.ruleml.versions import Version
from interchange.formats.ruleml.vocabulary import XS, XSI_TYPE
from interchange.model.diagnostics import MOST_ERRORS, Diagnostic, InvalidInput
from interchange.sources.resources import shipped
from interchange.sources.text import Source
from interchange.sources.xml import Element

_KEEPS_SPACE = re.compile(r"[Ss]tring$|any\w*Type$")


def upgrade_and_check(root: Element, version: Version, source: Source) -> list[Diagnostic]:
    """Afterwards the tree has today's vocabulary and the shape that the reader relies on.

    The result has the faults that do not hinder reading.
    """
    tolerated = list(islice(anachronisms(root, version, source), MOST_ERRORS))
    upgrade(root, version)
    schema = _schema(version.schema, version.namespace)
    if not schema.validate(root) and not (trim_typed_data(root) and schema.validate(root)):
        entries = islice(schema.error_log, MOST_ERRORS)  # type: ignore[call-overload]
        known = _element_names(version.schema)
        errors = (explain(entry, root, known, version, source) for entry in entries)
        raise InvalidInput(*sorted(dict.fromkeys(errors), key=lambda each: each.line or 0))
    return [*tolerated, *islice(broken_restrictions(root, version, source), MOST_ERRORS)]


def trim_typed_data(root: Element) -> bool:
    """XSD allows white space around a date and an xsi:type, but libxml2 does not.

    The result says whether there was any.
    """
    changed = False
    for data in root.iter("{*}Data"):
        if written := data.get(XSI_TYPE):
            name = written.strip()
            text = data.text if _KEEPS_SPACE.search(name) else data.text and data.text.strip()
            if (name, text) != (written, data.text):
                data.set(XSI_TYPE, name)
                data.text, changed = text, True
    return changed


def _schema(file: str, namespace: str) -> etree.XMLSchema:
    """An included schema without a namespace takes that of the one which includes it.

    It is compiled anew for each document, since it holds the log of its last use.
    """
    target = f'targetNamespace="{namespace}"' if namespace else ""
    text = f'<schema xmlns="{XS}" {target}><include schemaLocation="{file}"/></schema>'
    base = (shipped("schemas") / "ruleml" / "any.xsd").as_uri()
    return etree.XMLSchema(etree.fromstring(text, base_url=base))


@cache
def _element_names(file: str) -> frozenset[str]:
    schema = etree.fromstring((shipped("schemas") / "ruleml" / file).read_bytes())
    declared = schema.iter(f"{{{XS}}}element")
    included = (each.get("schemaLocation") for each in schema.iter(f"{{{XS}}}include"))
    own = frozenset(each.get("name", "") for each in declared)
    return own.union(*map(_element_names, included)) - {""}
