"""Running the steps on a document."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

from interchange.formats.axioms import axioms
from interchange.formats.protocol import lazily
from interchange.formats.registry import formats_of
from interchange.model.constructs import Construct
from interchange.model.diagnostics import Log, UsageError
from interchange.model.document import Document, Statement, Theory
from interchange.model.formulas import Atom, Formula
from interchange.model.limits import check_time
from interchange.model.program import Signature
from interchange.model.survey import Survey
from interchange.model.terms import Term
from interchange.model.traversal import walk
from interchange.ontology.type_system import TypeSystem
from interchange.passes.context import Context, FreshNames
from interchange.pipeline import steps
from interchange.pipeline.steps import Step
from interchange.pipeline.targets import ENGINES, Target

C = Construct


class RuleBase(Protocol):
    """What the passes need of a loaded rule base."""

    survey: Survey
    log: Log

    @property
    def types(self) -> TypeSystem: ...

    def triples(self) -> tuple[tuple[Term, Term, Term], ...]: ...


class Lowered(NamedTuple):
    document: Document
    readings: dict[Signature, Callable[[Atom], Formula]]  # as in `Context`


def prepare(document: Document, target: Target, base: RuleBase) -> Document:
    """The whole rule base in the common model, or in its own family's if that is the target."""
    run = _Run(document, target, base, "Prepared")
    run.take_in()
    return run.document


def after_stage(document: Document, target: Target, base: RuleBase, stage: str) -> Document:
    """A prepared document on its way to the engines, to be written for `target`."""
    if stage not in steps.STAGES:
        hint = f"the passes are {', '.join(steps.STAGES)}"
        raise UsageError.of("unknown-pass", f"there is no pass '{stage}'", hint=hint)
    # Cardinalities take the paper's form where the format that shows them cannot count.
    keeps = ENGINES.keeps - ({C.COUNT} - target.keeps)
    run = _Run(document, Target(keeps=keeps), base, "Staged")
    run.stages(until=stage)
    return run.document


def lower(document: Document, target: Target, base: RuleBase) -> Lowered:
    """A prepared document in the target's constructs, as far as an encoding exists."""
    run = _Run(document, target, base, "V")
    run.stages()
    run.finish()
    return Lowered(run.document, run.readings)


def _pass(reference: str) -> Callable[..., Any]:
    return lazily(f"interchange.passes.{reference}")


class _Run:
    def __init__(self, document: Document, target: Target, base: RuleBase, stem: str) -> None:
        """A document goes through several runs, so each gives its variables a `stem` of its own."""
        self.document, self._target = document, target
        self._theories = document.theories
        self._spelled_out = document.theories - target.theories
        keeps = target.keeps - {C.NATIVE}
        if target.is_home_of(document):
            keeps |= {C.NATIVE}
        else:
            keeps -= {C.RULE_IMPORT, C.GRAPH_IMPORT}
        # Molecules mean what the language's axioms say, so they stay only where those stay.
        self._other_axioms = document.theories != target.theories
        if self._other_axioms:
            keeps -= {*steps.MOLECULES, C.CONCEPTUAL}
        has_iris = C.IRI in base.survey.of_document(document)
        self._context = Context(
            keeps=keeps,
            executing=target.executing,
            axioms=axioms,
            triples=base.triples,
            types=base.types,
            names=FreshNames(walk(document.statements) if has_iris else (), stem),
            log=base.log,
            survey=base.survey,
        )
        self.readings = self._context.readings

    def take_in(self) -> None:
        self._step(steps.IMPORTS)
        if not self._target.is_home_of(self.document):
            formats = formats_of(self.document.families)
            for generalise in filter(None, dict.fromkeys(each.generalise for each in formats)):
                self.document = generalise(self.document, self._context)
                check_time()

    def stages(self, until: str | None = None) -> None:
        is_flat = self._spelled_out & steps.FLAT_THEORIES
        context = self._flat_context() if is_flat else self._context
        for name, stage in steps.STAGES.items():
            for step in stage:
                self._step(step, context)
            if name == until:
                return

    def finish(self) -> None:
        for step in steps.THEORIES:
            if self._is_needed(step, self._context):
                self._steps((step, *steps.AGAIN))
        self.document = replace(self.document, theories=self._target.theories)
        if not self._spelled_out & steps.THEORIES_OF_TRIPLES:
            self._step(steps.ONTOLOGY_ATOMS)
        self._steps(steps.ENCODINGS)
        self._encode_types()
        self._step(steps.EQUALITY)
        if not self._context.executing:
            self._for_writing()
        self._steps(steps.LAST)

    def _encode_types(self) -> None:
        untyped = replace(self._context, keeps=self._context.keeps - steps.SPREAD_TYPES.encodes)
        if self._context.executing or self._is_needed(steps.TYPE_GUARDS, self._context):
            self._step(steps.SPREAD_TYPES._replace(flat=not self._context.executing), untyped)
            self._step(steps.TYPE_GUARDS)

    def _for_writing(self) -> None:
        found = self._context.survey.of_document(self.document)
        if self._target.has_builtin and found & {C.BUILTIN, C.CALL}:
            restate = _pass("builtin_equivalents:builtin_equivalents")
            self.document = restate(self.document, self._context, self._target.has_builtin)
        self._steps((*steps.AGAIN, steps.CALLS))
        no_queries = replace(self._context, keeps=self._context.keeps - {C.QUERY})
        hide = _pass("questions:hide_variables")
        self._for_each(lambda each, _: hide(each, self._context), {C.QUERY}, no_queries)
        self._context = replace(self._context, keeps=self._context.keeps | self._target.keeps)
        if self._other_axioms and C.MOLECULE in self._target.keeps and C.IRI in found:
            implied = self._theories | ({Theory.RIF} if Theory.WSML in self._theories else set())
            lift = _pass("molecules:molecules")
            self.document = lift(self.document, self._context, self._target.theories <= implied)

    def _flat_context(self) -> Context:
        return replace(self._context, keeps=self._context.keeps - {*steps.NESTING})

    def _steps(self, sequence: Iterable[Step]) -> None:
        for step in sequence:
            self._step(step)

    def _is_needed(self, step: Step, context: Context) -> bool:
        if step.only not in (None, "executing" if context.executing else "writing"):
            return False
        if step.theories:
            return bool(step.theories & self._spelled_out) and step.target_has <= self._target.keeps
        return bool(context.survey.of_document(self.document) & (step.encodes - context.keeps))

    def _step(self, step: Step, context: Context | None = None) -> None:
        context = context or self._context
        if not self._is_needed(step, context):
            return
        if step.flat and not context.executing:
            self._flatten_for(step, context)
        if step.each_statement:
            self._for_each(_pass(step.function), step.encodes, context)
        else:
            self.document = _pass(step.function)(self.document, context)
        check_time()

    def _flatten_for(self, step: Step, context: Context) -> None:
        """Flatten the statements that `step` will look at, though the target could nest them."""
        flat = self._flat_context()
        for flattening in steps.FLATTENING:
            function = _pass(flattening.function)

            def if_affected(each: Statement, _: Context, function: Any = function) -> Any:
                affected = context.survey.of(each) & (step.encodes - context.keeps)
                return function(each, flat) if affected or not step.each_statement else (each,)

            self._for_each(if_affected, {*flattening.encodes, C.INNER_ANNOTATION}, flat)

    def _for_each(
        self,
        function: Callable[[Statement, Context], Iterable[Statement]],
        constructs: Iterable[Construct],
        context: Context,
    ) -> None:
        lacking, of = frozenset(constructs) - context.keeps, context.survey.of
        if context.survey.of_document(self.document) & lacking:
            self.document = self.document.flat_map(
                lambda each: (each,) if lacking.isdisjoint(of(each)) else function(each, context)
            )
