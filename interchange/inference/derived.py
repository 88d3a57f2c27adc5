"""Finding the derived facts: every shape of conclusion is asked as a query."""

from collections.abc import Iterator
from typing import NamedTuple

from interchange.execution import Execution
from interchange.loading import Loader
from interchange.model import meta
from interchange.model.conceptual import Relation, RelationInstance
from interchange.model.document import Assertion, Document, FactTable, Query, Statement, Theory
from interchange.model.formulas import (
    MOLECULES,
    Atom,
    Equal,
    Equivalent,
    Formula,
    Frame,
    Implies,
    Member,
    Neg,
    Subclass,
)
from interchange.model.namespaces import AUXILIARY
from interchange.model.productions import AssertFact, Modify, Production
from interchange.model.terms import Iri, Slot, Term, Var
from interchange.model.traversal import walk, without_inner_annotations
from interchange.ontology.vocabulary import SUBCLASS, TYPE
from interchange.passes.conclusions import conclusions
from interchange.passes.equality.shapes import shape

_X, _Y, _Z = map(Var, "XYZ")
_TRIPLE = Atom(meta.VALUE, (_X, _Y, _Z))
_MOLECULES = Member(_X, _Y), Subclass(_X, _Y), Frame(_X, (Slot(_Y, _Z),))


class Extent(NamedTuple):
    """Each row gives the variables of `pattern` their values, in order."""

    pattern: Formula
    rows: list[tuple[Term, ...]]


class Derivation:
    def __init__(self, base: Loader, execution: Execution, engine: str, strict: bool) -> None:
        self._base, self._execution = base, execution
        self._engine, self._strict = engine, strict

    def derive(self, everything: bool) -> list[Extent]:
        extents: list[Extent] = []
        document = self._execution.prepared()
        wanted = patterns(document, everything)
        given: dict[Formula, set[tuple[Term, ...]]] = {}
        if everything:
            extents += self._from_ontology(document)
        else:
            stated = (it for it in document.statements if not isinstance(it, Query))
            facts = document.with_statements(it for it in stated if not is_rule(it))
            found = self._extents(facts, wanted, Execution(self._base), strict=False)
            given = {pattern: set(rows) for pattern, rows in found}
        for pattern, rows in self._extents(document, wanted, self._execution, self._strict):
            known = given.get(pattern, ())
            extents.append(Extent(pattern, [row for row in rows if row not in known]))
        return extents

    def _extents(
        self, document: Document, wanted: list[Formula], execution: Execution, strict: bool
    ) -> Iterator[Extent]:
        asked = document.with_statements((*document.statements, *map(Query, wanted)))
        for task in execution.tasks(asked, self._engine, strict):
            task.require_consistency()
            answers = list(task.machine.solve(task.goal, task.engine)[1])
            if task.query.silent:
                continue
            rows = [each.values for each in answers if not each.undefined]
            yield Extent(task.query.formula, rows)
            if undefined := len(answers) - len(rows):
                message = f"{undefined:,} facts are neither true nor false, and are left out"
                self._base.log.warn("undefined-facts", message, hint="`query` shows them")

    def _from_ontology(self, document: Document) -> Iterator[Extent]:
        """Under SWRL the ontology is among the facts already."""
        types = self._base.types
        if self._base.ontologies and Theory.SWRL not in document.theories:
            rows: list[tuple[Term, ...]] = [*self._base.ontologies.triples()]
            for name, members in types.individuals.items():
                rows += ((member, TYPE, Iri(name)) for member in members)
            for name, pairs in types.properties.items():
                rows += ((subject, Iri(name), value) for subject, value in pairs)
            for name, above in types.ancestors.items():
                rows += ((Iri(name), SUBCLASS, Iri(each)) for each in sorted(above - {name}))
            yield Extent(_TRIPLE, list(dict.fromkeys(rows)))


def is_rule(statement: Statement) -> bool:
    if isinstance(statement, Assertion):
        return any(isinstance(it, Implies | Equivalent) for it in walk(statement, stop_at=(Atom,)))
    return isinstance(statement, Production)


def patterns(document: Document, everything: bool) -> list[Formula]:
    """Questions whose answers are all that the rules conclude, or `everything` that holds."""
    found: dict[Formula, None] = {}
    if Theory.SWRL in document.theories:
        found[_TRIPLE] = None
    elif document.theories:
        found.update(dict.fromkeys(_MOLECULES))
    for statement in document.leaves():
        if everything or is_rule(statement):
            for conclusion in _conclusions(statement):
                if isinstance(conclusion, MOLECULES):
                    found.update(dict.fromkeys(_MOLECULES))
                elif isinstance(conclusion, Atom | Equal | Neg) and not _is_ours(conclusion):
                    found[_plain(conclusion)] = None
    return list(found)


def _conclusions(statement: Statement) -> Iterator[Formula]:
    if isinstance(statement, FactTable):
        yield Atom(statement.predicate, next(statement.rows()))
    elif isinstance(statement, Assertion):
        yield from conclusions(without_inner_annotations(statement).formula)
    elif isinstance(statement, Production):
        for action in without_inner_annotations(statement).actions:
            if isinstance(action, AssertFact | Modify):
                fact = action.fact if isinstance(action, AssertFact) else action.frame
                yield from conclusions(fact)
    elif isinstance(statement, RelationInstance):
        yield Atom(statement.relation, statement.args)
    elif isinstance(statement, Relation) and statement.arity is not None:
        yield Atom(statement.relation, (_X,) * statement.arity)


def _plain(conclusion: Formula) -> Formula:
    if isinstance(conclusion, Equal):
        return Atom(meta.SAME, (_X, _Y))
    return shape(conclusion)


def _is_ours(conclusion: Formula) -> bool:
    """What an earlier translation made up is no fact of the user's."""
    name = getattr(conclusion, "predicate", None)
    return isinstance(name, Iri) and name.value.startswith(AUXILIARY)
