"""When typed unification gives the same answers as testing each variable's value against its type.

It does unless one of three things happens on the way down from the goal:

- two unbound variables meet whose types share values, and unification fails all the same;
- a typed variable in a fact must both list its class and accept a value that is not on that list;
- under `oojdrew`, one name has two types, so that two different constants unify.

The analysis follows calls from left to right and knows of each argument only whether it is ground
and, if not, the types of its variables. Where that is too little to tell, it reports a conflict.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple, TypeAlias

from interchange.model import values
from interchange.model.diagnostics import Position
from interchange.model.document import FactTable
from interchange.model.formulas import Atom, BuiltinAtom, Count, Equal, Formula, Naf
from interchange.model.limits import check_time
from interchange.model.namespaces import local_name
from interchange.model.program import Clause, Goal, Signature
from interchange.model.terms import Blank, Compound, Iri, ListTerm, Literal, Symbol, Term, Var
from interchange.model.traversal import free_variables, variables, walk
from interchange.ontology.type_system import LIST, TEXT, TypeSystem

# Those `listing_variables` that must test what the caller gives instead of listing their class.
Guarded: TypeAlias = frozenset[tuple[Clause, str]]
# For each argument of a call: None if it is ground, else the types of its unbound variables.
_Arguments: TypeAlias = tuple[frozenset[str] | None, ...]
_TYPABLE = (Symbol, Iri, Blank, Literal, Compound, ListTerm)


class Conflict(NamedTuple):
    """Why types cannot be read as guards. `reason` is a clause for a message."""

    reason: str
    position: Position | None


class _Survey(NamedTuple):
    """What the definition of one predicate, or a goal, contains."""

    callees: frozenset[Signature]
    variable_types: frozenset[str]
    terms: frozenset[Term]  # those that carry a type; under `oojdrew`, all that could


class TypeFlow:
    def __init__(
        self,
        definitions: Mapping[Signature, Sequence[Clause | FactTable]],
        types: TypeSystem,
        typing: str,
    ) -> None:
        self._definitions = definitions
        self._types = types
        self._typing = typing
        self._surveys: dict[Signature, _Survey] = {}
        self._table_terms: dict[FactTable, frozenset[Term]] = {}

    def read_as_guards(self, goal: Goal) -> Guarded | Conflict:
        """How to read the facts so that guards give the goal's answers, or why nothing does."""
        reached, surveys = self._reach(goal)
        variable_types = frozenset[str]().union(*(each.variable_types for each in surveys))
        if self._typing == "paper" and not variable_types:
            return frozenset()
        terms = frozenset[Term]().union(*(each.terms for each in surveys), *self._tables(reached))
        if self._typing != "paper" and (name := self._twice_typed(terms)):
            return Conflict(f"{name} occurs with two types that unify", goal.position)
        if not variable_types:
            return frozenset()
        trace = _Trace(self._definitions, self._types, self._typing)
        if conflict := trace.follow(goal):
            return conflict
        if trace.leak and (conflict := trace.clash(combinations(variable_types, 2), trace.leak)):
            return conflict
        guarded = set()
        for (fact, variable), ways in trace.fact_variables.items():
            if variable.type and any(self._types.admits(variable.type, term) for term in terms):
                if len(ways) > 1 or (trace.leak and True in ways):
                    name, type = variable.name, local_name(variable.type)
                    reason = f"{name} both lists the members of {type} and tests other values"
                    return Conflict(reason, fact.position)
                if True in ways:
                    guarded.add((fact, variable.name))
        return frozenset(guarded)

    def _reach(self, goal: Goal) -> tuple[set[Signature], list[_Survey]]:
        surveys = [self._survey((goal.variables, goal.body))]
        reached: set[Signature] = set()
        for survey in surveys:  # the list grows as it is read
            for signature in survey.callees - reached:
                reached.add(signature)
                if signature not in self._surveys and signature in self._definitions:
                    rules = self._definitions[signature]
                    clauses = tuple((r.head.args, r.body) for r in rules if isinstance(r, Clause))
                    self._surveys[signature] = self._survey(clauses)
                if signature in self._surveys:
                    surveys.append(self._surveys[signature])
        return reached, surveys

    def _survey(self, root: object) -> _Survey:
        check_time()
        nodes = list(walk(root))
        return _Survey(
            frozenset(node.signature for node in nodes if type(node) is Atom),
            frozenset(node.type for node in nodes if type(node) is Var and node.type),
            self._typable(nodes),
        )

    def _typable(self, nodes: Iterable[object]) -> frozenset[Term]:
        paper = self._typing == "paper"
        return frozenset(n for n in nodes if isinstance(n, _TYPABLE) and (n.type or not paper))

    def _tables(self, reached: Iterable[Signature]) -> Iterator[frozenset[Term]]:
        for table in (each for name in reached for each in self._definitions.get(name, ())):
            if isinstance(table, FactTable):
                if table not in self._table_terms:
                    self._table_terms[table] = self._typable(walk(table.distinct_terms))
                yield self._table_terms[table]

    def _twice_typed(self, terms: Iterable[Term]) -> str | None:
        types_of: dict[Term, set[str | None]] = defaultdict(set)
        for term in terms:
            if isinstance(term, _TYPABLE):
                types_of[_untyped(term)].add(term.type)
        for term, types in types_of.items():
            for first, second in combinations(types, 2):
                if first is None or second is None or self._types.lower(first, second):
                    return term.name if isinstance(term, Symbol) else "a term"
        return None


def listing_variables(clause: Clause) -> list[Var]:
    """The variables that, under `paper`, run through their class if the caller leaves them open."""
    found = () if clause.body else variables(clause.head).values()
    return [each for each in found if each.type and not _is_data(each.type)]


def _untyped(term: Symbol | Iri | Blank | Literal | Compound | ListTerm) -> Term:
    """What two terms must share to unify, whatever their types."""
    if isinstance(term, Compound):
        return Compound(term.functor)
    return ListTerm() if isinstance(term, ListTerm) else term._replace(type=None)


def _is_data(type: str) -> bool:
    return type in (TEXT, LIST) or values.is_datatype(type)


class _Trace:
    """One walk down from a goal."""

    def __init__(
        self,
        definitions: Mapping[Signature, Sequence[Clause | FactTable]],
        types: TypeSystem,
        typing: str,
    ) -> None:
        self._definitions = definitions
        self._types = types
        self._typing = typing
        self._calls: list[tuple[Signature, _Arguments]] = []
        # Whether each variable of a fact is reached bound (True), unbound (False), or both.
        self.fact_variables: dict[tuple[Clause, Var], set[bool]] = defaultdict(set)
        # Where variables are tied together or stay unbound, so that any two types might meet.
        self.leak: Clause | Goal | None = None

    def follow(self, goal: Goal) -> Conflict | None:
        self._run_body(goal, {name: _own(v) for name, v in free_variables(goal.body).items()})
        seen = set()
        while self._calls:
            check_time()
            if (call := self._calls.pop()) in seen:
                continue
            seen.add(call)
            for clause in self._definitions.get(call[0], ()):
                if isinstance(clause, Clause) and (conflict := self._enter(clause, call[1])):
                    return conflict
        return None

    def clash(self, pairs: Iterable[tuple[str, str]], place: Clause | Goal) -> Conflict | None:
        for first, second in sorted(pairs):
            if not self._types.lower(first, second) and self._lose_values(first, second):
                names = f"{local_name(first)} and {local_name(second)}"
                reason = f"variables of the types {names} may meet, and neither is below the other"
                return Conflict(reason, place.position)
        return None

    def _lose_values(self, first: str, second: str) -> bool:
        """Whether some value has both of two incomparable types, which their unifier rejects."""
        types = self._types
        if _is_data(first) and _is_data(second):
            families = (values.NUMERIC, values.STRING)
            return any(types.is_subtype(first, f) and types.is_subtype(second, f) for f in families)
        if self._typing != "paper":
            return False
        shared = not set(types.members(first)).isdisjoint(types.members(second))
        return shared or bool(types.greatest_lower_bounds(first, second))

    def _enter(self, clause: Clause, arguments: _Arguments) -> Conflict | None:
        own = free_variables((clause.head, clause.body))
        unbound = {name: _own(variable) for name, variable in own.items()}
        given = list(zip(clause.head.args, arguments, strict=True))
        for name in variables(tuple(term for term, types in given if types is None)):
            del unbound[name]
        for term, types in given:
            for name in _occurrences(term, unbound) if types else ():
                pairs = list(product(unbound[name], types or ()))
                if conflict := self.clash(pairs, clause):
                    return conflict
                lower = {self._types.lower(*pair) or pair[0] for pair in pairs}
                # Only part of a structure has the type, so the variable's own may stay as it is.
                unbound[name] = (unbound[name] if lower else types or frozenset()) | lower
        if self._typing == "paper":
            for variable in listing_variables(clause):
                self.fact_variables[clause, variable].add(unbound.pop(variable.name, None) is None)
        self._run_body(clause, unbound)
        if _occurrences(clause.head, unbound):
            self.leak = clause
        return None

    def _run_body(self, owner: Clause | Goal, unbound: dict[str, frozenset[str]]) -> None:
        """Note the calls that the body makes, and take what it binds out of `unbound`."""
        waiting: list[Formula] = []
        for condition in owner.body:
            match condition:
                case Atom():
                    self._call(owner, condition, unbound)
                    _bind(condition, unbound)
                case Equal(left, right):
                    if _occurrences(left, unbound) and _occurrences(right, unbound):
                        self.leak = owner
                    _bind(condition, unbound)
                case _:
                    waiting.append(condition)
        for condition in waiting:
            if isinstance(condition, BuiltinAtom):
                _bind(condition, unbound)
            elif isinstance(condition, Count):
                _bind(condition.result, unbound)
        for condition in waiting:
            if isinstance(condition, Count):
                inside = variables(condition.atom)
                counted = {v.name: _own(inside.get(v.name, v)) for v in condition.variables}
                self._call(owner, condition.atom, counted)
            elif isinstance(condition, Naf) and isinstance(condition.formula, Atom):
                self._call(owner, condition.formula, unbound)
            elif isinstance(condition, Naf) and len(_occurrences(condition, unbound)) > 1:
                self.leak = owner

    def _call(
        self, owner: Clause | Goal, atom: Atom, unbound: Mapping[str, frozenset[str]]
    ) -> None:
        names = [_occurrences(term, unbound) for term in atom.args]
        flat = [name for each in names for name in each]
        # A structure that is partly ground may bind a variable of the head, or may not.
        parts = (
            each
            for term, inside in zip(atom.args, names, strict=True)
            if inside
            for each in _leaves(term)
        )
        if len(set(flat)) < len(flat) or len(list(parts)) > len(flat):
            self.leak = owner
        arguments = tuple(
            frozenset[str]().union(*(unbound[name] for name in each)) if each else None
            for each in names
        )
        self._calls.append((atom.signature, arguments))


def _own(variable: Var) -> frozenset[str]:
    return frozenset([variable.type] if variable.type else [])


def _occurrences(root: object, unbound: Mapping[str, object]) -> list[str]:
    return [node.name for node in walk(root) if type(node) is Var and node.name in unbound]


def _bind(root: object, unbound: dict[str, frozenset[str]]) -> None:
    for name in variables(root):
        unbound.pop(name, None)


def _leaves(term: Term) -> list[Term]:
    if isinstance(term, Compound | ListTerm):
        parts = (*term.args, *(slot.value for slot in term.slots))
        return [leaf for part in parts for leaf in _leaves(part)]
    return [term]
