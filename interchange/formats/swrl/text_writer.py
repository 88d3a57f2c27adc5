"""Writing rules as Protégé shows them."""

from typing import NamedTuple

from interchange.formats.protocol import Output
from interchange.formats.swrl.expression_spelling import ExpressionSpeller
from interchange.formats.swrl.linking import entities_by_name
from interchange.formats.swrl.restating import declared_datatypes, is_fact, prepared, rules_of
from interchange.formats.swrl.rules import Rule
from interchange.formats.swrl.spelling import Speller, bracketed, is_word, quoted
from interchange.formats.swrl.vocabulary import COMMENT, PREFIXES
from interchange.formats.templates import render
from interchange.model.diagnostics import NotExpressible, Position
from interchange.model.document import Document, Import
from interchange.model.terms import Iri, Literal, Symbol
from interchange.model.traversal import walk
from interchange.ontology.triples import ILL_TYPED
from interchange.passes.annotations import warn_of_dropped


class Line(NamedTuple):
    """What the template lays out."""

    comment: list[str]
    enabled: bool
    name: str | None
    body: list[str]
    head: list[str]


def write(document: Document, output: Output) -> str:
    document = prepared(document, output)
    rules = list(rules_of(document, output))
    prefixes = dict(document.prefixes)
    # A short name is either a symbol or in the default namespace.
    if any(type(node) is Symbol for rule, _ in rules for node in walk((rule.body, rule.head))):
        prefixes.pop("", None)
    speller = Speller(prefixes, entities_by_name(document, output.types))
    speller.datatypes = declared_datatypes(document)
    if document.annotations:
        warn_of_dropped(None, output.log)
    absorbed = ExpressionSpeller([rule for rule, _ in rules], speller).absorbed
    lines = [
        _line(rule, place, speller, output)
        for rule, place in rules
        if not (absorbed and is_fact(rule) and absorbed.intersection(walk(rule.head)))
    ]
    return render(
        "swrl-text",
        output,
        {"bracketed": bracketed},
        prefixes=sorted(speller.prefixes.used.items() - PREFIXES.items()),
        imports=[output.reference(each) for each in document.leaves() if isinstance(each, Import)],
        ontologies=[output.reference(each) for each in document.ontologies],
        reasoner=document.reasoner,
        rules=lines,
    )


def _line(rule: Rule, place: Position | None, speller: Speller, output: Output) -> Line:
    for node in walk((rule.body, rule.head)):
        if type(node) is Literal and node.datatype.startswith(ILL_TYPED):
            raise NotExpressible.because(f"{node.value!r} is not a value of its datatype", place)
    notes = [(each.key, value) for each in rule.annotations for value in each.values]
    texts = [str(value.value) for key, value in notes if key == COMMENT and type(value) is Literal]
    name = None
    if isinstance(rule.name, Symbol):
        name = rule.name.name if is_word(rule.name.name) else quoted(rule.name.name)
    elif isinstance(rule.name, Iri):
        name = speller.iri(rule.name.value)
    if len(texts) < len(notes) or (rule.name and not name):
        warn_of_dropped(place, output.log)
    comment = [line.rstrip() for line in "\n".join(texts).strip().splitlines()]
    return Line(comment, rule.enabled, name, *speller.rule(rule))
