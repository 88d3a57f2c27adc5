"""The Lloyd-Topor transformation, Table 4 of the WSML paper: any rule becomes flat rules.

A flat rule has one conclusion, and a conjunction of literals as its condition.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeAlias

from interchange.model import values
from interchange.model.constructs import Construct
from interchange.model.document import Assertion, Query, Statement
from interchange.model.formulas import (
    FALSE,
    And,
    Atom,
    BuiltinAtom,
    Count,
    Cut,
    Equal,
    Equivalent,
    Exists,
    Forall,
    Formula,
    Implies,
    Naf,
    Neg,
    Or,
    conjoin,
    rule,
)
from interchange.model.program import Unrunnable
from interchange.model.terms import Call, Term
from interchange.model.traversal import answer_variables, variables, walk
from interchange.passes.context import Context
from interchange.passes.first_order import described, refusing_rules

Body: TypeAlias = tuple[Formula, ...]

# With more alternatives than this, a disjunction gets a predicate of its own.
_MOST_ALTERNATIVES = 8
_NEVER = Equal(values.from_python(0), values.from_python(1))


def lloyd_topor(statement: Statement, context: Context) -> Iterator[Statement]:
    """It follows `norm`. For a target that is written, it leaves first-order formulas alone."""
    if not isinstance(statement, Assertion | Query) or statement.formula == FALSE:
        yield statement
        return
    splitter = _Splitter(statement, context)
    try:
        own = splitter.query() if isinstance(statement, Query) else splitter.assertions()
    except _FirstOrder:
        yield from refusing_rules(statement, context) if context.executing else (statement,)
        return
    yield from splitter.helpers
    yield from own


class _FirstOrder(Exception):
    pass


class _Splitter:
    def __init__(self, statement: Assertion | Query, context: Context) -> None:
        self._statement, self._context = statement, context
        self._stem: str | Term = statement.name or "query"
        self.helpers: list[Statement] = []

    def assertions(self) -> list[Statement]:
        statement = self._statement
        result: list[Statement] = []
        for head, conditions in _rules(statement.formula, ()):
            self._stem = head.predicate if isinstance(head, Atom) else statement.name or "rule"
            outside = set(variables((head, getattr(statement, "report", None))))
            for body in self._alternatives(And(conditions), outside):
                result.append(replace(statement, formula=rule(head, body)))
                name = statement.name if self._context.executing else None
                statement = replace(statement, name=name, annotations=())
        return result

    def query(self) -> list[Statement]:
        formula = self._statement.formula
        asked = {each.name for each in answer_variables(formula, self._statement.ordered)}
        bodies = self._alternatives(formula, asked)
        body = bodies[0] if len(bodies) == 1 else (self._define("answer", formula, bodies, asked),)
        return [replace(self._statement, formula=conjoin(body))]

    def _alternatives(self, formula: Formula, outside: set[str]) -> list[Body]:
        """The disjunctive normal form. `outside` are the variables that also occur elsewhere."""
        match formula:
            case And(parts):
                return self._product(parts, outside)
            case Or(parts):
                bodies = [body for part in parts for body in self._alternatives(part, outside)]
                return bodies or [(_NEVER,)]
            case Exists(_, inner):
                return self._alternatives(inner, outside)
            case Naf(inner):
                return [self._negation(inner, outside)]
            case Neg(Atom()):
                return [(formula,)]
            case Forall() | Implies() | Equivalent() | Neg():
                if not self._context.executing:
                    raise _FirstOrder
                return [(Unrunnable(*described(self._statement)),)]
        return [(formula,)]

    def _product(self, parts: Body, outside: set[str]) -> list[Body]:
        names = [set(variables(part)) for part in parts]
        uses = Counter(name for each in names for name in each)
        shared = outside | {name for name, count in uses.items() if count > 1}
        # Multiplying out would repeat the effects of what stands before the disjunction.
        most = 1 if self._statement.ordered and len(parts) > 1 else _MOST_ALTERNATIVES
        bodies: list[list[Formula]] = [[]]
        for part, own in zip(parts, names, strict=True):
            choices = self._alternatives(part, shared & own)
            if len(choices) > 1 and len(parts) > 1 and len(bodies) * len(choices) > most:
                choices = [(self._define("either", part, choices, shared),)]
            if len(choices) == 1:
                for body in bodies:
                    body += choices[0]
            else:
                bodies = [[*body, *choice] for body in bodies for choice in choices]
        return list(map(tuple, bodies))

    def _negation(self, formula: Formula, outside: set[str]) -> Body:
        bodies = self._alternatives(formula, outside)
        if len(bodies) > 1:
            # A variable of two alternatives would look shared, where each has it for itself.
            local = Counter(name for body in bodies for name in variables(body).keys() - outside)
            if max(local.values(), default=1) > 1:
                return (Naf(self._define("unless", formula, bodies, outside)),)
        return tuple(self._negated_body(body, outside) for body in bodies)

    def _negated_body(self, body: Body, outside: set[str]) -> Formula:
        if len(body) == 1 and isinstance(body[0], Unrunnable):
            return body[0]
        if len(body) == 1 and not isinstance(body[0], Naf) and not self._will_grow(body[0]):
            return Naf(body[0])
        return Naf(self._define("unless", body, [body], outside))

    def _will_grow(self, literal: Formula) -> bool:
        """A call that becomes a literal of its own must stay under the negation."""
        flattened = Construct.CALL not in self._context.keeps
        return flattened and any(isinstance(node, Call) for node in walk(literal))

    def _define(self, word: str, source: object, bodies: list[Body], outside: set[str]) -> Atom:
        args = tuple(each for name, each in variables(source).items() if name in outside)
        head = Atom(self._context.names.auxiliary(self._stem, word), args)
        ordered, position = self._statement.ordered, self._statement.position
        self.helpers += (Assertion(rule(head, body), ordered, position=position) for body in bodies)
        return head


def _rules(formula: Formula, conditions: Body) -> Iterator[tuple[Formula, Body]]:
    match formula:
        case Implies(condition, conclusion):
            yield from _rules(conclusion, (*conditions, condition))
        case Forall(_, inner):
            yield from _rules(inner, conditions)
        case And(parts):
            for part in parts:
                yield from _rules(part, conditions)
        case Neg(Atom()) | Or(()):
            yield formula, conditions
        case Or() | Neg() | Naf() | Exists() | BuiltinAtom() | Count() | Cut():
            raise _FirstOrder
        case _:
            yield formula, conditions
