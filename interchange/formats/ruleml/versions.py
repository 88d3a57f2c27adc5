"""Telling which version of RuleML a file is in."""

import re
from typing import NamedTuple

from lxml import etree

from interchange.formats.ruleml.vocabulary import NAMESPACE, XSI
from interchange.model.diagnostics import InvalidInput
from interchange.sources.text import Source
from interchange.sources.xml import Element, position_of

_OLD_NAMESPACE = re.compile(r"http://(?:www\.)?ruleml\.org/(?:(0\.\d+|1\.0)/xsd|inspec)/?")
_VERSION_IN_URL = re.compile(r"/(1\.0[123]?)/")
_EXTENSION_IN_URL = re.compile(r"reaction|psoa|/(?:dr|pr|kr|eca|cep)[\w-]*\.(?:xsd|rnc)", re.I)
# No Reaction or PSOA construct can stand without one of these.
EXTENSION_ELEMENTS = (
    *("Rule", "Reaction", "Negation", "Operation", "Operator", "Test", "Update", "Consult"),
    *("Answer", "Send", "Receive", "Message", "Event", "Action", "Time", "Interval", "Spatial"),
    *("Situation", "Holds", "Happens", "Initiates", "Terminates", "Initially", "Subclass"),
    *("scope", "guard", "evaluation", "signature", "qualification", "quantification"),
    *("tup", "tupdep", "slotdep"),
)


class Version(NamedTuple):
    """`number` is None if the file does not tell. Version numbers order as decimals do."""

    namespace: str
    number: float | None
    extended: bool = False  # by Reaction RuleML or PSOA

    @property
    def old(self) -> bool:
        """Whether the file may use words from before the final 1.0."""
        return self.namespace != NAMESPACE

    @property
    def schema(self) -> str:
        if self.extended:
            return "extensions.xsd"
        if self.old:
            return "upgraded.xsd"
        return "1.02.xsd" if (self.number or 0) >= 1.02 else "1.0.xsd"

    def tag(self, name: str) -> str:
        return f"{{{self.namespace}}}{name}" if self.namespace else name

    def __str__(self) -> str:
        return f"RuleML {self.number}" if self.number else "RuleML"


def version_of(root: Element, source: Source) -> Version:
    namespace = etree.QName(root).namespace or ""
    hints = " ".join(
        [
            root.get(f"{{{XSI}}}schemaLocation", ""),
            *(each.text or "" for each in root.itersiblings(etree.PI, preceding=True)
              if each.target == "xml-model"),  # type: ignore[attr-defined]
        ]
    )  # fmt: skip
    if namespace == NAMESPACE:
        named = _VERSION_IN_URL.search(hints)
        version = Version(namespace, float(named[1]) if named else None)
    elif old := _OLD_NAMESPACE.fullmatch(namespace):
        version = Version(namespace, float(old[1] or 0.85))
    elif not namespace:
        version = Version(namespace, None)
    else:
        message = f"{namespace} is not the namespace of any version of RuleML"
        hint = f'write xmlns="{NAMESPACE}"'
        raise InvalidInput.of("ruleml-schema", message, position_of(root, source), hint)
    if etree.QName(root).localname == "rulebase":
        return version
    extended = (
        _EXTENSION_IN_URL.search(hints) is not None
        or next(root.iter(*map(version.tag, EXTENSION_ELEMENTS)), None) is not None
    )
    return version._replace(extended=extended)
