"""A built-in function in a term becomes a condition that gives its value."""

from collections.abc import Iterator
from typing import Any

from interchange.model.document import Assertion, Query, Statement
from interchange.model.formulas import Atom, BuiltinAtom, Equal, Formula
from interchange.model.terms import Call, Var
from interchange.model.traversal import rewrite, variables
from interchange.passes.context import Context
from interchange.passes.flat_rules import parts_of, with_parts


def flatten_calls(statement: Statement, context: Context) -> Iterator[Statement]:
    if not isinstance(statement, Assertion | Query):
        yield statement
        return
    head, conditions = parts_of(statement)
    body: list[Formula] = []
    matched = variables(tuple(each for each in conditions if isinstance(each, Atom)))

    def lifted(node: Any) -> Any:
        if not isinstance(node, Call):
            return node
        result = context.names.variable()
        body.append(BuiltinAtom(node.name, (result, *node.args)))
        return result

    for literal in conditions:
        match literal:
            # A built-in compares a given result by value, where an equation would unify.
            case Equal(Var() as result, Call() as call) | Equal(
                Call() as call, Var() as result
            ) if result.name not in matched and not context.executing:
                literal = BuiltinAtom(call.name, (result, *call.args))
        plain = rewrite(literal, lifted)
        body.append(plain)
    head = rewrite(head, lifted)
    yield with_parts(statement, head, body)
