"""Ending a search that existential conclusions would keep going for ever.

Give each existential rule one witness for all its uses. Without negation and built-ins, that
smaller program proves all that the real one does, and perhaps more. So once the real search has
found every answer of the smaller program, there is none left to find.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from interchange.engines.protocol import Answer, Engine
from interchange.model.diagnostics import EngineUnsupported, InvalidInput, LimitReached
from interchange.model.formulas import Atom, Equal, Formula
from interchange.model.limits import check_time
from interchange.model.namespaces import AUXILIARY
from interchange.model.program import Clause, Goal, Program, Signature
from interchange.model.terms import Compound, Iri, ListTerm, Var
from interchange.model.traversal import rewrite, walk

_WITNESS = AUXILIARY + "some_"  # as the pass `skolemise` names them


def with_ceiling(build: Callable[[Program], Engine], program: Program) -> Engine:
    return _Capped(build, program) if any(map(_invents, program.rules)) else build(program)


class _Capped:
    """An engine that stops when it has given as many answers as there can be."""

    def __init__(self, build: Callable[[Program], Engine], program: Program) -> None:
        self._build, self._program = build, program
        self._engine = build(program)
        self._smaller: Engine | None = None
        self._clauses: dict[Signature, list[Clause]] = defaultdict(list)
        self._index(program)

    def extend(self, program: Program) -> None:
        self._engine.extend(program)
        self._program = replace(self._program, rules=self._program.rules + program.rules)
        self._smaller = None
        self._index(program)

    def solve(self, goal: Goal) -> Iterator[Answer]:
        return islice(self._engine.solve(goal), self._most_answers(goal))

    def count(self, goal: Goal) -> int:
        most = self._most_answers(goal)
        if most is None:
            return self._engine.count(goal)
        return sum(1 for _ in islice(self._engine.solve(goal), most))

    def _index(self, program: Program) -> None:
        for rule in program.rules:
            if isinstance(rule, Clause):
                self._clauses[rule.head.signature].append(rule)

    def _most_answers(self, goal: Goal) -> int | None:
        """None if that cannot be told, or if the search ends by itself."""
        needed = list(self._needed(goal.body))
        if goal.repeats or not _is_plain(goal) or not all(map(_is_plain, needed)):
            return None
        if not any(_invents(each) and each in self._needed(each.body) for each in needed):
            return None
        if self._smaller is None:
            rules = tuple(rewrite(rule, _shared_witness) for rule in self._program.rules)
            self._smaller = self._build(replace(self._program, rules=rules, constraints=()))
        try:
            answers = list(self._smaller.solve(rewrite(goal, _shared_witness)))
        except (EngineUnsupported, InvalidInput, LimitReached):
            check_time()
            return None
        terms = (term for answer in answers for term in answer.values)
        return None if any(type(it) is Var or _is_witness(it) for it in terms) else len(answers)

    def _needed(self, body: Iterable[Formula]) -> Iterator[Clause]:
        pending, seen = list(body), set()
        while pending:
            atom = pending.pop()
            if isinstance(atom, Atom) and atom.signature not in seen:
                seen.add(atom.signature)
                for clause in self._clauses.get(atom.signature, ()):
                    pending += clause.body
                    yield clause


def _is_witness(term: object) -> bool:
    name = term.functor if type(term) is Compound else term
    return type(name) is Iri and name.value.startswith(_WITNESS)


def _invents(rule: object) -> bool:
    return type(rule) is Clause and any(
        type(term) is Compound and _is_witness(term) for term in rule.head.args
    )


def _is_plain(rule: Clause | Goal) -> bool:
    """Whether merging witnesses can only add to its results, and leaves them finite."""
    structures = (node for node in walk(rule) if type(node) in (Compound, ListTerm))
    return (
        not rule.ordered
        and all(type(literal) in (Atom, Equal) for literal in rule.body)
        and all(_is_witness(each) and not each.type for each in structures)
    )


def _shared_witness(node: Any) -> Any:
    return node.functor if type(node) is Compound and _is_witness(node) else node
