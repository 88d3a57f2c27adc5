"""A rule as SWRL has it, and the statement that it becomes."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from interchange.builtins.table import TABLE, lookup
from interchange.builtins.vocabularies import iri_for, name_for
from interchange.formats.swrl.vocabulary import DATA_RANGE, FAMILY, SELECTS, SQWRL, ShortName
from interchange.model import datatypes, values
from interchange.model.diagnostics import Position
from interchange.model.document import Assertion, NativeStatement, Query, Statement
from interchange.model.formulas import (
    FALSE,
    Atom,
    BuiltinAtom,
    Equal,
    Exists,
    Formula,
    conjoin,
    rule,
)
from interchange.model.immutable import immutable
from interchange.model.namespaces import local_name
from interchange.model.terms import Annotation, Iri, Symbol, Term, Var
from interchange.model.traversal import variables
from interchange.ontology.atoms import atom_of
from interchange.ontology.vocabulary import TYPE

ALWAYS = values.from_python(True)  # what a query without variables selects


class Rule(NamedTuple):
    """With no head it is a constraint, and with SQWRL's built-ins as its head a query."""

    body: tuple[Formula, ...]
    head: tuple[Formula, ...]
    name: Term | None = None
    annotations: tuple[Annotation, ...] = ()
    enabled: bool = True

    @property
    def is_query(self) -> bool:
        return bool(self.head) and all(
            isinstance(atom, BuiltinAtom) and atom.name.startswith(SQWRL) for atom in self.head
        )


@immutable(slots=True)
class IdleRule(NativeStatement):
    """A rule that is switched off, or that cannot be run for the reason `fault`."""

    family: ClassVar[str] = FAMILY
    rule: Rule
    fault: str | None = None

    def describe(self) -> str:
        noun = "query" if self.rule.is_query else "rule"
        match self.rule.name:
            case Iri(value):
                return f"the {noun} {local_name(value)}"
            case Symbol(name):
                return f"the {noun} {name}"
        from interchange.formats.swrl.spelling import brief

        return f"the {noun} {brief(self.rule)}"


def class_atom(concept: Term, member: Term) -> Formula:
    if isinstance(concept, Iri) and datatypes.is_datatype(concept.value):
        return BuiltinAtom(DATA_RANGE, (member, concept))
    if isinstance(concept, ShortName):
        return Atom(concept, (member,))
    return atom_of(member, TYPE, concept)


def builtin_atom(iri: str, arguments: Sequence[Term]) -> BuiltinAtom:
    return BuiltinAtom(name_for(iri) or iri, tuple(arguments))


def statement_of(given: Rule, position: Position | None) -> Statement:
    body, fault = checked(given)
    if fault or not given.enabled:
        return IdleRule(given, fault if given.enabled else None, position=position)
    name, annotations = given.name, given.annotations
    if given.is_query:
        shown = variables(given.head)
        hidden = tuple(each for each in variables(body).values() if each.name not in shown)
        question = Exists(hidden, conjoin(body)) if hidden else conjoin(body)
        return Query(question, name=name, annotations=annotations, position=position)
    formula = rule(conjoin(given.head) if given.head else FALSE, body)
    return Assertion(formula, name=name, annotations=annotations, position=position)


def checked(given: Rule) -> tuple[tuple[Formula, ...], str | None]:
    """The body, with `swrlb:equal` as unification where it binds, and why the rule cannot run."""
    body = list(given.body)
    waiting = {at: atom for at, atom in enumerate(body) if isinstance(atom, BuiltinAtom)}
    for fault in (_head_fault(given), *map(_builtin_fault, waiting.values())):
        if fault:
            return given.body, fault
    bound = set(variables(tuple(atom for atom in body if isinstance(atom, Atom))))

    def ground(atom: BuiltinAtom) -> list[bool]:
        return [variables(argument).keys() <= bound for argument in atom.args]

    while waiting:
        ready = [at for at, atom in waiting.items() if TABLE[atom.name].can_run(atom.args, bound)]
        if not ready:
            ready = [at for at, a in waiting.items() if a.name == "equal" and any(ground(a))][:1]
            if not ready:
                atom = next(iter(waiting.values()))
                name = [name for name in variables(atom) if name not in bound][-1]
                return given.body, f"nothing gives ?{name} a value before {_spelled(atom)} needs it"
            left, right = waiting[ready[0]].args
            body[ready[0]] = Equal(left, right)
        for at in ready:
            bound.update(variables(waiting.pop(at)))
    loose = [name for name in variables(given.head) if name not in bound]
    return tuple(body), f"?{loose[0]} is in its head but not in its body" if loose else None


def _head_fault(given: Rule) -> str | None:
    for atom in given.head:
        if not isinstance(atom, BuiltinAtom):
            continue
        if not given.is_query:
            return f"its head has the built-in {_spelled(atom)}, which can only be a condition"
        if atom.name not in SELECTS:
            return f"of SQWRL only select and selectDistinct are supported, not {_spelled(atom)}"
        if any(type(each) is not Var and each != ALWAYS for each in atom.args):
            return "it selects something that is not a variable"
    return None


def _builtin_fault(atom: BuiltinAtom) -> str | None:
    entry = lookup(atom.name)
    if entry is None:
        return f"the built-in {_spelled(atom)} is unknown"
    count, most = len(atom.args), entry.max_arity
    if count < entry.min_arity:
        return f"{_spelled(atom)} needs at least {entry.min_arity} arguments, but has {count}"
    if most is not None and count > most:
        return f"{_spelled(atom)} takes at most {most} arguments, but has {count}"
    return None


def _spelled(atom: BuiltinAtom) -> str:
    from interchange.formats.swrl.spelling import spell

    return spell(Iri(iri_for(atom.name)), {})
