"""The violated constraints of a rule base, as sentences."""

from collections.abc import Iterator, Mapping
from dataclasses import field
from typing import Any

from interchange.api.guard import located
from interchange.api.spelling import Spelling
from interchange.api.terms import Term
from interchange.execution import Machine
from interchange.model import terms
from interchange.model.diagnostics import error
from interchange.model.immutable import immutable
from interchange.model.program import Constraint
from interchange.model.traversal import substitute


@immutable()
class Violation:
    """`kind` is attribute-type, min-cardinality, max-cardinality or user.

    `details` are what the sentence is about, such as `instance`, `attribute` or `axiom`.
    `bindings` are the values of a user constraint's variables.
    """

    kind: str
    message: str
    file: str | None
    line: int | None
    source_line: str | None = field(compare=False, repr=False)
    details: Mapping[str, Term] = field(compare=False)
    bindings: Mapping[str, Term] = field(compare=False)

    def to_json(self) -> dict[str, Any]:
        return {
            **{name: getattr(self, name) for name in ("kind", "message", "file", "line")},
            **{name: term.to_json() for name, term in self.details.items()},
            "bindings": {name: term.to_json() for name, term in self.bindings.items()},
        }

    def __str__(self) -> str:
        return self.message


def violations(machine: Machine, engine: str, spelling: Spelling) -> Iterator[Violation]:
    for constraint in machine.program.constraints:
        goal = constraint.goal
        for values, undefined in machine.solve(goal, engine)[1]:
            if undefined:
                message = (
                    "whether this constraint holds is undefined: it rests on circular negation"
                )
                machine.base.log.warn("constraint-undefined", message, goal.position)
                continue
            bound = {each.name: value for each, value in zip(goal.variables, values, strict=True)}
            yield _violation(constraint, bound, machine, spelling)


def _violation(
    constraint: Constraint, bound: dict[str, terms.Term], machine: Machine, spelling: Spelling
) -> Violation:
    details: dict[str, Term] = {}
    bindings = {
        name: Term(it, spelling) for name, it in bound.items() if not terms.Var(name).anonymous
    }
    if report := constraint.report:
        details = {name: Term(substitute(term, bound), spelling) for name, term in report.details}
        kind, message = report.kind, report.message.format_map(details)
    else:
        kind, subject = "user", "a constraint"
        if constraint.name is not None:
            details["axiom"] = Term(constraint.name, spelling)
            subject = f"the constraint {details['axiom']}"
        values = ", ".join(f"{name} = {term}" for name, term in bindings.items())
        message = f"{subject} is violated" + (f" by {values}" if values else "")
    (place,) = located([error(kind, message, constraint.goal.position)], machine.base.sources)
    shown = bindings if kind == "user" else {}
    return Violation(kind, message, place.file, place.line, place.source_line, details, shown)
