"""Reading the queries that a caller puts to a rule base."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from interchange.formats.detection import detect
from interchange.formats.registry import FORMATS, format_named
from interchange.loading.loader import Loader
from interchange.model.constructs import Construct
from interchange.model.diagnostics import InvalidInput, Position, UsageError
from interchange.model.document import Document, Query, merge
from interchange.sources.text import Source


class Questions(NamedTuple):
    document: Document
    texts: dict[Position | None, str]  # of the queries that were typed, by their position


def read_questions(
    base: Loader, texts: Sequence[str], file: str | Path | None, syntax: str | None
) -> Questions:
    documents, typed = [], {}
    for number, text in enumerate(texts, 1):
        source = base.files.source(
            Source.of_text(text, f"<query {number}>" if number > 1 else "<query>")
        )
        documents.append(_typed(source, base, syntax or query_syntax(base)))
        typed[documents[-1].statements[0].position] = text.strip()
    if file is not None:
        documents.append(_from_file(base.files.source(file), base))
    return Questions(merge(map(base.linked_question, documents)), typed)


def query_syntax(base: Loader) -> str:
    return FORMATS[base.parts[0].format].query_syntax or "datalog"


def asking(base: Loader, questions: Document) -> Document:
    """The rule base with these questions in place of its own. Its silent directives stay."""

    # A query borrows a syntax. It brings no axioms or settings of that language to the rule base.
    borrowed = Document(statements=questions.statements, prefixes=questions.prefixes)
    if Construct.NATIVE in base.survey.of_document(questions):
        borrowed = replace(borrowed, families=questions.families)
    return merge([base.document.without_questions(), borrowed])


def _typed(source: Source, base: Loader, syntax: str) -> Document:
    format = format_named(syntax)
    if format.read_query is None:
        if format.read is None:
            raise UsageError.of("unknown-format", f"{syntax} has no syntax for queries")
        return _questions_in(source, syntax, base)
    query = format.read_query(source, base.document, base.log)
    query = replace(query, position=query.position or Position(source.name, 1, 1))
    return Document(statements=(query,), families=frozenset({format.family}))


def _from_file(source: Source, base: Loader) -> Document:
    return _questions_in(source, detect(source, base.parts[0].format), base)


def _questions_in(source: Source, name: str, base: Loader) -> Document:
    format = format_named(name)
    assert format.read
    if format.read_questions:
        document = format.read_questions(source, base.document, base.log)
    else:
        document = format.read(source, base.log)
        queries = [each for each in document.leaves() if isinstance(each, Query)]
        if len(queries) < sum(1 for _ in document.leaves()):
            message = "only the queries in this file are used"
            hint = "to use its rules and facts too, give it as a rule file"
            base.log.warn("statements-ignored", message, Position(source.name), hint)
        document = document.with_statements(replace(each, sequential=False) for each in queries)
    if not document.statements:
        hint = "it takes a document with queries, a RIF conclusion or an RDF graph"
        raise InvalidInput.of("no-query", "the file holds no query", Position(source.name), hint)
    return document
