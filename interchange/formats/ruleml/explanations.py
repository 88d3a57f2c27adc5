"""Saying in RuleML's terms what a schema validator found wrong."""

import re
from collections.abc import Collection
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

from lxml import etree

from interchange.formats.ruleml.upgrade import old_words
from interchange.formats.ruleml.versions import Version
from interchange.formats.ruleml.vocabulary import SKIPPABLE
from interchange.model.diagnostics import Diagnostic, Position, error
from interchange.sources.text import Source
from interchange.sources.xml import Element, position_of, tag_of

CODE = "ruleml-schema"

_FORMULA = "one formula other than Naf"
_TERM = "one term: Ind, Data, Var, Skolem, Reify, Expr or Plex"
# fmt: off
_CONTENTS = {
    "RuleML": "Assert, Retract and Query",
    "act": "one Assert, Retract or Query",
    "Assert Retract": "facts, rules and Rulebase; Naf belongs in a premise or a query",
    "Query": "formulas",
    "Rulebase": "facts and rules; it cannot hold Naf, Entails or another Rulebase",
    "Entails": "two rule bases or formulas, neither of them Naf or Entails",
    "Implies": "one premise and one conclusion; the conclusion cannot be Naf",
    "Equivalent": "two formulas other than Naf",
    "And Or": "formulas",
    "Naf Neg weak strong then torso meta": _FORMULA,
    "if formula": "one formula; join several with And",
    "Forall Exists": f"one or more Var, then {_FORMULA}",
    "Equal": "two terms, left and then right",
    "Atom": "meta, oid and degree first, then one Rel with its arguments, slots, repo and resl",
    "Expr": "meta and oid first, then one Fun with its arguments, slots, repo and resl",
    "Plex": "terms, slots, repo and resl; in a repo no slots, and in a resl nothing but slots",
    "slot": "a name (Ind, Data, Expr or Plex) and then one term",
    "arg oid left right label": _TERM,
    "op": "one Rel in an Atom, one Fun in an Expr",
    "repo resl": "one Var or Plex",
    "declare": "one Var",
    "degree": "one Data",
    "Reify": "one element",
    "Ind Const Var Skolem Rel Fun": "text only",
}
_VALUES = {
    "closure mapClosure": "universal or existential",
    "direction mapDirection": "forward, backward or bidirectional",
    "material mapMaterial oriented": "yes or no",
    "per": "copy, value or open",
    "val": "1 or 0..",
    "index": "a whole number from 1",
    "card minCard maxCard": "a whole number from 0",
    "weight": "a decimal number from 0 to 1",
    "id": "a name without spaces or colons that no other element has",
    "iri type node key keyref style": "a CURIE (ex:Car) or an absolute IRI, from RuleML 1.02 on",
}
# fmt: on
CONTENTS = {name: text for names, text in _CONTENTS.items() for name in names.split()}
VALUES = {name: text for names, text in _VALUES.items() for name in names.split()}

_SUBJECT = re.compile(r"Element '([^']*)'(?:, attribute '([^']*)')?: (.*)", re.DOTALL)
_NAMESPACE = re.compile(r"\{[^}]*\}")


def without_namespaces(text: str) -> str:
    return _NAMESPACE.sub("", text)


def explain(
    entry: Any, root: Element, known: Collection[str], version: Version, source: Source
) -> Diagnostic:
    """`entry` is from libxml2's log, and `known` has the names of all elements."""
    place = Position(source.name, entry.line or None)
    found = _SUBJECT.match(entry.message)
    element = _element_at(entry.path, root)
    if not found or element is None:
        return error(CODE, without_namespaces(entry.message), place, "correct the element")
    words = Words(version)
    name, attribute = without_namespaces(found[1]), without_namespaces(found[2] or "")
    detail = without_namespaces(found[3])
    if found[2] and found[2].endswith("-instance}type"):
        message = f'xsi:type="{element.get(found[2])}" names no datatype that {words[name]} takes'
        hint = 'on Data, name an XSD type such as xs:integer, and declare xmlns:xs="http://www.w3.org/2001/XMLSchema"'
    elif attribute:
        message, hint = _about_attribute(element, found[2], detail, words)
    elif "This element is not expected" in detail or "No matching global" in detail:
        message, hint = _about_unexpected(element, known, words)
    else:
        message, hint = _about_content(element, detail, words)
    return error(CODE, message, place, hint, (attribute and words["@" + attribute]) or words[name])


def explain_anachronism(
    element: Element, word: str, since: float, version: Version, source: Source
) -> Diagnostic:
    then = Words(version)[word]
    name = word.removeprefix("@")
    message = f"{version} has no {'attribute' if word != name else 'element'} {name}"
    hint = f"it came with {since}" + (f"; in this version write {then}" if then != name else "")
    return error(CODE, message, position_of(element, source), hint, name)


class Words:
    """Today's words as the file's own version spells them."""

    def __init__(self, version: Version) -> None:
        self.version = version
        words = old_words(version) if version.number else {}
        self._old = {"label": "oid", "Frame": "Atom"} if version.old else {}
        self._old |= {new: old for old, new in reversed(words.items()) if old != "Protect"}

    def __getitem__(self, word: str) -> str:
        return self._old.get(word, word).removeprefix("@")

    def contents(self, name: str) -> str:
        return f"{self[name]} holds {CONTENTS[name]}" if name in CONTENTS else "correct the element"


def _element_at(path: str | None, root: Element) -> Element | None:
    prefixes = {prefix: uri for prefix, uri in root.nsmap.items() if prefix}
    with suppress(etree.XPathError):
        found: Any = root.xpath(path or "/..", namespaces=prefixes)
        return found[0] if found else None
    return None


def _about_attribute(element: Element, key: str, detail: str, words: Words) -> tuple[str, str]:
    name, attribute = words[tag_of(element)], without_namespaces(key)
    spelt = words["@" + attribute]
    if "is not allowed" in detail:
        near = set(get_close_matches(attribute, VALUES, 1)) - {attribute}
        hint = f"did you mean {words['@' + near.pop()]}?" if near else "remove it"
        return f"{name} cannot have the attribute {spelt}", hint
    values = "no, yes or semi" if spelt == "in" else VALUES.get(attribute, "another value")
    return f'{spelt}="{element.get(key)}" is not allowed on {name}', f"{spelt} takes {values}"


def _about_unexpected(element: Element, known: Collection[str], words: Words) -> tuple[str, str]:
    name, parent, version = tag_of(element), element.getparent(), words.version
    if element.tag != version.tag(name):
        return f"{name} is not in the namespace of the document", "remove its prefix or its xmlns"
    if name == "Fact":
        return f"{words[name]} is malformed", f"it holds one {words['then']} with one formula"
    if name not in known:
        by_lower_case = {words[each].lower(): words[each] for each in sorted(known, reverse=True)}
        today = old_words(version._replace(namespace="", number=None)).get(name)
        near = get_close_matches(name.lower(), by_lower_case, 1)
        meant = words[today] if today else by_lower_case[near[0]] if near else None
        fallback = words.contents(tag_of(parent)) if parent is not None else "begin with RuleML"
        return f"{version} has no element {name}", f"did you mean {meant}?" if meant else fallback
    if parent is None:
        return f"{words[name]} cannot be the root", "begin with RuleML"
    before, holder = element.getprevious(), tag_of(parent)
    after = f" after {words[tag_of(before)]}" if before is not None else ""
    outer = parent.getparent()
    within = f" of {words[tag_of(outer)]}" if holder in SKIPPABLE and outer is not None else ""
    return f"{words[name]} cannot stand{after} in {words[holder]}{within}", words.contents(holder)


def _about_content(element: Element, detail: str, words: Words) -> tuple[str, str]:
    name = tag_of(element)
    if "Missing child" in detail:
        return f"{words[name]} is incomplete", words.contents(name)
    if "Character content" in detail:
        text = next(
            (each for each in (element.text, *(c.tail for c in element)) if each and each.strip()),
            "",
        )
        return f"{words[name]} cannot hold the text '{text.strip()[:40]}'", words.contents(name)
    if "Element content is not allowed" in detail:
        return (
            f"{words[name]} cannot hold the element {words[tag_of(element[0])]}",
            "give it text only",
        )
    if "'index' is required" in detail:
        return f"{words[name]} needs an index", f'number it from index="1", or leave {name} out'
    if invalid := re.search(r"'(.*)' is not a valid value of the \w+ type '(.*)'", detail, re.S):
        return f"'{invalid[1]}' is not a valid {invalid[2]}", "correct the value or its xsi:type"
    return f"{words[name]}: {detail}", words.contents(name)
