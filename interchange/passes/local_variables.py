"""Moving the variables that belong to one negation or count out of their rule."""

from collections.abc import Callable, Iterator

from interchange.model.document import Assertion, Query, Statement
from interchange.model.formulas import Atom, Count, Formula, Naf, rule
from interchange.model.terms import Var
from interchange.model.traversal import free_variables, substitute, variables
from interchange.passes.context import FreshNames
from interchange.passes.flat_rules import parts_of, with_parts


def hide_local_variables(
    statement: Statement, names: FreshNames, matters: Callable[[Var], bool] = lambda _: True
) -> Iterator[Statement]:
    """`not owns(P, X)` becomes `not some_owns(P)`, if a variable such as `X` `matters`.

    Counted variables get names that the rest of the rule does not have.
    """
    head, body = parts_of(statement) if isinstance(statement, Assertion | Query) else (None, ())
    if not isinstance(statement, Assertion | Query) or not any(
        isinstance(each, Naf | Count) for each in body
    ):
        yield statement
        return
    helpers: list[Statement] = []

    def helper(word: str, literal: Formula, args: tuple[Var, ...]) -> Atom:
        atom = Atom(names.auxiliary(word, getattr(literal, "predicate", "match")), args)
        helpers.append(Assertion(rule(atom, [literal]), position=statement.position))
        return atom

    def restated(place: int, literal: Formula) -> Formula:
        # A negation that runs in its turn has the variables that nothing has bound yet to itself.
        later = () if statement.ordered and isinstance(literal, Naf) else body[place + 1 :]
        outside = free_variables((head, body[:place], later))
        if isinstance(literal, Naf):
            inside = variables(literal).values()
            if any(each.name not in outside and matters(each) for each in inside):
                shared = tuple(each for each in inside if each.name in outside)
                return Naf(helper("some", literal.formula, shared))
        elif isinstance(literal, Count):
            counted, atom = literal.variables, literal.atom
            taken = outside.keys() | variables(literal.result).keys()
            apart = {it.name: names.variable(it.type) for it in counted if it.name in taken}
            counted, atom = substitute((counted, atom), apart)
            if any(each.type for each in variables(atom).values()):
                atom = helper("counted", atom, tuple(variables(atom).values()))
                counted, atom = _untyped(counted, atom)
            return Count(literal.result, counted, atom)
        return literal

    yield with_parts(statement, head, [restated(*each) for each in enumerate(body)])
    yield from helpers


def _untyped(counted: tuple[Var, ...], atom: Atom) -> tuple[tuple[Var, ...], Atom]:
    return substitute((counted, atom), {each.name: Var(each.name) for each in counted})
