"""Where a variable stands for a predicate, predicates of that arity become arguments."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from interchange.model.document import Document, FactTable, Statement
from interchange.model.formulas import Atom
from interchange.model.namespaces import OURS
from interchange.model.terms import Compound, Iri, Term, Var
from interchange.model.traversal import rewrite, walk
from interchange.passes.context import Context


def variable_predicates(document: Document, context: Context) -> Document:
    """`P(a, b)` is `holds(P, a, b)`, and so is every other atom with two arguments."""
    arities = {
        len(node.args)
        for node in walk(document.statements, stop_at=(Atom,))
        if isinstance(node, Atom) and isinstance(node.predicate, Var | Compound)
    }
    holds = context.names.auxiliary("holds", key="variable predicate")

    for arity in arities:
        context.readings[holds, arity + 1] = lambda it: Atom(it.args[0], it.args[1:])

    def affected(predicate: Term, arity: int) -> bool:
        ours = isinstance(predicate, Iri) and predicate.value.startswith(OURS)
        return arity in arities and not ours

    def reified(node: Any) -> Any:
        if isinstance(node, Atom) and affected(*node.signature):
            return replace(node, predicate=holds, args=(node.predicate, *node.args))
        return node

    def restated(statement: Statement) -> Iterator[Statement]:
        if not isinstance(statement, FactTable):
            statement = rewrite(statement, reified)
        elif affected(*statement.signature):
            names = [statement.predicate] * len(statement.columns[0])
            statement = replace(statement, predicate=holds, columns=(names, *statement.columns))
        yield statement

    return document.flat_map(restated)
