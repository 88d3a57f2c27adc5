"""Finding variables whose types cannot meet."""

from collections.abc import Iterator

from interchange.checks.types import short_name
from interchange.model.constructs import Construct
from interchange.model.diagnostics import Diagnostic, error
from interchange.model.document import Document
from interchange.model.namespaces import WELL_KNOWN_PREFIXES
from interchange.model.survey import Survey
from interchange.model.traversal import walk
from interchange.ontology.type_system import TypeSystem
from interchange.passes.spread_types import lowest_types


def type_clashes(document: Document, types: TypeSystem, survey: Survey) -> Iterator[Diagnostic]:
    """A variable with two types that unification can never bring together."""
    if Construct.TYPED_VARIABLE not in survey.of_document(document):
        return
    prefixes = {**WELL_KNOWN_PREFIXES, **document.prefixes}
    for statement in document.leaves():
        if Construct.TYPED_VARIABLE not in survey.of(statement):
            continue
        binders = [it.name for node in walk(statement) for it in getattr(node, "variables", ())]
        for name, (first, *others) in lowest_types(statement, types).items():
            for other in others:
                meet = document.typing == "oojdrew" and types.greatest_lower_bounds(first, other)
                if (
                    meet
                    or binders.count(name) > 1
                    or not (types.knows(first) and types.knows(other))
                ):
                    continue
                both = f"{short_name(first, prefixes)} and {short_name(other, prefixes)}"
                message = (
                    f"the variable {name} has the types {both}, and neither is below the other"
                )
                hint = "give it one type, or use two variables"
                yield error("type-clash", message, statement.position, hint, name)
