"""Types as guards, for a target that has none. docs/builtins.md gives the encoding."""

from collections.abc import Iterator
from typing import Any

from interchange.model.document import Assertion, Document, Query, Statement
from interchange.model.formulas import Naf
from interchange.model.terms import Var
from interchange.model.traversal import free_variables, rewrite, walk
from interchange.ontology.type_system import TOP_TYPES
from interchange.passes.context import Context
from interchange.passes.flat_rules import parts_of, with_parts
from interchange.passes.local_variables import hide_local_variables
from interchange.passes.spread_types import spread_types
from interchange.passes.type_guards.constants import Constants
from interchange.passes.type_guards.exactness import listed_variables
from interchange.passes.type_guards.guards import Guards


def type_guards(document: Document, context: Context) -> Document:
    """Needs flat rules. Raises `NotExpressible` where guards would change an answer."""
    if not any(getattr(node, "type", None) for node in walk(document.statements)):
        return document

    def representative(node: Any) -> Any:
        if not (written := getattr(node, "type", None)):
            return node
        needless = written in TOP_TYPES and (type(node) is Var or document.typing == "oojdrew")
        return node._replace(type=None if needless else context.types.representative(written))

    def prepared(statement: Statement) -> Iterator[Statement]:
        for each in spread_types(rewrite(statement, representative), context):
            yield from hide_local_variables(each, context.names, lambda it: bool(it.type))

    document = document.flat_map(prepared)
    listed = listed_variables(document, context)
    constants = Constants(document, context)
    guards = Guards(constants, context, document.typing or "paper")

    def guarded(statement: Statement) -> Iterator[Statement]:
        if isinstance(statement, Assertion | Query):
            head, body = parts_of(statement)
            tests = [
                guards.guard(each, (statement, name) in listed, statement.position)
                for name, each in free_variables(statement.formula).items()
                if each.type
            ]
            if tests and statement.ordered:
                statement = with_parts(statement, head, (*body, *tests))
            elif tests:
                negations = [each for each in body if isinstance(each, Naf)]
                others = [each for each in body if not isinstance(each, Naf)]
                statement = with_parts(statement, head, (*others, *tests, *negations))
        yield rewrite(statement, constants.untyped)

    document = document.flat_map(guarded)
    return document.with_statements((*guards.definitions(), *document.statements))
