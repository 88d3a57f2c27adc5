"""Axiomatisation, Table 2 of the WSML paper: conceptual syntax becomes logical expressions."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations
from typing import Any

from interchange.model import meta, values
from interchange.model.conceptual import (
    AttributeDefinition,
    Concept,
    Conceptual,
    Instance,
    Relation,
    RelationInstance,
)
from interchange.model.constructs import Construct
from interchange.model.diagnostics import Position
from interchange.model.document import Assertion, Document, FactTable, Report, Statement
from interchange.model.formulas import (
    FALSE,
    Atom,
    AttributeType,
    BuiltinAtom,
    Count,
    Formula,
    Frame,
    Member,
    Naf,
    Subclass,
    conjoin,
    rule,
)
from interchange.model.terms import CONSTANT_TYPES, Slot, Term, Var
from interchange.passes.context import Context

X, Y, Z, FOUND = Var("x"), Var("y"), Var("z"), Var("found")

# Beyond this, comparing values pair by pair is too slow to be of use.
_MOST_COMPARED = 8


def axioms(document: Document, context: Context) -> Document:
    tables = _Tables()

    def meaning(statement: Statement) -> Iterable[Statement]:
        if not isinstance(statement, Conceptual):
            return (statement,)
        if context.executing and tables.accept(statement):
            return ()
        return _MEANINGS[type(statement)](statement, context)

    statements = document.flat_map(meaning).statements
    return document.with_statements((*statements, *tables))


def has_value(subject: Term, attribute: Term, value: Term) -> Frame:
    return Frame(subject, (Slot(attribute, value),))


def _concept(definition: Concept, context: Context) -> Iterator[Statement]:
    concept = definition.concept
    for parent in definition.parents:
        yield Assertion(Subclass(concept, parent), position=definition.position)
    for attribute in definition.attributes:
        position, typing = attribute.position or definition.position, attribute.typing
        formulas: list[Formula] = [
            AttributeType(concept, attribute.attribute, each, typing.constraining)
            for each in typing.ranges
        ]
        for feature in attribute.features:
            other = feature.other or attribute.attribute
            formulas += _FEATURES[feature.keyword](concept, attribute.attribute, other)
        yield from (Assertion(formula, position=position) for formula in formulas)
        for body, report in _cardinalities(concept, attribute, context):
            yield Assertion(rule(FALSE, body), report=report, position=position)


# Given the concept, its attribute, and the attribute that the feature names.
_FEATURES: dict[str, Callable[[Term, Term, Term], list[Formula]]] = {
    "reflexive": lambda c, a, _: [rule(has_value(X, a, X), [Member(X, c)])],
    "symmetric": lambda c, a, _: [
        rule(has_value(Y, a, X), [has_value(X, a, Y), Member(X, c), Member(Y, c)])
    ],
    "transitive": lambda c, a, _: [
        rule(
            has_value(X, a, Z), [has_value(X, a, Y), Member(X, c), Member(Y, c), has_value(Y, a, Z)]
        )
    ],
    "inverseOf": lambda c, a, b: [
        rule(has_value(Y, b, X), [has_value(X, a, Y), Member(X, c)]),
        rule(has_value(X, a, Y), [has_value(Y, b, X), Member(X, c)]),
    ],
    "subAttributeOf": lambda c, a, b: [
        rule(has_value(X, b, Y), [has_value(X, a, Y), Member(X, c)])
    ],
}


def _cardinalities(
    concept: Term, definition: AttributeDefinition, context: Context
) -> Iterator[tuple[list[Formula], Report]]:
    attribute = definition.attribute
    for kind, bound, comparison, demand in (
        ("min-cardinality", definition.minimum or None, "less", "needs at least"),
        ("max-cardinality", definition.maximum, "greater", "allows at most"),
    ):
        if bound is None:
            continue
        limit = values.from_python(bound)
        details = {"instance": X, "attribute": attribute, "concept": concept, "bound": limit}
        if Construct.COUNT in context.keeps or bound > _MOST_COMPARED:
            count = Count(FOUND, (Y,), Atom(meta.VALUE, (X, attribute, Y)))
            test: list[Formula] = [count, BuiltinAtom(comparison, (FOUND, limit))]
            details["found"] = FOUND
            finding = "the number of values of {attribute} on {instance} is {found}"
        else:
            enough = _has_at_least(bound + (comparison == "greater"), attribute)
            test = [Naf(enough) if comparison == "less" else enough]
            finding = "{instance} has the wrong number of values for {attribute}"
        message = f"{finding}, but {{concept}} {demand} {{bound}}"
        yield [Member(X, concept), *test], Report(kind, message, tuple(details.items()))


def _has_at_least(number: int, attribute: Term) -> Formula:
    """The paper's form, for a target that cannot count."""
    distinct = [Var(f"y{each + 1}") for each in range(number)]
    present = [has_value(X, attribute, each) for each in distinct]
    unequal = [BuiltinAtom("not_equal", pair) for pair in combinations(distinct, 2)]
    return conjoin([*present, *unequal])


def _instance(definition: Instance, context: Context) -> Iterator[Statement]:
    instance, position = definition.instance, definition.position
    for concept in definition.concepts:
        yield Assertion(Member(instance, concept), position=position)
    for each in definition.attributes:
        for value in each.values:
            yield Assertion(has_value(instance, each.attribute, value), position=position)


def _relation(definition: Relation, context: Context) -> Iterator[Statement]:
    relation, position = definition.relation, definition.position
    for arity in _arities(definition, context):
        args = tuple(Var(f"x{number + 1}") for number in range(arity))
        atom = Atom(relation, args)
        for parent in definition.parents:
            yield Assertion(rule(Atom(parent, args), [atom]), position=position)
        for number, (arg, typing) in enumerate(zip(args, definition.parameters, strict=False), 1):
            for each in typing.ranges:
                if not typing.constraining:
                    yield Assertion(rule(Member(arg, each), [atom]), position=position)
                    continue
                message = f"{{value}} is argument {number} of {{relation}}, but not a {{expected}}"
                details = (("relation", relation), ("value", arg), ("expected", each))
                formula = rule(FALSE, [atom, Naf(Member(arg, each))])
                yield Assertion(formula, report=Report("user", message, details), position=position)


def _arities(definition: Relation, context: Context) -> list[int]:
    if definition.arity is None and definition.parents:
        message = "subRelationOf has no effect, since the relation's arity is not given"
        context.log.warn("unknown-arity", message, definition.position, "write it as in sells/2")
    return [] if definition.arity is None else [definition.arity]


def _relation_instance(fact: RelationInstance, context: Context) -> Iterator[Statement]:
    yield Assertion(Atom(fact.relation, fact.args), position=fact.position)


_MEANINGS: dict[type, Callable[[Any, Context], Iterable[Statement]]] = {
    Concept: _concept,
    Instance: _instance,
    Relation: _relation,
    RelationInstance: _relation_instance,
}


class _Tables:
    """Instances go straight into tables for an engine, which spares them every later pass."""

    def __init__(self) -> None:
        self._rows: dict[tuple[Term, str], list[tuple[Term, ...]]] = defaultdict(list)
        self._lines: dict[tuple[Term, str], list[int]] = defaultdict(list)

    def accept(self, statement: Conceptual) -> bool:
        if not isinstance(statement, Instance) or statement.position is None:
            return False
        subject, (file, line, _) = statement.instance, statement.position
        members: list[tuple[Term, ...]] = [(subject, each) for each in statement.concepts]
        pairs: list[tuple[Term, ...]] = [
            (subject, each.attribute, value)
            for each in statement.attributes
            for value in each.values
        ]
        if not CONSTANT_TYPES.issuperset(type(row[-1]) for row in pairs):
            return False
        for predicate, rows in ((meta.MEMBER, members), (meta.VALUE, pairs)):
            if rows:
                self._rows[predicate, file] += rows
                self._lines[predicate, file] += [line or 1] * len(rows)
        return True

    def __iter__(self) -> Iterator[FactTable]:
        for (predicate, file), rows in self._rows.items():
            lines = self._lines[predicate, file]
            columns = tuple(zip(*rows, strict=True))
            yield FactTable(predicate, columns, lines, position=Position(file, lines[0]))
