"""What the two readers share: making the model's nodes from RIF's parts."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias
from urllib.parse import urljoin

from interchange.builtins.vocabularies import RIF, name_for
from interchange.formats.rif import vocabulary
from interchange.formats.rif.notes import NO_NOTE, Note
from interchange.model import datatypes, values
from interchange.model.diagnostics import InvalidInput, Log, Position
from interchange.model.document import (
    Assertion,
    Document,
    Group,
    Import,
    Query,
    Statement,
    Theory,
)
from interchange.model.formulas import (
    TRUE,
    And,
    Atom,
    BuiltinAtom,
    Forall,
    Formula,
    Implies,
    Naf,
    bare,
    conjoin,
)
from interchange.model.limits import check_time
from interchange.model.namespaces import RIF_FUNCTION, RIF_PREDICATE, local_name
from interchange.model.productions import AssertFact, PrioritisedGroup, Production
from interchange.model.terms import Annotation, Blank, Call, Compound, Iri, Slot, Symbol, Term, Var
from interchange.sources.text import Source

Rule: TypeAlias = Formula | Production

FAMILY = frozenset({"rif"})
_BUILTIN_NAMESPACES = RIF_FUNCTION, RIF_PREDICATE
_ABSOLUTE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")


def is_absolute(iri: str) -> bool:
    return _ABSOLUTE.match(iri) is not None


def resolve(reference: str, base: str | None) -> str:
    if not base or is_absolute(reference):
        return reference
    try:
        # urljoin forgets an empty fragment, with which many namespaces end.
        return urljoin(base, reference).removesuffix("#") + "#" * reference.endswith("#")
    except ValueError:
        return reference


class Builder:
    """A reader supplies `place` and `base`, the position and base IRI of what it is reading."""

    def __init__(self, source: Source, log: Log, scope: str) -> None:
        self.source = source
        self.log = log
        self.scope = scope  # of rif:local
        self._is_prd = False
        self._loose: list[Annotation] = []
        self._bare_builtins: list[tuple[Iri, Position]] = []  # no External has claimed these yet

    def place(self) -> Position:
        raise NotImplementedError

    def base(self) -> str | None:
        raise NotImplementedError

    def refuse(self, code: str, message: str, hint: str) -> InvalidInput:
        return InvalidInput.of(code, message, self.place(), hint)

    def iri(self, reference: str) -> str:
        if is_absolute(reference):
            return reference
        resolved = resolve(reference, self.base())
        if not is_absolute(resolved):
            message = f"the IRI <{reference}> is relative and there is no base to resolve it"
            hint = "write it in full, or declare Base(<...>) or xml:base"
            self.log.warn("relative-iri", message, self.place(), hint)
        return resolved

    def constant(self, text: str, space: str, lang: str | None = None) -> Term:
        if space == vocabulary.IRI:
            return Iri(self.iri(text.strip()))
        if space == vocabulary.LOCAL:
            if text.startswith(vocabulary.BLANK):
                return Blank(text.removeprefix(vocabulary.BLANK), scope=self.scope)
            return Symbol(text, scope=self.scope)
        if space != datatypes.PLAIN_LITERAL or "@" in text:
            lang = None
        try:
            literal = values.literal(text, space, lang)
        except ValueError as failure:
            hint = "correct the text, or give it another datatype"
            raise self.refuse("bad-literal", str(failure), hint) from None
        if not datatypes.is_datatype(literal.datatype):
            message = f"the datatype <{space}> is unknown, so its values are compared as text"
            self.log.warn("unknown-datatype", message, self.place(), "check its spelling")
        return literal

    def variable(self, name: str) -> Var:
        if not name or Var(name).anonymous:
            message = f"'{name}' cannot be the name of a variable"
            raise self.refuse("syntax", message, "give it a name such as x")
        return Var(name)

    def call(self, operator: Term, args: Sequence[Term], slots: Sequence[Slot]) -> Compound:
        """A function term; `atom` makes it a formula."""
        names = [slot.name for slot in slots]
        if len(set(names)) < len(names):
            twice: Any = next(name for name in names if names.count(name) > 1)
            message = f"the argument name {twice.name} is used twice in one call"
            raise self.refuse("repeated-argument", message, "give each argument its own name")
        operator = self.unannotated(operator)
        if type(operator) is Iri and operator.value.startswith(_BUILTIN_NAMESPACES):
            self._bare_builtins.append((operator, self.place()))
        return Compound(operator, tuple(args), slots=tuple(slots))

    def refuse_bare_builtins(self) -> None:
        """Read as ordinary names, they would fail without a word."""
        found, self._bare_builtins = self._bare_builtins, []
        for iri, place in found:
            message = f"the built-in {local_name(iri.value)} is used without External"
            raise InvalidInput.of("missing-external", message, place, "write External( ... )")

    def atom(self, call: Compound) -> Atom:
        return Atom(call.functor, call.args, slots=call.slots)

    def external(self, call: Compound) -> Call:
        """A built-in function's value; `external_atom` makes it a formula."""
        if type(call.functor) is not Iri or call.slots:
            message = "External needs the IRI of a built-in and positional arguments"
            hint = "write it like External(func:numeric-add(?x 1))"
            raise self.refuse("bad-external", message, hint)
        if self._bare_builtins and self._bare_builtins[-1][0] == call.functor:
            self._bare_builtins.pop()
        return Call(name_for(call.functor.value) or call.functor.value, call.args)

    def external_atom(self, call: Call) -> BuiltinAtom:
        iri = RIF.iri_of(call.name)
        if iri and not iri.startswith(RIF_PREDICATE):
            message = f"{local_name(iri)} is a function, so it cannot be a condition on its own"
            hint = "bind or compare its value, as in ?y = External(...)"
            raise self.refuse("bad-external", message, hint)
        return BuiltinAtom(call.name, call.args)

    def negation(self, formula: Formula) -> Naf:
        self._is_prd = True
        return Naf(formula)

    def unannotated(self, node: Any) -> Any:
        """For a place where the model has no room for a note, which goes to the statement."""
        if (inner := bare(node)) is not node:
            self._loose += node.annotations
        return inner

    def keep_for_statement(self, note: Note) -> None:
        self._loose += note.flattened

    def implication(self, condition: Formula, block: Rule) -> Rule:
        if isinstance(block, Production):
            return replace(block, condition=condition)
        return Implies(condition, block)

    def forall(self, variables: Sequence[Var], patterns: Sequence[Formula], rule: Rule) -> Rule:
        if isinstance(rule, Formula):
            if not patterns and not isinstance(bare(rule), Forall):
                return Forall(tuple(variables), rule)
            rule = _production(rule, self._loose)
        condition = conjoin([*patterns, rule.condition]) if patterns else rule.condition
        return replace(rule, variables=(*variables, *rule.variables), condition=condition)

    def sentence(self, rule: Rule, note: Note, position: Position) -> Statement:
        check_time("while reading", position)
        self.refuse_bare_builtins()
        annotations = (*note.annotations, *self._loose)
        self._loose.clear()
        if isinstance(rule, Production):
            self._is_prd = True
            return replace(rule, name=note.name, annotations=annotations, position=position)
        return Assertion(rule, name=note.name, annotations=annotations, position=position)

    def group(
        self,
        statements: Iterable[Statement],
        note: Note,
        position: Position,
        strategy: str | None = None,
        priority: int | None = None,
    ) -> Group:
        common: dict[str, Any] = {**note._asdict(), "position": position}
        if strategy is None and priority is None:
            return Group(tuple(statements), **common)
        if strategy not in (None, vocabulary.FORWARD_CHAINING):
            message = f"the conflict resolution strategy <{strategy}> is not supported"
            raise InvalidInput.of("unknown-strategy", message, position, "use rif:forwardChaining")
        self._is_prd = True
        return PrioritisedGroup(tuple(statements), strategy=strategy, priority=priority, **common)

    def document(
        self,
        note: Note,
        prefixes: Mapping[str, str],
        imports: Sequence[Import],
        payload: Group | None,
    ) -> Document:
        statements: Iterable[Statement] = (payload,) if payload else ()
        if type(payload) is Group and Note(payload.name, payload.annotations) == NO_NOTE:
            statements = payload.statements
        return Document(
            statements=(*imports, *(as_productions(statements) if self._is_prd else statements)),
            families=FAMILY,
            identifiers=(note.identifier.value,) if note.identifier else (),
            name=note.name,
            annotations=note.annotations,
            prefixes=prefixes,
            theories=frozenset({Theory.RIF}),
        )


def as_productions(statements: Iterable[Statement], priority: int = 0) -> Iterator[Statement]:
    """In PRD every rule fires, at its group's priority; facts are the state to start from."""
    for statement in statements:
        if isinstance(statement, Group):
            stated = statement.priority if isinstance(statement, PrioritisedGroup) else None
            inner = as_productions(statement.statements, priority if stated is None else stated)
            yield replace(statement, statements=tuple(inner))
        elif isinstance(statement, Production):
            yield replace(statement, priority=priority) if priority else statement
        elif isinstance(statement, Assertion) and isinstance(statement.formula, Forall | Implies):
            annotations = list(statement.annotations)
            yield replace(
                _production(statement.formula, annotations),
                priority=priority,
                name=statement.name,
                annotations=tuple(annotations),
                position=statement.position,
            )
        else:
            yield statement


def _production(rule: Formula, annotations: list[Annotation]) -> Production:
    """The notes of the quantifier and the implication are added to `annotations`."""
    variables: tuple[Var, ...] = ()
    condition: Formula = TRUE
    while isinstance(inner := bare(rule), Forall | Implies):
        annotations += getattr(rule, "annotations", ())
        if isinstance(inner, Forall):
            variables, rule = variables + inner.variables, inner.formula
        else:
            condition, rule = inner.condition, inner.conclusion
    facts = inner.parts if isinstance(inner, And) else (rule,)
    return Production(variables, condition, tuple(map(AssertFact, facts)))


def question(formula: Formula, position: Position) -> Document:
    return Document(statements=(Query(formula, position=position),), families=FAMILY)


def as_question(document: Document, source: Source) -> Document:
    """A document as a conclusion asks whether all its facts hold."""
    facts = []
    for statement in document.leaves():
        if isinstance(statement, Query):
            return document
        if not isinstance(statement, Assertion) or isinstance(statement.formula, Forall | Implies):
            message = "a conclusion is a condition or a document of facts, with no rule or import"
            hint = "give this file as a rule base, and ask with -q"
            raise InvalidInput.of("bad-query", message, statement.position, hint)
        facts.append(statement.formula)
    return question(conjoin(facts), Position(source.name, 1))


def scope_of(source: Source) -> str:
    """What keeps the local names of an import or a conclusion apart from all others."""
    return str(source.path or source.name)
