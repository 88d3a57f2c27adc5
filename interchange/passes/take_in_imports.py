"""Putting the statements of an imported document in place of the import."""

from collections.abc import Iterator

from interchange.model.document import Document, Import, Statement, merge
from interchange.passes.context import Context


def take_in_imports(document: Document, context: Context) -> Document:
    """Loading has seen to it that each document is imported once at most."""
    taken: list[Document] = []

    def taken_in(statement: Statement) -> Iterator[Statement]:
        if not isinstance(statement, Import) or context.survey.of(statement) <= context.keeps:
            yield statement
        elif statement.document is not None:
            taken.append(statement.document)
            yield from statement.document.flat_map(taken_in).statements
        elif not context.executing:
            message = f"the import {statement.location} is left out, because it was not found"
            context.log.warn("import-dropped", message, statement.position)

    statements = document.flat_map(taken_in).statements
    return merge([document, *taken]).with_statements(statements)
