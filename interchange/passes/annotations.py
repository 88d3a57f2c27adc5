"""Dropping the names and annotations that a target has no place for."""

from dataclasses import replace

from interchange.model.constructs import Construct
from interchange.model.diagnostics import Log, Position
from interchange.model.document import Document, Group, Statement
from interchange.model.survey import every_statement
from interchange.model.traversal import without_inner_annotations
from interchange.passes.context import Context


def drop_annotations(document: Document, context: Context) -> Document:
    dropped = {Construct.ANNOTATION, Construct.INNER_ANNOTATION} - context.keeps
    affected = [
        each for each in every_statement(document.statements) if context.survey.of(each) & dropped
    ]
    if not context.executing:
        warn_of_dropped(affected[0].position if affected else None, context.log)

    def stripped(statement: Statement) -> Statement:
        found = context.survey.of(statement) & dropped
        if isinstance(statement, Group):
            statement = replace(statement, statements=tuple(map(stripped, statement.statements)))
        if Construct.ANNOTATION in found:
            statement = replace(statement, name=None, annotations=())
        if Construct.INNER_ANNOTATION in found:
            statement = without_inner_annotations(statement)
        return statement

    if Construct.ANNOTATION in dropped:
        document = replace(document, annotations=())
    return document.with_statements(map(stripped, document.statements))


def warn_of_dropped(position: Position | None, log: Log) -> None:
    message = "names and annotations that the target has no place for are left out"
    log.warn_once("annotation-dropped", message, position, "they do not change the answers")
