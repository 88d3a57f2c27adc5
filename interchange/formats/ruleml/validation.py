"""`validate` for RuleML: the sublanguage and the user's schema. Reading has checked the rest."""

from pathlib import Path

from interchange.formats.protocol import Validation
from interchange.formats.ruleml.reader import read
from interchange.formats.ruleml.sublanguages import SUBLANGUAGES, smallest
from interchange.formats.ruleml.survey import SURVEYS
from interchange.model.diagnostics import Log, Position, error
from interchange.model.document import Document
from interchange.sources.text import Source


def validate(
    source: Source, document: Document, dialect: str | None, schema: Path | None
) -> Validation:
    if source not in SURVEYS:
        read(source, Log())
    version, uses, faults = SURVEYS[source]
    fitting = smallest(frozenset(uses), version.old or version.number == 1.0)
    diagnostics = faults + [
        error(
            "dialect",
            f"{dialect} does not allow {feature.value} ({use.element})",
            Position(source.name, use.line),
            f"the smallest sublanguage that fits is {fitting}",
            use.element,
        )
        for feature, use in uses.items()
        if dialect and feature not in SUBLANGUAGES[dialect]
    ]
    diagnostics.sort(key=lambda each: each.line or 0)
    if schema:
        from interchange.formats.user_schema import check_against

        diagnostics += check_against(schema, source)
    return Validation(fitting, tuple(diagnostics))
