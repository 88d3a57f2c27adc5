"""What RIF takes for granted about `#` and `##`, as rules."""

from interchange.model import meta
from interchange.model.document import Document
from interchange.model.formulas import Subclass
from interchange.model.traversal import walk
from interchange.passes.context import Context


def spell_out(document: Document, context: Context) -> Document:
    """A rule base that has no `##` pays nothing."""
    if any(type(node) is Subclass or node == meta.SUBCLASS for node in walk(document.statements)):
        return document.with_statements((*document.statements, *context.axioms("rif")))
    return document
