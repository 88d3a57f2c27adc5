"""Conditions that run in the order written become plain ones, where the order does not matter."""

from collections.abc import Iterator
from dataclasses import replace

from interchange.builtins.table import lookup
from interchange.model.document import Assertion, Query, Statement
from interchange.model.formulas import Atom, BuiltinAtom, Cut, Equal, Formula, Naf
from interchange.model.traversal import variables, walk
from interchange.passes.context import Context
from interchange.passes.flat_rules import parts_of


def unorder(statement: Statement, context: Context) -> Iterator[Statement]:
    """What stays ordered is refused later."""
    if not isinstance(statement, Assertion | Query) or _order_matters(statement):
        yield statement
    elif isinstance(statement, Assertion):
        yield replace(statement, ordered=False)
    elif statement.silent:
        message = "this directive is left out: it gives no result, and the target has no effects"
        context.log.warn("directive-dropped", message, statement.position)
    else:
        yield replace(statement, ordered=False, repeats=False)


def _order_matters(statement: Assertion | Query) -> bool:
    body = parts_of(statement)[1]
    for node in walk(body):
        if isinstance(node, Cut) or (isinstance(node, BuiltinAtom) and not lookup(node.name)):
            return True
    bound: set[str] = set()
    tested_early: set[str] = set()
    for literal in body:
        names = set(variables(literal))
        if _waits(literal, bound):
            tested_early |= names - bound - _outputs(literal)
            bound |= _outputs(literal)
        elif names & tested_early:
            # The test ran on a free variable, where a plain rule would wait for this value.
            return True
        else:
            bound |= names
    return False


def _waits(literal: Formula, bound: set[str]) -> bool:
    if isinstance(literal, BuiltinAtom) and (builtin := lookup(literal.name)):
        return not builtin.can_run(literal.args, bound)
    return isinstance(literal, Naf) or not isinstance(literal, Atom | Equal)


def _outputs(literal: Formula) -> set[str]:
    if isinstance(literal, BuiltinAtom) and getattr(lookup(literal.name), "function", None):
        return set(variables(literal.args[0]))
    return set()
