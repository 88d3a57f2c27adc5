"""Function terms and lists: one form for each ground one, and matching patterns against them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

from interchange.model.terms import Compound, ListTerm, Slot, Term, Var

Structure: TypeAlias = Compound | ListTerm
Bindings: TypeAlias = Mapping[str, Term]
STRUCTURES = (Compound, ListTerm)


def build(term: Term, bindings: Bindings) -> Term:
    """`term` with its variables replaced, its rests spliced in and its slots in a fixed order."""
    if type(term) is Var:
        return bindings[term.name]
    if not isinstance(term, STRUCTURES):
        return term
    args = tuple([build(each, bindings) for each in term.args])
    if type(term) is Compound:
        term = Compound(build(term.functor, bindings), args, *term[2:])
    else:
        term = ListTerm(args, *term[1:])
    if term.rest is None and term.slot_rest is None and not term.slots:
        return term
    slots = [Slot(build(name, bindings), build(value, bindings)) for name, value in term.slots]
    rest = term.rest and build(term.rest, bindings)
    slot_rest = term.slot_rest and build(term.slot_rest, bindings)
    if type(rest) is ListTerm and not rest.slots:
        args, rest = args + rest.args, rest.rest
    if type(slot_rest) is ListTerm and not slot_rest.args:
        slots, slot_rest = [*slots, *slot_rest.slots], slot_rest.slot_rest
    if type(term) is ListTerm and rest is not None and not (args or slots or slot_rest):
        return rest
    ordered = tuple(sorted(slots, key=repr))
    return term._replace(args=args, rest=rest, slots=ordered, slot_rest=slot_rest)


def match(pattern: Term, term: Term, bindings: Bindings) -> list[Bindings]:
    """Each way to extend `bindings` so that `pattern` builds the ground `term`."""
    if type(pattern) is Var:
        if pattern.name not in bindings:
            return [{**bindings, pattern.name: term}]
        return [bindings] if bindings[pattern.name] == term else []
    if not isinstance(pattern, STRUCTURES):
        return [bindings] if pattern == term else []
    if not isinstance(term, STRUCTURES) or (pattern.kind, pattern.type) != (term.kind, term.type):
        return []
    length = len(pattern.args)
    if len(term.args) < length:
        return []
    pairs = list(zip(pattern.args, term.args, strict=False))
    if type(pattern) is Compound and type(term) is Compound:
        pairs.append((pattern.functor, term.functor))
    if pattern.rest is not None:
        surplus = term.args[length:]
        tail = ListTerm(surplus, term.rest) if surplus or term.rest is None else term.rest
        pairs.append((pattern.rest, tail))
    elif len(term.args) > length or term.rest is not None:
        return []
    found = _match_pairs(pairs, bindings)
    if pattern.slots or term.slots or pattern.slot_rest is not None:
        return [way for each in found for way in _match_slots(pattern, 0, term.slots, each)]
    return found


def _match_pairs(pairs: Sequence[tuple[Term, Term]], bindings: Bindings) -> list[Bindings]:
    found = [bindings]
    for pattern, term in pairs:
        found = [way for each in found for way in match(pattern, term, each)]
    return found


def _match_slots(
    pattern: Structure, done: int, slots: tuple[Slot, ...], bindings: Bindings
) -> Iterator[Bindings]:
    if done < len(pattern.slots):
        for place, slot in enumerate(slots):
            others = slots[:place] + slots[place + 1 :]
            for way in _match_pairs(list(zip(pattern.slots[done], slot, strict=True)), bindings):
                yield from _match_slots(pattern, done + 1, others, way)
    elif pattern.slot_rest is not None:
        yield from match(pattern.slot_rest, ListTerm(slots=slots), bindings)
    elif not slots:
        yield bindings


def parts(term: Structure) -> tuple[Term, ...]:
    return term.args + tuple([part for slot in term.slots for part in slot])
