"""The model uses a built-in function as a relation too; RIF uses it only as a term."""

from functools import reduce

from interchange.builtins import arithmetic
from interchange.builtins.domains import NUMBER_TYPES
from interchange.builtins.table import lookup
from interchange.builtins.vocabularies import RIF
from interchange.model.formulas import BuiltinAtom, Equal, Formula
from interchange.model.terms import Call, Literal, Term
from interchange.model.values import canonical
from interchange.passes.results import tests_result

_ARITHMETIC = frozenset(entry.name for entry in arithmetic.ENTRIES)


def has_builtin(name: str) -> bool:
    """The IRI of a built-in that we do not know stays an External."""
    return ":" in name or RIF.iri_of(name) is not None


def as_condition(atom: BuiltinAtom) -> Formula:
    builtin = lookup(atom.name)
    if not atom.args or builtin is None or builtin.function is None:
        return atom
    result, value = atom.args[0], as_term(Call(atom.name, atom.args[1:]))
    if type(result) is Literal and canonical(result).datatype in NUMBER_TYPES:
        return BuiltinAtom("numeric_equal", (value, result))
    return Equal(result, value)


def compared_by_value(condition: Formula, known: frozenset[str]) -> Formula:
    """RIF's `=` tells 2 from 2.0e0, where a function that tests its result does not."""
    match condition:
        case BuiltinAtom(name, args) if name in _ARITHMETIC and tests_result(condition, known):
            return BuiltinAtom("numeric_equal", (args[0], Call(name, args[1:])))
    return condition


def as_term(call: Call) -> Term:
    """RIF's sums and products have two operands."""
    if call.name in RIF.max_arities and len(call.args) > 2:
        return reduce(lambda left, right: Call(call.name, (left, right)), call.args)
    return call
