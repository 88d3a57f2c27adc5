"""The table of ways to say one built-in through others. The first that a target can say is taken.

A way takes the `Site` and the built-in's arguments, and gives None where it would not be exact.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial, reduce
from typing import NamedTuple, TypeAlias

from interchange.builtins.casts import NAMED_DATATYPES
from interchange.builtins.comparisons import COMPARISONS
from interchange.builtins.dates import FIELDS
from interchange.builtins.domains import NUMBER_TYPES
from interchange.model import datatypes, values
from interchange.model.formulas import And, BuiltinAtom, Equal, Formula, Naf, Or, conjoin, disjoin
from interchange.model.terms import Call, Iri, Literal, Symbol, Term, Var
from interchange.model.traversal import variables
from interchange.passes.value_kinds import KIND_OF_DATATYPE, TEMPORAL, Kind


class Site(NamedTuple):
    kinds: frozenset[Kind]  # of the values that the rule base can hold
    bound: frozenset[str]  # the variables that the other conditions give a value
    bindable: frozenset[str]  # those that they or a caller might
    fresh: Callable[[], Var]


Way: TypeAlias = Callable[..., Formula | None]

_MIRRORED = {
    "less": "greater",
    "greater": "less",
    "less_equal": "greater_equal",
    "greater_equal": "less_equal",
}
_INVERSES = {"add": "subtract", "subtract": "add", "multiply": "divide", "divide": "multiply"}
_SIGNS = {"less": (-1,), "less_equal": (-1, 0), "greater": (1,), "greater_equal": (1, 0)}
# The datatypes that make up the domain of each family of comparisons.
_FAMILIES = {
    "numeric": (datatypes.NUMERIC,),
    "boolean": (datatypes.BOOLEAN,),
    "date": (datatypes.DATE,),
    "date_time": (datatypes.DATE_TIME, datatypes.DATE),
    "time": (datatypes.TIME,),
    "duration": (datatypes.DURATION,),
    "day_time_duration": (datatypes.DAY_TIME_DURATION,),
    "year_month_duration": (datatypes.YEAR_MONTH_DURATION,),
    "xml_literal": (datatypes.XML_LITERAL,),
    **{word: (iri,) for word, iri in NAMED_DATATYPES.items() if iri in datatypes.GREGORIAN},
}
# Generic comparisons take any two durations, so one operand does not tell the other's family.
_SPANS = ("day_time_duration", "year_month_duration")
_FAMILY_OF_KIND = {
    Kind.FLOATING: "numeric",
    Kind.BOOLEAN: "boolean",
    Kind.DATE: "date_time",
    Kind.TIME: "time",
}
_WORDS = {datatype: word for word, datatype in NAMED_DATATYPES.items()}


def _terms(args: tuple[Term | int | float, ...]) -> tuple[Term, ...]:
    return tuple(values.from_python(it) if isinstance(it, int | float) else it for it in args)


def holds(name: str, *args: Term | int | float) -> BuiltinAtom:
    return BuiltinAtom(name, _terms(args))


def value(name: str, *args: Term | int | float) -> Call:
    return Call(name, _terms(args))


def _in_family(family: str, term: Term) -> Formula:
    return disjoin(holds("has_datatype", term, Iri(each)) for each in _FAMILIES[family])


def _renamed(name: str) -> Way:
    return lambda site, *args: holds(name, *args)


def _swapped(name: str) -> Way:
    return lambda site, first, second: holds(name, second, first)


def _without(kinds: frozenset[Kind], way: Way) -> Way:
    return lambda site, *args: None if site.kinds & kinds else way(site, *args)


_exactly = partial(_without, frozenset({Kind.FLOATING}))


def _generic_with_guards(family: str, test: str, site: Site, x: Term, y: Term) -> Formula:
    guarded = [x, y]
    if test != "not_equal" and family not in (*_SPANS, "date"):
        guarded = [y if isinstance(y, Literal) else x]
    return conjoin([*(_in_family(family, each) for each in guarded), holds(test, x, y)])


def _family_of(term: Term) -> str | None:
    """The family that a generic comparison with this operand belongs to; "text" has no entries."""
    if isinstance(term, Literal) and term.datatype in KIND_OF_DATATYPE:
        return _FAMILY_OF_KIND.get(KIND_OF_DATATYPE[term.datatype])
    if isinstance(term, Literal) and term.datatype in NUMBER_TYPES:
        return "numeric"
    return "text" if isinstance(term, Literal | Symbol) else None


def _ordering_by_family(test: str, site: Site, x: Term, y: Term) -> Formula | None:
    families = [family] if (family := _family_of(x) or _family_of(y)) else []
    if not families:
        if not site.kinds <= _FAMILY_OF_KIND.keys():
            return None
        present = (word for kind, word in _FAMILY_OF_KIND.items() if kind in site.kinds)
        families = list(dict.fromkeys(["numeric", *present, "text"]))
    by_text = [holds("compare", sign, x, y) for sign in _SIGNS[test]]
    typed = [holds(f"{family}_{test}", x, y) for family in families if family != "text"]
    return disjoin(typed + by_text if "text" in families else typed)


def _by_identity(name: str, site: Site, x: Term, y: Term) -> Formula | None:
    """Equal values are identical, but for floating-point numbers, moments and durations."""
    nameable = any(isinstance(each, Iri) or _family_of(each) == "text" for each in (x, y))
    return holds(name, x, y) if nameable or site.kinds <= {Kind.BOOLEAN} else None


def _equal_to_constant(site: Site, x: Term, y: Term) -> Formula | None:
    family = _family_of(x) or _family_of(y)
    return holds(f"{family}_equal", x, y) if family not in (None, "text") else None


def _strict_or_equal(family: str, test: str, site: Site, x: Term, y: Term) -> Formula:
    return Or(tuple(holds(f"{family}_{each}", x, y) for each in test.split("_")))


def _comparisons() -> Iterator[tuple[str, Way]]:
    for test, mirrored in _MIRRORED.items():
        yield test, partial(_ordering_by_family, test)
        yield test, _swapped(mirrored)
    for family in _FAMILIES:
        for test in COMPARISONS:
            yield f"{family}_{test}", partial(_generic_with_guards, family, test)
        for test, mirrored in _MIRRORED.items():
            yield f"{family}_{test}", _swapped(f"{family}_{mirrored}")
        for test in ("less_equal", "greater_equal"):
            yield f"{family}_{test}", partial(_strict_or_equal, family, test)
    yield "equal", _equal_to_constant
    yield "equal", partial(_by_identity, "identical")
    yield "identical", partial(_by_identity, "equal")
    yield "identical", lambda site, x, y: Equal(x, y)
    yield "not_equal", partial(_by_identity, "differ")
    yield "not_equal", lambda site, x, y: Naf(holds("equal", x, y))
    yield "differ", partial(_by_identity, "not_equal")
    yield "differ", lambda site, x, y: Naf(holds("identical", x, y))
    yield "string_equal", lambda site, x, y: holds("compare", 0, x, y)
    yield "string_not_equal", lambda site, *xy: Or(tuple(holds("compare", n, *xy) for n in (-1, 1)))
    yield "literal_not_identical", lambda site, *xy: And((*map(_is_data, xy), holds("differ", *xy)))


def _is_data(term: Term) -> Formula:
    return holds("has_datatype", term, Iri(datatypes.ANY_LITERAL))


def _named_test(prefix: str, site: Site, term: Term, datatype: Term) -> Formula | None:
    word = _WORDS.get(datatype.value) if isinstance(datatype, Iri) else None
    return holds(prefix + word, term) if word else None


def _numeric_test(site: Site, term: Term, datatype: Term) -> Formula | None:
    """Only a number can be multiplied."""
    return holds("multiply", site.fresh(), term, 1) if datatype == Iri(datatypes.NUMERIC) else None


def _any_number(site: Site, term: Term, datatype: Term) -> Formula | None:
    tests = tuple(holds(f"is_{word}", term) for word in ("decimal", "double", "float"))
    return Or(tests) if datatype == Iri(datatypes.NUMERIC) else None


def _datatype_tests() -> Iterator[tuple[str, Way]]:
    def general(name: str, datatype: str, site: Site, term: Term) -> Formula:
        return holds(name, term, Iri(datatype))

    for word, datatype in NAMED_DATATYPES.items():
        yield f"is_{word}", partial(general, "has_datatype", datatype)
        yield f"is_not_{word}", partial(general, "lacks_datatype", datatype)
    yield "has_datatype", partial(_named_test, "is_")
    yield "has_datatype", _any_number
    yield "has_datatype", _numeric_test
    yield "lacks_datatype", partial(_named_test, "is_not_")


def _forwards(name: str, site: Site, result: Term, x: Term, y: Term) -> Formula | None:
    only_way = isinstance(result, Var) and result.name not in site.bindable
    if not only_way and not variables((x, y)).keys() <= site.bound:
        return None
    # The equations also take durations, and two moments have a difference.
    with_number = name in ("add", "subtract") and "numeric" in map(_family_of, (x, y))
    others = TEMPORAL if name == "subtract" else {Kind.DURATION}
    return holds(name, result, x, y) if with_number or not site.kinds & others else None


def _backwards(name: str, site: Site, result: Term, x: Term, y: Term) -> Formula | None:
    """Solves for the one operand that is unknown."""
    known = [variables(each).keys() <= site.bound for each in (result, x, y)]
    if site.kinds - {Kind.BOOLEAN} or known not in ([True, False, True], [True, True, False]):
        return None
    solved = holds(_INVERSES[name], x, result, y)
    if known[1]:
        commutes = name in ("add", "multiply")
        solved = holds(_INVERSES[name], y, result, x) if commutes else holds(name, y, x, result)
    return And((solved, holds("numeric_not_equal", y, 0))) if name == "divide" else solved


def _as_equation(name: str, site: Site, result: Term, *inputs: Term) -> Formula | None:
    if len(inputs) < 2:
        return None
    *others, last = inputs
    guards = [_in_family("numeric", each) for each in inputs if site.kinds & TEMPORAL]
    first = reduce(partial(value, name), others)
    return conjoin([*guards, holds(name, result, first, last)])


def _choice(test: Formula, chosen: Formula, opposite: Formula, otherwise: Formula) -> Formula:
    return Or((And((test, chosen)), And((opposite, otherwise))))


def _extreme(test: str, site: Site, result: Term, *inputs: Term) -> Formula | None:
    if len(inputs) != 2:
        return None
    x, y = inputs
    first, second = holds(f"numeric_{test}_equal", x, y), holds(f"numeric_{test}", y, x)
    return _choice(first, holds("unary_plus", result, x), second, holds("unary_plus", result, y))


def _absolute(site: Site, result: Term, x: Term) -> Formula:
    below, above = holds("numeric_less", x, 0), holds("numeric_greater_equal", x, 0)
    return _choice(below, holds("negate", result, x), above, holds("unary_plus", result, x))


def _truncating_quotient(site: Site, result: Term, *xy: Term) -> Formula:
    whole = And(tuple(holds("is_integer", each) for each in xy))
    broken = Or(tuple(holds("is_not_integer", each) for each in xy))
    return _choice(
        whole, holds("integer_divide", result, *xy), broken, holds("divide", result, *xy)
    )


def _real_quotient(site: Site, result: Term, *xy: Term) -> Formula:
    return holds("divide", result, *(value("multiply", each, 1.0) for each in xy))


def _floor_remainder(site: Site, result: Term, x: Term, y: Term) -> Formula:
    return holds("mod", result, value("add", value("mod", x, y), y), y)


def _floor_quotient(site: Site, result: Term, x: Term, y: Term) -> Formula:
    return holds("integer_divide", result, value("subtract", x, value("floor_mod", x, y)), y)


def _arithmetic() -> Iterator[tuple[str, Way]]:
    for name in _INVERSES:
        yield f"solve_{name}", partial(_forwards, name)
        yield f"solve_{name}", partial(_backwards, name)
        yield name, partial(_as_equation, f"solve_{name}")
    yield "negate", lambda site, result, x: holds("multiply", result, x, -1)
    yield "unary_plus", lambda site, result, x: holds("multiply", result, x, 1)
    yield "real_divide", _real_quotient
    yield "truncating_divide", _truncating_quotient
    yield "floor_divide", _floor_quotient
    yield "floor_mod", _exactly(_floor_remainder)
    yield "abs", _exactly(_absolute)
    yield "min", _exactly(partial(_extreme, "less"))
    yield "max", _exactly(partial(_extreme, "greater"))
    yield "integer_below", _exactly(_renamed("floor"))
    yield "integer_above", _exactly(_renamed("ceiling"))
    yield "truncate", _exactly(lambda site, result, x: holds("integer_divide", result, x, 1))


def _substring(name: str, shift: int, site: Site, *args: Term) -> Formula | None:
    """The two kinds of substring differ only in where they start when they have no length."""
    if len(args) == 4:
        return holds(name, *args)
    exact = Kind.FLOATING not in site.kinds
    return holds(name, *args[:2], value("add", args[2], shift)) if exact else None


def _part(family: str, field: str, site: Site, result: Term, whole: Term) -> Formula:
    part = holds(f"{field}_part", result, whole)
    if family == "date_time" and field in FIELDS[3:]:  # a date counts as its first instant
        midnight = holds("unary_plus", result, 0)
        return _choice(holds("is_date_time", whole), part, holds("is_date", whole), midnight)
    return conjoin([_in_family(family, whole), part])


def _others() -> Iterator[tuple[str, Way]]:
    yield "substring", partial(_substring, "offset_substring", -1)
    yield "offset_substring", partial(_substring, "substring", 1)
    yield "plain_literal_length", _renamed("string_length")
    yield "member", _swapped("list_contains")
    yield "list_contains", _swapped("member")
    yield "first", lambda site, result, items: holds("get", result, items, 0)
    yield "rest", lambda site, result, items: holds("remove", result, items, 0)
    yield "empty", lambda site, items: holds("count", 0, items)
    yield "is_list", lambda site, items: holds("count", site.fresh(), items)
    for family, fields in (("date_time", FIELDS), ("date", FIELDS[:3]), ("time", FIELDS[3:])):
        for field in fields:
            word = field if field in FIELDS[:3] else field + "s"
            yield f"{word}_from_{family}", partial(_part, family, field)
    for field in FIELDS:
        yield f"{field}s_from_duration", partial(_part, "duration", field)


def _table() -> dict[str, list[Way]]:
    table = defaultdict(list)
    for name, way in (*_comparisons(), *_datatype_tests(), *_arithmetic(), *_others()):
        table[name].append(way)
    return dict(table)


WAYS = _table()
