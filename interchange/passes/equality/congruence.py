"""Equal terms become interchangeable: `meta.SAME` lists them, and every predicate holds of all."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from interchange.builtins import lists
from interchange.model import meta
from interchange.model.datatypes import ANY_LITERAL
from interchange.model.document import Assertion, Document, FactTable, Report, Statement
from interchange.model.formulas import FALSE, Atom, BuiltinAtom, Equal, Formula
from interchange.model.graphs import reachable
from interchange.model.namespaces import AUXILIARY
from interchange.model.terms import Iri, ListTerm, Term, Var
from interchange.model.traversal import occurrences, substitute, walk
from interchange.passes.context import Context
from interchange.passes.equality.conditions import Conditions, outranked, same
from interchange.passes.equality.functions import VALUE_OF
from interchange.passes.equality.rules import Rule, atom_of, names, rule_of, rules_of
from interchange.passes.equality.shapes import Shaped, Structure, parts, shape, structures

X, Y, Z, A, B = map(Var, "XYZAB")
_LIST_BUILTINS = frozenset(entry.name for entry in lists.ENTRIES)


def congruence(document: Document, context: Context) -> Document:
    equations = [rule for rule in rules_of(document) if _equates(rule.head)]
    if not equations:
        return document.flat_map(lambda each: () if _is_trivial(each) else (each,))
    encoding = _Encoding(document, context, equations)
    document = document.flat_map(encoding.rewritten)
    # Before the statements, so that a query which sees only what precedes it sees them too.
    return document.with_statements((*encoding.axioms(), *document.statements))


def _equates(head: Formula) -> bool:
    return isinstance(head, Equal) and head.left != head.right


def _is_trivial(statement: Statement) -> bool:
    rule = rule_of(statement)
    return rule is not None and isinstance(rule.head, Equal) and not _equates(rule.head)


def _defines_function(head: Formula) -> bool:
    """Such a rule has had a warning of its own, if it needs one."""
    name = getattr(atom_of(head), "predicate", None)
    return isinstance(name, Iri) and name.value.startswith(AUXILIARY + VALUE_OF)


def _endless_predicates(rules: Iterable[Rule]) -> set[Term]:
    """Those that only a goal can make finite, as `append` is."""
    users: dict[Term, list[Term]] = defaultdict(list)
    unsafe = []
    for rule in rules:
        if head := atom_of(rule.head):
            for atom in filter(None, map(atom_of, rule.body)):
                users[atom.predicate].append(head.predicate)
            if not rule.is_safe():
                unsafe.append(head.predicate)
    return reachable(unsafe, users.__getitem__)


class _Encoding:
    def __init__(self, document: Document, context: Context, equations: list[Rule]) -> None:
        self._document, self._context, self._equations = document, context, equations
        self._equated = context.names.auxiliary("equated", key="equated")
        context.readings[self._equated, 2] = lambda atom: Equal(atom.args[0], atom.args[1])
        self._endless = _endless_predicates(rules_of(document))
        # For each shape of atom, the places at which a conclusion may lack some names.
        self._places: dict[Formula, set[int]] = defaultdict(set)
        self._shapes: dict[Structure, None] = {}
        self._helpers: dict[Statement, None] = {}
        self._counts = False

    def rewritten(self, statement: Statement) -> Iterator[Statement]:
        rule = rule_of(statement)
        if isinstance(statement, FactTable):
            self._note_table(statement)
        if rule is None:
            yield statement
        elif not _is_trivial(statement):
            conditions = Conditions(rule, self._context)
            body = conditions.rewritten()
            self._counts |= conditions.counts
            self._helpers.update(dict.fromkeys(conditions.helpers))
            self._shapes.update(dict.fromkeys(map(shape, structures((rule.head, rule.body)))))
            self._note_structures(rule, body)
            for atom in conditions.negated:
                self._places[shape(atom)].update(range(len(atom.args)))
            head = rule.head
            if isinstance(head, Equal):
                yield rule.restated(self._equation(head.left, head.right), body)
                return
            if atom_of(head):
                self._places[shape(head)].update(_incomplete_places(rule))
            yield rule.restated(head, body)

    def _equation(self, left: Term, right: Term) -> Atom:
        return Atom(self._equated, (left, right))

    def _note_table(self, table: FactTable) -> None:
        atom = Atom(table.predicate, next(table.rows()))
        self._places[shape(atom)].update(range(len(atom.args)))
        for term in structures(table.distinct_terms):
            self._shapes[shape(term)] = None
            self._helpers[Assertion(same(term, term), position=table.position)] = None

    def _note_structures(self, rule: Rule, body: list[Formula]) -> None:
        """Equations reach into the terms that some rule builds, which keeps their number finite."""
        for term in structures(rule.head):
            if not names(term):
                self._helpers[rule.helper(same(term, term))] = None
            elif not self._is_endless(rule):
                self._helpers[rule.helper(same(term, term), body)] = None
            elif not _defines_function(rule.head):
                self._context.log.warn(
                    "equality-incomplete",
                    "equations are not applied inside the terms that this rule builds, "
                    "since there are endlessly many",
                    rule.statement.position,
                    "bind each variable of the conclusion by a condition that has finitely many "
                    "answers",
                )

    def _is_endless(self, rule: Rule) -> bool:
        atoms = filter(None, map(atom_of, rule.body))
        return not rule.is_safe() or any(atom.predicate in self._endless for atom in atoms)

    def _axiom(self, head: Formula, body: list[Formula]) -> Assertion:
        """Its name keeps a proof from taking it for the first equation, whose position it has."""
        axiom = self._equations[0].helper(head, body)
        return replace(axiom, name=meta.SAME) if self._context.executing else axiom

    def axioms(self) -> Iterator[Statement]:
        axiom, equation = self._axiom, self._equation
        yield axiom(equation(Y, X), [equation(X, Y)])
        yield axiom(same(X, Y), [equation(X, Y)])
        yield axiom(same(X, Z), [same(X, Y), equation(Y, Z)])
        for atom, places in self._places.items():
            for place in sorted(places):
                yield axiom(_renamed(atom, place), [same(Y, parts(atom)[place]), atom])
        for term in self._shapes:
            for place, part in enumerate(parts(term)):
                yield axiom(
                    equation(term, _renamed(term, place)), [same(part, Y), same(term, term)]
                )
        if self._counts:
            yield axiom(outranked(X, self._context), [same(X, Y), BuiltinAtom("precedes", (Y, X))])
        yield from self._helpers
        if "rif" in self._document.families:
            yield from self._values_stay_apart()

    def _values_stay_apart(self) -> Iterator[Statement]:
        """In RIF a data value or a list equals only what has the same value or items."""
        axiom = self._equations[0].helper
        clashes = [[BuiltinAtom("literal_not_identical", (X, Y)), BuiltinAtom("precedes", (X, Y))]]
        if self._has_lists():
            clashes += [
                [BuiltinAtom("is_list", (X,)), BuiltinAtom("has_datatype", (Y, Iri(ANY_LITERAL)))],
                [
                    BuiltinAtom("count", (A, X)),
                    BuiltinAtom("count", (B, Y)),
                    BuiltinAtom("less", (A, B)),
                ],
            ]
            for part in ("first", "rest"):
                body = same(X, Y), BuiltinAtom(part, (A, X)), BuiltinAtom(part, (B, Y))
                yield axiom(self._equation(A, B), body)
        message = "the equations make {left} equal to {right}, which is a different value"
        report = Report("user", message, (("left", X), ("right", Y)))
        for clash in clashes:
            yield replace(axiom(FALSE, [same(X, Y), *clash]), report=report)

    def _has_lists(self) -> bool:
        return any(
            isinstance(node, ListTerm)
            or (isinstance(node, BuiltinAtom) and node.name in _LIST_BUILTINS)
            for node in walk(self._document.statements)
        )


def _renamed(node: Shaped, place: int) -> Shaped:
    return substitute(node, dict.fromkeys(names(parts(node)[place]), Y))


def _incomplete_places(rule: Rule) -> Iterator[int]:
    """A variable that only passes from atoms to one place brings all its names with it."""
    passed = names(tuple(filter(atom_of, rule.body)))
    passed -= names(tuple(literal for literal in rule.body if not atom_of(literal)))
    passed -= {
        node.name for node in walk((rule.head, rule.body)) if type(node) is Var and node.type
    }
    uses = occurrences(rule.head)
    for place, term in enumerate(parts(rule.head)):
        if not (isinstance(term, Var) and term.name in passed and uses[term.name] == 1):
            yield place
