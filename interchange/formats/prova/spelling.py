"""Spelling terms and goals."""

from collections.abc import Collection, Container, Iterable, Mapping

from interchange.builtins.vocabularies import name_for
from interchange.formats.naming import Prefixes
from interchange.formats.prova.clauses import plain_name
from interchange.formats.prova.constants import (
    LOCAL,
    PREFIX,
    ConstantSpeller,
    Unspellable,
    is_name,
)
from interchange.formats.prova.logic import primitive_name
from interchange.formats.prova.nodes import Global, JavaCall, JavaGoal, JavaName, Qualified
from interchange.formats.prova.terms import java_name
from interchange.formats.prova.vocabulary import (
    COMPARISONS,
    DEFAULT_PREFIX,
    JAVA_TYPES,
    LOGICAL,
    PRODUCTS,
    SUMS,
    is_builtin,
)
from interchange.model import formulas, meta, values
from interchange.model.formulas import (
    FALSE,
    TRUE,
    Atom,
    BuiltinAtom,
    Count,
    Cut,
    Equal,
    Formula,
    Naf,
    Neg,
)
from interchange.model.program import Signature
from interchange.model.terms import (
    AnnotatedTerm,
    Call,
    Compound,
    Constant,
    Iri,
    ListTerm,
    Literal,
    Native,
    Symbol,
    Term,
    Var,
    described,
)

_COMPARISON_MARKS = {name: mark for mark, name in reversed(COMPARISONS.items())}
_JAVA_CLASSES = {type: name for name, type in reversed(JAVA_TYPES.items())}
_SUM, _PRODUCT, _FACTOR = range(3)
# Each operator's mark, its level, and the levels of its operands. Prova groups products to the
# right, which few readers expect, so they get brackets either way.
OPERATORS = {
    **{name: (mark, _SUM, _SUM, _PRODUCT) for mark, name in SUMS.items()},
    **{name: (mark, _PRODUCT, _FACTOR, _FACTOR) for mark, name in PRODUCTS.items()},
}
_DECLARING = frozenset({"import", "reasoner", "owl_typing"})


class Speller(ConstantSpeller):
    """Set `well_founded` and `variables` for each statement."""

    def __init__(
        self, prefixes: Prefixes, reserved: Collection[str], defined: Container[Signature]
    ) -> None:
        super().__init__(prefixes, reserved)
        self.variables: Mapping[str, str] = {}
        self._defined = defined

    def term(self, term: Term) -> str:
        match term:
            case Var():
                return self._variable(term)
            case Compound():
                return f"{self._functor(term.functor)}({self._items(term)})" + self._type_of(term)
            case ListTerm((), None) if term.slots and not self.well_founded:
                return self._map(term)
            case ListTerm():
                return f"[{self._items(term)}]" + self._type_of(term)
            case Call(name, args):
                return f"{self.builtin(name)}({self.terms(args)})"
            case Global(text) | JavaName(text):
                return text
            case JavaCall(target, method, args):
                if isinstance(target, Var) and target.type not in _JAVA_CLASSES:
                    target = Var(target.name)
                return f"{self.term(target)}{f'.{method}' if method else ''}({self.terms(args)})"
            case AnnotatedTerm():
                return self.term(term.term)
            case Native():
                return self.foreign(term)
        return self.constant(term)

    def terms(self, terms: Iterable[Term]) -> str:
        return ", ".join(map(self.term, terms))

    def goal(self, goal: Formula) -> str:
        match goal:
            case Cut():
                return "!"
            case Equal(Call() as left, right) if not isinstance(right, Call):
                return self.goal(Equal(right, left))
            case Equal(left, right) if not self._needs_equals(left, right):
                return f"{self.term(left)} = {self._expression(right, _SUM)}"
            case BuiltinAtom(name, (left, right)) if name in _COMPARISON_MARKS:
                return (
                    f"{self.term(left)} {_COMPARISON_MARKS[name]} {self._expression(right, _SUM)}"
                )
            case JavaGoal(call):
                return self.term(call)
            case Qualified(inner, metadata, guard):
                marks = [self.metadata(key, given) for key, given in metadata]
                guards = [f"[{', '.join(map(self.goal, guard))}]"] if guard else []
                return " ".join([*marks, self.goal(inner), *guards])
        return self.call(goal)

    def call(self, goal: Formula) -> str:
        """A goal in the form of a term, as heads, directives and `not` need it."""
        match goal:
            case Atom():
                return f"{self._predicate(goal)}({self._items(goal)})"
            case Neg(Atom(Symbol() | Iri()) as atom):
                return f"neg({self._functor(atom.predicate)}({self._items(atom)}))"
            case Naf(inner):
                return f"not({self.call(inner)})"
            case Equal(left, right):
                return f"equals({self.terms((left, right))})"
            case BuiltinAtom(name, args):
                return f"{primitive_name(goal) or self.builtin(name)}({self.terms(args)})"
            case Count(result, counted, atom):
                parts = f"[{self.terms(counted)}]", self.call(atom), self.term(result)
                return f"count_distinct({', '.join(parts)})"
        return {FALSE: "fail()", TRUE: "equals(true, true)"}.get(goal) or self.foreign(goal)

    def metadata(self, key: Term, given: Iterable[Term]) -> str:
        arguments = self.terms(given)
        name = key.name if isinstance(key, Symbol) else self.term(key)
        return f"@{name}({arguments})" if arguments else f"@{name}"

    def foreign(self, node: Formula | Native) -> str:
        if isinstance(node, Native):
            raise Unspellable(node.describe())
        raise Unspellable("a formula other than a goal in this place")

    def _needs_equals(self, left: Term, right: Term) -> bool:
        """Prova's `=` takes no compound term, and after it `F(a)` would make a Java object."""
        if isinstance(right, Compound) and isinstance(right.functor, Var):
            return True
        is_free_to_use = self.well_founded and (Symbol("equals"), 2) not in self._defined
        return is_free_to_use and Compound in (type(left), type(right))

    def _variable(self, variable: Var) -> str:
        name, type = self.variables.get(variable.name, variable.name), variable.type
        if type is None:
            return name
        java = f"{_JAVA_CLASSES.get(type)}.{name}"
        if type in _JAVA_CLASSES and java_name(java) == Var(name, type):
            return java
        word = self.type_word(type)
        return f"{name}:{word}" if word else name + self.type_suffix(type)

    def _type_of(self, term: Compound | ListTerm) -> str:
        return self.type_suffix(term.type)

    def _functor(self, functor: Term) -> str:
        if isinstance(functor, Literal) or (isinstance(functor, Iri) and name_for(functor.value)):
            return self.explicit(functor)
        if isinstance(functor, Compound | ListTerm | Call):
            raise Unspellable("a structured term as the name of a predicate or function")
        return self.term(functor)

    def _predicate(self, atom: Atom) -> str:
        if isinstance(atom.predicate, Symbol) and atom.positional and self._is_misread(atom):
            return self.explicit(atom.predicate)
        return self._functor(atom.predicate)

    def _is_misread(self, atom: Atom) -> bool:
        """Whether the reader would give a meaning of Prova's to a predicate of the author's."""
        name, arity = plain_name(atom.predicate), len(atom.args)
        if name == "neg":
            return arity == 1 and isinstance(atom.args[0], Compound)
        if self.well_founded and ((name, arity) in LOGICAL or (name in _DECLARING and arity < 3)):
            return True
        return is_builtin(name, arity) and atom.signature not in self._defined

    def _items(self, node: Atom | Compound | ListTerm) -> str:
        items = [self.term(each) for each in node.args]
        if node.slots or node.slot_rest is not None:
            items.append(self._map(node))
        return ", ".join(items) + ("" if node.rest is None else f"|{self.term(node.rest)}")

    def _map(self, node: Atom | Compound | ListTerm) -> str:
        pairs = ", ".join(f"{self._key(name)}->{self.term(value)}" for name, value in node.slots)
        return f"{{{pairs}{'' if node.slot_rest is None else f'|{self.term(node.slot_rest)}'}}}"

    def _key(self, key: Term) -> str:
        # Here a colon would end the key, and after a type the arrow's dash would join the name.
        text = self.explicit(key) if isinstance(key, Constant) and key.type else self.term(key)
        return f"{text} " if "^^" in text or "@" in text else text

    def _expression(self, term: Term, level: int) -> str:
        match term:
            case Call(name, (left, right)) if name in OPERATORS:
                mark, own, left_level, right_level = OPERATORS[name]
                if name == "multiply" and isinstance(right, Call) and right.name == name:
                    right_level = _PRODUCT
                operands = self._expression(left, left_level), self._expression(right, right_level)
                text = f" {mark} ".join(operands)
                return text if own >= level else f"({text})"
            case Call("negate", (operand,)):
                inner = self._expression(operand, _FACTOR)
                text = f"-({inner})" if inner[0] in "-0123456789" else f"-{inner}"
                # Prova drops the sign in -Y * 2.
                return text if level == _SUM else f"({text})"
        return self.term(term)


class _ReportSpeller(Speller):
    """For people: it never refuses, and leaves out the marks that only the reader needs."""

    def goal(self, goal: Formula) -> str:
        match goal:
            case formulas.And((_, *_) as parts):
                return ", ".join(map(self._operand, parts))
            case formulas.Or((_, *_) as parts):
                return " ; ".join(map(self._operand, parts))
            case formulas.Implies(condition, conclusion):
                return f"{self._operand(conclusion)} :- {self.goal(condition)}"
            case formulas.Equivalent(left, right):
                return f"{self._operand(left)} <-> {self._operand(right)}"
            case Naf(inner) | Neg(inner):
                return f"{'not' if isinstance(goal, Naf) else 'neg'}({self.goal(inner)})"
            case formulas.Exists(bound, inner) | formulas.Forall(bound, inner):
                return f"{type(goal).__name__.lower()}([{self.terms(bound)}], {self.goal(inner)})"
            case formulas.Annotated(inner):
                return self.goal(inner)
            case Atom(oid=oid) if oid is not None:
                return f"{self.term(oid)}@{self.call(goal)}"
        if isinstance(goal, formulas.MOLECULES):
            return self.goal(meta.as_atoms(goal))
        return super().goal(goal)

    def term(self, term: Term) -> str:
        if isinstance(term, ListTerm) and term.slots and not term.args and term.rest is None:
            return self._map(term)
        return (
            "_"
            if isinstance(term, Var) and term.anonymous and not term.type
            else super().term(term)
        )

    def number(self, term: Literal) -> str | None:
        text = super().number(term)
        return text and text.removesuffix("e0").removesuffix("L")

    def builtin(self, name: str) -> str:
        return name if is_name(name) else super().builtin(name)

    def explicit(self, term: Constant) -> str:
        if isinstance(term, Iri):
            return (self._prefixed(term.value) or f"<{term.value}>") + self.type_suffix(term.type)
        is_string = isinstance(term, Literal) and term.datatype == values.STRING
        return super().explicit(term).removesuffix("^^xsd:string" if is_string else "^^symbol")

    def foreign(self, node: Formula | Native) -> str:
        return f"<{described(node, type(node).__name__)}>"

    def _functor(self, functor: Term) -> str:
        return self.term(functor)

    def _needs_equals(self, left: Term, right: Term) -> bool:
        return False

    def _operand(self, part: Formula) -> str:
        is_compound = isinstance(part, formulas.Or | formulas.Implies | formulas.Equivalent)
        return f"({self.goal(part)})" if is_compound and part != FALSE else self.goal(part)


def spell(node: Term | Formula, prefixes: Mapping[str, str]) -> str:
    named = {**prefixes, DEFAULT_PREFIX: prefixes[""]} if "" in prefixes else prefixes
    speller = _ReportSpeller(Prefixes(named, PREFIX, LOCAL, invent=False), (), ())
    return speller.goal(node) if isinstance(node, Formula) else speller.term(node)
