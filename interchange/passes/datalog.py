"""Datalog generation, Table 5 of the WSML paper: molecules become meta-level predicates."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from interchange.model import meta
from interchange.model.document import Assertion, Query, Statement
from interchange.model.formulas import (
    MOLECULES,
    Atom,
    AttributeType,
    Frame,
    Member,
    Subclass,
    conjoin,
)
from interchange.model.traversal import rewrite
from interchange.passes.context import Context


def datalog(statement: Statement, context: Context) -> Iterator[Statement]:
    if isinstance(statement, Assertion | Query):
        formula = statement.formula
        is_fact = isinstance(formula, MOLECULES)
        formula = _as_atom(formula) if is_fact else rewrite(formula, _as_atom)
        statement = replace(statement, formula=formula)
    yield statement


def _as_atom(node: Any) -> Any:
    match node:
        case Member(instance, concept):
            return Atom(meta.MEMBER, (instance, concept))
        case Frame(subject, slots):
            return conjoin(Atom(meta.VALUE, (subject, *slot)) for slot in slots)
        case Subclass(lower, upper):
            return Atom(meta.SUBCLASS, (lower, upper))
        case AttributeType(concept, attribute, range_, constraining):
            predicate = meta.OF_TYPE if constraining else meta.IMPLIES_TYPE
            return Atom(predicate, (concept, attribute, range_))
    return node
