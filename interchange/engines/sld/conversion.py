"""From the model's terms to the engine's values, and back."""

from collections.abc import Sequence
from typing import Any

from interchange.engines.sld.sorts import Sorts
from interchange.engines.sld.terms import (
    NIL,
    NOT_ATOMIC,
    Record,
    Ref,
    Value,
    deref,
    fresh,
    is_nil,
    make_list,
    simplest,
    split_list,
)
from interchange.model.limits import active_limits, check_time, exceeded
from interchange.model.terms import Compound, ListTerm, Literal, Slot, Term, Var
from interchange.model.values import INTEGER

_LEVELS_BETWEEN_CHECKS = 8


def needs_record(term: Compound | ListTerm) -> bool:
    """Whether list cells or a plain function term cannot hold this term."""
    open_ended = term.rest is not None and (isinstance(term, Compound) or not term.args)
    return bool(open_ended or term.slots or term.slot_rest is not None or term.type)


def load(term: Any, sorts: Sorts, variables: dict[str, Ref]) -> Value:
    """The value of a term. `variables` gains an entry for each new variable name."""
    kind = type(term)
    if kind is Literal:
        return term.value if term.datatype == INTEGER and not term.type else term
    if kind is Var:
        if term.name not in variables:
            variables[term.name] = fresh(sorts.of(term.type))
        return variables[term.name]
    if kind is not Compound and kind is not ListTerm:
        return term
    functor = load(term.functor, sorts, variables) if kind is Compound else None
    arguments = [load(argument, sorts, variables) for argument in term.args]
    is_record = needs_record(term)
    if kind is Compound and not is_record:
        return [functor, *arguments]
    items = make_list(arguments, load(term.rest, sorts, variables) if term.rest else NIL)
    if not is_record:
        return items
    slots = tuple(
        (load(name, sorts, variables), load(value, sorts, variables)) for name, value in term.slots
    )
    return Record(functor, items, slots, load(term.slot_rest, sorts, variables), term.type)


def load_column(terms: Sequence[Term], sorts: Sorts) -> Sequence[Value]:
    """The values of many ground terms."""
    if {Literal, Compound, ListTerm}.isdisjoint(map(type, terms)):
        return terms
    return [load(term, sorts, {}) for term in terms]


def export(value: Value, names: dict[Ref, Term], depth: int = 0) -> Any:
    """The term for a value. `names` gains a `Var` for each new free variable."""
    value = deref(value)
    if type(value) is Record:
        value = simplest(value)
    kind = type(value)
    if kind is int:
        return Literal(value, INTEGER)
    if kind not in NOT_ATOMIC:
        return value
    if kind is Ref:
        if value not in names:
            names[value] = Var(f"_G{len(names) + 1}", value.sort and value.sort.types[0])
        return names[value]
    # Python cannot hash, compare or print nested tuples beyond some depth.
    if (depth := depth + 1) > active_limits().nesting:
        raise exceeded("nesting", "the rules have built a term that is nested too deeply")
    if not depth % _LEVELS_BETWEEN_CHECKS:
        check_time("while copying a large term")
    if kind is list:
        functor, *arguments = [export(part, names, depth) for part in value]
        return Compound(functor, tuple(arguments))
    record = value if kind is Record else Record(None, value)
    functor = export(record.functor, names, depth)
    items, rest = split_list(record.items)
    fields = (
        tuple([export(item, names, depth) for item in items]),
        None if is_nil(rest) else export(rest, names, depth),
        tuple([Slot(*[export(part, names, depth) for part in slot]) for slot in record.slots]),
        export(record.slot_rest, names, depth),
        record.type,
    )
    return ListTerm(*fields) if functor is None else Compound(functor, *fields)
