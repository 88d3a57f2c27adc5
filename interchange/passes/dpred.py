"""Datatype reasoning, section 3.4 of the WSML paper: what WSML says of values becomes built-ins.

It takes flat rules over the meta-level predicates.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from interchange.builtins.casts import NAMED_DATATYPES
from interchange.builtins.table import lookup
from interchange.model import datatypes, meta
from interchange.model.document import Assertion, Document, FactTable, Query, Statement
from interchange.model.formulas import (
    Atom,
    BuiltinAtom,
    Count,
    Equal,
    Formula,
    Naf,
    Or,
    conjoin,
)
from interchange.model.namespaces import AUXILIARY, META
from interchange.model.program import Unrunnable
from interchange.model.terms import (
    Call,
    Compound,
    Constant,
    Iri,
    ListTerm,
    Literal,
    Term,
    Var,
)
from interchange.model.traversal import is_ground, variables, walk
from interchange.model.wsml_datatypes import IRI, SQNAME, datatype_named
from interchange.passes.context import Context
from interchange.passes.flat_rules import parts_of, with_parts
from interchange.passes.lloyd_topor import lloyd_topor

KNOWN = Iri(META + "known")  # every term that the rule base mentions

_TESTS = {datatype: f"is_{word}" for word, datatype in NAMED_DATATYPES.items()}
_TESTS |= dict.fromkeys((IRI, SQNAME), "is_iri")
# Values of these can be equal without being the same term.
_EQUAL_BY_VALUE = frozenset({datatypes.FLOAT, datatypes.DOUBLE, *datatypes.MOMENTS})


def dpred(document: Document, context: Context) -> Document:
    rewriter = _Rewriter(document, context)
    statements = document.flat_map(rewriter.rewritten).statements
    known = rewriter.known_terms() if rewriter.needs_known_terms else ()
    return document.with_statements((*statements, *known))


class _Rewriter:
    def __init__(self, document: Document, context: Context) -> None:
        self._document, self._context = document, context
        self.needs_known_terms = False

    def rewritten(self, statement: Statement) -> Iterator[Statement]:
        if not isinstance(statement, Assertion | Query) or statement.ordered:
            yield statement
            return
        head, given = parts_of(statement)
        body = [_solvable(literal) for literal in given]
        body += self._guards(head, body)
        matched = variables(tuple(filter(_binds, body))).keys()
        body = [self._by_value(_with_datatype_test(each), set(matched)) for each in body]
        if body == list(given):
            yield statement
        else:
            yield from lloyd_topor(with_parts(statement, head, body), self._context)

    def _guards(self, head: Formula | None, body: Sequence[Formula]) -> list[Formula]:
        """The variables of an unsafe rule range over the known terms."""
        if any(isinstance(each, Unrunnable) for each in body):
            return []
        guards: list[Formula] = []
        while loose := _unbound_variables(head, [*body, *guards]):
            if self._is_left_to_callers(head):
                return []
            guards.append(Atom(KNOWN, (loose[0],)))
        self.needs_known_terms |= bool(guards)
        return guards

    def _is_left_to_callers(self, head: Formula | None) -> bool:
        """A caller may pass a term that rules have built, which a guard would shut out."""
        if not isinstance(head, Atom) or type(head.predicate) is not Iri:
            return isinstance(head, Atom) and self._builds_terms
        name = head.predicate.value
        return name.startswith(AUXILIARY) or (not name.startswith(META) and self._builds_terms)

    def _by_value(self, literal: Formula, matched: set[str]) -> Formula:
        """`=` compares by value. It stays a join, which is faster, where that is the same."""
        match literal:
            case Naf(Equal() as inner):
                return Naf(self._by_value(inner, matched))
            case Equal(left, right) if (
                all(isinstance(side, Var | Literal | Call) for side in (left, right))
                and variables(literal).keys() <= matched
                and self._has_inexact_values
            ):
                return BuiltinAtom("equal", (left, right))
        return literal

    def _nodes(self) -> Iterator[Any]:
        return walk(self._document.statements)

    @cached_property
    def _has_inexact_values(self) -> bool:
        return any(
            (type(node) is Literal and node.datatype in _EQUAL_BY_VALUE) or _computes(node)
            for node in self._nodes()
        )

    @cached_property
    def _builds_terms(self) -> bool:
        return any(
            (isinstance(node, Compound | ListTerm) and not is_ground(node)) or _computes(node)
            for node in self._nodes()
        )

    def known_terms(self) -> Iterable[Statement]:
        terms: dict[Term, None] = {}
        for statement in self._document.leaves():
            if isinstance(statement, FactTable):
                terms.update(dict.fromkeys(statement.distinct_terms))
            elif isinstance(statement, Assertion | Query):
                terms.update(dict.fromkeys(_ground_arguments(statement.formula)))
        return [Assertion(Atom(KNOWN, (term,))) for term in terms]


def _ground_arguments(formula: Formula) -> Iterator[Term]:
    for node in walk(formula):
        args = (node.left, node.right) if isinstance(node, Equal) else getattr(node, "args", ())
        for arg in args:
            if isinstance(arg, Constant) or (
                isinstance(arg, Compound | ListTerm) and is_ground(arg)
            ):
                yield arg


def _computes(node: object) -> bool:
    entry = lookup(node.name) if isinstance(node, BuiltinAtom) else None
    return isinstance(node, Call) or (entry is not None and entry.test is None)


def _solvable(literal: Formula) -> Formula:
    """As a relation, `?x = (?y + 1)` compares by value and gives either variable."""
    match literal:
        case Equal(other, Call() as call) | Equal(Call() as call, other):
            return BuiltinAtom(call.name, (other, *call.args))
    return literal


def _datatype_test(literal: Formula) -> BuiltinAtom | None:
    if not isinstance(literal, Atom) or literal.signature != (meta.MEMBER, 2):
        return None
    value, concept = literal.args
    if (datatype := datatype_named(concept)) is None:
        return None
    if datatype in _TESTS:
        return BuiltinAtom(_TESTS[datatype], (value,))
    return BuiltinAtom("has_datatype", (value, Iri(datatype)))


def _with_datatype_test(literal: Formula) -> Formula:
    """A value is in a datatype by its nature, and anything is if `impliesType` puts it there."""
    if isinstance(literal, Naf):
        test = _datatype_test(literal.formula)
        return conjoin((Naf(test), literal)) if test else literal
    test = _datatype_test(literal)
    return Or((test, literal)) if test else literal


def _binds(literal: Formula) -> bool:
    return isinstance(literal, Atom) and _datatype_test(literal) is None


def _unbound_variables(head: Formula | None, body: Sequence[Formula]) -> list[Var]:
    """The variables that need a value and get none. One negated atom's own need none."""
    bound = set(variables(tuple(filter(_binds, body))))
    waiting = [each for each in body if not _binds(each) and not isinstance(each, Naf)]
    while ready := [each for each in waiting if _can_run(each, bound)]:
        bound.update(variables(tuple(ready)))
        waiting = [each for each in waiting if each not in ready]
    # Inputs come first, since the results that they give may well be new terms.
    inputs = tuple(each.args[1:] for each in waiting if isinstance(each, BuiltinAtom))
    results = variables(tuple(each.args[:1] for each in waiting if isinstance(each, BuiltinAtom)))
    negated = [each.formula for each in body if isinstance(each, Naf)]
    tests = tuple(each for each in negated if isinstance(each, BuiltinAtom) or _datatype_test(each))
    uses = Counter(each for formula in negated for each in variables(formula).values())
    shared = tuple(each for each, count in uses.items() if count > 1)
    needed = variables((inputs, tuple(waiting), head, tests, shared))
    loose = [variable for name, variable in needed.items() if name not in bound]
    return sorted(loose, key=lambda variable: variable.name in results)


def _can_run(literal: Formula, bound: set[str]) -> bool:
    def is_bound(term: Term) -> bool:
        return variables(term).keys() <= bound

    match literal:
        case Equal(left, right):
            return is_bound(left) or is_bound(right)
        case BuiltinAtom(name, args):
            entry = lookup(name)
            return entry is None or entry.ready([is_bound(each) for each in args] or [True])
        case Atom(args=args):
            return is_bound(args[0])
    return isinstance(literal, Count)
