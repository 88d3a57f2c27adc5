"""What statements conclude, whether or not they are flat."""

from collections.abc import Iterator

from interchange.model.document import Assertion, FactTable, Query
from interchange.model.formulas import (
    And,
    Annotated,
    Equivalent,
    Exists,
    Forall,
    Formula,
    Implies,
    Neg,
    Or,
)
from interchange.model.traversal import walk


def conclusions(formula: Formula) -> Iterator[Formula]:
    """The literals that a formula concludes, flat or not."""
    match formula:
        case Implies(_, inner) | Forall(_, inner) | Exists(_, inner) | Annotated(inner):
            yield from conclusions(inner)
        case And(parts) | Or(parts):
            for part in parts:
                yield from conclusions(part)
        case Equivalent(left, right):
            yield from conclusions(left)
            yield from conclusions(right)
        case _:
            yield formula


def heads(statements: object) -> Iterator[Formula | FactTable]:
    """The tables of facts, and every atomic formula that an assertion may conclude or deny."""
    for node in walk(statements, stop_at=(Assertion, Query)):
        if isinstance(node, FactTable):
            yield node
        elif isinstance(node, Assertion):
            yield from _atomic_conclusions(node.formula)


def _atomic_conclusions(formula: Formula) -> Iterator[Formula]:
    for each in conclusions(formula):
        yield from _atomic_conclusions(each.formula) if isinstance(each, Neg) else (each,)
