"""The answers to one query."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

from interchange.api.guard import guarded
from interchange.api.spelling import Spelling
from interchange.api.terms import Term
from interchange.engines.protocol import Answer
from interchange.execution import Task
from interchange.explanation.steps import Step
from interchange.model import terms

if TYPE_CHECKING:
    from interchange.explanation.inquiry import Inquiry
    from interchange.explanation.proofs import Prover

# Each entry into the API has a cost, so the Datalog engine's rows are fetched in batches.
_BATCH = {"datalog": 4096}


class Result:
    """Iterate over it for the true answers, each a mapping from a variable's name to a `Term`.

    They are computed as they are asked for. `LimitReached` comes after those found in time.
    """

    def __init__(
        self, task: Task, text: str | None, spelling: Spelling, if_empty: Callable[[Task], None]
    ) -> None:
        self._task, self._text, self._spelling, self._if_empty = task, text, spelling, if_empty
        self._sources = task.machine.base.sources
        self._engine: str | None = None
        self._rows: Iterator[Answer] | None = None
        self._true: list[Mapping[str, Term]] = []
        self._undefined: list[Mapping[str, Term]] = []
        self._terms: dict[terms.Term, Term] = {}
        self._failure: Exception | None = None
        self._complete = False

    @cached_property
    def query(self) -> str:
        return self._text or self._spelling(self._task.query.formula)

    @cached_property
    def variables(self) -> tuple[str, ...]:
        return tuple(each.name for each in self._task.goal.variables)

    @property
    def engine(self) -> str | None:
        """The engine that gives the answers; None until the search has begun."""
        return self._engine

    @property
    def complete(self) -> bool:
        """Whether the search has come to its end."""
        return self._complete

    @property
    def undefined(self) -> list[Mapping[str, Term]]:
        """The rows that are neither true nor false. Asking for them ends the search first."""
        for _ in self:
            pass
        return list(self._undefined)

    def count(self) -> int:
        """The number of true answers. It is faster than listing them."""
        if self._rows is not None:
            return sum(1 for _ in self)
        with guarded(self._sources):
            self._engine, number = self._task.count()
            if not number:
                self._if_empty(self._task)
        self._complete = True
        return number

    def explain(self, answer: Mapping[str, Term]) -> Step:
        """A proof tree for one of the answers."""
        values = [answer[name]._term for name in self.variables]
        with guarded(self._sources):
            return self._prover.explain(values, self.query)

    def why_not(self) -> Step | None:
        """Where each rule that could have given an answer stopped. None if there is an answer."""
        from interchange.explanation.failures import Failures

        if self:
            return None
        with guarded(self._sources):
            return Failures(self._inquiry).explain(self._task.goal, self.query)

    @cached_property
    def _inquiry(self) -> Inquiry:
        from interchange.explanation.inquiry import Inquiry

        return Inquiry(self._task, self._spelling)

    @cached_property
    def _prover(self) -> Prover:
        from interchange.explanation.proofs import Prover

        return Prover(self._inquiry, self._task.goal)

    def __bool__(self) -> bool:
        """Whether there is a true answer."""
        return any(True for _ in self)

    def __iter__(self) -> Iterator[Mapping[str, Term]]:
        given = 0
        while given < len(self._true) or self._fetch():
            while given < len(self._true):
                yield self._true[given]
                given += 1

    def _fetch(self) -> bool:
        """Get more rows. False at the end."""
        if self._failure:
            raise self._failure
        if self._rows is not None and self._complete:
            return False
        try:
            with guarded(self._sources):
                if self._rows is None:
                    self._engine, self._rows = self._task.solve()
                self._take(self._rows, _BATCH.get(self._engine or "", 1))
        except Exception as failure:
            self._failure = failure
        return True

    def _take(self, rows: Iterator[Answer], most: int) -> None:
        taken = 0
        for values, undefined in islice(rows, most):
            row = dict(zip(self.variables, map(self._wrapped, values), strict=True))
            (self._undefined if undefined else self._true).append(row)
            taken += 1
        self._complete = taken < most
        if not self._true and not self._undefined:
            self._if_empty(self._task)

    def _wrapped(self, term: terms.Term) -> Term:
        wrapped = self._terms.get(term)
        if wrapped is None:
            wrapped = self._terms[term] = Term(term, self._spelling)
        return wrapped
