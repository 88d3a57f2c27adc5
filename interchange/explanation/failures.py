"""Where each rule that could have answered a query stopped."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from interchange.engines.sld.ordering import body_order
from interchange.explanation.inquiry import Bindings, Inquiry
from interchange.explanation.proofs import clash
from interchange.explanation.steps import Step
from interchange.explanation.type_paths import lacks_type
from interchange.model.diagnostics import EngineUnsupported, InvalidInput
from interchange.model.formulas import Atom, Cut, Equal, Formula, Naf
from interchange.model.program import Clause, Goal
from interchange.model.terms import Symbol, Var, anonymous_variable
from interchange.model.traversal import rewrite, substitute, variables

# How many of the author's rules deep it looks, and how many axioms may lie between two of them.
_DEEPEST = 4
_MOST_AXIOMS = 4
_CHECKED = "checked "


class Failures:
    def __init__(self, inquiry: Inquiry) -> None:
        self._inquiry = inquiry
        self._seen: set[Atom] = set()

    def explain(self, goal: Goal, text: str) -> Step:
        clause = Clause(Atom(Symbol("")), goal.body, goal.ordered)
        reasons = tuple(self._stop(clause, None, 0, 0))
        if len(reasons) == 1 and not reasons[0].bindings and len(goal.body) == 1:
            return reasons[0]
        return Step("query", text, children=reasons)

    def _stop(self, clause: Clause, goal: Atom | None, depth: int, axioms: int) -> Iterator[Step]:
        """The first condition that no solution of the earlier ones gets past."""
        body = _with_type_checks(clause, goal)
        untyped = replace(clause, head=_untyped(clause.head))
        bindings: Bindings | None = None
        for length in range(len(body) + 1):
            try:
                found = next(self._inquiry.solutions(untyped, goal, body[:length]), None)
            except (EngineUnsupported, InvalidInput):
                continue  # it needs a value that a later condition gives
            if found is None:
                if length and bindings is not None:
                    yield from self._failure(body[length - 1], bindings, depth, axioms)
                return
            bindings = found

    def _failure(
        self, literal: Formula, bindings: Bindings, depth: int, axioms: int
    ) -> Iterator[Step]:
        inquiry = self._inquiry
        known = {name: value for name, value in bindings.items() if not isinstance(value, Var)}
        shown = {name: inquiry.text(it) for name, it in known.items() if not Var(name).anonymous}
        failed = substitute(literal, known)
        if isinstance(failed, Equal) and (wanted := _checked_type(failed)):
            yield replace(lacks_type(failed.left, wanted, inquiry), bindings=shown)
            return
        if not isinstance(failed, Atom):
            yield Step("failed", inquiry.text(inquiry.unfolded(failed)), bindings=shown)
            return
        text = inquiry.text(failed)
        found = list(self._rules_for(failed, depth, axioms))
        reasons = tuple(each for at, each in enumerate(found) if each not in found[:at])
        if inquiry.is_scaffolding(failed) and reasons:
            yield from reasons
            return
        has_rules = reasons or depth >= _DEEPEST or any(map(inquiry.is_users, self._rules(failed)))
        yield Step("failed" if has_rules else "no-match", text, bindings=shown, children=reasons)

    def _rules(self, goal: Atom) -> Iterator[Clause]:
        for each in self._inquiry.definitions[goal.signature]:
            can_fail = isinstance(each, Clause) and (each.body or variables(each.head))
            if isinstance(each, Clause) and can_fail and not clash(each.head, goal):
                yield each

    def _rules_for(self, goal: Atom, depth: int, axioms: int) -> Iterator[Step]:
        inquiry = self._inquiry
        variant = substitute(goal, {name: Var(str(at)) for at, name in enumerate(variables(goal))})
        if variant in self._seen or depth >= _DEEPEST:
            return
        self._seen.add(variant)
        for clause in self._rules(goal):
            if inquiry.is_scaffolding(goal):
                yield from self._stop(clause, goal, depth, axioms)
            elif inquiry.is_users(clause):
                if reasons := tuple(self._stop(clause, goal, depth + 1, 0)):
                    file, line, _ = clause.position or (None, None, None)
                    yield Step(
                        "rule", inquiry.rule_text(clause), None, file, line, children=reasons
                    )
            elif axioms < _MOST_AXIOMS:
                # An axiom matters only as a way to one of the author's rules.
                for reason in self._stop(clause, goal, depth, axioms + 1):
                    yield from reason.children


def _with_type_checks(clause: Clause, goal: Atom | None) -> list[Formula]:
    """The body without types, and a check of each as soon as its variable has a value."""
    unchecked = {name: each for name, each in variables(clause).items() if each.type}

    def checks(bound: object) -> Iterator[Formula]:
        for name in variables(bound):
            if typed := unchecked.pop(name, None):
                yield Equal(Var(name), anonymous_variable(_CHECKED + name, typed.type))

    given = zip(clause.head.args, goal.args if goal else (), strict=True)
    body = list(checks(tuple(own for own, value in given if not variables(value))))
    for literal in body_order(clause):
        if not isinstance(literal, Cut):
            body += (_untyped(literal), *(() if isinstance(literal, Naf) else checks(literal)))
    return [*body, *checks(clause.head)]


def _checked_type(equation: Equal) -> str | None:
    right = equation.right
    is_check = isinstance(right, Var) and right.name.startswith(anonymous_variable(_CHECKED).name)
    return right.type if isinstance(right, Var) and is_check else None


def _untyped(node: Any) -> Any:
    """A negation keeps its types: without them it would say more, not less."""
    if isinstance(node, Naf):
        return node
    return rewrite(node, lambda it: Var(it.name) if type(it) is Var else it)
