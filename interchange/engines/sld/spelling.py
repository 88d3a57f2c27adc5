"""OO jDREW's rule for two constants: they are compared as spelt, then by type."""

import re
from collections.abc import Hashable

from interchange.engines.sld.terms import Value
from interchange.model.terms import Literal, Symbol
from interchange.ontology.type_system import TypeSystem

_NUMERAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def loose_key(constant: Value) -> Hashable:
    """Equal for any two constants that `covers` accepts, so that an index can use it."""
    if type(constant) is not int and not isinstance(constant, Symbol | Literal):
        return constant._replace(type=None)  # type: ignore[no-any-return]
    text = _text(constant)
    return float(text) if _NUMERAL.fullmatch(text) else text


def covers(goal: Value, head: Value, types: TypeSystem) -> bool:
    """Whether a goal's constant meets a head's constant that is not equal to it."""
    if type(goal) is int:
        return isinstance(head, Literal) and head.value == goal and _is_integer(head)
    if type(goal) is Symbol and not goal.type and (type(head) is int or type(head) is Literal):
        value = getattr(head, "value", head)
        if isinstance(value, str | int):
            return bool(goal.name == _text(head))
        return not goal.name.lstrip("+-").isdigit() and loose_key(goal) == loose_key(head)
    if type(head) is int or not head.type:
        return False
    same_name: bool = goal._replace(type=None) == head._replace(type=None)
    return same_name and (not goal.type or types.is_subtype(head.type, goal.type))


def _is_integer(literal: Literal) -> bool:
    return type(literal.value) is int


def _text(constant: Value) -> str:
    if type(constant) is Symbol:
        return constant.name
    value = constant if type(constant) is int else constant.value
    return str(value).lower() if isinstance(value, bool) else str(value)
