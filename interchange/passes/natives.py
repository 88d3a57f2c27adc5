"""What only one language can say is an error when execution needs it."""

from collections.abc import Iterator
from typing import Any

from interchange.model.diagnostics import InvalidInput
from interchange.model.document import Assertion, NativeStatement, Query, Statement
from interchange.model.formulas import Formula, NativeFormula
from interchange.model.program import Unrunnable
from interchange.model.terms import Native, NativeTerm
from interchange.model.traversal import rewrite, walk
from interchange.passes.context import Context
from interchange.passes.flat_rules import parts_of, with_parts

_HINT = "it can be read and written in its own format, but no engine runs it"


def refuse_natives(statement: Statement, context: Context) -> Iterator[Statement]:
    if isinstance(statement, NativeStatement) and not statement.affects_answers:
        return
    if not isinstance(statement, Assertion | Query):
        if native := _first_native(statement):
            raise InvalidInput.of("not-executable", _reason(native), statement.position, _HINT)
        yield statement
        return
    head, conditions = parts_of(statement)
    if isinstance(head, NativeFormula):
        raise InvalidInput.of("not-executable", _reason(head), statement.position, _HINT)

    def unknown(node: Any) -> Any:
        return context.names.variable() if isinstance(node, NativeTerm) else node

    body = [_refusal(literal) or literal for literal in conditions]
    if refusal := _refusal(head):
        head, body = rewrite(head, unknown), [*body, refusal]
    yield with_parts(statement, head, body)


def _first_native(root: object) -> Native | None:
    return next((node for node in walk(root) if isinstance(node, Native)), None)


def _refusal(formula: Formula | None) -> Unrunnable | None:
    unrunnable = (node for node in walk(formula) if isinstance(node, Unrunnable))
    native = _first_native(formula)
    return Unrunnable(_reason(native), _HINT) if native else next(unrunnable, None)


def _reason(native: Native) -> str:
    return f"{native.describe()} cannot be run"
