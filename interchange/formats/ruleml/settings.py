"""The processing instruction that names a rule base's ontologies, reasoner and typing rule.

<?interchange ontology="cellar.ttl" reasoner="rdfs" typing="oojdrew"?>
"""

import re
from dataclasses import replace
from html import unescape
from typing import Any

from lxml import etree

from interchange.formats.ruleml.vocabulary import INSTRUCTION
from interchange.model.diagnostics import InvalidInput
from interchange.model.document import SETTINGS, Document, Import
from interchange.sources.text import Source
from interchange.sources.xml import Element, position_of

_SETTING = re.compile(r"""\s*(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')\s*|.+""", re.DOTALL)


def take_settings(root: Element, source: Source) -> Document:
    """An empty document with the settings. All instructions are removed from the tree."""
    inside = list(root.iter(etree.PI))
    before = reversed(list(root.itersiblings(etree.PI, preceding=True)))
    instructions: list[Any] = [*before, *inside, *root.itersiblings(etree.PI)]
    document = Document()
    for instruction in instructions:
        if instruction.target == INSTRUCTION:
            for setting in _SETTING.finditer(instruction.text or ""):
                document = _apply(setting, instruction, document, source)
    if inside:
        etree.strip_tags(root, etree.PI)
    return document


def _apply(
    setting: re.Match[str], instruction: Element, document: Document, source: Source
) -> Document:
    name, value = setting[1], unescape(setting[2] or setting[3] or "")
    place = position_of(instruction, source)
    if name == "ontology" and value:
        return replace(document, ontologies=(*document.ontologies, Import(value, position=place)))
    if value in SETTINGS.get(name, ()):
        changes: dict[str, Any] = {name: value}
        return replace(document, **changes)
    choices = (f'{key}="{"|".join(values)}"' for key, values in SETTINGS.items())
    hint = f'the settings are ontology="FILE", {" and ".join(choices)}'
    raise InvalidInput.of(
        "bad-setting", f"cannot use the setting {setting[0].strip()}", place, hint
    )
