"""Names that are private, unnamed or labelled become ones that the target can write."""

from collections.abc import Iterator
from typing import Any

from interchange.model.constructs import Construct
from interchange.model.document import Document, Statement, singly
from interchange.model.terms import Blank, Iri, Symbol
from interchange.model.traversal import rewrite, walk
from interchange.passes.context import Context


def plain_names(document: Document, context: Context) -> Document:
    """No two names merge: one with a scope keeps its spelling only if no other has it."""
    found = dict.fromkeys(
        (type(node), node.name, node.scope)
        for node in walk(document.statements)
        if type(node) in (Symbol, Blank)
    )
    taken = {(kind, name) for kind, name, scope in found if not scope}
    spellings: dict[tuple[type, str, str], str] = {}
    for kind, name, scope in found:
        if scope and (kind is Blank or Construct.PRIVATE_SYMBOL not in context.keeps):
            spelling, number = name, 1
            while (kind, spelling) in taken:
                number += 1
                spelling = f"{name}_{number}"
            taken.add((kind, spelling))
            spellings[kind, name, scope] = spelling

    def plain(node: Any) -> Any:
        kind = type(node)
        if kind is Iri and node.label and Construct.LABELLED_IRI not in context.keeps:
            return node._replace(label=None)
        if kind is Blank and Construct.BLANK not in context.keeps:
            name = context.names.auxiliary("blank", node.name, key=(node.name, node.scope))
            return name._replace(type=node.type)
        if kind in (Symbol, Blank) and (key := (kind, node.name, node.scope)) in spellings:
            return node._replace(name=spellings[key], scope="")
        return node

    return document.with_statements(rewrite(document.statements, plain))


def table_rows(statement: Statement, context: Context) -> Iterator[Statement]:
    yield from singly(statement)
