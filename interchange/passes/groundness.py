"""Which variables are ground at each point of a rule, and an order of conditions that runs.

A call is a predicate with, for each argument, whether it is ground. Every call is first taken to
run and to ground everything, and loses what its rules do not bear out.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from interchange.builtins.table import lookup
from interchange.model.document import FactTable
from interchange.model.formulas import Atom, BuiltinAtom, Count, Equal, Formula, Naf
from interchange.model.limits import check_time
from interchange.model.program import Clause, Signature
from interchange.model.terms import Term, Var
from interchange.model.traversal import variables

Definitions: TypeAlias = Mapping[Signature, Sequence[Clause | FactTable]]
Mode: TypeAlias = tuple[bool, ...]
_Call: TypeAlias = tuple[Signature, Mode]


class Schedule(NamedTuple):
    body: tuple[Formula, ...]  # the conditions that can run, in their order
    ground: frozenset[str]  # once they have
    calls: tuple[_Call, ...]
    stuck: tuple[Formula, ...]


def _mode(terms: Iterable[Term], ground: set[str] | frozenset[str]) -> Mode:
    return tuple(variables(term).keys() <= ground for term in terms)


def _selected(terms: Sequence[Term], mode: Mode) -> set[str]:
    return set(variables(tuple(term for term, chosen in zip(terms, mode, strict=True) if chosen)))


def _meet(first: Mode, second: Mode) -> Mode:
    return tuple(a and b for a, b in zip(first, second, strict=True))


class Groundness:
    """A negation needs all its variables ground, so those of its own must be hidden beforehand."""

    def __init__(self, definitions: Definitions) -> None:
        self._clauses = {
            signature: [it for it in rules if isinstance(it, Clause) and (it.body or variables(it))]
            for signature, rules in definitions.items()
        }
        self._results: dict[_Call, Mode | None] = {}
        self._callers: dict[_Call, set[_Call]] = defaultdict(set)
        self._pending: list[_Call] = []

    def clauses(self, signature: Signature) -> Sequence[Clause]:
        """All of a predicate's clauses but its ground facts."""
        return self._clauses.get(signature, ())

    def schedule(self, clause: Clause, mode: Mode) -> Schedule:
        """The conditions as written, except that tests go early and the unready wait."""
        while True:
            found = self._schedule(clause, mode, None)
            if not self._pending:
                return found
            self._settle()

    def weakest_modes(self, roots: Mapping[Signature, Mode]) -> dict[Signature, Mode]:
        """For each predicate that the roots reach, the arguments that are ground in every call."""
        modes, pending = dict(roots), list(roots)
        while pending:
            signature = pending.pop()
            for clause in self.clauses(signature):
                for callee, mode in self.schedule(clause, modes[signature]).calls:
                    weaker = _meet(mode, modes.get(callee, mode))
                    if weaker != modes.get(callee):
                        modes[callee] = weaker
                        pending.append(callee)
        return modes

    def culprit(self, clause: Clause, mode: Mode) -> tuple[Clause, str]:
        """For a clause that is stuck, the rule at fault and a variable that it waits for."""
        seen = set()
        while True:
            schedule = self.schedule(clause, mode)
            literal = schedule.stuck[0]
            atom = called_atom(literal)
            call = atom and (atom.signature, _mode(atom.args, schedule.ground))
            below = self.clauses(call[0]) if call and call not in seen else ()
            stuck = [each for each in below if call and self.schedule(each, call[1]).stuck]
            if not (call and stuck):
                waiting = [it for it in variables(literal) if it not in schedule.ground]
                named = [name for name in reversed(waiting) if not Var(name).anonymous]
                return clause, named[0] if named else "a variable"
            seen.add(call)
            clause, mode = stuck[0], call[1]

    def _settle(self) -> None:
        while self._pending:
            check_time()
            call = self._pending.pop()
            result = self._results[call]
            for clause in self.clauses(call[0]):
                if result is not None:
                    found = self._schedule(clause, call[1], call)
                    grounded = _mode(clause.head.args, found.ground)
                    result = None if found.stuck else _meet(result, grounded)
            if result != self._results[call]:
                self._results[call] = result
                self._pending += self._callers[call]

    def _result(self, call: _Call, caller: _Call | None) -> Mode | None:
        if call not in self._results:
            self._results[call] = (True,) * len(call[1])
            self._pending.append(call)
        if caller:
            self._callers[call].add(caller)
        return self._results[call]

    def _schedule(self, clause: Clause, mode: Mode, caller: _Call | None) -> Schedule:
        ground = _selected(clause.head.args, mode)
        waiting, body, calls = list(clause.body), [], []
        while waiting:
            for literal in waiting[:1] if clause.ordered else _tests_first(waiting, ground):
                if (gained := self._gain(literal, ground, caller)) is not None:
                    break
            else:
                break
            if atom := called_atom(literal):
                calls.append((atom.signature, _mode(atom.args, ground)))
            ground |= gained
            waiting.remove(literal)
            body.append(literal)
            _follow_equations(body, ground)
        return Schedule(tuple(body), frozenset(ground), tuple(calls), tuple(waiting))

    def _gain(self, literal: Formula, ground: set[str], caller: _Call | None) -> set[str] | None:
        """The variables that the condition grounds, or None if it cannot run yet."""
        atom = called_atom(literal)
        result = self._result((atom.signature, _mode(atom.args, ground)), caller) if atom else ()
        if result is None:
            return None
        match literal:
            case Atom(_, args):
                return _selected(args, result)
            case BuiltinAtom(name, args):
                builtin = lookup(name)
                ready = not builtin or builtin.can_run(args, ground)
                return set(variables(args)) if ready else None
            case Naf():
                return set() if variables(literal).keys() <= ground else None
            case Count(total, counted, inner):
                fixed = variables(inner).keys() - variables(counted).keys()
                return set(variables(total)) if fixed <= ground and all(result) else None
        return set()


def called_atom(literal: Formula) -> Atom | None:
    inner = literal.formula if isinstance(literal, Naf) else literal
    inner = inner.atom if isinstance(inner, Count) else inner
    return inner if isinstance(inner, Atom) else None


def _tests_first(waiting: list[Formula], ground: set[str]) -> list[Formula]:
    """A built-in that only tests may be what ends a recursion."""
    tests = (it for it in waiting if isinstance(it, BuiltinAtom) and variables(it).keys() <= ground)
    return [*tests, *waiting]


def _follow_equations(body: list[Formula], ground: set[str]) -> None:
    sides = [
        (variables(each.left).keys(), variables(each.right).keys())
        for each in body
        if isinstance(each, Equal)
    ]
    while half := [(a, b) for a, b in sides if (a <= ground) != (b <= ground)]:
        ground.update(*half[0])
