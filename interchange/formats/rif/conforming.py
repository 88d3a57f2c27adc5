"""Making a document, from any format, one that a single RIF dialect allows."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple
from urllib.parse import quote

from interchange.formats.naming import BlankNames
from interchange.formats.protocol import Output
from interchange.formats.rif import dialects, externals
from interchange.formats.rif.building import FAMILY, as_productions
from interchange.formats.rif.notes import Note, annotate
from interchange.formats.rif.sentences import (
    plain_annotations,
    sentences,
    simplified,
    with_plain_note,
)
from interchange.formats.rif.strata import prioritised_by_stratum
from interchange.formats.rif.vocabulary import PRIORITIES
from interchange.formats.rif.well_formedness import role_errors
from interchange.model import meta
from interchange.model.diagnostics import Log, NotExpressible, Position
from interchange.model.document import Assertion, Document, Group, Import, Statement
from interchange.model.formulas import (
    TRUE,
    Annotated,
    Atom,
    BuiltinAtom,
    Equal,
    Member,
    Naf,
    Subclass,
    bare,
)
from interchange.model.limits import check_time
from interchange.model.productions import AssertFact, PrioritisedGroup, Production
from interchange.model.survey import every_statement
from interchange.model.terms import AnnotatedTerm, Blank, Call, Compound
from interchange.model.traversal import rewrite, walk
from interchange.passes.results import restate_conditions
from interchange.passes.value_kinds import Kind, value_kinds


class Conforming(NamedTuple):
    """What the templates lay out."""

    document: Document
    imports: list[Import]  # with the locations to write
    payload: Group | None
    is_prd: bool  # otherwise it is Core, or BLD if it uses anything that Core lacks


def conforming(document: Document, output: Output) -> Conforming:
    document = with_plain_note(document, output.log)
    imports = [
        with_plain_note(replace(each, location=_location(each, output)), output.log)
        for each in document.leaves()
        if isinstance(each, Import)
    ]
    if document.families != FAMILY and Kind.FLOATING in value_kinds(document, output.types):
        document = restate_conditions(document, externals.compared_by_value)
    document = document.with_statements(_Restater(output.log).restated(document.statements))
    is_prd = dialects.is_production_system(document)
    negating = [each for each in document.leaves() if _is_negating_rule(each)]
    if is_prd and negating:
        message = "RIF cannot express negation as failure together with production rules"
        raise NotExpressible.because(message, negating[0].position)
    if is_prd:
        document = _with_initial_memberships(document, output)
        document = document.with_statements(as_productions(document.statements))
        _require_prd(document, "production rules", tolerated=dialects.ASSERTED_MEMBERSHIP)
    elif negating:
        is_prd, document = True, _negation_as_priorities(document, imports)
    if is_prd:
        document = document.with_statements(_grouped_by_priority(document.statements, 0))
    for clash in role_errors(every_statement(document.statements)):
        message = f"in RIF a constant has one role: {clash.message}"
        raise NotExpressible.because(message, clash.position, "rename one of them")
    return Conforming(document, imports, _payload(document.statements), is_prd)


def _is_negating_rule(statement: Statement) -> bool:
    nodes = walk(statement, stop_at=(Atom,)) if isinstance(statement, Assertion) else ()
    return any(type(node) is Naf for node in nodes)


def _location(imported: Import, output: Output) -> str:
    reference = output.reference(imported)
    return "".join(quote(it) if it <= " " or it in '<>"{}|^`\\' else it for it in reference)


def _payload(statements: tuple[Statement, ...]) -> Group | None:
    match statements:
        case ():
            return None
        case (Group() as only,) if type(only) is not Group or only.name or only.annotations:
            return only
    return Group(statements)


class _Restater:
    def __init__(self, log: Log) -> None:
        self._log = log
        self._blanks = BlankNames()
        self._position: Position | None = None

    def restated(self, statements: Iterable[Statement]) -> Iterator[Statement]:
        for statement in statements:
            check_time("while writing", statement.position)
            if isinstance(statement, Group):
                inner = tuple(self.restated(statement.statements))
                yield with_plain_note(replace(statement, statements=inner), self._log)
            elif isinstance(statement, Assertion | Production):
                for each in sentences(self._in_rif_terms(statement)):
                    yield with_plain_note(each, self._log)
            elif not isinstance(statement, Import):
                message = f"RIF has no statement of the kind {type(statement).__name__}"
                raise NotExpressible.because(message, statement.position)

    def _in_rif_terms(self, statement: Assertion | Production) -> Assertion | Production:
        self._position = statement.position
        return rewrite(statement, self._node)

    def _node(self, node: Any) -> Any:
        if type(node) is Blank:
            return Blank(self._blanks.of(node), node.type)
        if isinstance(node, Call):
            return externals.as_term(node)
        if isinstance(node, BuiltinAtom):
            return externals.as_condition(node)
        if isinstance(node, Annotated | AnnotatedTerm):
            kept = plain_annotations(node.annotations, self._position, self._log)
            inner = node.formula if isinstance(node, Annotated) else node.term
            return annotate(inner, Note(None, kept))
        if isinstance(node, Equal) and node.oriented and isinstance(bare(node.left), Compound):
            message = "RIF's equations have no direction, so a call also stands for itself"
            self._log.warn("equation-unoriented", message, self._position)
        return simplified(node)


def _with_initial_memberships(document: Document, output: Output) -> Document:
    """PRD has no `#` facts, so the rule that fires first asserts them."""
    facts: list[Assertion] = []

    def set_aside(statement: Statement) -> Iterator[Statement]:
        if isinstance(statement, Assertion) and isinstance(statement.formula, Member):
            facts.append(statement)
        else:
            yield statement

    rest = document.flat_map(set_aside).statements
    if not facts:
        return document
    message = "PRD has no # facts, so they are asserted by a rule of the highest priority"
    hint = "a strict consumer takes memberships of named objects only from an imported graph"
    output.log.warn("membership-asserted", message, facts[0].position, hint)
    rules = (
        Production(
            (),
            TRUE,
            (AssertFact(each.formula),),
            priority=PRIORITIES[-1],
            name=each.name,
            annotations=each.annotations,
            position=each.position,
        )
        for each in facts
    )
    return document.with_statements((*rules, *rest))


def _negation_as_priorities(document: Document, imports: list[Import]) -> Document:
    if imports:
        message = "RIF cannot express negation as failure over what an imported graph entails"
        raise NotExpressible.because(message, imports[0].position)
    if not document.families & FAMILY:
        document = document.with_statements(rewrite(document.statements, _classes_as_atoms))
    rules = document.with_statements(as_productions(document.statements))
    _require_prd(rules, "negation as failure")
    return prioritised_by_stratum(rules)


def _classes_as_atoms(node: Any) -> Any:
    """PRD can conclude neither `#` nor `##`. Another language's axioms are rules by now."""
    return meta.as_atoms(node) if isinstance(node, Member | Subclass) else node


def _require_prd(document: Document, company: str, tolerated: str | None = None) -> None:
    for feature in dialects.features(document):
        if dialects.PRD not in feature.dialects and feature.what != tolerated:
            message = f"no RIF dialect has {feature.what} together with {company}"
            raise NotExpressible.because(message, feature.position)


def _grouped_by_priority(statements: Iterable[Statement], inherited: int) -> Iterator[Statement]:
    """Only a group can state a priority."""

    def priority_of(statement: Statement) -> int:
        return statement.priority if isinstance(statement, Production) else inherited

    for priority, run in groupby(statements, priority_of):
        if priority != inherited:
            yield PrioritisedGroup(tuple(run), priority=priority)
            continue
        for each in run:
            if isinstance(each, Group):
                stated = getattr(each, "priority", None)
                inner = _grouped_by_priority(
                    each.statements, inherited if stated is None else stated
                )
                each = replace(each, statements=tuple(inner))
            yield each
