"""What our schemas let through and the official ones of some versions do not.

The meaning of these is plain, so such a file is run and converted. Only `validate` faults it.
"""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple, cast

from lxml import etree

from interchange.formats.ruleml.explanations import CODE, Words, explain_anachronism
from interchange.formats.ruleml.upgrade import uses_of
from interchange.formats.ruleml.versions import Version
from interchange.model.diagnostics import Diagnostic, error
from interchange.sources.text import Source
from interchange.sources.xml import Element, position_of

# The first version to have each word. Files from before 0.9 follow no schema closely enough.
_SINCE = {
    0.91: "Retract Rulebase Entails Expr @material @mapMaterial @oriented @val",
    1.0: "act meta if then left right Uniterm Const @iri @per @node",
    1.02: "@key @keyref @style",
}
_LATEST = 1.03


class Restriction(NamedTuple):
    """From version `first` to `last`, none of the `elements` may meet the XPath `condition`."""

    first: float
    last: float
    elements: str
    condition: str
    fault: str
    hint: str


_EDGE = "r:if or r:then or r:left or r:right or r:torso"
_NODE = "*[contains('ACDEFHINOPRSUV', substring(local-name(), 1, 1))]"
_POSITIONAL = f"following-sibling::r:arg or following-sibling::{_NODE}"
_REMOVE = "remove it"

# fmt: off
_RESTRICTIONS = (
    Restriction(0.91, inf, "slot", "*[1][self::r:Var or self::r:Skolem or self::r:Reify]",
                "cannot be named by a Var, Skolem or Reify", "name it by an Ind or Data"),
    Restriction(0, 1.02, "repo resl", "r:Expr",
                "cannot hold an Expr", "give it one Var or Plex"),
    Restriction(0, 1.02, "Const", "@per",
                "cannot be marked as evaluated", "move the attribute to the term around it"),
    Restriction(0.91, 0.91, "Rel Fun", "preceding-sibling::*[not(self::r:oid or self::r:degree)]",
                "cannot follow the arguments", "move it to the front, or put it in op"),
    Restriction(0.91, 0.91, "Rel Fun", "@type", "cannot have the attribute type", _REMOVE),
    Restriction(0.91, 0.91, "op",
                "(parent::r:Atom or parent::r:Expr) and not(r:Rel or r:Fun or ../r:oid)",
                "cannot hold a term", "give it one Rel or Fun"),
    Restriction(0.91, 0.91, "repo resl", _POSITIONAL,
                "cannot come before a positional argument", "move it after them"),
    Restriction(0.91, 0.91, "Implies Entails Equivalent Equal", f"({_EDGE}) and {_NODE}",
                "cannot mix a written edge with a skipped one", "write both edges or neither"),
    Restriction(0.91, 0.91, "Entails", "count(r:Rulebase | */r:Rulebase) != 2",
                "takes only rule bases", "put each side in a Rulebase"),
    Restriction(0.91, 0.91, "degree", "not(parent::r:Atom or parent::r:Equal)",
                "belongs in an Atom or Equal", _REMOVE),
    Restriction(0.91, 0.91, "Naf Neg Forall Exists Equal Uniterm", "@closure",
                "cannot have the attribute closure", _REMOVE),
    Restriction(0.91, 0.91, "formula", "@index", "cannot have the attribute index", _REMOVE),
    Restriction(0.91, 0.91, "*", "(@xml:id or @xml:base) and not(self::r:Data)",
                "cannot have xml:id or xml:base", _REMOVE),
)
# fmt: on


def anachronisms(root: Element, version: Version, source: Source) -> Iterator[Diagnostic]:
    """The words of later versions. The tree must not have been upgraded yet."""
    number = version.number
    if number is None or number < 0.9 or version.extended:
        return
    later = {word: since for since in _SINCE if since > number for word in _SINCE[since].split()}
    for element, word in uses_of(later, root, version):
        yield explain_anachronism(element, word, later[word], version, source)


def broken_restrictions(root: Element, version: Version, source: Source) -> Iterator[Diagnostic]:
    """In an upgraded tree. A file that names no version may be of the latest."""
    if not version.namespace or version.extended:
        return
    words = Words(version)
    for first, last, elements, condition, fault, hint in _RESTRICTIONS:
        if not first <= (version.number or _LATEST) <= last:
            continue
        for name in elements.split():
            if next(root.iter(version.tag(name)), None) is None:
                continue  # far quicker than the XPath
            path = f"//r:{name}[{condition}][not(ancestor::r:Data)]"
            found = etree.XPath(path, namespaces={"r": version.namespace})(root)
            for element in cast(list[Element], found):
                word = words[etree.QName(element).localname]
                place = position_of(element, source)
                yield error(CODE, f"in {version}, {word} {fault}", place, hint, word)
