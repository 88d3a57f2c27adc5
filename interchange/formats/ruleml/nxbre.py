"""NxBRE's additions to RuleML. They are C# and a production system, so none of them is run."""

import re

from interchange.model.document import Statement
from interchange.model.terms import Iri, Symbol

_CODE = re.compile(r"(expr|NxBRE|binder):\S")
_CONTROL = re.compile(r"(?:^|;)\s*(action:(?!assert)\w+|mutex|precondition)(?=[:;]|$)")


def host_code(term: object) -> str | None:
    """What to call the constant in a refusal, if it is an operator, expression or binder."""
    if isinstance(term, Iri) and term.value.startswith("nxbre://"):
        return f"NxBRE's {term.value.removeprefix('nxbre://')} {term.label or ''}".rstrip()
    if isinstance(term, Symbol) and _CODE.match(term.name):
        return f"NxBRE's expression {term.name}"
    return None


def control(statement: Statement) -> str | None:
    """Likewise if the label makes the rule do something other than conclude its head."""
    found = isinstance(statement.name, Symbol) and _CONTROL.search(statement.name.name)
    return f"NxBRE's {found[1]}" if found else None
