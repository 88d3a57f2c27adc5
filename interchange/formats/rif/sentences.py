"""Giving one statement, from any format, the shape of RIF's sentences."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeVar

from interchange.builtins.vocabularies import RIF, iri_for
from interchange.formats.naming import variable_names
from interchange.formats.rif import vocabulary
from interchange.formats.rif.building import FAMILY
from interchange.formats.rif.notes import NO_NOTE, Note, annotate
from interchange.model.constructs import Construct
from interchange.model.diagnostics import Log, NotExpressible, Position
from interchange.model.document import Assertion, Document, Statement
from interchange.model.formulas import (
    TRUE,
    And,
    Annotated,
    Atom,
    BuiltinAtom,
    Equal,
    Exists,
    Forall,
    Formula,
    Frame,
    Implies,
    Member,
    Naf,
    Or,
    Subclass,
    bare,
)
from interchange.model.productions import Action, ActionVariable, Production
from interchange.model.survey import Survey
from interchange.model.terms import (
    AnnotatedTerm,
    Annotation,
    Blank,
    Call,
    Compound,
    Iri,
    ListTerm,
    Literal,
    Native,
    Symbol,
    Var,
)
from interchange.model.traversal import (
    free_variables,
    is_ground,
    occurrences,
    rewrite,
    substitute,
    walk,
)
from interchange.model.values import lexical
from interchange.passes.conclusions import heads

Noted = TypeVar("Noted", bound=Statement | Document)

_ATOMIC = Atom, Frame, Equal, Member, Subclass
_TERMS = Var, Symbol, Iri, Blank, Literal, Compound, ListTerm, Call, AnnotatedTerm
_PARTS = (*_TERMS, *_ATOMIC, And, Or, Exists, Naf, BuiltinAtom, Annotated, Action, ActionVariable)
_ENCODED_BY_TERM = {
    Construct.EXPLICIT_NEGATION,
    Construct.VARIABLE_PREDICATE,
    Construct.REST,
    Construct.OID,
    Construct.EVALUATED_FUNCTION,
    Construct.TYPED_VARIABLE,
    Construct.TYPED_CONSTANT,
    Construct.ONTOLOGY,
}


def sentences(statement: Assertion | Production) -> Iterator[Assertion | Production]:
    """Every variable is declared and legal, and a conjunction of facts is several facts."""
    fact = getattr(statement, "formula", None)
    if isinstance(fact, _ATOMIC) and is_ground(fact):
        refuse_foreign(fact, statement.position)
        yield statement
        return
    names = variable_names(statement, _legal_name)
    if renamed := {old: Var(new) for old, new in names.items() if old != new}:
        statement = substitute(statement, renamed)
    if isinstance(statement, Production):
        yield _production(statement)
        return
    declared: list[Var] = []
    notes = list(statement.annotations)
    formula, own = statement.formula, NO_NOTE
    while isinstance(formula, Forall | Annotated):
        notes += own.annotations
        own = Note(None, getattr(formula, "annotations", ()))
        declared += getattr(formula, "variables", ())
        formula = formula.formula
    condition, conclusion = TRUE, formula
    if isinstance(formula, Implies):
        condition, conclusion = formula.condition, formula.conclusion  # type: ignore[assignment]
    heads = list(_heads(conclusion, notes, statement.position))
    refuse_foreign((condition, *heads), statement.position)
    closed, quantified = _declared(condition, tuple(heads), declared)
    clauses = heads
    if isinstance(formula, Implies) or (quantified and len(heads) != 1):
        clauses = [Implies(closed, heads[0] if len(heads) == 1 else And(tuple(heads)))]
    for clause in clauses:
        if quantified:
            clause, hoisted = Forall(quantified, annotate(clause, own)), []
        else:
            clause, hoisted = bare(clause), [*own.annotations, *getattr(clause, "annotations", ())]
        yield replace(statement, formula=clause, annotations=(*notes, *hoisted))


def _legal_name(name: str) -> str:
    return name if re.fullmatch(vocabulary.LOCAL_PART, name) else re.sub(r"\W", "_", name)


def _heads(conclusion: Formula, notes: list[Annotation], at: Position | None) -> Iterator[Formula]:
    """An And of conclusions has no place for annotations, which go to `notes`."""
    plain = bare(conclusion)
    if isinstance(plain, _ATOMIC):
        yield conclusion
    elif isinstance(plain, And):
        notes += getattr(conclusion, "annotations", ())
        for part in plain.parts:
            yield from _heads(part, notes, at)
    else:
        raise NotExpressible.because("RIF concludes only atoms, frames, =, # and ##", at)


def _production(rule: Production) -> Production:
    actions = rule.action_variables, rule.actions
    refuse_foreign((rule.condition, actions), rule.position)
    condition, quantified = _declared(rule.condition, actions, list(rule.variables))
    local = {each.variable for each in rule.action_variables}
    kept = tuple(each for each in quantified if each not in local)
    return replace(rule, condition=condition, variables=kept)


def _declared(
    condition: Formula, conclusion: object, declared: list[Var]
) -> tuple[Formula, tuple[Var, ...]]:
    """A variable that occurs only inside a negation is declared there, and all others outside."""
    uses = occurrences((condition, conclusion))
    inner: set[Var] = set()

    def close(node: Any) -> Any:
        if not isinstance(node, Naf):
            return node
        here = occurrences(node)
        local = tuple(it for name, it in free_variables(node).items() if here[name] == uses[name])
        inner.update(local)
        return Naf(Exists(local, node.formula)) if local else node

    if not uses and not declared:
        return condition, ()
    condition = rewrite(condition, close)
    outer = dict.fromkeys([*declared, *free_variables((conclusion, condition)).values()])
    return condition, tuple(each for each in outer if each not in inner)


def simplified(node: Any) -> Any:
    """For `rewrite`: the shapes that RIF has no syntax for, but an equivalent."""
    match node:
        case Atom(AnnotatedTerm(predicate, annotations)):
            return annotate(replace(node, predicate=predicate), Note(None, annotations))
        case Compound(AnnotatedTerm(functor, annotations)):
            return annotate(node._replace(functor=functor), Note(None, annotations))
        case Annotated(Annotated() as inner, annotations):
            return annotate(inner, Note(None, annotations))
        case ListTerm((), rest, (), None) if rest is not None:
            return rest
        case Exists((), inside):
            return inside
    return node


def unfit_constructs(document: Document) -> frozenset[Construct]:
    if document.families == FAMILY:
        return frozenset()
    # In RIF two different values cannot be equal, and such a premise would entail everything.
    equates_values = any(map(_equates_a_value, heads(document.statements)))
    return _unfit_arguments(document) | ({Construct.HEAD_EQUALITY} if equates_values else set())


def _equates_a_value(head: object) -> bool:
    """The value of a function is another matter: that is what RIF's equations are for."""
    sides = {type(head.left), type(head.right)} if isinstance(head, Equal) else set()
    return Literal in sides and Compound not in sides


def _unfit_arguments(document: Document) -> frozenset[Construct]:
    """Slots become positions unless all of them can be BLD's named arguments.

    An annotation would hide a term from the passes that encode it, so it gives way to them.
    """
    for node in walk(document.statements, stop_at=(Atom,)):
        if type(node) is Naf or (type(node) is Atom and node.slots and _misnamed(node)):
            return frozenset({Construct.SLOT, Construct.INNER_ANNOTATION})
    is_encoded = Survey().of_document(document) & _ENCODED_BY_TERM
    return frozenset({Construct.INNER_ANNOTATION} if is_encoded else ())


def refuse_foreign(root: object, position: Position | None) -> None:
    for node in walk(root):
        if what := _foreign(node):
            raise NotExpressible.by("RIF", what, position)


def _foreign(node: Any) -> str | None:
    if isinstance(node, Native):
        return node.describe()
    if not isinstance(node, _PARTS):
        return f"a formula of the kind {type(node).__name__} in this place"
    if getattr(node, "type", None):
        return "a term that has a type"
    match node:
        case Atom(operator) | Compound(operator):
            if node.rest is not None or node.slot_rest is not None or getattr(node, "oid", None):
                return "a rest of arguments, or an object identifier"
            if not isinstance(operator, Iri | Symbol | Blank | Literal):
                return "a predicate or function whose name is not a constant"
            return _misnamed(node)
        case ListTerm() if node.slots or node.slot_rest is not None:
            return "a list with slots"
        case Call(name) | BuiltinAtom(name) if ":" not in name and not RIF.iri_of(name):
            return f"this use of the built-in {iri_for(name)}"
        case Literal(datatype=vocabulary.IRI | vocabulary.LOCAL):
            return f"a literal of the type {node.datatype}"
        case Symbol(name) if name.startswith(vocabulary.BLANK):
            return f"the name {name}, which would read as an unnamed individual"
        case Iri(value) if value != value.strip():
            return "an IRI with white space around it"
    return None


def _misnamed(call: Atom | Compound) -> str | None:
    names = [slot.name for slot in call.slots]
    if names and call.args:
        return "positional and named arguments in one call"
    if not all(type(it) is Symbol and it.name == it.name.strip() for it in names):
        return "an argument's name that is not a plain word"
    return "one argument name twice in a call" if len(set(names)) < len(names) else None


def with_plain_note(holder: Noted, log: Log) -> Noted:
    """Leaves out the annotations that are not constants or frames."""
    name = holder.name
    if name is None and not holder.annotations:
        return holder
    if isinstance(name, Literal | Blank):
        name = Symbol(lexical(name) if isinstance(name, Literal) else name.name)
    place = getattr(holder, "position", None)
    if not isinstance(name, Iri | Symbol | None):
        _warn_of_dropped(place, log)
        name = None
    note = Note(name, plain_annotations(holder.annotations, place, log))
    note = Note.read(note.identifier, note.frames)
    return replace(holder, name=note.name, annotations=note.annotations)


def plain_annotations(
    annotations: tuple[Annotation, ...], place: Position | None, log: Log
) -> tuple[Annotation, ...]:
    """Annotations must fit every dialect, so they hold no function terms or lists."""

    def fits(value: object) -> bool:
        return all(
            isinstance(node, Frame | Var | Symbol | Iri | Blank | Literal) and not _foreign(node)
            for node in walk(value)
        )

    kept = tuple(each for each in annotations if each.values and fits((each.key, *each.values)))
    if len(kept) < len(annotations):
        _warn_of_dropped(place, log)
    return kept


def _warn_of_dropped(place: Position | None, log: Log) -> None:
    message = "an annotation that is not made of constants and frames is left out"
    log.warn("annotation-dropped", message, place, "it does not change the answers")
