"""The passes, in order. Execution and translation share them.

A step runs only where the document has a construct that the target lacks, so what a target
declares is all that decides how a rule base is encoded for it.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

from interchange.formats.protocol import lazily
from interchange.formats.registry import FORMATS, format_named
from interchange.model.constructs import Construct
from interchange.model.diagnostics import Log, UsageError
from interchange.model.document import Document, Statement, Theory
from interchange.model.immutable import immutable
from interchange.model.limits import check_time
from interchange.model.namespaces import AUXILIARY
from interchange.model.survey import Survey
from interchange.model.terms import Iri
from interchange.model.traversal import walk
from interchange.passes.context import Context, FreshNames, Pass
from interchange.sources.resources import shipped
from interchange.sources.text import read_source

C = Construct


@immutable(kw_only=True)
class Target:
    """An engine, or a format that is being written."""

    keeps: frozenset[Construct]
    family: str | None = None
    theories: frozenset[Theory] = frozenset()
    has_builtin: Callable[[str], bool] | None = None


ENGINES = Target(
    keeps=frozenset(
        {C.QUERY, C.CONSTRAINT, C.ANNOTATION, C.PRODUCTION, C.FACT_TABLE, C.NAF, C.BUILTIN}
        | {C.COUNT, C.ORDERED, C.CUT, C.FUNCTION, C.LIST, C.TYPED_VARIABLE, C.TYPED_CONSTANT}
        | {C.SYMBOL, C.PRIVATE_SYMBOL, C.IRI, C.BLANK, C.TYPED_LITERAL}
    )
)


class Step(NamedTuple):
    function: str  # module:name under `passes`
    encodes: frozenset[Construct]
    each_statement: bool = False  # it takes a statement, where a pass takes the document
    flat: bool = False  # it needs flat rules
    only: str | None = None  # "executing" or "writing"


def _step(function: str, *encodes: Construct, **how: Any) -> Step:
    return Step(function, frozenset(encodes), **how)


_each = partial(_step, each_statement=True)
_MOLECULES = C.MOLECULE, C.ATTRIBUTE_TYPE
_NESTING = (
    *(C.QUANTIFIER, C.DISJUNCTION, C.NESTED_CONDITION, C.COMPLEX_HEAD, C.NESTED_RULE),
    *(C.EXISTENTIAL_HEAD, C.FIRST_ORDER),
)

_IMPORTS = _step("take_in_imports:take_in_imports", C.RULE_IMPORT, C.GRAPH_IMPORT)
_QUESTIONS = (
    _step("productions_as_rules:productions_as_rules", C.PRODUCTION),
    _step("questions:settle_sequence", C.SEQUENCE),
    _step("questions:queries_as_rules", C.QUERY),
)
_AXIOMS = _step("axioms:axioms", C.CONCEPTUAL)
_TIDYING = (
    _step("flatten_groups:flatten_groups", C.GROUP),
    _step("annotations:drop_annotations", C.ANNOTATION, C.INNER_ANNOTATION),
)
_FLATTENING = (
    _each("norm:norm", *_NESTING, *_MOLECULES, C.CALL),
    _each("skolemise:skolemise", C.EXISTENTIAL_HEAD),
    _each("lloyd_topor:lloyd_topor", *_NESTING, C.CALL),
    _each("datalog:datalog", *_MOLECULES),
)
_THEORIES = {
    "wsml": {Theory.WSML},
    "rif": {Theory.RIF},
    "swrl": {Theory.SWRL},
    "entailment": {Theory.SIMPLE, Theory.RDF, Theory.RDFS, Theory.OWL_RL, Theory.OWL_DIRECT},
}
_ONTOLOGY_ATOMS = _step("ontology_atoms:ontology_atoms", C.ONTOLOGY)
_ENCODINGS = (
    _step("explicit_negation:explicit_negation", C.EXPLICIT_NEGATION, flat=True),
    _each("natives:refuse_natives", C.NATIVE, only="executing"),
    _each("flatten_calls:flatten_calls", C.CALL, flat=True),
    _each("unorder:unorder", C.ORDERED),
    _step("object_identifiers:object_identifiers", C.OID, flat=True),
    _step("slots_as_positions:slots_as_positions", C.SLOT, C.REST, flat=True),
    _step("variable_predicates:variable_predicates", C.VARIABLE_PREDICATE, flat=True),
)
_EQUALITY = _step("equality:equality", C.HEAD_EQUALITY, C.EVALUATED_FUNCTION, flat=True)
_SPREAD_TYPES = _each("spread_types:spread_types", C.TYPED_VARIABLE)
_TYPE_GUARDS = _step("type_guards:type_guards", C.TYPED_VARIABLE, C.TYPED_CONSTANT, flat=True)
_LAST = (
    _each("questions:constraints_as_rules", C.CONSTRAINT, flat=True),
    _step("plain_names:plain_names", C.PRIVATE_SYMBOL, C.BLANK, C.LABELLED_IRI),
    _each("plain_names:table_rows", C.FACT_TABLE),
)

_ALL = (
    _IMPORTS,
    *_QUESTIONS,
    _AXIOMS,
    *_TIDYING,
    *_FLATTENING,
    _ONTOLOGY_ATOMS,
    *_ENCODINGS,
    _EQUALITY,
    *_LAST,
)
ENCODABLE = _TYPE_GUARDS.encodes.union(*(step.encodes for step in _ALL)) - {C.FIRST_ORDER}

# The steps of the WSML paper, after each of which `convert` can stop.
STAGES = ("axioms", "debug", "norm", "lloyd-topor", "datalog", "dpred")


def new_context(document: Document, survey: Survey, **fields: Any) -> Context:
    """`fields` are those of `Context`."""
    taken: frozenset[str] = frozenset()
    if C.IRI in survey.of_document(document):
        iris = {node.value for node in walk(document.statements) if type(node) is Iri}
        taken = frozenset(iri for iri in iris if iri.startswith(AUXILIARY))
    return Context(axioms=_axioms, names=FreshNames(taken), survey=survey, **fields)


@cache
def _axioms(stem: str) -> tuple[Statement, ...]:
    read = format_named("datalog").read
    assert read
    source = read_source(shipped("axioms") / f"{stem}.dl", Log())
    return read(replace(source, name=f"axioms/{stem}.dl"), Log()).statements


def prepare(document: Document, target: Target, context: Context) -> Document:
    """The whole rule base in the common model, or in its own family's if that is the target."""
    context.names.variable_stem = "Prepared"
    run = _Run(document, target, context)
    run.take_in()
    return run.document


def lower(document: Document, target: Target, context: Context) -> Document:
    """A prepared document in the target's constructs, as far as an encoding exists."""
    run = _Run(document, target, context)
    for _ in run.stages():
        pass
    run.finish()
    return run.document


def after_stage(document: Document, context: Context, stage: str) -> Document:
    """A prepared document on its way to the engines."""
    if stage not in STAGES:
        hint = f"the passes are {', '.join(STAGES)}"
        raise UsageError.of("unknown-pass", f"there is no pass '{stage}'", hint=hint)
    context.names.variable_stem = "Staged"
    # Cardinalities take the paper's form where the format that shows them cannot count.
    keeps = ENGINES.keeps - ({C.COUNT} - context.keeps)
    run = _Run(document, replace(ENGINES, keeps=keeps), context)
    next(name for name in run.stages() if name == stage)
    return run.document


def _pass(reference: str) -> Callable[..., Any]:
    return lazily(f"interchange.passes.{reference}")


class _Run:
    def __init__(self, document: Document, target: Target, context: Context) -> None:
        self.document, self._target = document, target
        self._theories = document.theories
        self._spelled_out = document.theories - target.theories
        keeps = target.keeps - {C.NATIVE}
        if document.families == {target.family}:
            keeps |= {C.NATIVE}
        else:
            keeps -= {C.RULE_IMPORT, C.GRAPH_IMPORT}
        # Molecules mean what the language's axioms say, so they stay only where those stay.
        self._other_axioms = document.theories != target.theories
        if self._other_axioms:
            keeps -= {*_MOLECULES, C.CONCEPTUAL}
        self._context = replace(context, keeps=keeps)

    def take_in(self) -> None:
        self._step(_IMPORTS)
        if self.document.families != {self._target.family}:
            formats = map(format_named, _formats_of(self.document.families))
            for generalise in dict.fromkeys(each.generalise for each in formats):
                if generalise:
                    self._pass(generalise)

    def stages(self) -> Iterator[str]:
        """Runs the paper's steps, and names each when it is done."""
        is_wsml = Theory.WSML in self._spelled_out
        self._steps(_QUESTIONS)
        self._steps(_TIDYING[:1])
        self._step(_AXIOMS)
        yield "axioms"
        if is_wsml:
            self._pass(_pass("debug:debug"))
        yield "debug"
        self._steps(_TIDYING)
        if is_wsml:
            self._pass(_pass("norm:close_world"))
        # The passes that spell out a theory take flat rules.
        context = self._flat_context() if self._needs_flat_rules() else self._context
        for name, step in zip(("norm", "", "lloyd-topor", "datalog"), _FLATTENING, strict=True):
            self._step(step, context)
            yield name
        if is_wsml:
            self._pass(_pass("dpred:dpred"))
        yield "dpred"

    def finish(self) -> None:
        self._spell_out_theories()
        if not self._spelled_out & {Theory.SWRL, *_THEORIES["entailment"]}:
            self._step(_ONTOLOGY_ATOMS)
        self._steps(_ENCODINGS)
        self._encode_types()
        self._step(_EQUALITY)
        if not self._context.executing:
            self._for_writing()
        self._steps(_LAST)

    def _needs_flat_rules(self) -> bool:
        return bool(self._spelled_out - {Theory.RIF})

    def _spell_out_theories(self) -> None:
        for module, theories in _THEORIES.items():
            if theories & self._spelled_out:
                self._pass(_pass(f"theories.{module}:spell_out"))
                if module == "swrl" and C.MOLECULE in self._target.keeps:
                    self._pass(_pass("theories.swrl:atoms_as_triples"))
                self._steps((*_TIDYING, *_FLATTENING))
        self.document = replace(self.document, theories=self._target.theories)

    def _encode_types(self) -> None:
        untyped = replace(self._context, keeps=self._context.keeps - _SPREAD_TYPES.encodes)
        if self._context.executing or self._is_needed(_TYPE_GUARDS, self._context):
            self._step(_SPREAD_TYPES._replace(flat=not self._context.executing), untyped)
            self._step(_TYPE_GUARDS)

    def _for_writing(self) -> None:
        found = self._context.survey.of_document(self.document)
        if self._target.has_builtin and found & {C.BUILTIN, C.CALL}:
            restate = _pass("builtin_equivalents:builtin_equivalents")
            self.document = restate(self.document, self._context, self._target.has_builtin)
        # What the encodings added may need the earlier steps again.
        self._steps((*_TIDYING, *_FLATTENING, _each("flatten_calls:flatten_calls", C.CALL)))
        no_queries = replace(self._context, keeps=self._context.keeps - {C.QUERY})
        hide = _pass("questions:hide_variables")
        self._for_each(lambda each, _: hide(each, self._context), {C.QUERY}, no_queries)
        self._context = replace(self._context, keeps=self._context.keeps | self._target.keeps)
        if self._other_axioms and C.MOLECULE in self._target.keeps and C.IRI in found:
            implied = self._theories | ({Theory.RIF} if Theory.WSML in self._theories else set())
            lift = _pass("molecules:molecules")
            self.document = lift(self.document, self._context, self._target.theories <= implied)

    def _flat_context(self) -> Context:
        return replace(self._context, keeps=self._context.keeps - {*_NESTING})

    def _steps(self, steps: Iterable[Step]) -> None:
        for step in steps:
            self._step(step)

    def _is_needed(self, step: Step, context: Context) -> bool:
        if step.only not in (None, "executing" if context.executing else "writing"):
            return False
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
        for flattening in _FLATTENING[:3]:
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

    def _pass(self, function: Pass) -> None:
        self.document = function(self.document, self._context)
        check_time()


def _formats_of(families: frozenset[str]) -> list[str]:
    """A family is named after one of its formats."""
    return [name for name in FORMATS if name in families]
