"""Replacing each group by its members."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from interchange.model.document import Document, Group, Statement
from interchange.passes.annotations import warn_of_dropped
from interchange.passes.context import Context


def flatten_groups(document: Document, context: Context) -> Document:
    return document.with_statements(_members(document.statements, context))


def _members(statements: Iterable[Statement], context: Context) -> Iterator[Statement]:
    for statement in statements:
        if not isinstance(statement, Group):
            yield statement
            continue
        # An axiom's name is what its constraints are reported by.
        name = statement.name if statement.role == "axiom" else None
        if not context.executing and (statement.annotations or statement.name != name):
            warn_of_dropped(statement.position, context.log)
        for member in _members(statement.statements, context):
            yield replace(member, name=name) if name and member.name is None else member
