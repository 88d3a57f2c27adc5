"""Reading the arguments of a primitive. One of the wrong kind makes it fail, as in Prova."""

from collections.abc import Iterable, Iterator

from interchange.engines.sld.extension import Context
from interchange.engines.sld.terms import Value, as_record, is_nil, split_list
from interchange.model.terms import Iri, Symbol, Term


def open_items(value: Value) -> tuple[list[Value], Value] | None:
    """A list's items and tail. A compound term is the list of its functor and arguments."""
    record = as_record(value)
    if record is None or record.slots:
        return None
    return split_list(record.items if record.functor is None else (record.functor, record.items))


def items(value: Value) -> list[Value] | None:
    """The items of a list that is complete."""
    found = open_items(value)
    return found[0] if found and is_nil(found[1]) else None


def pair(value: Value) -> tuple[Value, Value] | tuple[None, None]:
    found = items(value)
    return (found[0], found[1]) if found and len(found) == 2 else (None, None)


def as_atom(value: Value) -> tuple[Term, list[Value]] | None:
    """The predicate and the arguments of a term that stands for a goal or a fact."""
    found = items(value)
    return (found[0], found[1:]) if found and isinstance(found[0], Symbol | Iri) else None


def each_of(context: Context, result: Value, values: Iterable[Value]) -> Iterator[None]:
    return (None for value in values if context.unify(result, value))
