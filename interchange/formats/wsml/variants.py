"""What sets WSML's variants apart: Table 1 of the paper on its reasoning framework."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from interchange.formats.wsml.classical import unwrapped
from interchange.formats.wsml.sections import Section
from interchange.formats.wsml.shapes import is_core, unsafe_variables
from interchange.formats.wsml.vocabulary import CHANGE, CONSTRAINT, RULE
from interchange.model.conceptual import Concept, Instance, Relation, RelationInstance
from interchange.model.diagnostics import Position
from interchange.model.document import Assertion, Document, Statement
from interchange.model.formulas import (
    FALSE,
    And,
    Atom,
    AttributeType,
    BuiltinAtom,
    Equivalent,
    Exists,
    Forall,
    Formula,
    Frame,
    Implies,
    Member,
    Naf,
    Neg,
    Or,
    Subclass,
)
from interchange.model.namespaces import local_name
from interchange.model.terms import Compound, Iri, ListTerm, Literal, Term, Var
from interchange.model.traversal import walk
from interchange.model.wsml_datatypes import datatype_named

FULL = frozenset({"full"})
DL = FULL | {"dl"}
RULES = FULL | {"rule"}
FLIGHT = RULES | {"flight"}


class Use(NamedTuple):
    """A use of a construct that only some variants have."""

    construct: str
    variants: frozenset[str]
    position: Position | None = None


def uses(document: Document) -> Iterator[Use]:
    for statement in document.leaves():
        for use in _of_statement(statement):
            yield use._replace(position=use.position or statement.position)
    yield from _metamodelling(document)


def _of_statement(statement: Statement) -> Iterator[Use]:
    match statement:
        case Concept():
            yield from _of_concept(statement)
        case Relation(arity=arity, parameters=parameters):
            if arity not in (None, 2):
                yield Use(f"a relation of arity {arity}", FLIGHT)
            elif parameters and any(map(datatype_named, parameters[0].ranges)):
                yield Use("a datatype as a relation's first parameter", FLIGHT)
            for each in parameters:
                if each.constraining and not all(map(datatype_named, each.ranges)):
                    yield Use("ofType with a concept", FLIGHT)
        case RelationInstance(relation, args):
            yield from _anywhere(Atom(relation, args))
        case Instance(attributes=attributes):
            if any(type(value) is Compound for each in attributes for value in each.values):
                yield Use("a function symbol", RULES)
        case Assertion(formula):
            yield from _of_sentence(unwrapped(formula))
        case Section(formulas=formulas, parts=parts):
            # These describe states, so that their variables are not those of a rule.
            for formula in formulas:
                yield from _anywhere(formula)
                yield from _in_body(formula)
            for part in parts:
                for use in _of_statement(part):
                    yield use._replace(position=use.position or part.position)


def _of_concept(concept: Concept) -> Iterator[Use]:
    for each in concept.attributes:
        for feature in each.features:
            yield Use(f"the attribute feature {feature.keyword}", FLIGHT, each.position)
        if each.minimum or each.maximum is not None:
            yield Use("a cardinality", FLIGHT, each.position)
        if each.typing.constraining and not all(map(datatype_named, each.typing.ranges)):
            yield Use("ofType with a concept", FLIGHT, each.position)


def _of_sentence(formula: Formula) -> Iterator[Use]:
    found = [*_anywhere(formula), *_in_head(formula, nested=False)]
    for name in unsafe_variables(formula):
        found.append(Use(f"the unsafe variable ?{name}, which no positive atom binds,", RULES | DL))
    if not found and not is_core(formula):
        found.append(Use("a formula that is not a description logic program", FLIGHT | DL))
    return iter(found)


def _anywhere(formula: Formula) -> Iterator[Use]:
    for node in walk(formula):
        match node:
            case Neg():
                yield Use("classical negation (neg)", DL)
            case Naf():
                yield Use("default negation (naf)", FLIGHT)
            case Implies(arrow=arrow) if arrow in (RULE, CONSTRAINT):
                yield Use("a rule (:-)" if arrow == RULE else "a constraint (!-)", FLIGHT)
            case Implies(arrow=None):
                yield Use("a rule (:-)", FLIGHT)
            case Compound(functor) if functor != CHANGE:
                yield Use("a function symbol", RULES)
            case ListTerm((_, *_)):
                yield Use("a function symbol", RULES)
            case Atom(_, args) if len(args) != 2:
                yield Use(f"a relation of arity {len(args)}", FLIGHT)
            case Atom(_, (Literal(), _)):
                yield Use("a data value as a relation's first argument", FLIGHT)
            case _ if any(type(term) is Var for term in _vocabulary_of(node)):
                yield Use("a variable as a concept or an attribute", FLIGHT)


def _vocabulary_of(node: object) -> tuple[Term, ...]:
    match node:
        case Member(_, concept):
            return (concept,)
        case Subclass(lower, upper):
            return lower, upper
        case AttributeType(concept, attribute, range_):
            return concept, attribute, range_
        case Frame(_, slots):
            return tuple(slot.name for slot in slots)
    return ()


def _in_head(formula: Formula, nested: bool) -> Iterator[Use]:
    match formula:
        case Implies(condition, conclusion, arrow):
            is_rule = arrow in (RULE, CONSTRAINT, None)
            if nested:
                yield Use("an implication inside another", RULES | DL)
            yield from _in_body(condition)
            yield from _in_head(conclusion, nested or not is_rule)
        case Equivalent(left, right):
            yield from _in_head(Implies(left, right, "equivalent"), nested)
            yield from _in_head(Implies(right, left, "equivalent"), nested)
        case And(parts):
            for part in parts:
                yield from _in_head(part, nested)
        case Forall(_, inner):
            yield Use("forall in a conclusion", RULES | DL)
            yield from _in_head(inner, nested)
        case Exists():
            yield Use("exists in a conclusion", DL)
        case Or() if formula != FALSE:
            yield Use("or in a conclusion", DL)
        case Naf():
            yield Use("naf in a conclusion", FULL)
        case BuiltinAtom(name) if name != "identical":
            yield Use("a comparison or another built-in as a conclusion", DL)


def _in_body(formula: Formula) -> Iterator[Use]:
    for node in walk(formula):
        if isinstance(node, Forall | Exists):
            yield Use("a quantifier in a condition", RULES | DL)
        elif isinstance(node, Implies | Equivalent):
            yield Use("an implication in a condition", RULES | DL)


def _metamodelling(document: Document) -> Iterator[Use]:
    roles: dict[Term, dict[str, None]] = defaultdict(dict)
    for statement in document.leaves():
        for name, role in _roles(statement):
            known = roles[name]
            if known and role not in known and type(name) is Iri:
                both = f"{next(iter(known))} and {role}"
                what = f"metamodelling ({local_name(name.value)} is both {both})"
                yield Use(what, FLIGHT, statement.position)
            known[role] = None


def _roles(statement: Statement) -> list[tuple[Term, str]]:
    match statement:
        case Concept(concept, parents):
            return [(each, "a concept") for each in (concept, *parents)]
        case Instance(instance, concepts):
            return [(instance, "an instance"), *((each, "a concept") for each in concepts)]
        case Relation(relation, parents=parents):
            return [(each, "a relation") for each in (relation, *parents)]
    return []
