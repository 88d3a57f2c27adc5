"""Triples as atoms: `C(s)` for a member of a named class, and `p(s, o)` for all the others."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from interchange.model import meta
from interchange.model.diagnostics import Position
from interchange.model.document import Assertion, Document, FactTable, Import
from interchange.model.formulas import Atom, Implies, conjuncts
from interchange.model.terms import Blank, Iri, Literal, Symbol, Term
from interchange.ontology.triples import Triples
from interchange.ontology.vocabulary import TYPE, Triple

_NAMES = (Iri, Symbol)
_CONSTANTS = (Iri, Blank, Literal)


def atom_of(subject: Term, predicate: Term, value: Term) -> Atom:
    if predicate == TYPE and type(value) in _NAMES:
        return Atom(value, (subject,))
    return Atom(predicate, (subject, value))


def triple_of(predicate: Term, arguments: tuple[Term, ...]) -> Triple:
    subject, *others = arguments
    return (subject, predicate, others[0]) if others else (subject, TYPE, predicate)


def tables_of(triples: Iterable[Triple], position: Position | None) -> list[FactTable]:
    """One table for each class and each property."""
    rows: dict[tuple[Term, int], list[tuple[Term, ...]]] = defaultdict(list)
    for subject, predicate, value in triples:
        if predicate == TYPE and type(value) in _NAMES:
            rows[value, 1].append((subject,))
        else:
            rows[predicate, 2].append((subject, value))
    return [
        FactTable(predicate, tuple(map(list, zip(*facts, strict=True))), position=position)
        for (predicate, _), facts in rows.items()
    ]


def triples_of(document: Document) -> Iterator[Triple]:
    """The facts of a document and of its imports that are triples."""
    for statement in document.leaves():
        match statement:
            case Import(document=Document() as imported):
                yield from triples_of(imported)
            case FactTable(meta.VALUE, (subjects, predicates, values)):
                yield from zip(subjects, predicates, values, strict=True)
            case FactTable(predicate, (_,) | (_, _)):
                yield from (triple_of(predicate, row) for row in statement.rows())
            case Assertion(head) if not isinstance(head, Implies):
                atoms = (each for each in conjuncts(head) if isinstance(each, Atom))
                yield from (
                    triple_of(it.predicate, it.args) for it in atoms if 0 < len(it.args) < 3
                )


def graph_of(documents: Sequence[Document]) -> Triples:
    rows = (row for each in documents for row in triples_of(each))
    constant = (row for row in rows if all(type(term) in _CONSTANTS for term in row))
    prefixes = {name: iri for each in documents[::-1] for name, iri in each.prefixes.items()}
    return Triples(tuple(constant), prefixes)
