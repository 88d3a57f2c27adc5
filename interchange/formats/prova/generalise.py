"""Restating a script in the common model, with the answers that Prova gives."""

from collections import defaultdict

from interchange.formats.prova.dynamic import called_through_rules, with_run_time_support
from interchange.formats.prova.host import without_host
from interchange.formats.prova.logic import (
    FAIL,
    NOT,
    customary_negation,
    defined_predicates,
    defined_signature,
    goals_of,
    primitive_name,
    resolve,
    with_goals,
)
from interchange.formats.prova.nodes import Procedural
from interchange.formats.prova.script import Step, restate, restate_goals, steps
from interchange.formats.prova.selection import with_clauses_selected
from interchange.formats.prova.shapes import with_shapes_that_meet
from interchange.model.constructs import Construct
from interchange.model.document import Document
from interchange.model.formulas import FALSE, Atom, Cut, Naf
from interchange.model.graphs import reachable
from interchange.model.program import Signature, Unrunnable
from interchange.model.terms import Native
from interchange.model.traversal import rewrite, walk
from interchange.passes.context import Context

# The primitives that the restating brings in, by what the author wrote.
_WRITTEN_AS = {
    "covers": "Prova's matching of maps that have different keys",
    "carries": "metadata with several values on a goal",
    "get_global": "Prova's global variables",
    "set_global": "Prova's global variables",
}


def generalise(document: Document, context: Context) -> Document:
    if steps(document):
        defined = defined_predicates(document.leaves())
        document = _with_builtins_resolved(document, defined, context)
        document = with_clauses_selected(document, context)
        document = with_run_time_support(document, defined, context)
        document = called_through_rules(document, defined, context)
        document = without_host(document, context)
        document = with_shapes_that_meet(document, context)
    return restate(document, lambda each: _procedural(each, context))


def _with_builtins_resolved(
    document: Document, defined: set[Signature], context: Context
) -> Document:
    """A customary definition of `not` becomes negation as failure, and leaves `defined`."""

    def resolved(source: Document, own: set[Signature]) -> Document:
        return restate_goals(source, lambda goal, _: (resolve(goal, own),))

    definition = {id(each) for each in customary_negation(document.leaves())}
    if definition:
        others = document.flat_map(lambda each: () if id(each) in definition else (each,))
        candidate = resolved(others, defined - {NOT})
        # An engine would table such a recursion, and so lose the repeats that `solve` lists.
        if not (
            Construct.CUT in context.keeps and context.executing and _negates_itself(candidate)
        ):
            defined.remove(NOT)
            return candidate
    return resolved(document, defined)


def _negates_itself(document: Document) -> bool:
    calls: dict[Signature | None, set[Signature]] = defaultdict(set)
    negates: dict[Signature | None, set[Signature]] = defaultdict(set)
    for statement in steps(document):
        caller, goals = defined_signature(statement), goals_of(statement)
        calls[caller] |= _signatures(goals)
        negates[caller] |= _signatures(tuple(it for it in goals if isinstance(it, Naf)))
    return any(caller in reachable(names, calls.__getitem__) for caller, names in negates.items())


def _signatures(root: object) -> set[Signature]:
    return {node.signature for node in walk(root, stop_at=(Atom,)) if isinstance(node, Atom)}


def _procedural(statement: Step, context: Context) -> Step:
    """For a translation, what only the SLD engine can do is marked to be refused by name."""
    goals = goals_of(statement)
    if any(
        isinstance(node, Cut | Native | Unrunnable) or primitive_name(node) for node in walk(goals)
    ):
        # A rule that cannot succeed must still run up to there, for its cut or its effects.
        goals = rewrite(goals, lambda node: FAIL if node == FALSE else node)
    if not context.executing:
        goals = rewrite(goals, _refusable)
    return statement if goals == goals_of(statement) else with_goals(statement, list(goals))


def _refusable(node: object) -> object:
    name = primitive_name(node)
    if name is None or name == "fail":
        return node
    return Procedural(_WRITTEN_AS.get(name, f"Prova's built-in {name}"))
