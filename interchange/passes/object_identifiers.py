"""The `oid` of an atom becomes its first argument."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Any

from interchange.model.document import Assertion, Document, FactTable, Query, Statement
from interchange.model.formulas import Atom, Formula, Neg
from interchange.model.namespaces import AUXILIARY
from interchange.model.terms import Blank, Term
from interchange.model.traversal import rewrite
from interchange.passes.context import Context
from interchange.passes.flat_rules import asked, concluded, parts_of, with_parts


def object_identifiers(document: Document, context: Context) -> Document:
    """A conclusion without one gets a new one, and a condition without one matches any."""
    atoms: list[Any] = list(asked(document))
    # When running, an identifier that no condition looks at makes no difference.
    if not context.executing:
        atoms += (getattr(head, "formula", head) for head in concluded(document))
    identified = {atom.predicate for atom in atoms if getattr(atom, "oid", None) is not None}
    numbers = count(1)

    def positional(atom: Atom, oid: Term) -> Atom:
        args = (oid, *atom.args) if atom.predicate in identified else atom.args
        return replace(atom, args=args, oid=None)

    def condition(node: Any) -> Any:
        if isinstance(node, Atom) and node.predicate in identified:
            return positional(node, node.oid or context.names.variable())
        return node

    def conclusion(head: Formula) -> Formula:
        if isinstance(head, Neg):
            return Neg(conclusion(head.formula))
        if not isinstance(head, Atom) or (head.oid is None and head.predicate not in identified):
            return head
        return positional(head, head.oid or Blank(f"object{next(numbers)}", scope=AUXILIARY))

    def restated(statement: Statement) -> Iterator[Statement]:
        if isinstance(statement, FactTable) and statement.predicate in identified:
            yield from (each for fact in statement.assertions() for each in restated(fact))
        elif isinstance(statement, Assertion | Query):
            head, body = parts_of(statement)
            yield with_parts(statement, head and conclusion(head), rewrite(body, condition))
        else:
            yield statement

    return document.flat_map(restated)
