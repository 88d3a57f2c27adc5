"""Validation: each rule must be able to run."""

from pathlib import Path

from interchange.formats.protocol import Validation
from interchange.formats.swrl.rules import IdleRule
from interchange.model.diagnostics import Diagnostic, UsageError, error
from interchange.model.document import Document
from interchange.sources.text import Source


def validate(
    source: Source, document: Document, dialect: str | None, schema: Path | None
) -> Validation:
    if schema:
        raise UsageError.of(
            "no-schema", "SWRL is not checked against a schema", hint="omit --schema"
        )
    faults = (
        fault_of(each) for each in document.leaves() if isinstance(each, IdleRule) and each.fault
    )
    return Validation(None, tuple(faults))


def fault_of(idle: IdleRule) -> Diagnostic:
    message = f"{idle.describe()} cannot be run: {idle.fault}"
    hint = "mend the rule, or switch it off"
    return error("unrunnable-rule", message, idle.position, hint)
