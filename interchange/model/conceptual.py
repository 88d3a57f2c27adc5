"""Definitions of concepts, relations and their instances, which stand for formulas."""

from dataclasses import field

from interchange.model.diagnostics import Position
from interchange.model.document import Statement
from interchange.model.immutable import immutable
from interchange.model.terms import Annotation, Node, Term


class Conceptual(Statement):
    """A statement in WSML's conceptual syntax. The pass `axioms` gives it its meaning."""

    __slots__ = ()


@immutable(slots=True)
class Feature(Node):
    """`transitive`, `symmetric`, `reflexive`; or `inverseOf` or `subAttributeOf` an `other`."""

    keyword: str
    other: Term | None = None


@immutable(slots=True)
class Typing(Node):
    """Ranges that must all hold. They are checked if `constraining` and inferred otherwise."""

    ranges: tuple[Term, ...]
    constraining: bool


@immutable(slots=True)
class AttributeDefinition(Node):
    attribute: Term
    typing: Typing
    features: tuple[Feature, ...] = ()
    minimum: int = 0
    maximum: int | None = None
    annotations: tuple[Annotation, ...] = ()
    position: Position | None = field(default=None, compare=False)


@immutable(slots=True)
class Concept(Conceptual):
    concept: Term
    parents: tuple[Term, ...] = ()
    attributes: tuple[AttributeDefinition, ...] = ()


@immutable(slots=True)
class AttributeValues(Node):
    attribute: Term
    values: tuple[Term, ...]


@immutable(slots=True)
class Instance(Conceptual):
    instance: Term
    concepts: tuple[Term, ...] = ()
    attributes: tuple[AttributeValues, ...] = ()


@immutable(slots=True)
class Relation(Conceptual):
    """`arity` is None if the definition gives neither it nor the parameters."""

    relation: Term
    arity: int | None = None
    parameters: tuple[Typing, ...] = ()
    parents: tuple[Term, ...] = ()


@immutable(slots=True)
class RelationInstance(Conceptual):
    relation: Term
    args: tuple[Term, ...]
