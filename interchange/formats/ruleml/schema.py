"""Checking a document against the XSDs in schemas/ruleml."""

from functools import cache
from itertools import islice

from lxml import etree

from interchange.formats.ruleml.explanations import explain, explain_anachronism
from interchange.formats.ruleml.upgrade import anachronisms, upgrade
from interchange.formats.ruleml.versions import Version
from interchange.formats.ruleml.vocabulary import XS
from interchange.model.diagnostics import InvalidInput
from interchange.sources.resources import shipped
from interchange.sources.text import Source
from interchange.sources.xml import Element

MOST_ERRORS = 20


def upgrade_and_check(root: Element, version: Version, source: Source) -> None:
    """Afterwards the tree has today's vocabulary and the shape that the reader relies on."""
    too_new = islice(anachronisms(root, version), MOST_ERRORS)
    errors = [explain_anachronism(*each, version, source) for each in too_new]
    upgrade(root, version)
    schema = _schema(version.schema, version.namespace)
    if not schema.validate(root):
        entries = islice(schema.error_log, MOST_ERRORS)  # type: ignore[call-overload]
        known = _element_names(version.schema)
        errors += [explain(entry, root, known, version, source) for entry in entries]
    if errors:
        raise InvalidInput(*sorted(dict.fromkeys(errors), key=lambda each: each.line or 0))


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
    own = frozenset(each.get("name", "") for each in declared if not each.get("abstract"))
    return own.union(*map(_element_names, included)) - {""}
