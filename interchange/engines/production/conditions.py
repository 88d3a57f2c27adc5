"""A production's condition, as alternatives that are each a flat list of tests."""

from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple, TypeAlias

from interchange.builtins.table import required
from interchange.model import meta
from interchange.model.diagnostics import EngineUnsupported, InvalidInput, Position
from interchange.model.formulas import (
    And,
    Atom,
    BuiltinAtom,
    Equal,
    Exists,
    Formula,
    Frame,
    Member,
    Naf,
    Or,
    Subclass,
)
from interchange.model.limits import check_time
from interchange.model.program import Unrunnable
from interchange.model.terms import Call, Var, anonymous_variable
from interchange.model.traversal import rewrite, substitute, variables


class Absence(NamedTuple):
    """Holds if no alternative has a match. `names` are all the variables inside it."""

    alternatives: tuple["Conjunction", ...]
    names: frozenset[str]


Test: TypeAlias = Atom | Equal | BuiltinAtom | Absence
Conjunction: TypeAlias = tuple[Test, ...]


def names_in(test: object) -> frozenset[str]:
    return test.names if isinstance(test, Absence) else frozenset(variables(test))


def patterns(tests: Conjunction, negated: bool = False) -> Iterator[tuple[Atom, bool]]:
    """Each atom, and whether it lies under a negation."""
    for test in tests:
        if isinstance(test, Atom):
            yield test, negated
        elif isinstance(test, Absence):
            for alternative in test.alternatives:
                yield from patterns(alternative, negated=True)


class Flattener:
    """Serves one rule, whose local variables it keeps apart."""

    def __init__(self, position: Position | None) -> None:
        self._position = position
        self._numbers = count()

    def alternatives(self, formula: Formula) -> list[Conjunction]:
        match formula:
            case And(parts):
                found: list[Conjunction] = [()]
                for choices in map(self.alternatives, parts):
                    check_time("while splitting a rule's disjunctions", self._position)
                    found = [start + end for start in found for end in choices]
                return found
            case Or(parts):
                return [each for part in parts for each in self.alternatives(part)]
            case Exists(local, inside):
                renamed = {each.name: self._fresh(each.type) for each in local}
                return self.alternatives(substitute(inside, renamed))
            case Naf(inside):
                choices = self.alternatives(inside)
                names = frozenset(name for tests in choices for t in tests for name in names_in(t))
                return [(Absence(tuple(choices), names),)]
        formula, calls = self.without_calls(formula)
        if isinstance(formula, BuiltinAtom):
            self._check(formula)
        tests = [formula] if isinstance(formula, BuiltinAtom | Equal) else self.atoms(formula)
        return [(*calls, *tests)]

    def atoms(self, formula: Formula) -> list[Atom]:
        """The facts that an atomic formula, or a conjunction of them, stands for."""
        match formula:
            case And(parts):
                return [atom for part in parts for atom in self.atoms(part)]
            case Frame() | Member() | Subclass():
                return self.atoms(meta.as_atoms(formula))
            case Atom() if formula.positional and not isinstance(formula.predicate, Var):
                return [formula]
            case Unrunnable(reason, hint):
                raise InvalidInput.of("not-executable", reason, self._position, hint)
        message = "this rule has a formula that cannot run together with production rules"
        hint = "use only atoms with positional arguments, frames, memberships and built-ins"
        raise EngineUnsupported.because(message, self._position, hint)

    def without_calls(self, node: Any) -> tuple[Any, list[BuiltinAtom]]:
        """`node` with a variable for each call, and what computes those, innermost first."""
        computations: list[BuiltinAtom] = []

        def lift(term: Any) -> Any:
            if not isinstance(term, Call):
                return term
            value = self._fresh()
            computations.append(BuiltinAtom(term.name, (value, *term.args)))
            self._check(computations[-1])
            return value

        return rewrite(node, lift), computations

    def _fresh(self, type: str | None = None) -> Var:
        return anonymous_variable(f"local{next(self._numbers)}", type)

    def _check(self, atom: BuiltinAtom) -> None:
        required(atom.name, len(atom.args), self._position)
