"""Which constructs a statement or a document uses."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from interchange.model import datatypes
from interchange.model.conceptual import Conceptual
from interchange.model.constructs import Construct
from interchange.model.document import (
    Assertion,
    Document,
    FactTable,
    Group,
    Import,
    Query,
    Retraction,
    Statement,
)
from interchange.model.formulas import (
    FALSE,
    MOLECULES,
    And,
    Annotated,
    Atom,
    AttributeType,
    BuiltinAtom,
    Count,
    Cut,
    Equal,
    Equivalent,
    Exists,
    Forall,
    Formula,
    Frame,
    Implies,
    Member,
    Naf,
    NativeFormula,
    Neg,
    Or,
    Subclass,
    bare,
)
from interchange.model.productions import Production
from interchange.model.program import Unrunnable
from interchange.model.terms import (
    AnnotatedTerm,
    Blank,
    Call,
    Compound,
    Iri,
    ListTerm,
    Literal,
    Native,
    Symbol,
    Var,
)
from interchange.model.traversal import walk

Constructs = frozenset[Construct]

_PLAIN_DATATYPES = frozenset(
    {datatypes.STRING, datatypes.INTEGER, datatypes.DECIMAL, datatypes.DOUBLE}
)
_BY_CLASS: dict[type, Construct] = {
    Annotated: Construct.INNER_ANNOTATION,
    AnnotatedTerm: Construct.INNER_ANNOTATION,
    AttributeType: Construct.ATTRIBUTE_TYPE,
    Blank: Construct.BLANK,
    BuiltinAtom: Construct.BUILTIN,
    Call: Construct.CALL,
    Compound: Construct.FUNCTION,
    Count: Construct.COUNT,
    Cut: Construct.CUT,
    Exists: Construct.QUANTIFIER,
    FactTable: Construct.FACT_TABLE,
    Forall: Construct.QUANTIFIER,
    Frame: Construct.MOLECULE,
    Iri: Construct.IRI,
    ListTerm: Construct.LIST,
    Member: Construct.MOLECULE,
    Naf: Construct.NAF,
    Production: Construct.PRODUCTION,
    Query: Construct.QUERY,
    Retraction: Construct.SEQUENCE,
    Subclass: Construct.MOLECULE,
    Symbol: Construct.SYMBOL,
    Unrunnable: Construct.NATIVE,
}
_LEAF_TERMS = frozenset({Var, Symbol, Iri, Blank, Literal})
_LITERALS = (Atom, BuiltinAtom, Equal, Unrunnable, NativeFormula, *MOLECULES)


class Survey:
    """Remembers its findings, because passes leave most statements as they are."""

    def __init__(self) -> None:
        # By identity, since hashing a statement costs as much as surveying it.
        self._known: dict[int, tuple[object, Constructs]] = {}
        self._distinct: dict[Constructs, Constructs] = {}
        self._by_shape: dict[Hashable, Constructs] = {}

    def of(self, statement: Statement) -> Constructs:
        """A group's own constructs do not include those of its members."""
        known = self._known.get(id(statement))
        if known is None:
            shape = _shape(statement)
            found = self._by_shape.get(shape) if shape else None
            if found is None:
                found = _of_statement(statement)
                found = self._distinct.setdefault(found, found)
                if shape:
                    self._by_shape[shape] = found
            known = self._known[id(statement)] = statement, found
        return known[1]

    def of_document(self, document: Document) -> Constructs:
        known = self._known.get(id(document.statements))
        if known is None:
            found = set().union(*set(map(self.of, every_statement(document.statements))))
            if Construct.QUERY in found and changes_between_queries(document):
                found.add(Construct.SEQUENCE)
            known = self._known[id(document.statements)] = document.statements, frozenset(found)
        own = {Construct.ANNOTATION} if document.annotations else set()
        return known[1] | own | ({Construct.ONTOLOGY} if document.ontologies else set())


def every_statement(statements: Iterable[Statement]) -> Iterator[Statement]:
    """Groups too, each before its members."""
    for statement in statements:
        yield statement
        if isinstance(statement, Group):
            yield from every_statement(statement.statements)


def changes_between_queries(document: Document) -> bool:
    asked = False
    for statement in document.leaves():
        if isinstance(statement, Query):
            asked |= statement.sequential
        elif asked and getattr(statement, "affects_answers", True):
            return True
    return False


def _shape(statement: Statement) -> Hashable:
    """For a Horn clause of plain atoms, all that its constructs depend on; else None."""
    if type(statement) is not Assertion or statement.annotations or statement.name is not None:
        return None
    formula: Any = statement.formula
    atoms: Any = (formula,)
    if type(formula) is Implies:
        body = formula.condition
        atoms = formula.conclusion, *(body.parts if type(body) is And else (body,))
    shape: list[Hashable] = [statement.ordered]
    for atom in atoms:
        if type(atom) is not Atom or not atom.positional:
            return None
        terms: Any = atom.predicate, *atom.args
        for term in terms:
            if type(term) not in _LEAF_TERMS:
                return None
            shape.append(term[1:])
        shape.append(None)
    return tuple(shape)


def _of_statement(statement: Statement) -> Constructs:
    found: set[Construct] = set()
    if statement.annotations or statement.name is not None:
        found.add(Construct.ANNOTATION)
    if isinstance(statement, Group):
        return frozenset({*found, Construct.GROUP})
    if isinstance(statement, Import):
        kind = Construct.GRAPH_IMPORT if statement.profile else Construct.RULE_IMPORT
        return frozenset({*found, kind})
    if isinstance(statement, Assertion | Retraction):
        _conclusion(statement.formula, found, outermost=True)
    elif isinstance(statement, Query):
        if statement.formula == FALSE:
            found.add(Construct.CONSTRAINT)
        else:
            _condition(statement.formula, found)
    if getattr(statement, "ordered", False):
        found.add(Construct.ORDERED)
    if type(statement) is FactTable:
        found.add(Construct.FACT_TABLE)
        _of_nodes(_one_of_each_kind(statement), found)
    else:
        _of_nodes(walk(statement.formula if type(statement) is Assertion else statement), found)
    return frozenset(found)


def _one_of_each_kind(table: FactTable) -> Iterator[Any]:
    """Constants that differ only in their first field use the same constructs."""
    terms: Any = table.distinct_terms
    kinds = {term[1:] if isinstance(term, tuple) else term: term for term in terms}
    return walk((table.predicate, *kinds.values()))


def _of_nodes(nodes: Iterable[Any], found: set[Construct]) -> None:
    for node in nodes:
        kind = type(node)
        if kind in _BY_CLASS:
            found.add(_BY_CLASS[kind])
        if kind is Var:
            if node.type:
                found.add(Construct.TYPED_VARIABLE)
        elif kind is Atom:
            if not node.positional:
                found.update(_of_arguments(node))
            if type(node.predicate) in (Var, Compound):
                found.add(Construct.VARIABLE_PREDICATE)
        elif isinstance(node, tuple):
            found.update(_of_term(node))
        elif isinstance(node, Native):
            found.add(Construct.NATIVE)
        elif isinstance(node, Conceptual):
            found.add(Construct.CONCEPTUAL)


def _of_term(term: Any) -> Iterator[Construct]:
    kind = type(term)
    if term.type:
        yield Construct.TYPED_CONSTANT
    if kind is Symbol and term.scope:
        yield Construct.PRIVATE_SYMBOL
    elif kind is Iri and term.label:
        yield Construct.LABELLED_IRI
    elif kind is Literal and term.datatype not in _PLAIN_DATATYPES:
        yield Construct.TYPED_LITERAL
    elif kind in (Compound, ListTerm):
        yield from _of_arguments(term)
        if kind is Compound and term.evaluated:
            yield Construct.EVALUATED_FUNCTION


def _of_arguments(node: Atom | Compound | ListTerm) -> Iterator[Construct]:
    if node.slots:
        yield Construct.SLOT
    # The tail of a list is part of having lists.
    if node.slot_rest is not None or (node.rest is not None and not isinstance(node, ListTerm)):
        yield Construct.REST
    if isinstance(node, Atom) and node.oid is not None:
        yield Construct.OID


def _conclusion(formula: Formula, found: set[Construct], outermost: bool = False) -> None:
    match bare(formula):
        case Atom() | Frame() | Member() | Subclass() | AttributeType() | NativeFormula():
            pass
        case Implies(condition, conclusion):
            if not outermost:
                found.add(Construct.NESTED_RULE)
            _condition(condition, found)
            _conclusion(conclusion, found)
        case Forall(_, inner):
            _conclusion(inner, found, outermost)
        case Equal():
            found.add(Construct.HEAD_EQUALITY)
        case Neg(inner) if isinstance(bare(inner), Atom):
            found.add(Construct.EXPLICIT_NEGATION)
        case Or(()):
            found.add(Construct.CONSTRAINT)
        case And(parts) | Or((_,) as parts):
            found.add(Construct.COMPLEX_HEAD)
            for part in parts:
                _conclusion(part, found)
        case Exists(_, inner):
            found.add(Construct.EXISTENTIAL_HEAD)
            _conclusion(inner, found)
        case Equivalent(left, right):
            found.add(Construct.NESTED_RULE)
            for side in (left, right):
                _condition(side, found)
                _conclusion(side, found)
        case _:
            found.add(Construct.FIRST_ORDER)


def _condition(formula: Formula, found: set[Construct]) -> None:
    match bare(formula):
        case And(parts):
            for part in parts:
                _condition(part, found)
        case Or(parts):
            found.add(Construct.DISJUNCTION)
            for part in parts:
                _condition(part, found)
        case Exists(_, inner):
            _condition(inner, found)
        case Naf(inner):
            if not isinstance(bare(inner), (*_LITERALS, Neg)):
                found.add(Construct.NESTED_CONDITION)
            _condition(inner, found)
        case Neg(inner):
            is_atom = isinstance(bare(inner), Atom)
            found.add(Construct.EXPLICIT_NEGATION if is_atom else Construct.FIRST_ORDER)
        case Forall() | Implies() | Equivalent():
            found.add(Construct.NESTED_CONDITION)
