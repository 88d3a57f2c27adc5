"""Triples as atoms: `C(s)` for a member of a named class, and `p(s, o)` for all the others."""

from collections import defaultdict
from collections.abc import Iterable

from interchange.model.diagnostics import Position
from interchange.model.document import FactTable
from interchange.model.formulas import Atom
from interchange.model.terms import Iri, Symbol, Term
from interchange.ontology.vocabulary import TYPE, Triple

_NAMES = (Iri, Symbol)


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
