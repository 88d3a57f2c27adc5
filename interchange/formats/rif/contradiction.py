"""An inconsistent RIF premise entails every closed query. Other languages must be told so."""

from dataclasses import replace

from interchange.checks.safety import unsafe_rules
from interchange.model import meta
from interchange.model.constructs import Construct
from interchange.model.diagnostics import NotExpressible
from interchange.model.document import Document, Query, Statement, Theory
from interchange.model.formulas import FALSE, Atom, Equal, Or
from interchange.model.survey import Survey
from interchange.model.terms import Iri, Symbol
from interchange.model.traversal import answer_variables
from interchange.passes.conclusions import heads

_CAN_CLASH = frozenset({Construct.CONSTRAINT, Construct.HEAD_EQUALITY})


def entail_from_contradiction(document: Document, survey: Survey) -> Document:
    """A premise that cannot be inconsistent keeps its queries as they are."""
    has_graphs = bool(document.theories - {Theory.RIF, Theory.SIMPLE})
    if not has_graphs and not survey.of_document(document) & _CAN_CLASH:
        return document

    def widened(each: Statement) -> tuple[Statement]:
        if isinstance(each, Query) and each.formula != FALSE and not answer_variables(each.formula):
            return (replace(each, formula=Or((each.formula, Atom(meta.INCONSISTENT)))),)
        return (each,)

    return document.flat_map(widened)


def unfit_equations(document: Document) -> frozenset[Construct]:
    """RIF keeps data values apart and another format's equations do not, so those are encoded."""
    equations = (head for head in heads(document.statements) if isinstance(head, Equal))
    sides = (side for each in equations for side in (each.left, each.right))
    of_names = all(isinstance(side, Iri | Symbol) for side in sides)
    return frozenset(() if of_names else {Construct.HEAD_EQUALITY})


def refuse_unsafe_queries(document: Document, survey: Survey, name: str) -> None:
    """RIF answers one from an inconsistent premise without running it, which no target can."""
    places = {each.position for each in document.leaves() if isinstance(each, Query)}
    for fault in unsafe_rules(document, survey):
        if fault.position in places:
            what = f"this query: {fault.message}"
            raise NotExpressible.by(name, what, fault.position, fault.hint)
