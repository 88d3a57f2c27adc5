"""What WSML takes for granted about concepts and attributes, as rules."""

from collections.abc import Iterator

from interchange.model import meta
from interchange.model.document import Assertion, Document, Query, Statement
from interchange.model.formulas import Atom, Naf
from interchange.model.namespaces import META
from interchange.model.terms import Iri, Term
from interchange.model.traversal import is_ground, walk
from interchange.passes.context import Context
from interchange.passes.debug import datatypes_in
from interchange.passes.flat_rules import asked, concluded, parts_of, with_parts

_CONCEPT = Iri(META + "concept")
_DATATYPE = Iri(META + "datatype")
# The arguments of each predicate that are concepts.
_CONCEPT_PLACES: dict[Term, slice] = {meta.MEMBER: slice(1, 2), meta.SUBCLASS: slice(0, 2)}


def spell_out(document: Document, context: Context) -> Document:
    """An engine gets reflexivity and inheritance only if some condition can observe them."""
    read = {atom.predicate for atom in asked(document)}
    added = list(context.axioms("wsml"))
    if not context.executing or read & {meta.OF_TYPE, meta.IMPLIES_TYPE}:
        added += context.axioms("wsml_inheritance")
    if not context.executing or meta.SUBCLASS in read:
        reflexivity = context.axioms("wsml_reflexivity")
        # A needless negation would bar the targets that have none.
        added += reflexivity if any(datatypes_in(document)) else map(_positive, reflexivity)
        added += _vocabulary(document)
    # Without a signature of some kind, the axioms for that kind would only clutter the output.
    given = {getattr(head, "predicate", None) for head in concluded(document)}
    idle = {meta.OF_TYPE, meta.IMPLIES_TYPE} - given
    useful = (each for each in added if idle.isdisjoint(walk(each)))
    return document.with_statements((*document.statements, *useful))


def _positive(axiom: Statement) -> Statement:
    assert isinstance(axiom, Assertion)
    head, body = parts_of(axiom)
    return with_parts(axiom, head, (each for each in body if not isinstance(each, Naf)))


def _vocabulary(document: Document) -> Iterator[Statement]:
    rules = document.with_statements(it for it in document.leaves() if not isinstance(it, Query))
    named = dict.fromkeys(
        term
        for atom in asked(rules)
        for term in atom.args[_CONCEPT_PLACES.get(atom.predicate, slice(0))]
        if is_ground(term)
    )
    yield from (Assertion(Atom(_CONCEPT, (term,))) for term in named)
    yield from (Assertion(Atom(_DATATYPE, (term,))) for term in datatypes_in(document))
