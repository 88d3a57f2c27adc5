"""The program: flat clauses, which is all that an engine sees.

A head is a positional `Atom` whose predicate is a constant. A body literal is one of:

- such an `Atom`;
- `Equal`, which unifies;
- `BuiltinAtom`;
- `Naf` of one of those three. A variable that occurs only in it reads as "there is none";
- `Count`;
- `Cut`, in ordered clauses;
- `Unrunnable`, which is an error when execution needs it.

Terms are `Var`, constants, `Compound` and `ListTerm`; only the last two can have slots or rests.
Literals are canonical, equivalent types have one name, and a variable has the same type at each of
its occurrences in a clause.
"""

from collections.abc import Iterable
from dataclasses import field
from typing import TypeAlias

from interchange.model.diagnostics import Position
from interchange.model.document import FactTable, Report
from interchange.model.formulas import Atom, Formula
from interchange.model.immutable import immutable
from interchange.model.productions import Production
from interchange.model.terms import Node, Term, Var

Signature: TypeAlias = tuple[Term, int]


@immutable(slots=True)
class Unrunnable(Formula):
    """Stands where the source had something that no engine runs. `reason` is the whole message."""

    reason: str
    hint: str | None = None


@immutable(slots=True)
class Clause(Node):
    """Unless it is `ordered`, an engine runs the body in any order that binds each input first."""

    head: Atom
    body: tuple[Formula, ...] = ()
    ordered: bool = False
    name: Term | None = None
    position: Position | None = field(default=None, compare=False)

    @property
    def signature(self) -> Signature:
        return self.head.signature


@immutable(slots=True)
class Goal(Node):
    """A conjunction to solve. An answer gives a value for each of `variables`."""

    variables: tuple[Var, ...]
    body: tuple[Formula, ...]
    ordered: bool = False
    repeats: bool = False
    position: Position | None = field(default=None, compare=False)


@immutable(slots=True)
class Constraint:
    """Each answer to `goal` is a violation."""

    goal: Goal
    name: Term | None = None
    report: Report | None = None


@immutable(slots=True)
class Program:
    rules: tuple[Clause | FactTable, ...] = ()  # in source order
    constraints: tuple[Constraint, ...] = ()
    productions: tuple[Production, ...] = ()
    tabled: frozenset[Signature] = frozenset()  # as declared; an engine may table more
    typing: str = "paper"


def definitions_of(
    rules: Iterable[Clause | FactTable],
) -> dict[Signature, list[Clause | FactTable]]:
    found: dict[Signature, list[Clause | FactTable]] = {}
    for each in rules:
        found.setdefault(each.signature, []).append(each)
    return found
