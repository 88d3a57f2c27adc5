"""Making sure that every rule either runs or is reported."""

from collections.abc import Iterator
from difflib import get_close_matches

from interchange.formats.swrl.linking import resolved
from interchange.formats.swrl.rules import IdleRule
from interchange.formats.swrl.validation import fault_of
from interchange.model.diagnostics import (
    Diagnostic,
    InvalidInput,
    NotExpressible,
)
from interchange.model.document import Assertion, Document, FactTable
from interchange.model.formulas import Atom, head_and_body
from interchange.model.terms import Iri, Symbol, word_of
from interchange.model.traversal import walk
from interchange.ontology.vocabulary import is_reserved
from interchange.passes.context import Context
from interchange.passes.theories.triple_rules import names_in


def generalise(document: Document, context: Context) -> Document:
    idle = [each for each in document.leaves() if isinstance(each, IdleRule)]
    # A query has no bearing on the answers to others.
    if faults := [each for each in idle if each.fault and not each.rule.is_query]:
        if context.executing:
            raise InvalidInput(*map(fault_of, faults))
        raise NotExpressible.because(fault_of(faults[0]).message, faults[0].position)
    for each in idle:
        if each.fault:
            context.log.warn("unrunnable-rule", fault_of(each).message, each.position)
        else:
            message = f"{each.describe()} is switched off, and is left out"
            report = context.log.note if context.executing else context.log.warn
            report("disabled-rule", message, each.position)
    document = document.flat_map(lambda each: () if isinstance(each, IdleRule) else (each,))
    document = resolved(document, context.types)
    if context.executing:
        context.log.extend(_unknown_names(document, context))
    return document


def _unknown_names(document: Document, context: Context) -> Iterator[Diagnostic]:
    """A misspelt class or property is the usual reason why a rule never fires."""
    rules = [
        (each, *head_and_body(each.formula))
        for each in document.leaves()
        if isinstance(each, Assertion)
    ]
    tables = tuple(each for each in document.leaves() if isinstance(each, FactTable))
    known = names_in((tables, tuple(head for _, head, _ in rules)))
    known |= dict.fromkeys(map(Iri, (*context.types.ancestors, *context.types.properties)))
    for statement, _, body in rules:
        for name in (node.predicate for node in walk(body) if type(node) is Atom):
            if isinstance(name, Iri | Symbol) and name not in known and not is_reserved(name):
                near = get_close_matches(word_of(name), map(word_of, known), 1)
                message = f"this rule never fires: no fact, axiom or rule mentions {word_of(name)}"
                hint = "check its spelling and its namespace"
                if near and near[0] != word_of(name):
                    hint = f"did you mean {near[0]}?"
                if not statement.ordered:
                    yield Diagnostic("warning", "unknown-name", message, statement.position, hint)
