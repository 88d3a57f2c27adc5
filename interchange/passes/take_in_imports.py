"""Putting the statements of an imported document in place of the import."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from interchange.model.document import Document, Import, Statement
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


def merge(documents: Iterable[Document]) -> Document:
    """One document with the statements of all. Where settings differ, the first one holds."""
    first, *others = documents
    for other in others:
        first = replace(
            first,
            statements=first.statements + other.statements,
            families=first.families | other.families,
            prefixes={
                **first.prefixes,
                **{name: iri for name, iri in other.prefixes.items() if name not in first.prefixes},
            },
            theories=first.theories | other.theories,
            ontologies=tuple(dict.fromkeys(first.ontologies + other.ontologies)),
            reasoner=first.reasoner or other.reasoner,
            typing=first.typing or other.typing,
            tabled=tuple(dict.fromkeys(first.tabled + other.tabled)),
        )
    return first
