"""Warns of Prolog's library, whose predicates are ordinary ones here and would just fail."""

from collections.abc import Iterable, Sequence

from interchange.model.diagnostics import Log
from interchange.model.document import Assertion, FactTable, Query, Statement
from interchange.model.formulas import Atom, Implies, head_and_body
from interchange.model.terms import Symbol, Term
from interchange.model.traversal import walk

_NAMES_BY_ARITY = (
    "nl",
    "call once var nonvar assert asserta assertz retract write writeln print format",
    "forall length reverse sort msort sum_list succ dif atom_length format member",
    "findall setof bagof aggregate_all between append nth0 nth1 functor atom_concat",
)
_LIBRARY: dict[tuple[Term, int], str] = {
    (Symbol(name), arity): f"{name}/{arity}"
    for arity, names in enumerate(_NAMES_BY_ARITY)
    for name in names.split()
}


def warn_of_library(asking: Sequence[Statement], defining: Iterable[Statement], log: Log) -> None:
    calls = {
        node.signature: statement.position
        for statement in reversed(asking)
        if isinstance(statement, Query) or isinstance(getattr(statement, "formula", None), Implies)
        for node in walk(statement, stop_at=(Atom,))
        if isinstance(node, Atom) and node.signature in _LIBRARY
    }
    for statement in defining if calls else ():
        head = (
            head_and_body(statement.formula)[0] if isinstance(statement, Assertion) else statement
        )
        if isinstance(head, Atom | FactTable):
            calls.pop(head.signature, None)
    for signature, position in reversed(calls.items()):
        message = f"Prolog's {_LIBRARY[signature]} is not built into Datalog"
        log.warn("prolog-library", message, position, "unless it is defined, it never holds")
