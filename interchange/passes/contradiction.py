"""An inconsistent RIF premise entails every closed query. Other languages must be told so."""

from dataclasses import replace

from interchange.model import meta
from interchange.model.constructs import Construct
from interchange.model.document import Document, Query, Statement, Theory
from interchange.model.formulas import FALSE, Atom, Equal, Or
from interchange.model.terms import Iri, Symbol
from interchange.model.traversal import answer_variables
from interchange.passes.conclusions import heads
from interchange.passes.context import Context

_CAN_CLASH = frozenset({Construct.CONSTRAINT, Construct.HEAD_EQUALITY})


def entail_from_contradiction(document: Document, context: Context) -> Document:
    """A premise that cannot be inconsistent keeps its queries as they are."""
    has_graphs = bool(document.theories - {Theory.RIF, Theory.SIMPLE})
    if not has_graphs and not context.survey.of_document(document) & _CAN_CLASH:
        return document

    def widened(each: Statement) -> tuple[Statement]:
        if isinstance(each, Query) and each.formula != FALSE and not answer_variables(each.formula):
            return (replace(each, formula=Or((each.formula, Atom(meta.INCONSISTENT)))),)
        return (each,)

    return document.flat_map(widened)


def may_equate_values(document: Document) -> bool:
    """RIF keeps data values apart and another format's equations do not, so those are encoded."""
    equations = (head for head in heads(document.statements) if isinstance(head, Equal))
    sides = (side for each in equations for side in (each.left, each.right))
    return not all(isinstance(side, Iri | Symbol) for side in sides)
