"""A fast path for a clause that only maps one list to another, element by element.

    append([H|T], L, [H|R]) :- append(T, L, R).
    tag([H|T], Key, [pair(Key, H)|R]) :- tag(T, Key, R).

Run step by step, each element costs a variable and an entry on the trail. Where the result is a
free variable, the same list can be built at once from all the elements that are known.
"""

from collections import Counter
from typing import Any, NamedTuple

from interchange.engines.sld.conversion import needs_record
from interchange.engines.sld.emitter import Emitter
from interchange.model.formulas import Atom
from interchange.model.program import Clause
from interchange.model.terms import ListTerm, Term, Var
from interchange.model.traversal import variables, walk


class ListMap(NamedTuple):
    clause: Clause
    source: int  # the positions of the two lists
    target: int
    element: Var
    image: Term  # what the element becomes


def list_map(clause: Clause, source: int) -> ListMap | None:
    match clause.body:
        case [Atom() as call] if call.signature == clause.head.signature:
            head: Any = clause.head.args
        case _:
            return None
    changed = [at for at, (old, new) in enumerate(zip(head, call.args, strict=True)) if old != new]
    if len(changed) != 2 or source not in changed:
        return None
    if not all(_is_cell(head[at]) and head[at].rest == call.args[at] for at in changed):
        return None
    (target,) = set(changed) - {source}
    (element,), (image,) = head[source].args, head[target].args
    parameters = [element, *call.args]
    if not all(isinstance(each, Var) and not each.type for each in parameters):
        return None
    uses = Counter([*parameters, *(node for node in walk(image) if isinstance(node, Var))])
    is_linear = len(set(parameters)) == len(parameters)
    is_closed = len(uses) == len(parameters) and all(uses[call.args[at]] == 1 for at in changed)
    return ListMap(clause, source, target, element, image) if is_linear and is_closed else None


def _is_cell(term: Term) -> bool:
    return isinstance(term, ListTerm) and len(term.args) == 1 and not needs_record(term)


def emit_list_map(out: Emitter, mapping: ListMap, parameters: list[str]) -> None:
    """Advance the two parameters past the known elements. The clause's own code takes the rest."""
    source, target = parameters[mapping.source], parameters[mapping.target]
    known = set(out.known)
    out.deref(target)
    with out.block(f"if type({target}) is Ref and {target}.sort is None and not m.waiting"):
        out.line("items = []")
        with out.block("while True"):
            out.line(
                f"while type({source}) is tuple: item, {source} = {source}; items.append(item)"
            )
            out.line(f"if type({source}) is not Ref or {source}.value is None: break")
            out.line(f"{source} = {source}.value")
        with out.block("if items"):
            out.line(f"if len(items) > 1023: m.tick(d, {out.constant(mapping.clause)})")
            out.line("mapped = rest = Ref(); rest.value = None; rest.sort = None")
            out.known.update(variables(mapping.image))
            with out.block(f"for {out.claim(mapping.element)} in reversed(items)"):
                out.line(f"mapped = {out.build(mapping.image)}, mapped")
            # Constants cannot contain the target, so they need no occurs check.
            is_copy = mapping.image == mapping.element
            with out.block(f"if {is_copy} and NOT_ATOMIC.isdisjoint(map(type, items))"):
                out.line(f"{target}.value = mapped; m.trail.append({target})")
            out.line(f"elif not m.bind({target}, mapped): return FAIL")
            out.line(f"{target} = rest")
    out.known = known
