"""Arranging any document as WSML has it: ontologies and services, whose sentences are in axioms."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple, TypeVar
from urllib.parse import quote

from interchange.builtins.vocabularies import name_for
from interchange.formats.naming import variable_names
from interchange.formats.protocol import Output
from interchange.formats.wsml.classical import unwrapped
from interchange.formats.wsml.data_values import deconstruct
from interchange.formats.wsml.sections import HEADERS, IMPORTS, Section
from interchange.formats.wsml.validation import smallest_variant
from interchange.formats.wsml.variants import uses
from interchange.formats.wsml.vocabulary import (
    AXIOM,
    BLANKS,
    CONS,
    FAMILY,
    NIL,
    ODD_IRIS,
    ONTOLOGY,
    is_absolute_iri,
)
from interchange.model import meta
from interchange.model.conceptual import Concept, Conceptual
from interchange.model.diagnostics import NotExpressible, Position
from interchange.model.document import Assertion, Document, Group, Import, Statement, merge
from interchange.model.formulas import (
    And,
    Atom,
    BuiltinAtom,
    Equal,
    Exists,
    Forall,
    Formula,
    Frame,
    conjoin,
)
from interchange.model.namespaces import AUXILIARY, SYMBOLS, split_iri
from interchange.model.terms import (
    Annotation,
    Blank,
    Call,
    Compound,
    Iri,
    ListTerm,
    Literal,
    Slot,
    Symbol,
    Term,
    Var,
)
from interchange.model.traversal import rewrite, substitute, variables, walk
from interchange.model.wsml_datatypes import datatype_named
from interchange.passes.results import restate_conditions
from interchange.passes.value_kinds import Kind, value_kinds

S = TypeVar("S", bound=Statement)
T = TypeVar("T")

_LONGEST_LIST = 200


class Layout(NamedTuple):
    """`tops` are ontologies and sections. A blank in them is named by its number, or by nothing."""

    variant: str | None
    prefixes: dict[str, str]
    tops: list[Statement]


def lay_out(document: Document, output: Output) -> Layout:
    document = merge([document, *_out_of_reach(document, output)])
    if FAMILY not in document.families:
        document = document.with_statements(rewrite(document.statements, _apart_from_wsml))
        if value_kinds(document, output.types) & {Kind.FLOATING, Kind.DATE, Kind.TIME}:
            document = restate_conditions(document, _compared_by_identity)
    arranger = _Arranger(document, output)
    own = Group(document.statements, ONTOLOGY, annotations=document.annotations)
    tops = list(arranger.tops(replace(own, name=document.name), implicit=True))
    prefixes = {name: iri for name, iri in document.prefixes.items() if is_writable(iri)}
    names = {node for node in walk(tuple(tops)) if isinstance(node, Iri | Symbol)}
    if Symbol in map(type, names):
        prefixes = {"": SYMBOLS, **prefixes}
    if names & {CONS, NIL}:
        prefixes.setdefault("list", split_iri(NIL.value)[0])
    variant = document.dialect
    if document.families != {FAMILY}:
        variant = smallest_variant(list(uses(document.with_statements(tops))))
    return Layout(variant, prefixes, tops)


def _out_of_reach(document: Document, output: Output) -> Iterator[Document]:
    """The imports that the output must hold itself, as an IRI finds only a file beside it."""
    for each in document.leaves():
        if not isinstance(each, Import) or not (each.document and each.document.statements):
            continue
        if each.document.families != {FAMILY}:
            hint = "convert the imported file to WSML first"
            raise NotExpressible.because("this import is not WSML", each.position, hint)
        if not (output.path and each.path and each.path.parent == output.path.absolute().parent):
            yield each.document
            yield from _out_of_reach(each.document, output)


def _apart_from_wsml(node: Any) -> Any:
    """Another language's subclass relation must not become reflexive, as WSML's is."""
    return Iri(AUXILIARY + "properSubclassOf") if node == meta.SUBCLASS else node


def _compared_by_identity(condition: Formula, known: frozenset[str]) -> Formula:
    """Another language's `=` tells 2 from 2.0e0. In WSML only `:=:` does, which binds nothing."""
    sides = (condition.left, condition.right) if isinstance(condition, Equal) else ()
    if not sides or not all(isinstance(side, Var | Literal | Call) for side in sides):
        return condition
    test = BuiltinAtom("identical", sides)
    if variables(sides).keys() <= known:
        return test
    return condition if Call in map(type, sides) else And((condition, test))


def is_writable(iri: str) -> bool:
    return bool(is_absolute_iri(iri)) and iri.count("#") < 2


def iri_of(name: Iri | Symbol) -> str:
    if isinstance(name, Symbol):
        return SYMBOLS + quote(name.name, safe="")
    return name.value if is_writable(name.value) else ODD_IRIS + quote(name.value, safe="")


class _Arranger:
    def __init__(self, document: Document, output: Output) -> None:
        self._output = output
        self._blank_uses = Counter(
            node for node in walk(document.statements) if type(node) is Blank
        )
        self._shared_blanks: dict[Blank, Iri] = {}

    def tops(self, ontology: Group, implicit: bool = False) -> Iterator[Statement]:
        """The ontology, and then those that were taken into it."""
        others: list[Statement] = []
        own: list[Statement] = []
        for statement in self._members(ontology.statements):
            if isinstance(statement, Group) and statement.role == ONTOLOGY:
                others += self.tops(statement)
            elif isinstance(statement, Section) and statement.keyword not in HEADERS:
                others.append(self._section(statement))
            else:
                own.append(statement)
        if own or not implicit or not others:
            headers = [self._header(each) for each in own if isinstance(each, Import | Section)]
            elements = self._elements(it for it in own if not isinstance(it, Import | Section))
            yield self._labelled(replace(ontology, statements=(*_joined(headers), *elements)))
        yield from others

    def _members(self, statements: Iterable[Statement]) -> Iterator[Statement]:
        for statement in statements:
            if not isinstance(statement, Group) or statement.role in (ONTOLOGY, AXIOM):
                yield statement
            elif all(
                isinstance(each, Assertion) and not _is_labelled(each)
                for each in statement.statements
            ):
                yield replace(statement, role=AXIOM)
            else:
                if _is_labelled(statement):
                    self._warn_of_dropped(statement.position)
                yield from self._members(statement.statements)

    def _header(self, header: Import | Section) -> Section:
        if isinstance(header, Section):
            return self._section(header)
        return self._section(Section(IMPORTS, (Iri(header.location),), position=header.position))

    def _elements(self, statements: Iterable[Statement]) -> Iterator[Statement]:
        for is_loose, run in groupby(
            statements, lambda each: isinstance(each, Assertion) and not _is_labelled(each)
        ):
            for statement in [Group(tuple(run), AXIOM)] if is_loose else run:
                yield self._labelled(self._element(statement))

    def _element(self, statement: Statement) -> Statement:
        if isinstance(statement, Assertion):
            labels: dict[str, Any] = {"name": statement.name, "annotations": statement.annotations}
            statement = Group((statement,), AXIOM, position=statement.position, **labels)
        if isinstance(statement, Group):
            sentences = [each for each in statement.statements if isinstance(each, Assertion)]
            if len(sentences) == len(statement.statements):
                spelt = (Assertion(self._sentence(it.formula, it.position)) for it in sentences)
                return replace(statement, statements=tuple(spelt))
        if isinstance(statement, Concept):
            attributes = (
                replace(each, annotations=self._annotations(each.annotations, each.position))
                for each in statement.attributes
            )
            statement = replace(statement, attributes=tuple(attributes))
        if isinstance(statement, Conceptual):
            return self._writable(statement, statement.position, numbered=False)
        raise NotExpressible.because("WSML has no such statement", statement.position)

    def _section(self, section: Section) -> Section:
        return self._labelled(
            replace(
                section,
                terms=self._writable(section.terms, section.position, numbered=False),
                formulas=tuple(self._sentence(it, section.position) for it in section.formulas),
                parts=tuple(_joined(map(self._section, section.parts))),
            )
        )

    def _labelled(self, statement: S) -> S:
        name = statement.name
        if type(name) is Literal:
            name = Symbol(str(name.value))
        if not isinstance(name, Iri | Symbol):
            name = None
        annotations = self._annotations(statement.annotations, statement.position)
        if name is statement.name and annotations == statement.annotations:
            return statement
        return replace(statement, name=name, annotations=annotations)

    def _annotations(
        self, annotations: tuple[Annotation, ...], position: Position | None
    ) -> tuple[Annotation, ...]:
        kept = []
        for each in annotations:
            terms: Any = (each.key, *each.values)
            if isinstance(each.key, Iri | Symbol | Blank) and not any(
                isinstance(node, Formula) or not _is_plain(node) or _fault(node)
                for node in walk(terms)
            ):
                key, *values = rewrite(terms, lambda it: Blank("") if type(it) is Blank else it)
                kept.append(Annotation(key, tuple(values)))
            else:
                self._warn_of_dropped(position)
        return tuple(kept)

    def _warn_of_dropped(self, position: Position | None) -> None:
        message = "a name or an annotation is left out, since WSML has no place for it"
        self._output.log.warn("annotation-dropped", message, position)

    def _sentence(self, formula: Formula, position: Position | None) -> Formula:
        formula = unwrapped(formula)
        while isinstance(formula, Forall) and getattr(formula.formula, "arrow", "") in (None, ":-"):
            formula = formula.formula  # a rule cannot stand under a quantifier, and needs none
        formula = rewrite(formula, _simplified)
        names = variable_names(formula, _legal_variable)
        renamed = {old: Var(new) for old, new in names.items() if old != new}
        formula = substitute(formula, renamed) if renamed else formula
        return self._writable(formula, position, numbered=True)

    def _writable(self, root: T, position: Position | None, numbered: bool) -> T:
        here: Counter[Blank] = Counter()
        for node in walk(root):
            if fault := _fault(node):
                raise NotExpressible.because(fault, position)
            if type(node) is Blank:
                here[node] += 1
        names: dict[Blank, Term] = {}
        for blank, count in here.items():
            if self._blank_uses[blank] == count == 1:
                names[blank] = Blank("")
            elif numbered and self._blank_uses[blank] <= count:
                names[blank] = Blank(str(len(names) + 1))
            else:
                fresh = Iri(f"{BLANKS}b{len(self._shared_blanks) + 1}")
                names[blank] = self._shared_blanks.setdefault(blank, fresh)
        return rewrite(root, lambda it: names[it] if type(it) is Blank else _without_list(it))


def _is_labelled(statement: Statement) -> bool:
    return statement.name is not None or bool(statement.annotations)


def _joined(parts: Iterable[Section]) -> Iterator[Section]:
    """Neighbouring lists of imports become one, as WSML/XML cannot tell them apart."""
    for keyword, run in groupby(parts, lambda each: each.keyword):
        if keyword in HEADERS:
            terms = tuple(term for each in run for term in each.terms)
            yield from [Section(keyword, terms)] if terms else ()
        else:
            yield from run


def _legal_variable(name: str) -> str:
    return "".join(filter(str.isalnum, name)) or "v"


def _simplified(node: Any) -> Any:
    match node:
        case Frame(subject, slots) if len(slots) != 1:
            return conjoin(Frame(subject, (Slot(*slot),)) for slot in slots)
        case Forall((), inner) | Exists((), inner):
            return inner
    return node


def _without_list(node: Any) -> Any:
    if type(node) is not ListTerm:
        return node
    chain = node.rest or NIL
    for item in reversed(node.args):
        chain = Compound(CONS, (item, chain))
    return chain


def _is_plain(node: Any) -> bool:
    kinds = (Iri, Symbol, Blank, Literal, Compound)
    return isinstance(node, kinds) and not getattr(node, "slots", ())


def _fault(node: object) -> str | None:
    """Why the node would not be read back as it is."""
    match node:
        case ListTerm(items) if len(items) > _LONGEST_LIST:
            return f"WSML nests the items of a list, so it can have at most {_LONGEST_LIST}"
        case Literal(datatype=datatype) if deconstruct(node) is None:
            return f"WSML has no values of the datatype {datatype}"
        case Atom(name) | Compound(name) if not isinstance(name, Iri | Symbol | Blank):
            return "in WSML only a name can be a predicate or a function symbol"
        case Atom(Iri(value)) | Compound(Iri(value)) if name_for(value):
            return f"WSML would take {value} for a built-in"
        case Compound(functor) if datatype_named(functor):
            return "WSML would take this function term for a data value"
    return None
