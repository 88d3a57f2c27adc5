"""Restating what is peculiar to RuleML in the common model, or refusing it by name."""

from collections.abc import Iterable
from dataclasses import fields, replace
from functools import cached_property
from typing import Any

from interchange.builtins.vocabularies import iri_for
from interchange.formats.ruleml import nxbre
from interchange.formats.ruleml.nodes import REFERENCE, Refused, RefusedStatement, Reified
from interchange.formats.ruleml.synonyms import resolve_synonyms
from interchange.formats.ruleml.vocabulary import CLOSURE, DEGREE, OID, OWN, PER
from interchange.model import values
from interchange.model.diagnostics import Position
from interchange.model.document import Document, FactTable, Group, Statement
from interchange.model.formulas import (
    FALSE,
    TRUE,
    Annotated,
    Atom,
    BuiltinAtom,
    Equal,
    Formula,
    NativeFormula,
    bare,
)
from interchange.model.terms import (
    AnnotatedTerm,
    Annotation,
    Compound,
    Iri,
    ListTerm,
    Literal,
    NativeTerm,
    Symbol,
    Term,
)
from interchange.model.traversal import rewrite, walk
from interchange.passes.bare_builtins import bare_builtins
from interchange.passes.conclusions import heads
from interchange.passes.context import Context

# Annotations that their author may expect to change the answers.
_IGNORED = {
    DEGREE: "degree is ignored: a formula holds fully, whatever its degree",
    OID: "the oid of an Expr is ignored",
    Iri(OWN + "weight"): "the weight of a slot is ignored",
    Iri(OWN + "qualification"): "qualification is ignored: the rule or fact always applies",
}
_KEYREF = Iri(OWN + "keyref")
_EVALUATION = Iri(OWN + "evaluation")
_OPEN = Annotation(PER, (values.from_python("open"),))
_NEED_RESTATING = (Annotated, AnnotatedTerm, NativeTerm, NativeFormula)


def generalise(document: Document, context: Context) -> Document:
    leaves = {node for node in walk(document.statements) if type(node) in (Symbol, Iri)}
    restater = _Restater(document, context, any(map(nxbre.host_code, leaves)))
    restater.warn_of_ignored(document.annotations, None)
    document = document.with_statements(map(restater.statement, document.statements))
    if any(isinstance(leaf, Iri) and leaf.label for leaf in leaves):
        document = resolve_synonyms(document, context)
    return bare_builtins(document, context)


class _Restater:
    def __init__(self, document: Document, context: Context, has_host_code: bool) -> None:
        self._document, self._context, self._has_host_code = document, context, has_host_code
        self._position: Position | None = None

    def statement(self, statement: Statement) -> Statement:
        self._position = place = statement.position
        self.warn_of_ignored(statement.annotations, place)
        if _is_reference(statement):
            return RefusedStatement(REFERENCE, position=place)
        if isinstance(statement, Group):
            return replace(statement, statements=tuple(map(self.statement, statement.statements)))
        if isinstance(statement, FactTable):
            code = self._has_host_code and _first(map(nxbre.host_code, statement.distinct_terms))
            return RefusedStatement(code, position=place) if code else statement
        if what := _extension(statement.annotations):
            return RefusedStatement(what, position=place)
        control = nxbre.control(statement)
        if (
            control
            or self._has_host_code
            or any(isinstance(node, _NEED_RESTATING) for node in walk(statement))
        ):
            statement = rewrite(statement, self._restate)
            natives = (each for each in heads(statement) if isinstance(each, NativeFormula))
            if what := control or _first(each.describe() for each in natives):
                return RefusedStatement(what, position=place)
        return statement

    def warn_of_ignored(self, annotations: tuple[Annotation, ...], place: Position | None) -> None:
        if not annotations or not self._context.executing:
            return
        messages = [_IGNORED[each.key] for each in annotations if each.key in _IGNORED]
        profiles = [str(each.values) for each in annotations if each.key == _EVALUATION]
        if profiles and not any(
            "wellfounded" in each.lower().replace("-", "") for each in profiles
        ):
            messages.append("the evaluation profile is ignored: negation is well-founded")
        for message in messages:
            self._context.log.warn_once("ignored", message, place)

    def _restate(self, node: Any) -> Any:
        if isinstance(node, Annotated | AnnotatedTerm):
            self.warn_of_ignored(node.annotations, self._position)
        match node:
            case Reified(content):
                quoted = () if content is None else (_quote(content),)
                return Compound(Iri(OWN + "Reify"), quoted)
            case Annotated() if _is_reference(node):
                return Refused(REFERENCE)
            case Annotated(_, annotations) if what := _extension(annotations):
                return Refused(what)
            case AnnotatedTerm(Compound() as term, annotations) if _OPEN in annotations:
                others = tuple(each for each in annotations if each != _OPEN)
                term = term._replace(evaluated=term.functor in self._functions)
                return AnnotatedTerm(term, others) if others else term
            case Compound(AnnotatedTerm() as functor):
                return node._replace(functor=bare(functor))
            case Atom() | BuiltinAtom() | Equal():
                if what := _first(map(_unrunnable, walk(node))):
                    return Refused(what)
                if isinstance(node, Atom) and isinstance(node.predicate, AnnotatedTerm):
                    return replace(node, predicate=bare(node.predicate))
        return node

    @cached_property
    def _functions(self) -> set[Term]:
        sides = (bare(it.left) for it in heads(self._document.statements) if isinstance(it, Equal))
        return {bare(side.functor) for side in sides if isinstance(side, Compound)}


def _first(descriptions: Iterable[str | None]) -> str | None:
    return next(filter(None, descriptions), None)


def _is_reference(node: Statement | Annotated) -> bool:
    """An empty element with a `keyref` stands for the element that has the key."""
    if not any(each.key == _KEYREF for each in node.annotations):
        return False
    if isinstance(node, Group):
        return not node.statements
    return getattr(node, "formula", None) in (TRUE, FALSE)


def _extension(annotations: tuple[Annotation, ...]) -> str | None:
    """A `closure` or `per` whose value comes from some other vocabulary."""
    for each in annotations:
        if each.key in (CLOSURE, PER) and each != _OPEN and isinstance(each.values[0], Literal):
            return f'{"closure" if each.key == CLOSURE else "per"}="{each.values[0].value}"'
    return None


def _unrunnable(node: object) -> str | None:
    if isinstance(node, Refused):
        return node.what
    return (
        _extension(node.annotations) if isinstance(node, AnnotatedTerm) else nxbre.host_code(node)
    )


def _quote(node: Any) -> Any:
    """A formula as a term of the same shape, so that it unifies with others like it."""
    match node:
        case Atom(predicate, args, rest, slots, slot_rest, oid):
            quoted = Compound(predicate, args, rest, slots, slot_rest)
            return Compound(Iri(OWN + "Atom"), (quoted,) if oid is None else (quoted, oid))
        case BuiltinAtom(name, args):
            return _quote(Atom(Iri(iri_for(name)), args))
        case Annotated(inner):
            return _quote(inner)
        case Refused():
            return node
        case Formula():
            parts = (getattr(node, each.name) for each in fields(node))  # type: ignore[arg-type]
            quoted_parts = (
                _quote(it) for it in parts if it is not None and type(it) not in (bool, str)
            )
            return Compound(Iri(OWN + type(node).__name__), tuple(quoted_parts))
    return ListTerm(tuple(map(_quote, node))) if type(node) is tuple else node
