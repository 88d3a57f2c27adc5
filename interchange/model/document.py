"""The document: whatever a source can say, in the author's order."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import field, replace
from enum import Enum
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import ClassVar

from interchange.model.diagnostics import Position
from interchange.model.formulas import Atom, Formula
from interchange.model.immutable import immutable
from interchange.model.terms import Annotation, Native, Node, Term

REASONERS = ("auto", "none", "rdfs", "owl-rl", "dl")
TYPINGS = ("paper", "oojdrew")
# The fields of a document that a rule file may set to one of a few words.
SETTINGS = {"reasoner": REASONERS, "typing": TYPINGS}


class Theory(Enum):
    """Axioms that a language takes for granted. A pass writes them out as rules."""

    WSML = "WSML's meta-level axioms"
    RIF = "RIF's axioms for classes"
    SIMPLE = "simple RDF entailment"
    RDF = "RDF entailment"
    RDFS = "RDFS entailment"
    OWL_RL = "OWL 2 RL entailment"
    OWL_DIRECT = "OWL's separation of individuals from data"
    SWRL = "SWRL's reading of atoms as triples"


@immutable(slots=True, kw_only=True)
class Statement(Node):
    """Two statements are equal if they say the same, wherever they stand."""

    name: Term | None = None
    annotations: tuple[Annotation, ...] = ()
    position: Position | None = field(default=None, compare=False)


@immutable(slots=True)
class Report(Node):
    """How `check` words a violated constraint.

    `message` is a `str.format` pattern over the names in `details`, whose terms may be the
    constraint's variables. The details are also the violation's JSON fields.
    """

    kind: str
    message: str
    details: tuple[tuple[str, Term], ...] = ()


@immutable(slots=True)
class Assertion(Statement):
    """A fact, rule or constraint. Free variables are universal.

    In an `ordered` one the conditions run from left to right, as in Prova.
    """

    formula: Formula
    ordered: bool = False
    report: Report | None = None


@immutable(slots=True)
class Retraction(Statement):
    """Withdraws the earlier assertions of this formula, up to the names of variables."""

    formula: Formula


@immutable(slots=True)
class Query(Statement):
    """A question. Its answers bind the named free variables."""

    formula: Formula
    ordered: bool = False
    sequential: bool = False  # it sees only the statements before it
    repeats: bool = False  # every solution is an answer, equal ones too
    silent: bool = False  # it runs for its effects and gives no result


@immutable(slots=True)
class Group(Statement):
    """Statements that the author set together. `role` is the format's word for the group."""

    statements: tuple[Statement, ...]
    role: str | None = None


@immutable(slots=True)
class Import(Statement):
    """Another rule document or, with a `profile`, an RDF graph.

    Loading fills in `path` and `document` if it finds the location.
    """

    location: str
    profile: str | None = None
    path: Path | None = field(default=None, compare=False)
    document: Document | None = field(default=None, compare=False, repr=False)


@immutable(eq=False)
class FactTable(Statement):
    """Many ground facts of one predicate, by column. It has a column and a row at least."""

    predicate: Term
    columns: tuple[Sequence[Term], ...]
    lines: Sequence[int] | None = None

    __hash__ = object.__hash__

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, FactTable)
            and (self.predicate, self.columns) == (other.predicate, other.columns)
        )

    def with_distinct_terms(self, terms: Iterable[Term]) -> FactTable:
        """Spare the search for `distinct_terms`, where the maker of the table has them at hand."""
        vars(self)["distinct_terms"] = tuple(terms)
        return self

    @property
    def signature(self) -> tuple[Term, int]:
        return self.predicate, len(self.columns)

    @cached_property
    def distinct_terms(self) -> tuple[Term, ...]:
        return tuple(dict.fromkeys(chain.from_iterable(self.columns)))

    def rows(self) -> Iterator[tuple[Term, ...]]:
        return zip(*self.columns, strict=True)

    def position_of(self, row: int) -> Position | None:
        if self.position is None or self.lines is None:
            return self.position
        return Position(self.position.file, self.lines[row])

    def assertions(self) -> Iterator[Assertion]:
        for number, row in enumerate(self.rows()):
            yield Assertion(Atom(self.predicate, row), position=self.position_of(number))


class NativeStatement(Native, Statement):
    """Execution passes over it if it cannot change an answer, and refuses it otherwise."""

    __slots__ = ()
    affects_answers: ClassVar[bool] = True


@immutable(kw_only=True)
class Document:
    statements: tuple[Statement, ...] = ()
    families: frozenset[str] = frozenset()  # of the formats that it was read from
    identifiers: tuple[str, ...] = ()  # the IRIs by which other documents import this one
    name: Term | None = None
    annotations: tuple[Annotation, ...] = ()
    prefixes: Mapping[str, str] = field(default_factory=dict)  # "" is the default namespace
    dialect: str | None = None  # as declared
    theories: frozenset[Theory] = frozenset()
    ontologies: tuple[Import, ...] = ()  # the type systems
    reasoner: str | None = None
    typing: str | None = None
    tabled: tuple[tuple[Term, int], ...] = ()

    def with_statements(self, statements: Iterable[Statement]) -> Document:
        return replace(self, statements=tuple(statements))

    def flat_map(self, function: Callable[[Statement], Iterable[Statement]]) -> Document:
        """Replace each statement, inside groups too, by what `function` makes of it."""
        return self.with_statements(_flat_map(self.statements, function))

    def without_questions(self) -> Document:
        """Silent queries stay, since they run for their effects."""
        return self.flat_map(lambda it: () if isinstance(it, Query) and not it.silent else (it,))

    def leaves(self) -> Iterator[Statement]:
        """Every statement that is not a group, in order."""
        return _leaves(self.statements)


def singly(statement: Statement) -> Iterable[Statement]:
    """The facts of a table one by one, and any other statement as it is."""
    return statement.assertions() if isinstance(statement, FactTable) else (statement,)


def _flat_map(
    statements: Iterable[Statement], function: Callable[[Statement], Iterable[Statement]]
) -> Iterator[Statement]:
    for statement in statements:
        if isinstance(statement, Group):
            yield replace(statement, statements=tuple(_flat_map(statement.statements, function)))
        else:
            yield from function(statement)


def _leaves(statements: Iterable[Statement]) -> Iterator[Statement]:
    for statement in statements:
        if isinstance(statement, Group):
            yield from _leaves(statement.statements)
        else:
            yield statement


def merge(documents: Iterable[Document]) -> Document:
    """One document with the statements of all. Where settings differ, the first one holds."""
    first, *others = documents
    for other in others:
        first = replace(
            first,
            statements=first.statements + other.statements,
            families=first.families | other.families,
            prefixes={
                **first.prefixes,
                **{name: iri for name, iri in other.prefixes.items() if name not in first.prefixes},
            },
            theories=first.theories | other.theories,
            ontologies=tuple(dict.fromkeys(first.ontologies + other.ontologies)),
            reasoner=first.reasoner or other.reasoner,
            typing=first.typing or other.typing,
            tabled=tuple(dict.fromkeys(first.tabled + other.tabled)),
        )
    return first
