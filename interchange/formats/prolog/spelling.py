"""Spelling terms and conditions in SWI-Prolog."""

import math
from contextlib import suppress
from decimal import Decimal

from interchange.builtins import domains
from interchange.builtins.table import TABLE
from interchange.formats.datalog.spelling import quoted
from interchange.formats.outside.spelling import IS_PLAIN_NAME, OutsideSpeller
from interchange.formats.prolog import vocabulary
from interchange.formats.prolog.vocabulary import INFIX, LIBRARY_PREFIX, OPERATORS
from interchange.model import datatypes, values
from interchange.model.formulas import Atom, BuiltinAtom, Count, Cut, Formula
from interchange.model.terms import Blank, ListTerm, Literal


class PrologSpeller(OutsideSpeller):
    wrappers = ("iri", "blank", "literal", "tagged", "float32")

    def is_reserved(self, predicate: str) -> bool:
        return vocabulary.is_reserved(predicate)

    def symbol(self, name: str) -> str:
        if name in OPERATORS:
            return f"({name})"
        return name if IS_PLAIN_NAME(name) else quoted(name, "'")

    def iri(self, iri: str) -> str:
        short = self.prefixes.abbreviate(iri)
        return ":".join(map(self.symbol, short)) if short else f"iri({quoted(iri)})"

    def blank(self, blank: Blank) -> str:
        return f"blank({self.symbol(super().blank(blank).removeprefix('_:'))})"

    def literal(self, literal: Literal) -> str:
        value, datatype = literal.value, literal.datatype
        if datatype == datatypes.FLOAT:
            return f"float32({_number(float(value))})"
        if not isinstance(value, str | bool):
            return _number(value)
        text = quoted(values.lexical(literal))
        if literal.lang:
            return f"tagged({text}, {self.symbol(literal.lang)})"
        if datatype == datatypes.STRING:
            return text
        return f"literal({', '.join([text, self.iri(datatype), *_sort_key(literal)])})"

    def formula(self, formula: Formula) -> str:
        return "!" if isinstance(formula, Cut) else super().formula(formula)

    def negation(self, negated: Formula) -> str:
        if isinstance(negated, Atom) and self.program.component(negated.signature).three_valued:
            return f"tnot({self.atom(negated)})"
        return f"\\+ {self.formula(negated)}"

    def count(self, count: Count) -> str:
        counted, goal = self.terms(count.variables), self.atom(count.atom)
        return f"{LIBRARY_PREFIX}count_distinct({self.term(count.result)}, [{counted}], {goal})"

    def builtin(self, goal: BuiltinAtom) -> str:
        args = goal.args
        if goal.name in INFIX:
            return f" {INFIX[goal.name]} ".join(map(self.term, args))
        if goal.name not in vocabulary.LIBRARY:
            return self.refuse(f"the built-in {goal.name}")
        if TABLE[goal.name].max_arity is None:
            args = (args[0], ListTerm(args[1:]))
        return f"{LIBRARY_PREFIX}{goal.name}({self.terms(args)})"


def _number(value: int | Decimal | float) -> str:
    """A decimal is a rational number, so that it stays exact."""
    if not isinstance(value, float):
        numerator, denominator = (format(Decimal(each), "f") for each in value.as_integer_ratio())
        return numerator if denominator == "1" else f"{numerator}r{denominator}"
    if not math.isfinite(value):
        return "1.5NaN" if math.isnan(value) else f"{math.copysign(1, value)}Inf"
    mantissa, mark, exponent = repr(value).partition("e")
    return (mantissa if "." in mantissa else mantissa + ".0") + mark + exponent


def _sort_key(literal: Literal) -> list[str]:
    """What the comparisons look at, for the datatypes whose text does not sort."""
    if literal.datatype in datatypes.MOMENTS:
        with suppress(domains.OutsideDomain):  # WSML lets a date stand that does not exist
            return [_number(domains.moment(literal).instant())]
    if literal.datatype in datatypes.DURATIONS:
        return [f"span({', '.join(map(_number, domains.duration(literal)))})"]
    return [str(int(literal.value))] if literal.datatype == datatypes.BOOLEAN else []
