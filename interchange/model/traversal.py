"""One way to look through, and to rebuild, any term, formula or statement."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, replace
from functools import cache
from typing import Any, TypeVar

from interchange.model.document import FactTable
from interchange.model.formulas import Count, Exists, Forall, Formula, Naf, bare
from interchange.model.terms import (
    Blank,
    Compound,
    Iri,
    ListTerm,
    Literal,
    Node,
    Symbol,
    Term,
    Var,
)

T = TypeVar("T")

_LEAVES = frozenset({Var, Symbol, Iri, Blank, Literal})
_STRUCTURES = frozenset({Compound, ListTerm})
_OPAQUE_FIELDS = frozenset({"position", "annotations"})


@cache
def _field_names(node_class: Any) -> tuple[str, ...]:
    return tuple(each.name for each in fields(node_class) if each.name not in _OPAQUE_FIELDS)


def walk(root: object, stop_at: tuple[type, ...] = ()) -> Iterator[Any]:
    """Every term, formula and statement in `root`, parents first and from left to right.

    `root` may be a tuple of them. Annotations, imported documents and formulas of the classes
    in `stop_at` are not entered.
    """
    pending: list[Any] = [root]
    while pending:
        node = pending.pop()
        node_class: Any = type(node)
        if node_class in _LEAVES:
            yield node
        elif not node:
            continue
        elif isinstance(node, tuple):
            if node_class in _STRUCTURES:
                yield node
            pending.extend(node[::-1])
        elif node_class is FactTable:
            yield node
            pending += node.distinct_terms, node.predicate
        elif isinstance(node, Node):
            yield node
            if node_class not in stop_at:
                pending.extend([getattr(node, name) for name in _field_names(node_class)[::-1]])


def rewrite(root: T, function: Callable[[Any], Any]) -> T:
    """Rebuild `root` from the leaves up, passing all that `walk` yields through `function`.

    What does not change stays the same object.
    """

    def visit(node: Any) -> Any:
        node_class: Any = type(node)
        if node_class in _LEAVES:
            return function(node)
        if not node:
            return node
        if isinstance(node, tuple):
            parts = [visit(part) for part in node]
            if any(new is not old for new, old in zip(parts, node, strict=True)):
                node = tuple.__new__(node_class, parts)
            return function(node) if node_class in _STRUCTURES else node
        if node_class is FactTable:
            return function(visit_table(node))
        if isinstance(node, Node):
            changes = {}
            for name in _field_names(node_class):
                old = getattr(node, name)
                if old and (new := visit(old)) is not old:
                    changes[name] = new
            return function(replace(node, **changes) if changes else node)  # type: ignore[type-var]
        return node

    def visit_table(table: FactTable) -> FactTable:
        changed = {old: new for old in table.distinct_terms if (new := visit(old)) is not old}
        if changed:
            columns = ([changed.get(term, term) for term in column] for column in table.columns)
            table = replace(table, columns=tuple(columns))
        predicate = visit(table.predicate)
        return table if predicate is table.predicate else replace(table, predicate=predicate)

    result: T = visit(root)
    return result


def variables(root: object) -> dict[str, Var]:
    """All variables by name, in order of first occurrence."""
    found: dict[str, Var] = {}
    for node in walk(root):
        if type(node) is Var and (node.name not in found or not found[node.name].type):
            found[node.name] = node
    return found


def occurrences(root: object) -> Counter[str]:
    """How often each variable occurs, by name and in order of first occurrence."""
    return Counter(node.name for node in walk(root) if type(node) is Var)


def free_variables(root: object) -> dict[str, Var]:
    """The variables that no quantifier inside `root` binds, in order of first occurrence."""
    return variables(tuple(_free_occurrences(root)))


def _free_occurrences(root: object) -> Iterator[Var]:
    for node in walk(root, stop_at=(Forall, Exists, Count)):
        if type(node) is Var:
            yield node
        elif isinstance(node, Forall | Exists | Count):
            bound = {variable.name for variable in node.variables}
            if isinstance(node, Count):
                yield from _free_occurrences(node.result)
            inside = node.atom if isinstance(node, Count) else node.formula
            yield from [each for each in _free_occurrences(inside) if each.name not in bound]


def answer_variables(formula: Formula, ordered: bool = False) -> tuple[Var, ...]:
    """The named free variables of a query, less those that only a negation mentions."""
    free = free_variables(formula)
    positive = variables(tuple(it for it in walk(formula, stop_at=(Naf,)) if type(it) is Var))
    return tuple(
        each for name, each in free.items() if not each.anonymous and (ordered or name in positive)
    )


def is_ground(root: object) -> bool:
    return not any(type(node) is Var for node in walk(root))


def substitute(root: T, bindings: Mapping[str, Term]) -> T:
    """Replace variables by name, wherever they occur."""
    return rewrite(root, lambda node: bindings.get(node.name, node) if type(node) is Var else node)


def without_inner_annotations(root: T) -> T:
    return rewrite(root, bare)
