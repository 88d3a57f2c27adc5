"""Finding the constructs that decide a file's sublanguage, in its upgraded tree."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

from interchange.formats.ruleml.leaves import LocalNames
from interchange.formats.ruleml.sublanguages import Feature
from interchange.formats.ruleml.versions import EXTENSION_ELEMENTS, Version
from interchange.formats.ruleml.vocabulary import SKIPPABLE
from interchange.model.diagnostics import Diagnostic
from interchange.sources.text import Source
from interchange.sources.xml import Element

_BY_ELEMENT = {
    Feature.RULE: ("Implies", "Equivalent", "Query", "Integrity"),
    Feature.VARIABLE: ("Var",),
    Feature.STRUCTURE: ("Expr", "Plex", "repo", "resl"),
    Feature.EQUAL: ("Equal",),
    Feature.NAF: ("Naf",),
    Feature.NEG: ("Neg",),
    Feature.HIGHER_ORDER: ("Uniterm", "Const"),
    Feature.FRAME: ("Frame", "Signature", "InstanceOf", "SubclassOf", "Get", "Set", "Mutex"),
    Feature.EXTENSION: EXTENSION_ELEMENTS,
}
_CONNECTIVES = ("And", "Or", "Exists", "Forall", "Implies", "Equivalent", "Naf", "Neg")
_ARGUMENTS = frozenset({"arg", "Ind", "Var", "Data", "Skolem", "Reify", "Expr", "Plex"})

# The roles that a formula can have, and the connectives that Datalog allows in each.
_CLAUSE, _QUESTION, _PREMISE, _CONCLUSION, _LITERAL = range(5)
_ALLOWED = {
    _CLAUSE: {"Implies", "Equivalent", "Forall", "Neg"},
    _QUESTION: {"And", "Or", "Exists", "Naf", "Neg"},
    _PREMISE: {"And", "Or", "Naf", "Neg"},
    _CONCLUSION: {"Neg"},
    _LITERAL: {"Neg"},
}
_AS_CONCLUSION = {"Exists": Feature.EXISTENTIAL, "And": Feature.CONJUNCTIVE}


class Use(NamedTuple):
    element: str
    line: int | None


class Survey(NamedTuple):
    version: Version
    first_uses: dict[Feature, Use]
    faults: list[Diagnostic]  # that did not hinder reading


# Reading has the tree at hand, and keeping these few lines spares `validate` a second parse.
SURVEYS: WeakKeyDictionary[Source, Survey] = WeakKeyDictionary()


def remember_survey(
    root: Element, version: Version, source: Source, faults: list[Diagnostic]
) -> None:
    surveyor = _Surveyor(root, version)
    first_uses: dict[Feature, Use] = {}
    for feature, element in surveyor.uses():
        if feature not in first_uses:
            first_uses[feature] = Use(surveyor.names[element.tag], element.sourceline)  # type: ignore[arg-type]
    SURVEYS[source] = Survey(version, first_uses, faults)


class _Surveyor:
    def __init__(self, root: Element, version: Version) -> None:
        self.names = LocalNames()
        self._root, self._version = root, version
        # What is quoted, or is foreign data, may be of any sublanguage.
        self._quoted = {
            inner
            for holder in root.iter(version.tag("Reify"), version.tag("Data"))
            if len(holder)
            for inner in holder.iterdescendants()
        }

    def _all(self, *names: str) -> Iterator[Element]:
        found = self._root.iter(*map(self._version.tag, names))
        return (each for each in found if each not in self._quoted) if self._quoted else found

    def uses(self) -> Iterator[tuple[Feature, Element]]:
        for feature, names in _BY_ELEMENT.items():
            yield from ((feature, each) for each in islice(self._all(*names), 1))
        irregular = (atom for atom in self._all("Atom") if not self._is_binary(atom))
        yield from ((Feature.ARITY, each) for each in islice(irregular, 1))
        for edge in self._all("op"):
            if self.names[edge[0].tag] not in ("Rel", "Fun"):
                yield Feature.HIGHER_ORDER, edge[0]
        for element in self._all(*_CONNECTIVES):
            name, role = self.names[element.tag], self._role(element)
            if name in _ALLOWED[role]:
                continue
            if role not in (_CLAUSE, _CONCLUSION):
                yield Feature.NESTING, element
            elif name == "Or":
                yield Feature.DISJUNCTIVE if len(element) else Feature.CONSTRAINT, element
            else:
                yield _AS_CONCLUSION.get(name, Feature.NESTING), element

    def _is_binary(self, atom: Element) -> bool:
        names = self.names
        if len(atom) == 3 and names[atom[0].tag] in ("Rel", "op"):
            return names[atom[1].tag] in _ARGUMENTS and names[atom[2].tag] in _ARGUMENTS
        return sum(names[child.tag] in _ARGUMENTS for child in atom) == 2

    def _role(self, element: Element) -> int:
        parent = element.getparent()
        edge = None if parent is None else self.names[parent.tag]
        if parent is not None and edge in SKIPPABLE:
            element, parent = parent, parent.getparent()
        holder = "Assert" if parent is None else self.names[parent.tag]
        if parent is None or holder in ("Assert", "Retract", "Rulebase", "Entails", "meta"):
            return _CLAUSE
        if holder == "Implies":
            return _PREMISE if self._is_premise(element, edge) else _CONCLUSION
        if holder in ("Naf", "Neg", "Equivalent"):
            return _LITERAL
        if holder in ("Query", "Integrity"):
            return _QUESTION
        role = self._role(parent)
        return _CONCLUSION if role == _CLAUSE and holder != "Forall" else role

    def _is_premise(self, element: Element, edge: str | None) -> bool:
        if edge in ("if", "then"):
            return edge == "if"
        following = element.getnext()
        if following is not None:
            return self.names[following.tag] != "if"
        preceding = element.getprevious()
        return preceding is not None and self.names[preceding.tag] == "then"
