"""Reading conclusions and conditions."""

from interchange.formats.datalog.terms import TermParser, is_function
from interchange.formats.datalog.vocabulary import (
    BINDING,
    COMPARISONS,
    NEGATIONS,
    TERM_COMPARISONS,
)
from interchange.formats.scanner import END
from interchange.model.formulas import (
    FALSE,
    TRUE,
    Atom,
    BuiltinAtom,
    Count,
    Equal,
    Formula,
    Naf,
    Neg,
    conjoin,
    disjoin,
)
from interchange.model.terms import Blank, Call, Compound, Iri, ListTerm, Symbol, Term, Var
from interchange.model.traversal import is_ground

_TRUTH_VALUES = {"true": TRUE, "fail": FALSE, "false": FALSE}
_RELATIONS = frozenset({"=", "is", *COMPARISONS, *TERM_COMPARISONS})
_CONTINUES_A_TERM = frozenset({"(", "^^", *_RELATIONS, *BINDING})
_PROCEDURAL = {
    "!": ("Datalog has no cut", "say with 'not' when the later rules apply, or use Prova"),
    "->": ("Datalog has no if-then-else", "write (Test, Then ; not Test, Else)"),
}


def is_pattern(term: Term) -> bool:
    """Whether this is a structure that unification can fill in."""
    return isinstance(term, Compound | ListTerm) and not is_ground(term)


class FormulaParser(TermParser):
    def conclusion(self) -> Formula:
        start = self.start
        formula = self._goal()
        if isinstance(formula, Atom | Neg | Equal) or formula == FALSE:
            return formula
        hint = "conclude an atom such as p(X), neg(p(X)) or an equation; quote a name like 'not'"
        raise self.invalid("this cannot be the conclusion of a rule", hint, start)

    def condition(self) -> Formula:
        return disjoin(self.separated(self._conjunction, ";"))

    def _conjunction(self) -> Formula:
        goals = self.separated(self._goal)
        self._refuse_procedural()
        return conjoin(goals)

    def _refuse_procedural(self) -> None:
        if self.text in _PROCEDURAL:
            raise self.invalid(*_PROCEDURAL[self.text])

    def _goal(self) -> Formula:
        self._refuse_procedural()
        if self.text in NEGATIONS:
            self.advance()
            return Naf(self.nested(self._goal))
        if self.text == "neg" and self.peek() == "(":
            self.advance()
            self.advance()
            negated = self._atom(self.start, self.term())
            self.expect(")", "write neg(p(X)), or 'neg' in quotes for a predicate of that name")
            return Neg(negated)
        if self.text in _TRUTH_VALUES and self.peek() not in _CONTINUES_A_TERM:
            return _TRUTH_VALUES[self.advance()]
        if self.text == "(" and self._after_brackets() not in _CONTINUES_A_TERM:
            self.advance()
            inside = self.nested(self.condition)
            self.expect(")")
            return inside
        return self._relation()

    def _after_brackets(self) -> str:
        """The token after the bracket that closes the current one."""
        start, depth = self.start, 0
        while self.kind != END and self.text != ".":
            depth += {"(": 1, ")": -1}.get(self.advance(), 0)
            if not depth:
                break
        following = self.text
        self.seek(start)
        return following

    def _relation(self) -> Formula:
        start, left = self.start, self.term()
        if self.kind == "iri":  # X<ex:a,Y>Z only looks like one
            self.seek(self.start + 1)
            mark = "<"
        elif self.text in _RELATIONS:
            mark = self.advance()
        elif isinstance(left, Call) and self.source.text[self.previous_end - 1] == ")":
            return self._builtin(start, left)
        else:
            return self._atom(start, left)
        if mark in ("=", "is") and self.text == "count" and self.peek() == "{":
            return self._count(left)
        at, right = self.start, self.term()
        if mark == "is":
            value = self.evaluated(right, at)
            call = value if isinstance(value, Call) else Call("unary_plus", (value,))
            return BuiltinAtom(call.name, (left, *call.args))
        if mark == "=":
            return Equal(left, right)
        if mark == "\\=" and (is_pattern(left) or is_pattern(right)):
            return Naf(Equal(left, right))
        if mark in TERM_COMPARISONS:
            return BuiltinAtom(TERM_COMPARISONS[mark], (left, right))
        sides = (self.evaluated(each, at) if is_function(each) else each for each in (left, right))
        return BuiltinAtom(COMPARISONS[mark], tuple(sides))

    def _builtin(self, start: int, call: Call) -> Formula:
        """A goal such as `swrlb:add(Z, X, Y)`, which must not be mere arithmetic."""
        end = self.start
        self.seek(start)
        named = self.kind in ("prefixed", "iri")
        self.advance()
        named = named and self.text == "(" and self._after_brackets() not in BINDING
        self.seek(end)
        return BuiltinAtom(call.name, call.args) if named else self._atom(start, call)

    def _atom(self, start: int, term: Term) -> Atom:
        if isinstance(term, Symbol | Iri | Blank) and not term.type:
            return Atom(term)
        hint = "a name that starts with a capital is a variable; use lower case, or quotes"
        if isinstance(term, Compound) and isinstance(term.functor, Var):
            raise self.invalid("a predicate cannot be a variable", hint, start)
        if isinstance(term, Compound) and not term.type:
            return Atom(term.functor, term.args, term.rest, term.slots, term.slot_rest)
        if isinstance(term, Var):
            raise self.invalid("a variable cannot stand for a whole goal", hint, start)
        hint = "write an atom such as p(X), or a comparison such as X < 3"
        raise self.invalid("expected a goal, found a value", hint, start)

    def _count(self, result: Term) -> Count:
        hint = "write it as in N = count{V : has(X, V)}"
        self.advance()
        self.advance()
        counted = []
        for term in [] if self.text == ":" else self.separated(self.term):
            if not isinstance(term, Var):
                raise self.invalid("only variables can be counted", hint)
            counted.append(term)
        self.expect(":", hint)
        atom = self._atom(self.start, self.term())
        self.expect("}", "count over one atom; give a longer condition a rule of its own")
        return Count(result, tuple(counted), atom)
