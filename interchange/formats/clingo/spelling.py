"""Spelling terms and conditions for clingo."""

from collections.abc import Mapping

from interchange.formats.outside.spelling import IS_PLAIN_NAME, OutsideSpeller
from interchange.model import datatypes, values
from interchange.model.formulas import BuiltinAtom, Count, Equal, Formula
from interchange.model.terms import Blank, Compound, ListTerm, Literal, Term

# These mean the same in clingo whatever the terms are.
IDENTITIES = {"identical": "=", "differ": "!="}
COMPARISONS = IDENTITIES | {
    prefix + name: mark
    for prefix in ("", "numeric_")
    for name, mark in {
        "equal": "=",
        "not_equal": "!=",
        "less": "<",
        "less_equal": "<=",
        "greater": ">",
        "greater_equal": ">=",
    }.items()
}
OPERATORS: Mapping[str, str] = {
    **{
        prefix + name: f"{{}} {mark} {{}}"
        for prefix in ("", "solve_")
        for name, mark in {"add": "+", "subtract": "-", "multiply": "*"}.items()
    },
    "integer_divide": "{} / {}",
    "truncating_divide": "{} / {}",
    "mod": "{} \\ {}",
    "negate": "0 - {}",
    "unary_plus": "{}",
    "abs": "|{}|",
}
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n"})
_KEYWORDS = ("not",)


def is_small_integer(term: Term | None) -> bool:
    """clingo's integers have 32 bits, and overflow without a word."""
    if not isinstance(term, Literal) or term.datatype != datatypes.INTEGER:
        return False
    return abs(int(term.value)) < 2**31


class ClingoSpeller(OutsideSpeller):
    wrappers = ("symbol", "iri", "blank", "literal", "tagged", *_KEYWORDS)

    def is_reserved(self, predicate: str) -> bool:
        return predicate in _KEYWORDS

    def _string(self, text: str) -> str:
        if "\0" in text:
            return self.refuse("a text with the character NUL")
        return f'"{text.translate(_ESCAPES)}"'

    def untyped(self, term: Term) -> str:
        if isinstance(term, ListTerm):
            closing = self.term(term.rest) if term.rest else "()"
            items = "".join(f"({self.term(each)}, " for each in term.args)
            return items + closing + ")" * len(term.args)
        if isinstance(term, Compound) and not term.args:
            return self.refuse("a function term without arguments, which it takes for a name")
        return super().untyped(term)

    def symbol(self, name: str) -> str:
        plain = IS_PLAIN_NAME(name) and name not in _KEYWORDS
        return name if plain else f"symbol({self._string(name)})"

    def iri(self, iri: str) -> str:
        short = self.prefixes.abbreviate(iri)
        return f"iri({self._string(':'.join(short) if short else f'<{iri}>')})"

    def blank(self, blank: Blank) -> str:
        return f"blank({self._string(super().blank(blank).removeprefix('_:'))})"

    def literal(self, literal: Literal) -> str:
        if is_small_integer(literal):
            return str(literal.value)
        text = self._string(values.lexical(literal))
        if literal.lang:
            return f"tagged({text}, {self._string(literal.lang)})"
        plain = literal.datatype == datatypes.STRING
        return text if plain else f"literal({text}, {self.iri(literal.datatype)})"

    def negation(self, negated: Formula) -> str:
        if isinstance(negated, Equal):
            return f"{self.term(negated.left)} != {self.term(negated.right)}"
        return f"not {self.formula(negated)}"

    def count(self, count: Count) -> str:
        counted = self.terms(count.variables) or "1"
        return f"{self.term(count.result)} = #count {{ {counted} : {self.atom(count.atom)} }}"

    def builtin(self, goal: BuiltinAtom) -> str:
        first, *others = map(self.term, goal.args)
        if goal.name in COMPARISONS:
            return f"{first} {COMPARISONS[goal.name]} {others[0]}"
        return f"{first} = {OPERATORS[goal.name].format(*others)}"
