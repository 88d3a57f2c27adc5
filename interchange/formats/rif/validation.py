"""Validation: the schema, well-formedness, the import rules, and the dialect."""

from collections.abc import Callable
from pathlib import Path

from interchange.formats.protocol import Validation
from interchange.formats.rif import dialects, imports
from interchange.formats.rif.dialects import BLD, DIALECTS, PRD, TITLES, Feature
from interchange.formats.rif.well_formedness import well_formedness_errors
from interchange.model.diagnostics import Diagnostic, UsageError, error
from interchange.model.document import Document
from interchange.model.survey import every_statement
from interchange.sources.text import Source


def validate_text(
    _source: Source, document: Document, dialect: str | None, schema: Path | None
) -> Validation:
    if schema is not None:
        message = "an XML schema cannot check RIF's presentation syntax"
        raise UsageError.of("bad-option", message, hint="convert the file to rif first")
    return _validate(document, dialect, lambda _: [])


def validate_xml(
    source: Source, document: Document, dialect: str | None, schema: Path | None
) -> Validation:
    from interchange.formats.rif.schema import schema_errors
    from interchange.formats.rif.xml_reader import parse

    root, _ = parse(source)
    found = _validate(document, dialect, lambda name: schema_errors(root, name, source))
    if schema is None:
        return found
    from interchange.formats.user_schema import check_against

    return found._replace(diagnostics=(*found.diagnostics, *check_against(schema, source)))


def _validate(
    document: Document, asked: str | None, against_schema: Callable[[str], list[Diagnostic]]
) -> Validation:
    imported = (each for each in imports.all_imports(document) if not each.profile)
    documents = [document, *(each.document for each in imported if each.document)]
    statements = [it for each in documents for it in every_statement(each.statements)]
    under_owl_dl = imports.governing_profile(document) == imports.DIRECT
    errors = list(well_formedness_errors(statements, under_owl_dl))
    features = [feature for each in documents for feature in dialects.features(each)]

    def faults(dialect: str) -> list[Diagnostic]:
        lacking = [_lacks(dialect, each) for each in features if dialect not in each.dialects]
        return lacking or against_schema(dialect)

    smallest = next((each for each in DIALECTS if not faults(each)), None)
    if asked or smallest is None:
        nearest = PRD if any(each.dialects == (PRD,) for each in features) else BLD
        errors += faults(asked or nearest)
    return Validation(smallest, tuple(errors))


def _lacks(dialect: str, feature: Feature) -> Diagnostic:
    message = f"{TITLES[dialect]} does not allow {feature.what}"
    if name := feature.unbound:
        hint = f"in every alternative of the condition, bind ?{name} by an atom or a frame"
        return error("unsafe-rule", message, feature.position, hint)
    others = " or ".join(TITLES[each] for each in feature.dialects)
    hint = f"it needs {others}, and a document keeps to one dialect"
    return error("dialect", message, feature.position, hint)
