"""Finding the ontology's entity for a name that was written without its namespace."""

from collections import defaultdict
from collections.abc import Iterator

from interchange.formats.swrl.vocabulary import ShortName
from interchange.model.diagnostics import InvalidInput, Position
from interchange.model.document import Document, FactTable, Query, Statement
from interchange.model.namespaces import OURS, local_name
from interchange.model.terms import Iri, Symbol, Term
from interchange.model.traversal import rewrite, walk
from interchange.ontology.type_system import TypeSystem
from interchange.ontology.vocabulary import is_reserved


def resolved(document: Document, types: TypeSystem) -> Document:
    """A name that no ontology has is a symbol. A query in Prova may use short names too."""
    others = tuple(each for each in document.leaves() if not isinstance(each, FactTable))
    if not any(type(node) in (ShortName, Symbol) for node in walk(others)):
        return document
    entities = entities_by_name(document, types)
    prefixes = {**types.prefixes, **document.prefixes}
    stated = tuple(each for each in document.leaves() if not isinstance(each, Query))
    symbols = {node for node in walk(stated) if type(node) is Symbol}

    def entity(name: ShortName, position: Position | None) -> Term:
        if name.prefix is not None:
            if name.prefix in prefixes:
                return Iri(prefixes[name.prefix] + name.local)
            message = f"the prefix {name.prefix}: is not declared"
            hint = f"write @prefix {name.prefix}: <...> . first, or give an ontology that has it"
            raise InvalidInput.of("unknown-prefix", message, position, hint)
        candidates = entities.get(name.local, ())
        if len(candidates) < 2:
            return next(iter(candidates), Symbol(name.local))
        if (default := Iri(prefixes.get("", "") + name.local)) in candidates:
            return default
        message = f"{name.local} could be {' or '.join(sorted(each.value for each in candidates))}"
        raise InvalidInput.of("ambiguous-name", message, position, "write it with a prefix")

    def linked(statement: Statement) -> Iterator[Statement]:
        in_prova = isinstance(statement, Query) and statement.ordered

        def term(node: object) -> object:
            if in_prova and type(node) is Symbol and not node.type and node not in symbols:
                node = ShortName(node.name)
            return entity(node, statement.position) if type(node) is ShortName else node

        yield statement if isinstance(statement, FactTable) else rewrite(statement, term)

    return document.flat_map(linked)


def entities_by_name(document: Document, types: TypeSystem) -> dict[str, set[Iri]]:
    """What the ontologies and the rule base name."""
    known: set[Term] = {
        *map(Iri, (*types.ancestors, *types.properties)),
        *(each for members in types.individuals.values() for each in members),
        *(node for node in walk(document.statements) if type(node) is Iri),
    }
    entities = defaultdict(set)
    for each in known:
        if isinstance(each, Iri) and not is_reserved(each) and not each.value.startswith(OURS):
            entities[local_name(each.value)].add(each)
    return dict(entities)
