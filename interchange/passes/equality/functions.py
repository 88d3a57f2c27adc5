"""Functions that equations define become relations between their arguments and their value.

That is what lets an engine work from a goal such as `factorial(6) = X`, where making all equal
terms interchangeable would never end.
"""

from collections.abc import Iterator
from typing import Any

from interchange.model.constructs import Construct
from interchange.model.document import Document, Statement
from interchange.model.formulas import Atom, Count, Equal, Formula, Naf
from interchange.model.program import Unrunnable
from interchange.model.terms import Compound, Term, Var, word_of
from interchange.model.traversal import rewrite, variables, walk
from interchange.passes.context import Context
from interchange.passes.equality.rules import Rule, names, rule_of, rules_of

VALUE_OF = "value_of"


def functions_as_relations(document: Document, context: Context) -> Document:
    functions = _Functions(document, context)
    return document.flat_map(functions.lowered) if functions.found() else document


def _sides(equation: Equal) -> tuple[Term, Term]:
    """The side that could be a call first."""
    left, right = equation.left, equation.right
    if not equation.oriented and _rank(right) > _rank(left):
        return right, left
    return left, right


def _rank(term: Term) -> int:
    return 1 + term.evaluated if isinstance(term, Compound) else 0


class _Functions:
    def __init__(self, document: Document, context: Context) -> None:
        self._context = context
        self._keeps_equations = Construct.HEAD_EQUALITY in context.keeps
        # Each of these is a set of functors.
        self._called: set[Term] = set()  # marked as evaluated somewhere
        self._always_called: set[Term] = set()  # an equation can only be used as a definition
        self._also_terms: set[Term] = set()  # a call also stands for itself, as in logic
        self._irregular: set[Term] = set()  # used with slots or rests
        self._defined: set[Term] = set()
        self._announced: set[Atom] = set()
        for rule in rules_of(document):
            for node in walk((rule.head, rule.body)):
                if isinstance(node, Compound):
                    self._note_term(node)
            if isinstance(rule.head, Equal):
                self._note_equation(rule, rule.head)

    def found(self) -> bool:
        return bool(self._called or self._always_called)

    def _note_term(self, term: Compound) -> None:
        if term.evaluated:
            self._called.add(term.functor)
        if term.slots or term.rest or term.slot_rest:
            self._irregular.add(term.functor)

    def _note_equation(self, rule: Rule, equation: Equal) -> None:
        call, value = _sides(equation)
        if not isinstance(call, Compound) or call == value:
            return
        self._defined.add(call.functor)
        if call.evaluated or self._keeps_equations or isinstance(call.functor, Var):
            return
        if equation.oriented:
            self._always_called.add(call.functor)
        elif not rule.is_safe():
            self._always_called.add(call.functor)
            self._also_terms.add(call.functor)
            self._context.log.warn(
                "equation-as-definition",
                f"this equation holds of endlessly many terms, so it is only used to compute "
                f"{word_of(call.functor)} from its arguments",
                rule.statement.position,
                "to use it both ways, bind each of its variables by an atom in the condition",
            )

    def lowered(self, statement: Statement) -> Iterator[Statement]:
        rule = rule_of(statement)
        if rule is None:
            yield statement
            return
        helpers: list[Statement] = []
        body = [part for each in rule.body for part in self._condition(each, rule, helpers)]
        yield from helpers
        if isinstance(rule.head, Equal):
            call, value = _sides(rule.head)
            if isinstance(call, Compound) and self._has_relation(call.functor):
                yield from self._definition(rule, call, value, body)
                return
        head, lookups = self._without_calls(rule.head)
        yield rule.restated(head, body + lookups)

    def _definition(
        self, rule: Rule, call: Compound, value: Term, body: list[Formula]
    ) -> Iterator[Statement]:
        (parts, value), lookups = self._without_calls((call[1:5], value))
        plain = Compound(call.functor, *parts)
        yield rule.restated(self._lookup(plain, value), body + lookups)
        is_term = call.functor in self._also_terms
        if is_term:
            yield from self._as_term(rule, call)
        if not self._is_call(call) or (is_term and rule.is_safe()):
            yield rule.helper(Equal(plain, value), body + lookups)

    def _as_term(self, rule: Rule, call: Compound) -> Iterator[Statement]:
        pattern = Compound(call.functor, tuple(Var(f"X{n + 1}") for n in range(len(call.args))))
        itself = self._lookup(pattern, pattern)
        if itself not in self._announced:
            self._announced.add(itself)
            yield rule.helper(itself)

    def _has_relation(self, functor: Term) -> bool:
        return functor in self._called or functor in self._always_called

    def _is_call(self, term: Compound) -> bool:
        return term.evaluated or term.functor in self._always_called

    def _lookup(self, call: Compound, value: Term) -> Atom:
        key = "value", call.functor
        relation = self._context.names.auxiliary(VALUE_OF, call.functor, key=key)
        if call.functor in self._irregular:
            return Atom(relation, (call._replace(evaluated=False, type=None), value))
        return Atom(relation, (*call.args, value))

    def _without_calls(self, node: Any) -> tuple[Any, list[Formula]]:
        """`node` with a variable for each call, and the conditions that give them their values."""
        lookups: list[Formula] = []

        def lift(term: Any) -> Any:
            if not isinstance(term, Compound) or not self._is_call(term):
                return term
            value = self._context.names.variable()
            lookups.append(self._lookup(term, value))
            if term.functor not in self._defined:
                message = f"no equation defines the function {word_of(term.functor)}"
                if self._context.executing:
                    lookups.append(Unrunnable(message, "define it, or do not mark it as evaluated"))
                else:
                    self._context.log.warn("undefined-function", message)
            return value

        return rewrite(node, lift), lookups

    def _condition(self, literal: Formula, rule: Rule, helpers: list[Statement]) -> list[Formula]:
        """A call that has no value, or several, must stay inside a negation or a count."""
        plain, lookups = self._without_calls(literal)
        if not lookups or not isinstance(plain, Naf | Count):
            return [*lookups, plain]
        inner = plain.formula if isinstance(plain, Naf) else plain.atom
        outside = names((rule.head, tuple(each for each in rule.body if each is not literal)))
        if isinstance(plain, Count):
            outside |= names(plain.variables)
        inside = variables(literal.atom if isinstance(literal, Count) else literal)
        shared = tuple(variable for name, variable in inside.items() if name in outside)
        atom = Atom(self._context.names.auxiliary("holds"), shared)
        helpers.append(rule.helper(atom, [*lookups, inner]))
        return [Naf(atom) if isinstance(plain, Naf) else Count(plain.result, plain.variables, atom)]
