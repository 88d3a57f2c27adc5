"""Meta-level predicates go back to molecules, for a target that has those."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from interchange.model import meta
from interchange.model.constructs import Construct
from interchange.model.document import Document, FactTable, Statement
from interchange.model.formulas import Atom, Count
from interchange.model.traversal import rewrite, walk
from interchange.passes.context import Context

# What a language's axioms start from. Without these, the axioms conclude nothing.
_SCHEMA = frozenset({meta.SUBCLASS, meta.OF_TYPE, meta.IMPLIES_TYPE})


def molecules(document: Document, context: Context, axioms_hold: bool) -> Document:
    """Unless the target's `axioms_hold` of the source, its schema stays out of their reach."""
    lacking = () if Construct.ATTRIBUTE_TYPE in context.keeps else (meta.OF_TYPE, meta.IMPLIES_TYPE)
    builders = {key: build for key, build in meta.MOLECULE_OF.items() if key[0] not in lacking}
    counted = {node.atom.signature for node in walk(document.statements) if type(node) is Count}

    def lifted(node: Any) -> Any:
        if not isinstance(node, Atom):
            return node
        if node.predicate in _SCHEMA and not axioms_hold:
            name = context.names.auxiliary(node.predicate, key=("schema", node.predicate))
            return replace(node, predicate=name)
        if node.signature in builders and node.signature not in counted:
            return builders[node.signature](*node.args)
        return node

    def restated(statement: Statement) -> Iterator[Statement]:
        if not isinstance(statement, FactTable):
            yield rewrite(statement, lifted)
        elif statement.signature in builders or statement.predicate in _SCHEMA:
            yield from (rewrite(fact, lifted) for fact in statement.assertions())
        else:
            yield statement

    return document.flat_map(restated)
