"""What a script takes from its host: global variables, Java, messaging, files and databases."""

from collections.abc import Iterator
from typing import Any

from interchange.formats.prova.logic import goals_of, head_of, primitive_name
from interchange.formats.prova.nodes import Global, JavaName
from interchange.formats.prova.script import Step, primitive, restate
from interchange.formats.prova.vocabulary import EXTERNAL, JAVA_CONSTANTS
from interchange.model.document import Document
from interchange.model.formulas import Equal, Formula
from interchange.model.program import Unrunnable
from interchange.model.terms import Native, NativeTerm, Symbol
from interchange.model.traversal import rewrite, walk
from interchange.passes.context import Context
from interchange.passes.flat_rules import with_parts

_NO_HOST = "run the script in Prova itself, or put rules in the place of this goal"
_ASK_THE_ONTOLOGY = 'write import("file.owl"). and use its classes and properties as goals'


def without_host(document: Document, context: Context) -> Document:
    """For a translation the rest stays as it is, to be refused by name."""
    document = restate(document, lambda statement: rewrite(statement, _java_constant))
    return (
        restate(document, lambda each: _runnable(each, context)) if context.executing else document
    )


def _java_constant(node: Any) -> Any:
    if isinstance(node, JavaName):
        return JAVA_CONSTANTS.get(node.path.removeprefix("java.lang."), node)
    return node


def _runnable(statement: Step, context: Context) -> Step:
    if not any(map(_refusal, walk(statement.formula))):
        return statement
    goals = [each for goal in goals_of(statement) for each in _goals_for(goal, context)]
    if (head := head_of(statement)) is None:
        return with_parts(statement, None, goals)
    head, before = _with_values_read(head, context)
    return with_parts(statement, head, (*before, *goals))


def _goals_for(goal: Formula, context: Context) -> Iterator[Formula]:
    after: tuple[Formula, ...] = ()
    if isinstance(goal, Equal) and isinstance(goal.left, Global) and not goal.left.from_host:
        value = context.names.variable()
        after = (primitive("set_global", Symbol(goal.left.name), value),)
        goal = Equal(value, goal.right)
    refusals = (_refusal(node) for node in walk(goal) if not _is_variable(node))
    if refusal := next(filter(None, refusals), None):
        yield refusal
    else:
        goal, before = _with_values_read(goal, context)
        yield from (*before, goal, *after)


def _with_values_read(formula: Formula, context: Context) -> tuple[Formula, list[Formula]]:
    """The formula with a variable for each of the host's terms, and the goals that bind them."""
    goals: list[Formula] = []

    def replaced(node: Any) -> Any:
        if not isinstance(node, NativeTerm):
            return node
        value = context.names.variable()
        if isinstance(node, Global) and not node.from_host:
            goals.append(primitive("get_global", Symbol(node.name), value))
        else:
            goals.append(_refused(node.describe()))
        return value

    return rewrite(formula, replaced), goals


def _is_variable(node: object) -> bool:
    return isinstance(node, Global) and not node.from_host


def _refusal(node: Any) -> Unrunnable | None:
    name = primitive_name(node)
    if name == "rdf":
        return Unrunnable("rdf/5 reads a file while the rules run", _ASK_THE_ONTOLOGY)
    if name in EXTERNAL:
        return _refused(f"{name}, which needs {EXTERNAL[name]},")
    return _refused(node.describe()) if isinstance(node, Native) else None


def _refused(what: str) -> Unrunnable:
    return Unrunnable(f"{what} can be read and written, but not run", _NO_HOST)
