"""Primitives on lists and on terms of any kind."""

from collections.abc import Callable

from interchange.engines.sld.extension import Context, Outcome
from interchange.engines.sld.primitives.arguments import each_of, items, open_items, pair
from interchange.engines.sld.terms import Ref, Value, as_record, fresh, is_ground, make_list
from interchange.model import values
from interchange.model.limits import active_limits, check_time, exceeded
from interchange.model.terms import Literal, Symbol

# `attach` takes a term with one of these functors as one item, for Prova's functional library.
_MONADS = tuple(map(Symbol, ("state", "list", "maybe", "tree", "fact")))
_JAVA_CLASSES = {
    values.BOOLEAN: "java.lang.Boolean",
    values.DOUBLE: "java.lang.Double",
    values.FLOAT: "java.lang.Float",
    values.DECIMAL: "java.math.BigDecimal",
}


def attached(front: list[Value], back: Value) -> Value:
    found = open_items(back)
    is_item = found is None or any(isinstance(it, Symbol) and it in _MONADS for it in found[0][:1])
    return (
        make_list([*front, back]) if is_item or not found else make_list(front + found[0], found[1])
    )


def _attach(context: Context, front: Value, back: Value, result: Value) -> bool:
    found = items(front)
    return found is not None and context.unify(result, attached(found, back))


def _element(context: Context, *args: Value) -> Outcome:
    *index, item, whole = args
    members = (open_items(whole) or ([],))[0]
    if index:
        return each_of(context, make_list([*index, item]), map(make_list, enumerate(members)))
    return each_of(context, item, members)


def _unknowns(context: Context, count: int) -> list[Value]:
    if count > active_limits().facts:
        raise exceeded("facts", "a list would be too long", context.position)
    return [fresh() for _ in range(count)]


def _length(context: Context, whole: Value, length: Value) -> bool:
    if type(whole) is Ref and type(length) is int:
        return length >= 0 and context.unify(whole, make_list(_unknowns(context, length)))
    found = items(whole)
    return found is not None and context.unify(length, len(found))


def _reverse(context: Context, whole: Value, result: Value) -> bool:
    found = items(whole)
    return found is not None and context.unify(result, make_list(found[::-1]))


def _mklist(context: Context, inputs: Value, result: Value) -> bool:
    front, tail = pair(inputs)
    found = items(front)
    return found is not None and context.unify(result, make_list(found, tail))


def _at(context: Context, inputs: Value, item: Value) -> bool:
    whole, index = pair(inputs)
    if type(index) is not int or index < -1:
        return False
    if type(whole) is Ref:
        return index >= 0 and context.unify(
            whole, make_list([*_unknowns(context, index), item], fresh())
        )
    found = items(whole) if index < 0 else (open_items(whole) or (None,))[0]
    return bool(found and index < len(found) and context.unify(item, found[index]))


def _for(context: Context, bounds: Value, number: Value) -> Outcome:
    first, last = pair(bounds)
    if type(first) is not int or type(last) is not int:
        return False
    if type(number) is not Ref:
        return type(number) is int and first <= number <= last
    return each_of(context, number, map(_in_time, range(first, last + 1)))


def _in_time(number: int) -> int:
    if not number % 4096:
        check_time("while counting with for")
    return number


def _java_class(value: Value) -> str:
    if type(value) is int:
        return "java.lang.Integer" if -(2**31) <= value < 2**31 else "java.lang.Long"
    if record := as_record(value):
        return "java.util.HashMap" if record.slots else "java.util.List"
    return _JAVA_CLASSES.get(value.datatype if type(value) is Literal else "", "java.lang.String")


def _type(context: Context, value: Value, name: Value) -> bool:
    return type(value) is not Ref and context.unify(name, Symbol(_java_class(value)))


PURE: dict[str, Callable[..., Outcome]] = {
    "attach": _attach,
    "element": _element,
    "length": _length,
    "reverse": _reverse,
    "mklist": _mklist,
    "at": _at,
    "for": _for,
    "type": _type,
    "free": lambda _, value: type(value) is Ref,
    "bound": lambda _, value: is_ground(value),
    "clone": lambda context, value, result: context.unify(result, context.copy(value)),
}
