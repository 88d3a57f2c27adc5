"""An atom over a class or property of the ontology also matches its members or triples."""

from collections.abc import Iterator

from interchange.model import meta
from interchange.model.document import Document, FactTable
from interchange.model.formulas import Atom
from interchange.model.terms import Iri, Term, Var
from interchange.ontology.type_system import TypeSystem
from interchange.passes.context import Context
from interchange.passes.flat_rules import asked


def ontology_atoms(document: Document, context: Context) -> Document:
    return with_ontology_facts(document, context.types)


def with_ontology_facts(document: Document, types: TypeSystem) -> Document:
    """Adds the facts that some condition can ask for."""
    wanted = dict.fromkeys(filter(None, map(_subject, asked(document))))
    tables = [
        FactTable(predicate, tuple(zip(*rows, strict=True)))
        for predicate, arity, name in wanted
        if name is None or (predicate, arity, None) not in wanted
        if (rows := list(_rows(predicate, arity, name, types)))
    ]
    return document.with_statements((*tables, *document.statements)) if tables else document


def _subject(atom: Atom) -> tuple[Term, int, str | None] | None:
    """The signature, and for a molecule the class or property that it names, if it names one."""
    if not isinstance(atom.predicate, Iri):
        return None
    if atom.signature in ((meta.MEMBER, 2), (meta.VALUE, 3)):
        name = atom.args[1]
        if not isinstance(name, Iri | Var):
            return None
        return *atom.signature, name.value if isinstance(name, Iri) else None
    return *atom.signature, atom.predicate.value


def _rows(
    predicate: Term, arity: int, name: str | None, types: TypeSystem
) -> Iterator[tuple[Term, ...]]:
    if (predicate, arity) == (meta.MEMBER, 2):
        for concept in (name,) if name else types.individuals:
            yield from ((member, Iri(concept)) for member in types.members(concept))
    elif (predicate, arity) == (meta.VALUE, 3):
        for attribute in (name,) if name else types.properties:
            pairs = types.properties.get(attribute, ())
            yield from ((subject, Iri(attribute), value) for subject, value in pairs)
    elif name and arity == 1:
        yield from ((member,) for member in types.members(name))
    elif name and arity == 2:
        yield from types.properties.get(name, ())
