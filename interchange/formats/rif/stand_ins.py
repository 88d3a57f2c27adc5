"""Other languages' built-ins, said with those of RIF."""

from collections.abc import Callable
from functools import reduce
from typing import Any

from interchange.builtins.table import lookup
from interchange.builtins.vocabularies import RIF
from interchange.model import datatypes
from interchange.model.formulas import BuiltinAtom, Equal, Formula, Naf, disjoin
from interchange.model.terms import Call, Literal, Term, Var
from interchange.model.values import canonical

_ZERO = Literal(0, datatypes.INTEGER)
_NUMERIC, _STRING, _BOOLEAN, _OTHER = "numeric", "string", "boolean", "other"
_KINDS = {
    **dict.fromkeys(
        (datatypes.INTEGER, datatypes.DECIMAL, datatypes.DOUBLE, datatypes.FLOAT), _NUMERIC
    ),
    datatypes.STRING: _STRING,
    datatypes.DATE_TIME: "date_time",
    datatypes.DATE: "date",
    datatypes.TIME: "time",
    datatypes.DAY_TIME_DURATION: "day_time_duration",
    datatypes.YEAR_MONTH_DURATION: "year_month_duration",
    datatypes.BOOLEAN: _BOOLEAN,
}
_ARITHMETIC = "add", "subtract", "multiply", "divide", "integer_divide", "mod"
_ORDERINGS = "less", "less_equal", "greater", "greater_equal"
# These also compute with dates, and solve for any argument; RIF's do neither.
SOLVING = {f"solve_{name}": name for name in _ARITHMETIC[:4]}
# These also take values of datatypes that RIF cannot compare.
GENERIC = frozenset({"equal", "not_equal", *_ORDERINGS})


def _kind(*operands: Term) -> str | None:
    """What is being compared, if an operand shows it."""
    for term in operands:
        if type(term) is Literal:
            return _KINDS.get(canonical(term).datatype, _OTHER)
        if isinstance(term, Call) and term.name in _ARITHMETIC:
            return _NUMERIC
    return None


def _compared(kind: str, relation: str, first: Term, second: Term) -> Formula:
    if kind in (_STRING, _OTHER):
        return BuiltinAtom(f"numeric_{relation}", (Call("compare", (first, second)), _ZERO))
    if kind == _BOOLEAN:
        return disjoin(BuiltinAtom(f"boolean_{it}", (first, second)) for it in relation.split("_"))
    if kind.endswith("duration") and relation == "equal":
        kind = "duration"
    return BuiltinAtom(f"{kind}_{relation}", (first, second))


def _ordering(relation: str) -> Callable[[Term, Term], Formula]:
    def ordering(first: Term, second: Term) -> Formula:
        kind = _kind(first, second)
        kinds = [kind] if kind else dict.fromkeys(_KINDS.values())
        return disjoin(_compared(each, relation, first, second) for each in kinds)

    return ordering


def _equal(first: Term, second: Term) -> Formula:
    kind = _kind(first, second)
    if kind is None and isinstance(first, Var | Call) and isinstance(second, Var | Call):
        by_value = (_compared(each, "equal", first, second) for each in _EQUAL_BY_VALUE)
        return disjoin([Equal(first, second), *by_value])
    if kind is None or kind in (_STRING, _BOOLEAN, _OTHER):
        return Equal(first, second)
    return _compared(kind, "equal", first, second)


_EQUAL_BY_VALUE = _NUMERIC, "date_time", "date", "time"


def _not_equal(first: Term, second: Term) -> Formula:
    if _kind(first) == _kind(second) == _NUMERIC:
        return BuiltinAtom("numeric_not_equal", (first, second))
    return Naf(_equal(first, second))


_PREDICATES: dict[str, Callable[[Term, Term], Formula]] = {
    **{relation: _ordering(relation) for relation in _ORDERINGS},
    "equal": _equal,
    "not_equal": _not_equal,
    "identical": Equal,
    "differ": lambda first, second: Naf(Equal(first, second)),
    "string_equal": lambda first, second: _compared(_STRING, "equal", first, second),
    "string_not_equal": lambda first, second: _compared(_STRING, "not_equal", first, second),
    "member": lambda item, items: BuiltinAtom("list_contains", (items, item)),
}
_FUNCTIONS: dict[str, Callable[[tuple[Term, ...]], Term]] = {
    "negate": lambda args: Call("subtract", (_ZERO, *args)),
    "unary_plus": lambda args: Call("add", (_ZERO, *args)),
    "real_divide": lambda args: Call("divide", (Call("to_double", args[:1]), *args[1:])),
}


def has_builtin(name: str) -> bool:
    """The IRI of a built-in that we do not know stays an External."""
    known = name in _PREDICATES or name in _FUNCTIONS or name in SOLVING
    return known or ":" in name or RIF.iri_of(name) is not None


def in_rif_terms(node: Any) -> Any:
    """For `rewrite`. What is left uses a function only as a term, and has names that RIF knows."""
    if isinstance(node, Call):
        return _call(node)
    if not isinstance(node, BuiltinAtom):
        return node
    if node.name in _PREDICATES and len(node.args) == 2:
        return _PREDICATES[node.name](*node.args)
    builtin = lookup(node.name)
    if not node.args or builtin is None or not (builtin.function or node.name in SOLVING):
        return node
    result, value = node.args[0], _call(Call(node.name, node.args[1:]))
    return Equal(result, value) if isinstance(result, Var) else _equal(result, value)


def _call(call: Call) -> Term:
    name = SOLVING.get(call.name, call.name)
    if name in _FUNCTIONS:
        return _FUNCTIONS[name](call.args)
    if name in RIF.max_arities and len(call.args) > 2:
        return reduce(lambda left, right: Call(name, (left, right)), call.args)
    return call if name == call.name else Call(name, call.args)
