"""Writing a rule base in a format: natively, through an encoding, or not at all."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from interchange import pipeline
from interchange.builtins.table import lookup
from interchange.checks.types import TYPED
from interchange.formats.protocol import Output, Writer
from interchange.formats.registry import format_named, formats_of
from interchange.loading import Loader
from interchange.model import datatypes, values
from interchange.model.constructs import Construct
from interchange.model.diagnostics import (
    MOST_ERRORS,
    Diagnostic,
    Log,
    NotExpressible,
    Position,
    UsageError,
    relocated,
)
from interchange.model.document import Document, Statement, singly
from interchange.model.formulas import BuiltinAtom
from interchange.model.program import Unrunnable
from interchange.model.survey import Survey, every_statement
from interchange.model.terms import Call, Literal, Native
from interchange.model.traversal import walk


def translate(
    document: Document,
    base: Loader,
    name: str,
    output: Output,
    lossy: bool = False,
    after: str | None = None,
) -> str:
    """With `lossy`, each statement that the format cannot say is left out with a warning."""
    format = format_named(name)
    if (writer := format.writer) is None:
        raise UsageError.of("unknown-format", f"{name} can be read but not written")
    keeps = writer.constructs - writer.unfit(document)
    if base.ontologies.has_unnamed:
        keeps -= {Construct.ONTOLOGY, *TYPED}
    target = pipeline.Target(
        keeps=keeps,
        family=format.family,
        theories=writer.theories,
        has_builtin=writer.has_builtin,
    )
    document = pipeline.prepare(document, target, base)
    departures = [
        each.departure
        for each in formats_of(document.families)
        if each.departure and each.departure.theory in document.theories - target.theories
    ]
    for departure in departures:
        document = departure.restate(document, base.survey)
        target = replace(target, keeps=target.keeps - departure.unfit(document))
    if after:
        document = pipeline.after_stage(document, target, base, after)

    def write(document: Document) -> str:
        lowered = pipeline.lower(document, target, base).document
        if faults := list(_unsayable(lowered, name, writer, target, base.survey)):
            raise NotExpressible(*faults)
        for departure in departures:
            departure.check(lowered, base.survey, name)
        return writer.write(_without_settings(lowered, target, base), output)

    try:
        return write(document)
    except NotExpressible as refusal:
        if not lossy:
            raise NotExpressible(*refusal.diagnostics[:MOST_ERRORS]) from None
    return _leaving_out(document, write, base.log)


def _leaving_out(document: Document, write: Callable[[Document], str], log: Log) -> str:
    """Refusals name a statement by its position, so each gets one that no other has."""
    real: dict[Position | None, Position | None] = {}

    def set_apart(statement: Statement) -> Iterator[Statement]:
        for each in singly(statement):
            place = each.position or Position("")
            while place in real:
                place = place._replace(column=-len(real))
            real[place] = each.position
            yield replace(each, position=place)

    document = document.flat_map(set_apart)
    try:
        while True:
            try:
                return write(document)
            except NotExpressible as refusal:
                places = {each.position for each in refusal.diagnostics}
                shorter = _without(document, places)
                if shorter is None:
                    raise NotExpressible(*relocated(refusal.diagnostics, real)) from None
                for each in refusal.diagnostics:
                    message = f"{each.message}; the statement is left out"
                    log.warn("left-out", message, each.position, "the answers may change")
                document = shorter
    finally:
        log.relocate(real)


def _unsayable(
    document: Document, name: str, writer: Writer, target: pipeline.Target, survey: Survey
) -> Iterator[Diagnostic]:
    keeps = target.keeps - {Construct.NATIVE}
    if target.is_home_of(document):
        keeps |= {Construct.NATIVE}
    reported = set()
    for statement in every_statement(document.statements):
        found = survey.of(statement)
        lacking = _described(statement, found - keeps)
        if lacking is None and found & {Construct.BUILTIN, Construct.CALL}:
            used = (node.name for node in walk(statement) if isinstance(node, BuiltinAtom | Call))
            missing = next((each for each in used if not writer.has_builtin(each)), None)
            lacking = missing and f"the built-in {missing}"
        if not lacking and Construct.TYPED_LITERAL in found and Construct.NATIVE not in keeps:
            lacking = _impossible_value(statement)
        if lacking and statement.position not in reported:
            reported.add(statement.position)
            yield from NotExpressible.by(name, lacking, statement.position).diagnostics


def _impossible_value(statement: Statement) -> str | None:
    """A language may let a date such as 31 November pass, which the others' readers refuse."""
    for node in walk(statement):
        if isinstance(node, Literal) and node.datatype in datatypes.MOMENTS:
            try:
                values.literal(str(node.value), node.datatype)
            except ValueError:
                return f"the date {node.value}, which does not exist"
    return None


def _described(statement: Statement, lacking: frozenset[Construct]) -> str | None:
    if Construct.NATIVE in lacking:
        for node in walk(statement):
            if isinstance(node, Native):
                return node.describe()
            if isinstance(node, Unrunnable):
                return f"this: {node.reason}"
    if Construct.ORDERED in lacking and Construct.CUT not in lacking:
        used = (node.name for node in walk(statement) if isinstance(node, BuiltinAtom))
        if own := next((each for each in used if not lookup(each)), None):
            return f"the built-in {own}, which depends on the order of execution"
    # The rarer construct says more about the cause.
    telling = (Construct.FIRST_ORDER, Construct.CUT, Construct.ORDERED, *Construct)
    return next((each.value for each in telling if each in lacking), None)


def _without_settings(document: Document, target: pipeline.Target, base: Loader) -> Document:
    if Construct.ONTOLOGY in target.keeps or not document.ontologies:
        return document
    if base.survey.of_document(document) & TYPED:
        message = "the output cannot name its ontologies"
        base.log.warn("ontology-dropped", message, hint="run it with --ontology")
    return replace(document, ontologies=(), reasoner=None)


def _without(document: Document, places: set[Position | None]) -> Document | None:
    """None if no statement stands at those places."""
    if places.isdisjoint(each.position for each in document.leaves()):
        return None
    return document.flat_map(lambda each: () if each.position in places else (each,))
