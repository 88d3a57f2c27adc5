"""The well-founded model by its definition: ground every rule, then alternate to a fixpoint."""

import operator
from itertools import product

from interchange.model.document import FactTable
from interchange.model.formulas import Atom, BuiltinAtom, Equal, Naf
from interchange.model.program import Clause
from interchange.model.terms import Literal, Symbol
from interchange.model.traversal import substitute, variables

ANSWER = Symbol("answer")


def _on_numbers(test):
    return lambda *terms: all(type(t) is Literal for t in terms) and test(*(t.value for t in terms))


BUILTINS = {
    "differ": operator.ne,
    "not_equal": operator.ne,
    "less": _on_numbers(operator.lt),
    "max": _on_numbers(lambda result, left, right: result == max(left, right)),
    "mod": _on_numbers(lambda result, left, right: right != 0 and result == left % right),
}


def answers(program, goal, universe, types):
    """The true and the undefined rows. Every value of a variable must be in `universe`."""
    clauses = [Clause(Atom(ANSWER, goal.variables), goal.body)]
    for rule in program.rules:
        is_table = isinstance(rule, FactTable)
        clauses += [Clause(fact.formula) for fact in rule.assertions()] if is_table else [rule]
    ground = [each for clause in clauses for each in _instances(clause, universe, types)]
    true, possible = set(), _least_model(ground, set())
    while (surer := _least_model(ground, possible)) != true:
        true, possible = surer, _least_model(ground, surer)
    return [
        {atom.args for atom in atoms if atom.predicate == ANSWER}
        for atoms in (true, possible - true)
    ]


def _least_model(ground, assumed):
    model = set()
    rules = [(head, positive) for head, positive, negative in ground if not negative & assumed]
    while new := {head for head, positive in rules if positive <= model} - model:
        model |= new
    return model


def _instances(clause, universe, types):
    def bindings(names):
        ranges = [
            [term for term in universe if not each.type or types.admits(each.type, term)]
            for each in names.values()
        ]
        return [dict(zip(names, values, strict=True)) for values in product(*ranges)]

    positive = tuple(each for each in clause.body if type(each) is not Naf)
    negated = [each.formula for each in clause.body if type(each) is Naf]
    for binding in bindings(variables((clause.head, positive))):
        needed = {substitute(each, binding) for each in positive}
        if any(type(each) is not Atom and not _holds(each) for each in needed):
            continue
        refused = {
            substitute(formula, local)
            for formula in (substitute(each, binding) for each in negated)
            for local in bindings(variables(formula))
        }
        if not any(type(each) is not Atom and _holds(each) for each in refused):
            atoms = {each for each in needed if type(each) is Atom}
            yield substitute(clause.head, binding), atoms, refused


def _holds(condition: Equal | BuiltinAtom):
    if type(condition) is Equal:
        return condition.left == condition.right
    return BUILTINS[condition.name](*condition.args)
