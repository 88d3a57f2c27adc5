"""A type written once holds for that variable throughout its clause."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from interchange.model.document import Assertion, Query, Statement
from interchange.model.formulas import Equal, Formula
from interchange.model.terms import Var
from interchange.model.traversal import rewrite, walk
from interchange.ontology.type_system import TypeSystem
from interchange.passes.context import Context
from interchange.passes.flat_rules import parts_of, with_parts


def spread_types(statement: Statement, context: Context) -> Iterator[Statement]:
    types = lowest_types(statement, context.types)

    def typed(node: Any) -> Any:
        if type(node) is Var and node.name in types:
            return Var(node.name, types[node.name][0])
        return node

    statement = rewrite(statement, typed)
    # Where neither of two types is below the other, unification says what becomes of them.
    meetings: list[Formula] = [
        Equal(Var(name, first), context.names.variable(other))
        for name, (first, *others) in types.items()
        for other in others
    ]
    if meetings and isinstance(statement, Assertion | Query):
        head, body = parts_of(statement)
        statement = with_parts(statement, head, (*meetings, *body))
    yield statement


def lowest_types(root: object, types: TypeSystem) -> dict[str, list[str]]:
    """Each typed variable's types, less those that another of them implies."""
    found: dict[str, list[str]] = defaultdict(list)
    for node in walk(root):
        if type(node) is Var and (new := node.type):
            known = found[node.name]
            if not any(types.is_subtype(old, new) for old in known):
                known[:] = [*(old for old in known if not types.is_subtype(new, old)), new]
    return dict(found)
