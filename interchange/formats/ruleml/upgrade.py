"""Bringing the vocabulary of old versions to the current one, in place, so that one reader serves.

A step leaves alone what has not the shape that it expects. The schema then reports it.
"""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple, cast

from interchange.formats.ruleml.versions import Version
from interchange.formats.ruleml.vocabulary import RDF_DATATYPE, XSI_TYPE
from interchange.model.namespaces import XSD
from interchange.sources.xml import Element, tag_of


class Era(NamedTuple):
    """The words of some versions, each with today's word. An attribute begins with @."""

    first: float
    last: float
    words: dict[str, str]


# fmt: off
_ERAS = (
    Era(0.8, 0.86, {
        "rulebase": "Rulebase", "imp": "Implies", "fact": "Fact", "query": "Query", "_body": "if",
        "_head": "then", "_rlab": "label", "_rbaselab": "label", "and": "And", "or": "Or",
        "naf": "Naf", "neg": "Neg", "eq": "Equal", "atom": "Atom", "_opr": "op", "rel": "Rel",
        "cterm": "Expr", "_opc": "op", "ctor": "Fun", "nano": "Nano", "_opf": "op", "fun": "Fun",
        "ind": "Ind", "var": "Var", "plex": "Plex", "tup": "Plex", "roli": "Plex", "_slot": "slot",
        "_r": "slot", "@n": "@name", "@href": "@iri",
    }),
    Era(0.87, 0.87, {
        "Imp": "Implies", "Eq": "Equal", "Slot": "slot", "rlab": "label", "rbaselab": "label",
        "@href": "@iri",
    }),
    Era(0.87, 0.89, {"opr": "op", "opc": "op", "opf": "op"}),
    Era(0.87, 0.9, {"Cterm": "Expr", "Ctor": "Fun"}),
    Era(0.87, 0.91, {"body": "if", "head": "then"}),
    Era(0.88, 0.89, {
        "content": "formula", "@wref": "@iri", "@wlab": "@iri", "@innerclose": "@mapClosure",
    }),
    Era(0.89, 0.9, {"Protect": "Assert"}),
    Era(0.89, 0.91, {"Hterm": "Uniterm", "Con": "Const"}),
    Era(0.9, 0.9, {"warden": "formula", "@kind": "@material"}),
    Era(0.9, 0.91, {"@uri": "@iri"}),
    Era(0.91, 0.91, {"lhs": "left", "rhs": "right", "@in": "@per"}),
)
# fmt: on
_VALUES = {
    "in": {"no": "copy", "yes": "value", "semi": "open"},
    "kind": {"fo": "yes", "lp": "no"},
}


def old_words(version: Version) -> dict[str, str]:
    """Each word of the version that has since changed, with today's word."""
    number = version.number
    eras = (era for era in _ERAS if number is None or era.first <= number <= era.last)
    return {old: new for era in eras for old, new in era.words.items()} if version.old else {}


def upgrade(root: Element, version: Version) -> None:
    for name, step in _BEFORE_RENAMING if version.old else ():
        _apply(step, name, root, version)
    words = old_words(version)
    for element, word in uses_of(words, root, version):
        if word.startswith("@"):
            value = _take(element, word[1:])
            element.set(words[word][1:], _VALUES.get(word[1:], {}).get(value.strip(), value))
        else:
            element.tag = version.tag(words[word])
    for name, step in _AFTER_RENAMING if version.old or version.extended else ():
        _apply(step, name, root, version)


def uses_of(words: Collection[str], root: Element, version: Version) -> list[tuple[Element, str]]:
    """Where the words occur, except in the foreign markup that `Data` may hold."""
    tags = {version.tag(word): word for word in words if not word.startswith("@")}
    attributes = [word for word in words if word.startswith("@")]
    found = [(element, tags[element.tag]) for element in root.iter(*tags)] if tags else []
    if attributes:
        holders = cast(list[Element], root.xpath(f"//*[@*][{' or '.join(attributes)}]"))
        found += [
            (element, word)
            for element in holders
            for word in attributes
            if element.get(word[1:]) is not None
        ]
    foreign = {
        inner
        for data in root.iter(version.tag("Data"))
        if len(data)
        for inner in data.iterdescendants()
    }
    return [use for use in found if use[0] not in foreign] if foreign else found


Step = Callable[[Element, Version], None]


def _apply(step: Step, name: str, root: Element, version: Version) -> None:
    name, _, attribute = name.partition("@")
    found = root.iter(version.tag(name))
    for element in [each for each in found if not attribute or each.get(attribute) is not None]:
        step(element, version)


def _name(element: Element | None) -> str:
    return "" if element is None else tag_of(element)


def _add(parent: Element, name: str, version: Version, text: str | None = None) -> Element:
    """A new first child, which counts as standing on its parent's line."""
    child = parent.makeelement(version.tag(name))
    child.text = text
    child.sourceline = min(parent.sourceline or 1, 65_535)  # type: ignore[call-overload]
    parent.insert(0, child)
    return child


def _take(element: Element, attribute: str) -> str:
    """Remove an attribute, if it is there, and give its value."""
    return str(element.attrib.pop(attribute, ""))


def _rename_attribute(element: Element, old: str, new: str) -> None:
    if old in element.attrib:
        element.set(new, _take(element, old))


def _attribute_to_label(element: Element, version: Version) -> None:
    if "label" in element.attrib:
        text = _take(element, "label")
        _add(_add(element, "label", version), "Ind", version, text)


def _clause_of_0_7(element: Element, version: Version) -> None:
    """In the drafts of 0.8, `if` is a whole clause with its conclusion first."""
    if _name(element.getparent()) == "rulebase" and len(element):
        element.tag = version.tag("Implies")
        _add(element, "then", version).append(element[1])
        if len(element) == 1:
            element.tag = version.tag("Fact")
        _attribute_to_label(element, version)


def _web_name(element: Element, version: Version) -> None:
    """`ur` has the IRI as its text."""
    element.tag = version.tag("Ind")
    element.set("iri", (element.text or "").strip())
    element.text = _take(element, "label")


def _split_rulebase(element: Element, version: Version) -> None:
    """Up to 0.87 the root holds clauses and queries together, in no meaningful order."""
    if element.getparent() is not None:
        return
    clauses = [child for child in element if _name(child) != "Query"]
    element.tag = version.tag("RuleML")
    assertion = _add(element, "Assert", version)
    assertion.extend(clauses)
    _rename_attribute(element, "direction", "mapDirection")
    for name in ("mapDirection", "mapClosure", "mapMaterial", "label"):
        if name in element.attrib:
            assertion.set(name, _take(element, name))
    _attribute_to_label(assertion, version)


def _list_of_clauses(element: Element, version: Version) -> None:
    """In 0.88 and 0.89 an `And` under `Assert` is the rule base."""
    if (version.number or 0) <= 0.89 and not version.extended:
        for child in element:
            inner = child[0] if _name(child) == "formula" and len(child) else child
            if _name(inner) == "And":
                inner.tag = version.tag("Rulebase")
                _rename_attribute(inner, "direction", "mapDirection")


def _unwrap_fact(element: Element, version: Version) -> None:
    parent, heads = element.getparent(), element.findall(version.tag("then"))
    labels = element.findall(version.tag("label"))
    if parent is not None and len(element) - len(labels) == len(heads) == 1 == len(heads[0]):
        formula = heads[0][0]
        formula.extend(labels)
        parent.replace(element, formula)


def _question(element: Element, version: Version) -> None:
    if (version.number or 0) <= 0.87:
        for body in element.findall(version.tag("if")):
            body.tag = version.tag("formula")


def _evaluated_call(element: Element, version: Version) -> None:
    if (version.number or 0) <= 0.9:
        element.tag = version.tag("Expr")
        element.set("per", "value")


def _side(element: Element, version: Version) -> None:
    if (version.number or 0) <= 0.9:
        element.tag = version.tag("left" if element.getnext() is not None else "right")


def _slot(element: Element, version: Version) -> None:
    """Up to 0.86 the name is an attribute."""
    if (version.number or 0) <= 0.87:
        _add(element, "Ind", version, _take(element, "name"))


def _frame(element: Element, version: Version) -> None:
    """An `Atom` of SWSL is a frame: it has an `oid`, and `Con` in place of `Rel` and `Ind`."""
    atom = element.getparent()
    if atom is None or _name(atom) != "Atom" or version.extended:
        return
    ordinary = (version.tag("Rel"), version.tag("Ind"), version.tag("Data"))
    if next(atom.iter(*ordinary), None) is None:
        atom.tag = version.tag("Frame")


def _oid(element: Element, version: Version) -> None:
    """Except on what describes an object, an `oid` is a label."""
    if _name(element.getparent()) not in ("Atom", "Uniterm", "Expr"):
        element.tag = version.tag("label")
    else:
        _move_to_front(element, version)


def _move_to_front(element: Element, version: Version) -> None:
    parent = element.getparent()
    if (version.number or 0) <= 0.9 and parent is not None and element.getprevious() is not None:
        parent.insert(0, element)


def _drop_per(element: Element, version: Version) -> None:
    """Functional RuleML, which has no namespace, marks relations and variables as evaluated."""
    if not version.namespace and not version.extended:
        _take(element, "per")


def _old_datatype(element: Element, version: Version) -> None:
    """The first edition of XSD wrote a gMonth as --12--. A NOTATION has no declaration to match."""
    datatype = element.get(XSI_TYPE, "").strip().rpartition(":")[2]
    if datatype == "gMonth":
        element.text = re.sub(r"(?<=--\d\d)--", "", element.text or "")
    elif datatype == "NOTATION":
        del element.attrib[XSI_TYPE]
        element.set(RDF_DATATYPE, XSD + datatype)


_BEFORE_RENAMING: tuple[tuple[str, Step], ...] = (("if", _clause_of_0_7), ("ur", _web_name))
_AFTER_RENAMING: tuple[tuple[str, Step], ...] = (
    ("Assert", _list_of_clauses),
    ("Rulebase", _split_rulebase),
    ("Fact", _unwrap_fact),
    ("Query", _question),
    ("Nano", _evaluated_call),
    ("side", _side),
    ("slot@name", _slot),
    ("oid", _frame),
    ("oid", _oid),
    ("label", _move_to_front),
    ("Data", _old_datatype),
    ("Rel@per", _drop_per),
    ("Var@per", _drop_per),
)
