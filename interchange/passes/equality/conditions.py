"""Makes the conditions of one rule respect equations.

Every predicate holds of all the names of a thing, so a variable that an atom binds *ranges* over
all of them, and a join or a test on it needs no change. What is left is constants, and whatever
must hold of every name: negations, differences and counts.
"""

from collections.abc import Iterable, Iterator

from interchange.model import meta
from interchange.model.document import Statement
from interchange.model.formulas import Atom, BuiltinAtom, Count, Equal, Formula, Naf
from interchange.model.namespaces import local_name
from interchange.model.terms import Literal, Term, Var
from interchange.model.traversal import variables
from interchange.passes.context import Context
from interchange.passes.equality.rules import Rule, atom_of, names
from interchange.passes.equality.shapes import structures

_DIFFERENCES = frozenset({"differ", "not_equal"})
# Their last argument is a datatype, which is no individual.
_DATATYPE_TESTS = frozenset({"has_datatype", "lacks_datatype"})
# These may fail for a data value and hold for a name that equals it.
_ON_NAMES = frozenset({"iri_string", "is_iri", "equal", "identical"})


def same(first: Term, second: Term) -> Atom:
    return Atom(meta.SAME, (first, second))


def outranked(term: Term, context: Context) -> Atom:
    """True of every name of a thing but one, which then stands for it in a count."""
    return Atom(context.names.auxiliary("outranked", key="outranked"), (term,))


def _sides(equation: Equal) -> tuple[Term, Term]:
    return equation.left, equation.right


class Conditions:
    def __init__(self, rule: Rule, context: Context) -> None:
        self._rule, self._context = rule, context
        self._binders = [literal for literal in rule.body if atom_of(literal)]
        self._ranging = names(tuple(self._binders))
        self.helpers: list[Statement] = []
        self.negated: list[Atom] = []  # the heads of helpers that must hold of all names
        self.counts = False

    def rewritten(self) -> list[Formula]:
        body = self._with_equations(list(self._rule.body))
        body = [part for literal in body for part in self._positive(literal)]
        positives = [each for each in body if not isinstance(each, Naf)]
        return [part for literal in body for part in self._universal(literal, positives)]

    def _with_equations(self, body: list[Formula]) -> list[Formula]:
        """Each equation that is settled makes more variables range, which may settle others."""
        waiting = {place: each for place, each in enumerate(body) if isinstance(each, Equal)}
        while places := [
            at for at, each in waiting.items() if any(map(self._is_known, _sides(each)))
        ]:
            equation = waiting.pop(places[0])
            if not any(map(self._ranges, _sides(equation))):
                known, other = sorted(_sides(equation), key=self._is_known, reverse=True)
                body[places[0]] = self._names_of(known, other)
            self._binders.append(body[places[0]])
            self._ranging |= names(equation)
        return body

    def _ranges(self, term: Term) -> bool:
        return isinstance(term, Var) and term.name in self._ranging

    def _is_known(self, term: Term) -> bool:
        return names(term) <= self._ranging

    def _introduce(self, terms: Iterable[Term]) -> None:
        """Make `same` reflexive on these, so that it can list their names."""
        for term in dict.fromkeys(terms):
            binders = self._binders if names(term) else ()
            self.helpers.append(self._rule.helper(same(term, term), binders))

    def _names_of(self, term: Term, other: Term) -> Atom:
        self._introduce([term, *structures(term)])
        return same(term, other)

    def _positive(self, literal: Formula) -> Iterator[Formula]:
        if isinstance(literal, BuiltinAtom) and literal.name not in _DIFFERENCES:
            args = list(literal.args)
            for place in self._places_to_widen(literal):
                args[place] = self._context.names.variable()
                yield self._names_of(literal.args[place], args[place])
            literal = BuiltinAtom(literal.name, tuple(args))
        yield literal

    def _places_to_widen(self, literal: BuiltinAtom) -> list[int]:
        args = literal.args[:1] if literal.name in _DATATYPE_TESTS else literal.args
        return [
            place
            for place, term in enumerate(args)
            if not isinstance(term, Var)
            and self._is_known(term)
            and (not isinstance(term, Literal) or literal.name in _ON_NAMES)
        ]

    def _universal(self, literal: Formula, positives: list[Formula]) -> Iterator[Formula]:
        match literal:
            case Count(result, counted, atom):
                yield Count(result, counted, self._one_name_each(counted, atom))
            case BuiltinAtom("precedes", args):
                self.counts = True
                yield literal
                yield from (Naf(outranked(each, self._context)) for each in args)
            case BuiltinAtom(name, (left, right)) if name in _DIFFERENCES:
                yield from (literal, self._unequal(left, right))
            case Naf(Equal(left, right)):
                yield from (literal, self._unequal(left, right))
            case Naf(BuiltinAtom() as builtin) if self._depends_on_names(builtin):
                yield self._for_no_name(builtin, positives)
            case _:
                yield literal

    def _unequal(self, left: Term, right: Term) -> Formula:
        self._introduce(filter(self._is_known, structures((left, right))))
        return Naf(same(left, right))

    def _one_name_each(self, counted: tuple[Var, ...], atom: Atom) -> Atom:
        self.counts = True
        name = self._context.names.auxiliary("distinct", atom.predicate)
        head = Atom(name, tuple(variables(atom).values()))
        chosen = [Naf(outranked(variable, self._context)) for variable in counted]
        self.helpers.append(self._rule.helper(head, [atom, *chosen]))
        return head

    def _depends_on_names(self, builtin: BuiltinAtom) -> bool:
        return bool(names(builtin) & self._ranging or self._places_to_widen(builtin))

    def _for_no_name(self, builtin: BuiltinAtom, positives: list[Formula]) -> Formula:
        outside = names((self._rule.head, tuple(positives)))
        shared = (each for name, each in variables(builtin).items() if name in outside)
        head = Atom(self._context.names.auxiliary("holds", local_name(builtin.name)), tuple(shared))
        tests = [part for each in self._positive(builtin) for part in self._universal(each, [])]
        self.helpers.append(self._rule.helper(head, [*positives, *tests]))
        self.negated.append(head)
        return Naf(head)
