"""The meta-level predicates that WSML molecules, RIF frames and RDF triples all lower to."""

from collections.abc import Callable
from functools import partial
from typing import Any

from interchange.model.formulas import (
    Atom,
    AttributeType,
    Formula,
    Frame,
    Member,
    Subclass,
    conjoin,
)
from interchange.model.namespaces import META
from interchange.model.terms import Iri, Slot, Term

MEMBER = Iri(META + "memberOf")  # instance, concept
SUBCLASS = Iri(META + "subConceptOf")  # lower, upper
VALUE = Iri(META + "hasValue")  # object, attribute, value: also an RDF triple
OF_TYPE = Iri(META + "ofType")  # concept, attribute, range
IMPLIES_TYPE = Iri(META + "impliesType")  # concept, attribute, range
SAME = Iri(META + "same")  # two names that an equation has made interchangeable
INCONSISTENT = Iri(META + "inconsistent")  # no arguments: true when a constraint is violated


MOLECULE_OF: dict[tuple[Term, int], Callable[..., Formula]] = {
    (MEMBER, 2): Member,
    (SUBCLASS, 2): Subclass,
    (VALUE, 3): lambda subject, name, value: Frame(subject, (Slot(name, value),)),
    (OF_TYPE, 3): partial(AttributeType, constraining=True),
    (IMPLIES_TYPE, 3): partial(AttributeType, constraining=False),
}


def as_molecule(atom: Atom) -> Formula:
    """Any other atom stays as it is."""
    build = MOLECULE_OF.get(atom.signature)
    return build(*atom.args) if build else atom


def as_atoms(node: Any) -> Any:
    """A molecule as its atom, or a frame as a conjunction of them. Any other node stays."""
    match node:
        case Member(instance, concept):
            return Atom(MEMBER, (instance, concept))
        case Frame(subject, slots):
            return conjoin(Atom(VALUE, (subject, *slot)) for slot in slots)
        case Subclass(lower, upper):
            return Atom(SUBCLASS, (lower, upper))
        case AttributeType(concept, attribute, range_, constraining):
            predicate = OF_TYPE if constraining else IMPLIES_TYPE
            return Atom(predicate, (concept, attribute, range_))
    return node
