"""Primitives that run a term as a goal."""

from collections.abc import Callable

from interchange.engines.sld.extension import Context, Invoke, Outcome
from interchange.engines.sld.primitives.arguments import as_atom, items
from interchange.engines.sld.primitives.lists import attached
from interchange.engines.sld.primitives.names import ANY_ARITY, STAGE
from interchange.engines.sld.terms import NIL, Ref, Value, fresh, make_list


def _derive(context: Context, goal: Value) -> Outcome:
    if atom := as_atom(goal):
        predicate, args = atom
        if context.clauses((predicate, len(args)), args):
            return Invoke(predicate, args)
        return Invoke(ANY_ARITY, [make_list([predicate, *args])])
    first, *args = items(goal) or [NIL]
    stages = _stages(items(first) or [])
    return bool(stages and args) and _pipeline(context, make_list(stages), make_list(args))


def _stages(written: list[Value]) -> list[Value]:
    """A first stage `[Stages]` stands for them all, and `[Stages, X]` passes X to their last."""
    inner, *extra = (written and items(written[0])) or [None]
    stages = items(inner)
    if not stages or len(extra) > 1:
        return written
    if extra:
        stages[-1] = make_list([*(items(stages[-1]) or stages[-1:]), *extra])
    return stages


def _pipeline(context: Context, stages: Value, arguments: Value) -> Outcome:
    """Each stage's output is the next one's input. A stage `f(A)` puts A before its input."""
    (stage, *later), args = items(stages) or [], items(arguments) or []
    if partial := items(stage):
        stage, args[0] = partial[0], attached(partial[1:], args[0])
    if not later:
        return _derive(context, make_list([stage, *args]))
    output = fresh()
    goal = make_list([stage, *args[:-1], output])
    return Invoke(STAGE, [goal, make_list(later), make_list([output, *args[1:]])])


def _findall(context: Context, template: Value, goal: Value, result: Value) -> bool:
    atom = as_atom(goal)
    return bool(
        atom and context.unify(result, make_list(context.find_all(template, Invoke(*atom))))
    )


def _carries(context: Context, wanted: Value, carried: Value) -> bool:
    """Whether a clause's metadata has one of the values that a goal asks for."""
    given = items(carried) or []
    return any(
        context.unify(each, value)
        for each in items(wanted) or []
        for value in (given[:1] if type(each) is Ref else given)
    )


PURE: dict[str, Callable[..., Outcome]] = {"fail": lambda _: False, "carries": _carries}
EFFECTS: dict[str, Callable[..., Outcome]] = {
    "derive": _derive,
    "pipeline": _pipeline,
    "findall": _findall,
}
