"""Datalog generation, Table 5 of the WSML paper: molecules become meta-level predicates."""

from collections.abc import Iterator
from dataclasses import replace

from interchange.model import meta
from interchange.model.document import Assertion, Query, Statement
from interchange.model.formulas import (
    MOLECULES,
)
from interchange.model.traversal import rewrite
from interchange.passes.context import Context


def datalog(statement: Statement, context: Context) -> Iterator[Statement]:
    if isinstance(statement, Assertion | Query):
        formula = statement.formula
        is_fact = isinstance(formula, MOLECULES)
        formula = meta.as_atoms(formula) if is_fact else rewrite(formula, meta.as_atoms)
        statement = replace(statement, formula=formula)
    yield statement
