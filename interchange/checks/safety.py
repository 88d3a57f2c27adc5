"""Finding a variable that a built-in or a negation needs, and that nothing can ever bind."""

from collections import Counter
from collections.abc import Iterator

from interchange.builtins.table import lookup
from interchange.model.constructs import Construct
from interchange.model.diagnostics import Diagnostic, error
from interchange.model.document import Assertion, Document, Query
from interchange.model.formulas import BuiltinAtom, Equal, Formula, Naf
from interchange.model.survey import Survey
from interchange.model.terms import Call, Var
from interchange.model.traversal import free_variables, walk
from interchange.passes.flat_rules import parts_of

_WAITING = frozenset({Construct.BUILTIN, Construct.CALL, Construct.NAF})


def unsafe_rules(document: Document, survey: Survey) -> Iterator[Diagnostic]:
    """A goal may bind the conclusion's variables, so the engines find more when they run one."""
    for statement in document.leaves() if survey.of_document(document) & _WAITING else ():
        if not isinstance(statement, Assertion | Query) or statement.ordered:
            continue
        if survey.of(statement) & _WAITING and (name := _never_bound(*parts_of(statement))):
            shown = "an anonymous variable" if Var(name).anonymous else name
            message = f"nothing in this rule binds {shown}, which a built-in or a negation needs"
            hint = "add a condition that gives it a value"
            yield error("unsafe-rule", message, statement.position, hint, name)


def _never_bound(head: Formula | None, body: tuple[Formula, ...]) -> str | None:
    uses = Counter(name for part in (head, *body) for name in free_variables(part))
    shared = {name for name, count in uses.items() if count > 1}
    bound, pending = set(free_variables(head)), list(body)
    while ready := [each for each in pending if not _missing(each, bound, shared)]:
        bound.update(*(free_variables(each) for each in ready if not isinstance(each, Naf)))
        pending = [each for each in pending if each not in ready]
    missing = [name for each in pending for name in _missing(each, bound, shared)]
    # One that some other waiting condition would give is not the root of the trouble.
    return min(missing, key=shared.__contains__, default=None)


def _missing(literal: Formula, bound: set[str], shared: set[str]) -> list[str]:
    needed: object = ()
    if isinstance(literal, Naf):
        return [name for name in free_variables(literal) if name in shared - bound]
    if isinstance(literal, BuiltinAtom) and (builtin := lookup(literal.name)):
        if not builtin.can_run(literal.args, bound):
            needed = literal.args[1:] if builtin.function else literal.args
    elif isinstance(literal, Equal):
        needed = tuple(node for node in walk(literal) if isinstance(node, Call))
    return [name for name in free_variables(needed) if name not in bound]
