"""One file's way through a format and back."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from interchange.api.spelling import Spelling
from interchange.formats.protocol import Output
from interchange.formats.registry import FORMATS, format_named
from interchange.loading import Loader, Options
from interchange.model.constructs import Construct
from interchange.model.diagnostics import InterchangeError, Log, NotExpressible
from interchange.model.document import Document, FactTable, Import, Query, singly
from interchange.model.terms import Blank
from interchange.model.traversal import rewrite
from interchange.roundtrip.observations import (
    Observation,
    as_rules_answer,
    consistency_query,
    differences,
    observe,
    observe_facts,
    own_queries,
)
from interchange.roundtrip.verdicts import Trip
from interchange.sources.text import Source
from interchange.translation import translate


class _Stop(NamedTuple):
    """The rule base at one point of its way."""

    format: str
    text: str
    base: Loader


class _Verdict(Exception):
    """Ends a trip early. Its arguments are the verdict and the detail."""


class Traveller:
    def __init__(self, path: Path, options: Options, templates: Path | None) -> None:
        self._path, self._options, self._templates = path, options, templates
        self._base = Loader(options, Log())
        self._base.load([path])
        self._format = self._base.parts[0].format
        self._queries = own_queries(self._base.document)

    @property
    def has_rules(self) -> bool:
        """A plain ontology reads as SWRL too."""
        leaves = self._base.document.leaves()
        return self._format != "swrl" or not all(
            isinstance(it, FactTable | Import) for it in leaves
        )

    def trip(self, via: str) -> Trip:
        stops: list[_Stop] = []
        try:
            verdict, detail = self._judge(via, stops)
        except _Verdict as early:
            verdict, detail = early.args
        through, after = (*(stop.text for stop in stops), "", "")[:2]
        return Trip(str(self._path), via, verdict, detail, self._before, through, after)

    def _judge(self, via: str, stops: list[_Stop]) -> tuple[str, str]:
        refusal = self._travel(self._base.document, via, stops)
        if refusal is None and _model(stops[-1].base.document) == _model(self._base.document):
            return "identical", ""
        compared = self._compare(via, stops)
        if refusal:
            return "not-expressible", f"on the way back, {refusal}"
        return "same-answers", compared

    def _travel(self, document: Document, via: str, stops: list[_Stop]) -> str | None:
        """Adds the stop in `via` and the one back home, or says why there is no way back."""
        base = self._base
        for format in (via, self._format):
            try:
                text = self._written(document, base, format, self._templates)
            except NotExpressible as refusal:
                if stops:
                    return refusal.diagnostics[0].message
                raise _Verdict("not-expressible", _said(refusal)) from None
            except InterchangeError as failure:
                raise _Verdict("broken", f"writing {format} failed: {_said(failure)}") from None
            base = Loader(replace(self._options, format=format, facts=(), alignment=None), Log())
            stops.append(_Stop(format, text, base))
            name = f"<{self._path.stem}{FORMATS[format].extensions[0]}>"
            try:
                base.load([Source.of_text(text, name, self._place)])
            except InterchangeError as failure:
                raise _Verdict(
                    "broken", f"the {format} text cannot be read: {_said(failure)}"
                ) from None
            document = base.document
        return None

    def _compare(self, via: str, stops: list[_Stop]) -> str:
        """Says what was compared, if it is the same at every stop."""
        try:
            answers, facts = self._expected
        except InterchangeError as failure:
            raise _Verdict("unchecked", f"the model differs, and {_said(failure)}") from None
        if difference := self._difference(answers, self._queries, [consistency_query()], stops):
            raise _Verdict("broken", difference)
        if not facts:
            if not any(each.rows for each in answers):
                raise _Verdict("unchecked", "the model differs, and there is no answer or fact")
            return _compared(answers, "answer")
        probes = [each.question for each in facts]
        # An encoding may rename a predicate. Then the questions have to travel with the rules.
        if difference := self._difference(facts, (), probes, stops):
            probed: list[_Stop] = []
            document = self._base.document
            try:
                self._travel(document.with_statements((*document.statements, *probes)), via, probed)
            except _Verdict as early:
                if early.args[0] == "broken":
                    raise
                raise _Verdict(
                    "unchecked", f"its facts cannot be asked for: {early.args[1]}"
                ) from None
            asked = [*self._queries, *probes]
            if difference := self._difference([*answers[:-1], *facts], asked, (), probed):
                raise _Verdict("broken", difference)
        return _compared(facts, "fact")

    def _difference(
        self,
        expected: Sequence[Observation],
        travelled: Sequence[Query],
        extra: Sequence[Query],
        stops: list[_Stop],
    ) -> str | None:
        """`travelled` were among the statements; `extra` are asked afterwards."""
        are_rules = False
        for stop in stops:
            writer = format_named(stop.format).writer
            are_rules |= writer is not None and Construct.QUERY not in writer.constructs
            if travelled and not are_rules:  # an encoding may have reordered their variables
                travelled = own_queries(stop.base.document) or travelled
            asked = [*(as_rules_answer(travelled) if are_rules else ()), *extra]
            try:
                found = observe(stop.base, asked)
            except InterchangeError as failure:
                return f"in {stop.format} it does not run: {_said(failure)}"
            found = found if travelled else found[len(found) - len(extra) :]
            if difference := next(differences(expected, found, Spelling(self._base)), None):
                return f"in {stop.format}, {difference}"
        return None

    @cached_property
    def _expected(self) -> tuple[list[Observation], list[Observation]]:
        """The answers, with consistency last; and the facts, if no query has an answer."""
        answers = observe(self._base, [consistency_query()])
        return answers, [] if any(each.rows for each in answers[:-1]) else observe_facts(self._base)

    @cached_property
    def _before(self) -> str:
        try:
            return self._written(self._base.document, self._base, self._format, None)
        except InterchangeError:
            return self._base.parts[0].source.text

    @property
    def _place(self) -> Path:
        """No file is written, but the text refers to its neighbours as if it lay beside them."""
        return self._path.absolute().with_name("round trip")

    def _written(
        self, document: Document, base: Loader, format: str, templates: Path | None
    ) -> str:
        output = Output(path=self._place, templates=templates, types=base.types, log=base.log)
        return translate(document, base, format, output)


def _model(document: Document) -> tuple[Any, ...]:
    """All that a document says. Whether facts stand in a table is only how they are kept."""

    ontologies = {
        each.path.resolve() if each.path else each.location for each in document.ontologies
    }
    settings = document.theories, document.reasoner, document.typing or "paper", document.tabled
    statements = rewrite(document.flat_map(singly).statements, _without_scope)
    return statements, document.annotations, ontologies, settings


def _without_scope(node: Any) -> Any:
    """An unnamed individual's scope is the name of its file, which a trip changes."""
    return node._replace(scope="") if type(node) is Blank else node


def _compared(observations: Sequence[Observation], noun: str) -> str:
    count = sum(len(each.rows) for each in observations)
    return f"{count:,} {noun}{'' if count == 1 else 's'} compared"


def _said(failure: InterchangeError) -> str:
    first = failure.diagnostics[0]
    return first.message + (f" (line {first.line})" if first.line else "")
