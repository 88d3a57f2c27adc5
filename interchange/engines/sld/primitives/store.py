"""Primitives that change the facts, or the global variables. Backtracking undoes none of it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count

from interchange.engines.sld.extension import Context, Invoke, Outcome, Stored
from interchange.engines.sld.primitives.arguments import as_atom
from interchange.engines.sld.primitives.maps import covers
from interchange.engines.sld.terms import Ref, Value, make_list
from interchange.model.formulas import Atom, BuiltinAtom
from interchange.model.namespaces import PRIMITIVE
from interchange.model.program import Clause, Signature
from interchange.model.terms import Blank, ListTerm, Symbol, Term, anonymous_variable
from interchange.model.traversal import substitute, walk

_COVERS = PRIMITIVE + "covers"


def _fact(context: Context, predicate: Term, args: list[Value]) -> Clause:
    names: dict[Ref, Term] = {}
    terms = [context.export(each, names) for each in args]
    body = []
    for index, term in enumerate(terms):
        if any(isinstance(node, ListTerm) and node.slots for node in walk(term)):
            terms[index] = anonymous_variable(index)
            body.append(BuiltinAtom(_COVERS, (terms[index], term)))
    return Clause(Atom(predicate, tuple(terms)), tuple(body), True, position=context.position)


def _assert(context: Context, fact: Value, first: bool = False) -> bool:
    if atom := as_atom(fact):
        context.add(_fact(context, *atom), first=first)
    return atom is not None


def _arguments(context: Context, clause: Clause) -> Value:
    """Those of a fact, as a list; None for a rule. A fact's maps stand in its body."""
    maps = [
        goal.args for goal in clause.body if isinstance(goal, BuiltinAtom) and goal.name == _COVERS
    ]
    if len(maps) < len(clause.body):
        return None
    args = substitute(clause.head.args, {getattr(name, "name", ""): term for name, term in maps})
    return context.load(ListTerm(args), {})


def _matches(context: Context, args: list[Value], stored: Stored) -> bool:
    """It leaves no bindings."""
    given = _arguments(context, stored.clause)
    probe = Invoke(_COVERS, (make_list(args), given))
    return given is not None and bool(context.find_all(0, probe, 1))


def _matching(context: Context, pattern: Value) -> Iterator[Stored]:
    if atom := as_atom(pattern):
        predicate, args = atom
        candidates = context.clauses((predicate, len(args)), args)
        yield from (each for each in candidates if _matches(context, args, each))


def _retract(context: Context, pattern: Value) -> bool:
    stored, atom = next(_matching(context, pattern), None), as_atom(pattern)
    if stored is None or atom is None:
        return False
    context.remove(stored)
    return covers(context, make_list(atom[1]), _arguments(context, stored.clause))


def _retractall(context: Context, pattern: Value) -> bool:
    for stored in list(_matching(context, pattern)):
        context.remove(stored)
    return as_atom(pattern) is not None


@dataclass(slots=True)
class _Cursor:
    signature: Signature
    pattern: list[Value]
    index: int = -1


def _match(context: Context, pattern: Value, fact: Value, handle: Value) -> bool:
    """The next fact that matches. A free `handle` starts from the first and keeps the place."""
    cursors = context.state.setdefault("cursors", {})
    if type(handle) is Ref and (atom := as_atom(context.copy(pattern))):
        name = Blank(f"cursor{len(cursors) + 1}")
        cursors[name] = _Cursor((atom[0], len(atom[1])), atom[1])
        handle = context.unify(handle, name) and name
    if (cursor := _cursor(context, handle)) is None:
        return False
    clauses = context.clauses(cursor.signature)
    for cursor.index in range(cursor.index + 1, len(clauses)):  # noqa: B020
        if _matches(context, cursor.pattern, stored := clauses[cursor.index]):
            return context.unify(fact, (cursor.signature[0], _arguments(context, stored.clause)))
    return False


def _cursor(context: Context, handle: Value) -> _Cursor | None:
    return context.state.get("cursors", {}).get(handle) if isinstance(handle, Blank) else None


def _update(context: Context, fact: Value, handle: Value) -> bool:
    """Replace the fact that `match` gave last, in its place."""
    cursor, atom = _cursor(context, handle), as_atom(fact)
    if not cursor or not atom or cursor.index < 0 or len(atom[1]) != cursor.signature[1]:
        return False
    moved = context.clauses(cursor.signature)[cursor.index :]
    for stored in moved:
        context.remove(stored)
    for clause in _fact(context, cursor.signature[0], atom[1]), *(it.clause for it in moved[1:]):
        context.add(clause)
    return True


def _get_global(context: Context, name: Symbol, result: Value) -> bool:
    """One that has not been set stands for its own name."""
    return context.unify(result, context.copy(context.state.get(name.name, name)))


def _set_global(context: Context, name: Symbol, value: Value) -> bool:
    context.state[name.name] = context.copy(value)
    return True


def _unique_id(context: Context, result: Value) -> bool:
    return context.unify(result, Symbol(f"id:{next(context.state.setdefault('ids', count(1)))}"))


EFFECTS: dict[str, Callable[..., Outcome]] = {
    "assert": _assert,
    "asserta": partial(_assert, first=True),
    "retract": _retract,
    "retractall": _retractall,
    "match": _match,
    "update": _update,
    "get_global": _get_global,
    "set_global": _set_global,
    "unique_id": _unique_id,
}
