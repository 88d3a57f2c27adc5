"""Writing a script."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import count, groupby

from interchange.formats.naming import Prefixes, capitalised, variable_names
from interchange.formats.protocol import Output
from interchange.formats.prova.constants import (
    LOCAL,
    PREDEFINED,
    PREFIX,
    Unspellable,
    is_name,
    quoted,
)
from interchange.formats.prova.logic import (
    NOT,
    all_statements,
    customary_negation,
    defined_predicates,
    goals_of,
    head_of,
)
from interchange.formats.prova.nodes import Qualified
from interchange.formats.prova.ordering import in_running_order
from interchange.formats.prova.reader import DETAIL, LABEL, REPORT, declaration
from interchange.formats.prova.spelling import OPERATORS, Speller
from interchange.formats.prova.vocabulary import (
    DEFAULT_PREFIX,
    PROCEDURAL_SEMANTICS,
    REASONERS,
    WELL_FOUNDED,
)
from interchange.formats.templates import render
from interchange.model.diagnostics import NotExpressible
from interchange.model.document import Assertion, Document, Import, Query, Statement
from interchange.model.formulas import (
    FALSE,
    Atom,
    BuiltinAtom,
    Count,
    Cut,
    Equal,
    Formula,
    Naf,
    Neg,
    rule,
)
from interchange.model.immutable import immutable
from interchange.model.namespaces import local_name
from interchange.model.terms import (
    Annotation,
    Call,
    Compound,
    Constant,
    Iri,
    ListTerm,
    Native,
    Symbol,
    Term,
    Var,
    described,
)
from interchange.model.traversal import answer_variables, variables, walk

_REASONER_NAMES = {ours: theirs for theirs, ours in reversed(REASONERS.items())}


@immutable(slots=True)
class Entry:
    """A statement as the template gets it. A directive has one goal and no head."""

    kind: str  # clause, solve or eval
    head: str = ""
    goals: Sequence[str] = ()
    metadata: Sequence[str] = ()

    @property
    def topic(self) -> str:
        """Entries that share it stand together."""
        name = self.head.partition("(")[0]
        return "ontologies" if name in ("import", "reasoner") else f"{self.kind} {name}"


def write(document: Document, output: Output) -> str:
    if document.annotations:
        message = "the annotations of the document as a whole are left out"
        output.log.warn("annotation-dropped", message, None, "Prova annotates only statements")
    reserved = {name or DEFAULT_PREFIX for name in output.types.prefixes}
    script = _Script(document, output, reserved)
    entries = list(script.entries())
    # Only now is it known which prefixes are declared, and so which symbols look like IRIs.
    if clashes := script.speller.leading_words & script.speller.prefixes.used.keys() - reserved:
        script = _Script(document, output, reserved | clashes)
        entries = list(script.entries())
    namespaces = script.speller.prefixes.used
    return render(
        "prova",
        output,
        {},
        namespaces={prefix: _text(iri) for prefix, iri in namespaces.items()},
        well_founded=script.starts_well_founded,
        typing=document.typing,
        paragraphs=[list(group) for _, group in groupby(entries, lambda entry: entry.topic)],
        defines_not=script.uses_negation and NOT not in script.defined,
    )


class _Script:
    def __init__(self, document: Document, output: Output, reserved: Collection[str]) -> None:
        self._document, self._output = document, output
        self._everything = list(all_statements(document))
        self.defined = defined_predicates(self._everything)
        prefixes = Prefixes(_offered_prefixes(document, output), PREFIX, LOCAL)
        self.speller = Speller(prefixes, reserved, self.defined)
        modes = (_is_well_founded(each) for each in document.statements)
        self.starts_well_founded = next((each for each in modes if each is not None), False)
        self.speller.well_founded = self.starts_well_founded
        self.uses_negation = False
        self._query_names = self._unused_names("query")

    def entries(self) -> Iterator[Entry]:
        yield from self._declarations()
        for statement in self._document.statements:
            mode = _is_well_founded(statement)
            if mode is not None and mode != self.speller.well_founded:
                self.speller.well_founded = mode
                semantics = WELL_FOUNDED if mode else PROCEDURAL_SEMANTICS
                yield Entry("eval", goals=[f"semantics({semantics})"])
            try:
                yield from self._entries_for(statement)
            except Unspellable as failure:
                raise NotExpressible.by("Prova", str(failure), statement.position) from None

    def _declarations(self) -> Iterator[Entry]:
        """Those that the script does not make itself, by facts that it may also query."""
        document = self._document
        for predicate, arity in document.tabled:
            yield Entry("eval", goals=[f"table({self.speller.term(predicate)}, {arity})"])
        own = list(filter(None, map(_declared_by, document.statements)))
        for ontology in document.ontologies:
            if ("import", ontology.location) not in own:
                yield self._import(ontology)
        named = [REASONERS.get(text, "owl-rl") for name, text in own if name == "reasoner"]
        if document.reasoner and named[:1] != [document.reasoner]:
            yield Entry("clause", f'reasoner("{_REASONER_NAMES[document.reasoner]}")')

    def _import(self, ontology: Import) -> Entry:
        path = self._output.reference(ontology)
        return Entry("clause", f"import({_text(path if set(path) & set('./:') else './' + path)})")

    def _entries_for(self, statement: Statement) -> Iterator[Entry]:
        if isinstance(statement, Import):
            yield Entry("eval", goals=[f"consult({_text(self._output.reference(statement))})"])
        elif isinstance(statement, Query):
            yield from self._query(statement)
        elif isinstance(statement, Assertion):
            yield self._declaration(statement) or self._clause(statement)
        else:
            what = described(statement, "this statement")
            raise Unspellable(what)

    def _declaration(self, statement: Assertion) -> Entry | None:
        match _declared_by(statement):
            case "import", location:
                found = (each for each in self._document.ontologies if each.location == location)
                return self._import(next(found, Import(location)))
            case "reasoner", name:
                return Entry("clause", f"reasoner({_text(name)})")
        return None

    def _clause(self, statement: Assertion) -> Entry:
        head, goals = head_of(statement), self._goals(statement)
        assert head is not None
        if isinstance(head, Atom) and isinstance(head.predicate, Var):
            raise Unspellable("a variable as the predicate of a conclusion")
        if not isinstance(head, Atom | Neg | Equal) and head != FALSE:
            raise Unspellable("a conclusion other than an atom")
        self.speller.variables = variable_names((head, *goals, statement.report), capitalised, "_")
        metadata = self._metadata(statement)
        return Entry("clause", self.speller.call(head), [*map(self.speller.goal, goals)], metadata)

    def _query(self, query: Query) -> Iterator[Entry]:
        goals = self._goals(query)
        if not _fits_a_directive(goals):
            # A directive takes one goal, so a rule takes the others.
            asked = answer_variables(query.formula, query.ordered)
            head = Atom(next(self._query_names), tuple(Var(v.name) for v in asked))
            yield self._clause(Assertion(rule(head, goals), query.ordered))
            goals = [head]
        self.speller.variables = variable_names(tuple(goals), capitalised, "_")
        spell = self.speller.goal if isinstance(goals[0], Qualified) else self.speller.call
        kind = "eval" if query.silent else "solve"
        yield Entry(kind, goals=[spell(goals[0])], metadata=self._metadata(query))

    def _goals(self, statement: Assertion | Query) -> list[Formula]:
        goals = list(goals_of(statement))
        if not self.uses_negation and any(isinstance(goal, Naf) for goal in goals):
            self.uses_negation = True
            if NOT in self.defined and self._redefines_negation():
                raise Unspellable("negation as failure beside a script's own not/1")
        return goals if statement.ordered else _with_operators(in_running_order(goals))

    def _redefines_negation(self) -> bool:
        scripted = [each for each in self._everything if not _is_well_founded(each)]
        if NOT not in defined_predicates(scripted):
            self.defined.discard(NOT)  # a predicate from another format, which is marked as such
            return False
        return not customary_negation(scripted)

    def _metadata(self, statement: Statement) -> list[str]:
        entries = [] if statement.name is None else [Annotation(LABEL, (statement.name,))]
        kept = [each for each in (*entries, *statement.annotations) if self._can_hold(each)]
        if len(kept) < len(entries) + len(statement.annotations):
            message = "an annotation is left out, as Prova's metadata holds only constants"
            self._output.log.warn("annotation-dropped", message, statement.position)
        kept.sort(key=lambda each: each.key != LABEL or len(each.values) != 1)
        if isinstance(statement, Assertion) and (report := statement.report):
            kept.append(Annotation(REPORT, (Symbol(report.kind), Symbol(report.message))))
            kept += [Annotation(DETAIL, (Symbol(name), term)) for name, term in report.details]
        return [self.speller.metadata(each.key, each.values) for each in kept]  # type: ignore[arg-type]

    def _can_hold(self, annotation: Annotation) -> bool:
        key = annotation.key
        if not all(isinstance(each, Constant) for each in annotation.values):
            return False
        if isinstance(key, Iri):
            return bool(is_name(f"a_{local_name(key.value)}") and is_name(self.speller.term(key)))
        is_ours = self.speller.well_founded and key in (REPORT, DETAIL)
        return isinstance(key, Symbol) and key.name.isidentifier() and not is_ours

    def _unused_names(self, stem: str) -> Iterator[Symbol]:
        taken = {node.name for node in walk(tuple(self._everything)) if type(node) is Symbol}
        names = (f"{stem}{number}" for number in count(1))
        yield from (Symbol(name) for name in names if name not in taken)


def _offered_prefixes(document: Document, output: Output) -> dict[str, str]:
    offered = {**document.prefixes}
    for name, namespace in output.types.prefixes.items():
        offered.setdefault(name, namespace)
    fixed = {name: namespace for namespace, name in PREDEFINED.items()}
    return {name: iri for name, iri in offered.items() if fixed.get(name, iri) == iri} | fixed


def _text(text: str) -> str:
    if (spelled := quoted(text, "\"'")) is None:
        raise NotExpressible.because(f"Prova cannot quote {text!r}", None, "rename it")
    return spelled


def _declared_by(statement: Statement) -> tuple[str, str] | None:
    is_scripted = isinstance(statement, Assertion) and statement.ordered
    return declaration(statement.formula) if is_scripted else None  # type: ignore[attr-defined]


def _is_well_founded(statement: Statement) -> bool | None:
    """Which semantics the statement must be read under, if either."""
    if not isinstance(statement, Assertion | Query):
        return None
    if not statement.ordered or head_of(statement) == FALSE:
        return True
    # A script's only slots are those of a map.
    return any(
        (node.slots or node.slot_rest) and not (isinstance(node, ListTerm) and not node.args)
        for node in walk(statement.formula)
        if isinstance(node, Atom | Compound | ListTerm)
    )


def _fits_a_directive(goals: Sequence[Formula]) -> bool:
    if len(goals) != 1 or isinstance(goals[0], Cut | Count):
        return False
    if isinstance(goals[0], Native):
        return isinstance(goals[0], Qualified)
    if isinstance(goals[0], Equal) and any(
        isinstance(node, Call | Native) for node in walk(goals[0])
    ):
        return False
    uses = Counter(node.name for node in walk(goals[0]) if type(node) is Var and node.anonymous)
    return max(uses.values(), default=1) == 1


def _with_operators(goals: Sequence[Formula]) -> list[Formula]:
    """`X = Y + 1` for a sum whose result is new. One that has a value is compared, not unified."""
    seen: set[str] = set()
    restated = []
    for goal in goals:
        restated.append(goal)
        if isinstance(goal, BuiltinAtom) and _has_operator(goal.name, goal.args[1:]):
            result, *operands = goal.args
            if isinstance(result, Var) and result.name not in seen | variables((*operands,)).keys():
                restated[-1] = Equal(result, Call(goal.name, tuple(operands)))
        seen |= variables(goal).keys()
    return restated


def _has_operator(name: str, operands: Sequence[Term]) -> bool:
    return (name in OPERATORS and len(operands) == 2) or (name == "negate" and len(operands) == 1)
