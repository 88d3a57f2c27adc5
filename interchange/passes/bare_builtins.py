"""OO jDREW's convention for RuleML and POSL: `add` or `lessThan` is the SWRL built-in of that name.

A rule base that defines such a name keeps its own definition.
"""

import re
from collections.abc import Iterator
from typing import Any

from interchange.builtins.table import TABLE
from interchange.builtins.vocabularies import OOJDREW
from interchange.model.document import Document, FactTable, Statement
from interchange.model.formulas import (
    Atom,
    BuiltinAtom,
    Equal,
)
from interchange.model.terms import Call, Compound, Symbol, Term
from interchange.model.traversal import rewrite, walk
from interchange.passes.conclusions import heads
from interchange.passes.context import Context

_FUNCTIONS = {name: entry for name, entry in OOJDREW.items() if TABLE[entry].function} | {
    "+": "add",
    "-": "subtract",
    "*": "multiply",
    "/": "divide",
}
_ARITHMETIC = frozenset(
    OOJDREW[name]
    for name in OOJDREW
    if re.match("less|greater|add|subtract|multiply|.*[dD]ivide|mod|pow|abs|unary", name)
)
_NUMERAL = re.compile(r"[+-]?\d+(\.\d+)?")


def bare_builtins(document: Document, context: Context) -> Document:
    relations = undefined_builtin_names(document.statements)
    functions = _FUNCTIONS.keys() - defined_functions(document.statements)
    equations = any(isinstance(node, Compound) and node.evaluated for node in _terms(document))
    if not relations and not equations:
        return document

    def restate(node: Any) -> Any:
        if isinstance(node, Atom) and _builtin_name(node) in relations:
            return BuiltinAtom(OOJDREW[str(_builtin_name(node))], node.args)
        if isinstance(node, Compound) and node.evaluated and node == _plain_call(node):
            name = _bare_name(node.functor)
            if name in functions and TABLE[_FUNCTIONS[name]].takes(len(node.args) + 1):
                return Call(_FUNCTIONS[name], node.args)
        return node

    def restated(statement: Statement) -> list[Statement]:
        result = statement if isinstance(statement, FactTable) else rewrite(statement, restate)
        if result is not statement:
            _warn_of_untyped_numbers(result, context)
        return [result]

    return document.flat_map(restated)


def undefined_builtin_names(statements: object) -> dict[str, int]:
    """The relations that are used like built-ins and never concluded, each with an arity."""
    used: dict[str, int] = {}
    for node in walk(statements, stop_at=(Atom,)):
        if isinstance(node, Atom) and (name := _builtin_name(node)):
            used[name] = len(node.args)
    if used:
        for head in heads(statements):
            if isinstance(head, Atom | FactTable):
                used.pop(_bare_name(head.predicate), None)
    return used


def defined_functions(statements: object) -> set[str]:
    """The bare names of the functions that an asserted equation has on its left side."""
    sides = (head.left for head in heads(statements) if isinstance(head, Equal))
    return {_bare_name(side.functor) for side in sides if isinstance(side, Compound)}


def _terms(document: Document) -> Iterator[Term]:
    for statement in document.leaves():
        if not isinstance(statement, FactTable):
            yield from walk(statement)


def _bare_name(term: Term) -> str:
    return term.name if isinstance(term, Symbol) else ""


def _builtin_name(atom: Atom) -> str | None:
    name = _bare_name(atom.predicate)
    fits = name in OOJDREW and atom.positional and TABLE[OOJDREW[name]].takes(len(atom.args))
    return name if fits else None


def _plain_call(term: Compound) -> Compound:
    return Compound(term.functor, term.args, evaluated=True)


def _warn_of_untyped_numbers(statement: Statement, context: Context) -> None:
    for node in walk(statement):
        if isinstance(node, BuiltinAtom | Call) and node.name in _ARITHMETIC:
            for argument in node.args:
                if isinstance(argument, Symbol) and _NUMERAL.fullmatch(argument.name):
                    message = f"{argument.name} has no type, so it is a name and not a number"
                    hint = "give it the type Integer or Real"
                    context.log.warn("untyped-number", message, statement.position, hint)
