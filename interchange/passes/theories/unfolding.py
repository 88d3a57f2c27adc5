"""Partial evaluation of flat rules: what the known facts decide is worked out beforehand."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from interchange.builtins.table import TABLE
from interchange.model.document import Assertion
from interchange.model.formulas import Atom, BuiltinAtom, Formula, head_and_body, rule
from interchange.model.limits import check_time
from interchange.model.terms import Term, Var
from interchange.model.traversal import is_ground, substitute, variables

Bindings = dict[str, Term]
Case = tuple[Atom, tuple[Formula, ...]]  # an atom, and the conditions on which it holds


class Unfolder:
    """`is_known` picks the atoms that are replaced by their cases. A plain fact is a case too."""

    def __init__(self, is_known: Callable[[Formula], bool]) -> None:
        self._is_known = is_known
        self._cases: dict[Case, None] = {}
        self._index: dict[tuple[object, ...], list[Case]] = defaultdict(list)
        self._numbers = count()

    def add(self, formula: Formula) -> bool:
        """Whether the case is new."""
        if not is_ground(formula):
            names = variables(formula)
            formula = substitute(formula, {it: Var(str(n)) for n, it in enumerate(names)})
        head, body = head_and_body(formula)
        assert isinstance(head, Atom)
        if (case := (head, body)) in self._cases:
            return False
        self._cases[case] = None
        self._index[head.signature,].append(case)
        for place, term in enumerate(head.args):
            self._index[head.signature, place, None if type(term) is Var else term].append(case)
        return True

    def saturate(self, rules: Sequence[Assertion], most_rounds: int) -> bool:
        """Add the cases that these rules give. False if they have not ended by then."""
        for _ in range(most_rounds):
            if not sum(self.add(it.formula) for each in rules for it in list(self.unfolded(each))):
                return True
        return False

    def unfolded(self, statement: Assertion) -> Iterator[Assertion]:
        head, body = head_and_body(statement.formula)
        for bindings, remaining in self._solutions(body, {}, ()):
            check_time()
            values = {name: _value(Var(name), bindings) for name in bindings}
            conditions = dict.fromkeys(substitute(remaining, values))
            tests = [it for it in conditions if isinstance(it, BuiltinAtom) and is_ground(it)]
            if all(any(TABLE[each.name].solve(each.args)) for each in tests):
                formula = rule(
                    substitute(head, values), (it for it in conditions if it not in tests)
                )
                yield replace(
                    statement, formula=formula, report=substitute(statement.report, values)
                )

    def _solutions(
        self, body: tuple[Formula, ...], bindings: Bindings, remaining: tuple[Formula, ...]
    ) -> Iterator[tuple[Bindings, tuple[Formula, ...]]]:
        if not body:
            yield bindings, remaining
        elif isinstance(first := body[0], Atom) and self._is_known(first):
            for case in self._candidates(first, bindings):
                head, conditions = self._renamed(case) if case[1] else case
                if (more := _unified(first.args, head.args, bindings)) is not None:
                    yield from self._solutions(body[1:], more, remaining + conditions)
        else:
            yield from self._solutions(body[1:], bindings, (*remaining, first))

    def _candidates(self, atom: Atom, bindings: Bindings) -> list[Case]:
        index, signature = self._index, atom.signature
        choices = [(index[signature,], list[Case]())]
        for place, term in enumerate(atom.args):
            if type(value := _value(term, bindings)) is not Var:
                choices.append((index[signature, place, value], index[signature, place, None]))
        fixed, open_ended = min(choices, key=lambda pair: len(pair[0]) + len(pair[1]))
        return fixed + open_ended

    def _renamed(self, case: Case) -> Case:
        return substitute(case, {it: Var(f"V{next(self._numbers)}") for it in variables(case)})


def _value(term: Term, bindings: Bindings) -> Term:
    while type(term) is Var and term.name in bindings:
        term = bindings[term.name]
    return term


def _unified(wanted: Sequence[Term], given: Sequence[Term], bindings: Bindings) -> Bindings | None:
    bindings = dict(bindings)
    for pair in zip(wanted, given, strict=True):
        left, right = (_value(each, bindings) for each in pair)
        if left == right:
            continue
        if type(right) is Var:
            bindings[right.name] = left
        elif type(left) is Var:
            bindings[left.name] = right
        else:
            return None
    return bindings
