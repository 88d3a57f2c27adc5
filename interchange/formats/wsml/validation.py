"""Checking a WSML document against its variant."""

from collections.abc import Iterator
from pathlib import Path

from interchange.formats.protocol import Validation
from interchange.formats.wsml.shapes import recursion_through_negation
from interchange.formats.wsml.variants import Use, uses
from interchange.formats.wsml.vocabulary import VARIANTS
from interchange.model.conceptual import Concept
from interchange.model.diagnostics import Diagnostic, error
from interchange.model.document import Assertion, Document
from interchange.sources.text import Source


def validate(
    source: Source, document: Document, asked: str | None, schema: Path | None
) -> Validation:
    found = list(dict.fromkeys(uses(document)))
    smallest, variant = smallest_variant(found), asked or document.dialect
    beyond = [each for each in found if variant and variant not in each.variants]
    diagnostics = [_excess(each, variant or "", smallest) for each in beyond]
    if schema:
        from interchange.formats.user_schema import check_against

        diagnostics += check_against(schema, source)
    return Validation(smallest, (*diagnostics, *_doubts(document, variant)))


def smallest_variant(found: list[Use]) -> str:
    return next(each for each in VARIANTS if all(each in use.variants for use in found))


def _title(variant: str) -> str:
    return "WSML-" + ("DL" if variant == "dl" else variant.capitalize())


def _excess(use: Use, variant: str, smallest: str) -> Diagnostic:
    message = f"{use.construct} is beyond {_title(variant)}"
    hint = f"the smallest variant that fits this document is {_title(smallest)}"
    return error("beyond-variant", message, use.position, hint)


def _doubts(document: Document, variant: str | None) -> Iterator[Diagnostic]:
    sentences = (each for each in document.leaves() if isinstance(each, Assertion))
    # Whether it is locally stratified depends on the data, so this is no error.
    if variant == "flight" and (sentence := recursion_through_negation(sentences)):
        message = "this rule recurses through naf; WSML-Flight needs that to be locally stratified"
        hint = "declare WSML-Rule, where such a rule may leave answers undefined"
        yield Diagnostic("warning", "unstratified", message, sentence.position, hint)
    for concept in document.leaves():
        for each in concept.attributes if isinstance(concept, Concept) else ():
            if each.maximum is not None and each.minimum > each.maximum:
                message = f"no instance can meet the cardinality ({each.minimum} {each.maximum})"
                hint = "the minimum comes first"
                yield Diagnostic("warning", "empty-cardinality", message, each.position, hint)
