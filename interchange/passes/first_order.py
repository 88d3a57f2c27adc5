"""A formula that no engine can run becomes an error for the goals that it could bear on."""

from collections.abc import Iterator

from interchange.model.document import Assertion, Query, Statement
from interchange.model.formulas import (
    FALSE,
    MOLECULES,
    And,
    Atom,
    Equal,
    Exists,
    Forall,
    Formula,
    Implies,
    Naf,
    Neg,
    Or,
)
from interchange.model.namespaces import local_name
from interchange.model.program import Unrunnable
from interchange.model.terms import Iri, Symbol
from interchange.passes.context import Context


def described(statement: Statement) -> tuple[str, str]:
    """The message and the hint."""
    match None if isinstance(statement, Query) else statement.name:
        case Iri(value):
            subject = f"the axiom {local_name(value)}"
        case Symbol(name):
            subject = f"the axiom {name}"
        case _:
            subject = "this query" if isinstance(statement, Query) else "this formula"
    hint = "it can be validated and converted; to run it, restate it as rules with one conclusion"
    return f"{subject} is first-order logic beyond Horn rules, which no engine runs", hint


def refusing_rules(statement: Assertion | Query, context: Context) -> Iterator[Statement]:
    """One rule for each thing that could follow from the formula, a contradiction included."""
    refusal = Unrunnable(*described(statement))
    for head in dict.fromkeys((*_consequences(statement.formula, positive=True), FALSE)):
        yield Assertion(Implies(refusal, head), name=statement.name, position=statement.position)


def _consequences(formula: Formula, positive: bool) -> Iterator[Formula]:
    match formula:
        case Atom():
            yield formula if positive else Neg(formula)
        case And(parts) | Or(parts):
            for part in parts:
                yield from _consequences(part, positive)
        case Implies(condition, conclusion):
            yield from _consequences(condition, not positive)
            yield from _consequences(conclusion, positive)
        case Neg(inner) | Naf(inner):
            yield from _consequences(inner, not positive)
        case Forall(_, inner) | Exists(_, inner):
            yield from _consequences(inner, positive)
        case _ if positive and isinstance(formula, (Equal, *MOLECULES)):
            yield formula
