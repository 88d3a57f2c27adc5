"""The places of an atom, a function term or a list at which one name may replace another."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeAlias, TypeVar

from interchange.model.formulas import Atom, Formula, Neg
from interchange.model.terms import Compound, ListTerm, Slot, Term, Var
from interchange.model.traversal import walk

Structure: TypeAlias = Compound | ListTerm
Shaped = TypeVar("Shaped", bound=Formula | Compound | ListTerm)


def parts(node: Any) -> tuple[Term, ...]:
    """The terms at the places of `node`."""
    if isinstance(node, Neg):
        return parts(node.formula)
    others = node.rest, node.slot_rest, getattr(node, "oid", None)
    return (*node.args, *(slot.value for slot in node.slots), *filter(None, others))


def shape(node: Shaped) -> Shaped:
    """`node` with a variable of its own at each place."""
    original: Any = node
    if isinstance(node, Neg):
        return replace(original, formula=shape(node.formula))  # type: ignore[no-any-return]
    fresh = (Var(f"X{number + 1}") for number in range(len(parts(node))))
    fields: dict[str, Any] = {
        "args": tuple(next(fresh) for _ in original.args),
        "slots": tuple(Slot(slot.name, next(fresh)) for slot in original.slots),
    }
    for name in ("rest", "slot_rest", "oid"):
        if getattr(node, name, None):
            fields[name] = next(fresh)
    result: Shaped = (
        replace(original, **fields) if isinstance(node, Atom) else original._replace(**fields)
    )
    return result


def structures(root: object) -> Iterator[Structure]:
    """The function terms and lists in `root` that have something in them."""
    return (node for node in walk(root) if isinstance(node, Compound | ListTerm) and parts(node))
