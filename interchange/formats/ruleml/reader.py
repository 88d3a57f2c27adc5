"""Reading a RuleML file of any version into a document."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

from interchange.formats.ruleml.formulas import Formulas
from interchange.formats.ruleml.leaves import collapse
from interchange.formats.ruleml.nodes import REFERENCE, Declaration, Refused, RefusedStatement
from interchange.formats.ruleml.plain import PlainClauses
from interchange.formats.ruleml.schema import upgrade_and_check
from interchange.formats.ruleml.settings import take_settings
from interchange.formats.ruleml.structures import Unreadable, refusal
from interchange.formats.ruleml.survey import remember_survey
from interchange.formats.ruleml.tables import with_tables
from interchange.formats.ruleml.versions import Version, version_of
from interchange.formats.ruleml.vocabulary import LABEL, NODE, XS, XSI
from interchange.model.diagnostics import MOST_ERRORS, Diagnostic, InvalidInput, Log, Position
from interchange.model.document import (
    Assertion,
    Document,
    Group,
    Query,
    Retraction,
    Statement,
)
from interchange.model.formulas import Annotated, Formula
from interchange.model.limits import check_time
from interchange.model.namespaces import XSD
from interchange.model.terms import Annotation
from interchange.sources.text import Source
from interchange.sources.xml import Element, parse_xml, position_of

_CLAUSES_PER_CHECK = 256


def read(source: Source, log: Log) -> Document:
    root = parse_xml(source)
    version = version_of(root, source)
    document = take_settings(root, source)
    remember_survey(root, version, source, upgrade_and_check(root, version, source))
    prefixes = {
        prefix: XSD if namespace == XS else namespace
        for prefix, namespace in root.nsmap.items()
        if prefix and namespace not in (XSI, version.namespace)
    }
    reader = _Statements(root, version, source, log)
    document = reader.document(replace(document, families=frozenset({"ruleml"}), prefixes=prefixes))
    if reader.errors:
        raise InvalidInput(*reader.errors)
    return document


class _Statements:
    def __init__(self, root: Element, version: Version, source: Source, log: Log) -> None:
        self.errors: list[Diagnostic] = []
        self._root, self._version, self._source, self._log = root, version, source, log
        self._formulas = Formulas(root, version, source, log)
        self._plain = PlainClauses(self._formulas, version)
        self._names = self._formulas.names

    def document(self, document: Document) -> Document:
        formulas, root = self._formulas, self._root
        name = self._names[root.tag]
        if name in ("RuleML", "act"):
            header, acts = formulas.split(root)
            document = replace(document, **self._description(root, header))
        elif name.islower() or name in ("Rel", "Fun", "Ind", "Var", "Data", "Expr", "Plex"):
            raise formulas.invalid(root, f"{name} cannot be the root", "begin with RuleML")
        else:
            acts = [root]
        acts = [formulas.node(each) for each in formulas.in_order(acts)]
        return document.with_statements(
            statement for act in self._with_queries_in_place(acts) for statement in self._act(act)
        )

    def _with_queries_in_place(self, acts: list[Element]) -> list[Element]:
        """A query before every assertion sees nothing. Old tools put it there and meant the end."""
        names = [self._names[each.tag] for each in acts]
        early = names.index("Assert") if "Assert" in names else 0
        if "Query" not in names[:early]:
            return acts
        if self._version.old:
            return acts[early:] + acts[:early]
        message = "this query comes before every Assert, so it sees none of them"
        place = position_of(acts[names.index("Query")], self._source)
        self._log.warn("early-query", message, place, "move it after the rules that it asks about")
        return acts

    def _act(self, element: Element) -> Iterable[Statement]:
        name, place = self._names[element.tag], position_of(element, self._source)
        try:
            if name == "Query":
                return list(self._queries(element))
            if name == "Retract":
                return self._group(element, Retraction, None)
            if name == "Assert":
                return self._group(element, Assertion, None)
            if element is self._root:
                return self._clauses([element], Assertion, None)
            if name == "Test":
                return [Declaration("Reaction RuleML's Test", position=place)]
            raise refusal(name)
        except Unreadable as unreadable:
            return [RefusedStatement(str(unreadable), position=place)]

    def _description(self, element: Element, header: list[Element]) -> dict[str, Any]:
        try:
            return _named(self._formulas.remarks(element, header))
        except Unreadable as unreadable:
            if element is not self._root:
                raise
            hint = "move it to the statements that it is about"
            raise self._formulas.invalid(element, f"cannot read {unreadable} here", hint) from None

    def _group(
        self, element: Element, kind: type[Assertion | Retraction], closure: str | None
    ) -> list[Statement]:
        """A performative is a group only if there is something to say about it."""
        header, content = self._formulas.split(element)
        description = self._description(element, header)
        closure = element.get("mapClosure") or element.get("closure") or closure
        statements = self._clauses(content, kind, closure)
        role = self._names[element.tag]
        if role != "Rulebase" and not any(description.values()):
            return statements
        place = position_of(element, self._source)
        return [Group(tuple(statements), role, position=place, **description)]

    def _clauses(
        self, elements: list[Element], kind: type[Assertion | Retraction], closure: str | None
    ) -> list[Statement]:
        statements: list[Statement] = []
        closure = None if closure == "universal" else closure
        read_plain, file = self._plain.read, self._source.name
        for number, element in enumerate(elements):
            if not number % _CLAUSES_PER_CHECK:
                check_time("while reading RuleML")
            if closure or (formula := read_plain(element)) is None:
                statements += self._clause(element, kind, closure)
            else:
                statements.append(kind(formula, position=Position(file, element.sourceline)))  # type: ignore[arg-type]
        return with_tables(statements)

    def _clause(
        self, element: Element, kind: type[Assertion | Retraction], closure: str | None
    ) -> list[Statement]:
        element = self._formulas.node(element)
        name, place = self._names[element.tag], position_of(element, self._source)
        if name == "Rulebase":
            return self._group(element, kind, closure)
        if name == "Rule" and not self._formulas.split(element)[1]:
            if kind is Retraction or {"keyref", "iri"} & set(element.keys()):
                return [RefusedStatement(REFERENCE, position=place)]
            return [Declaration("a Reaction RuleML Rule without a body", position=place)]
        formula = self._formula(element, closure, clause=True)
        return [] if formula is None else [_statement(kind, formula, place)]

    def _queries(self, element: Element) -> Iterator[Statement]:
        header, content = self._formulas.split(element)
        description = self._description(element, header)
        closure = element.get("closure") or element.get("mapClosure")
        for each in map(self._formulas.node, content):
            if (formula := self._formula(each, closure, clause=False)) is not None:
                formula = self._formulas.quantified_by(header, formula)
                place = position_of(each, self._source)
                yield Query(formula, sequential=True, position=place, **description)

    def _formula(self, element: Element, closure: str | None, clause: bool) -> Formula | None:
        """None if it is at fault, so that one run reports several such formulas."""
        self._formulas.start_statement()
        try:
            if self._version.old:
                self._relabel(element)
            return self._formulas.formula(element, closure, clause)
        except InvalidInput as failure:
            self.errors += failure.diagnostics
            if len(self.errors) >= MOST_ERRORS:
                raise InvalidInput(*self.errors) from None
            return None

    def _relabel(self, element: Element) -> None:
        """Before 1.0 a fact's or query's `oid` may be a comment: prose that nothing refers to."""
        if self._comments and len(element) and element[0] in self._comments:
            element[0].tag = self._version.tag("label")

    @cached_property
    def _comments(self) -> set[Element]:
        oids = list(self._root.iter(self._version.tag("oid")))
        if not oids or any(self._names[oid[0].tag] == "Var" for oid in oids):
            return set()
        individual = self._version.tag("Ind")
        uses = Counter(collapse(each.text or "") for each in self._root.iter(individual))
        texts = {oid: collapse(oid[0].text or "") for oid in oids if oid[0].tag == individual}
        return {oid for oid, text in texts.items() if " " in text and uses[text] == 1}


def _statement(kind: type[Assertion | Retraction], formula: Formula, place: Position) -> Statement:
    if isinstance(formula, Annotated):
        return kind(formula.formula, position=place, **_named(formula.annotations))
    if isinstance(formula, Refused):
        return RefusedStatement(formula.what, position=place)
    return kind(formula, position=place)


def _named(annotations: tuple[Annotation, ...]) -> dict[str, Any]:
    """The name, which is the `node` or else the label, and the other annotations."""
    for key in (NODE, LABEL):
        for each in annotations:
            if each.key == key and len(each.values) == 1:
                others = tuple(other for other in annotations if other is not each)
                return {"name": each.values[0], "annotations": others}
    return {"name": None, "annotations": annotations}
