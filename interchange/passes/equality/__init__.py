"""Equations in conclusions, as plain rules. docs/builtins.md gives the encoding and its limits."""

from interchange.model.constructs import Construct
from interchange.model.document import Document
from interchange.passes.context import Context
from interchange.passes.equality.congruence import congruence
from interchange.passes.equality.functions import functions_as_relations


def equality(document: Document, context: Context) -> Document:
    """Needs flat rules: one conclusion, and a conjunction of literals."""
    document = functions_as_relations(document, context)
    if Construct.HEAD_EQUALITY in context.keeps:
        return document
    return congruence(document, context)
