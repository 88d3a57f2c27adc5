"""Settling the names that depend on the ontologies."""

from dataclasses import replace
from functools import cache
from typing import Any

from interchange.formats.prova.nodes import VERBATIM
from interchange.formats.prova.terms import expand
from interchange.formats.prova.vocabulary import DEFAULT_PREFIX
from interchange.model.document import Document, Statement
from interchange.model.formulas import Atom
from interchange.model.terms import Iri, Literal, Symbol, Var
from interchange.model.traversal import rewrite
from interchange.ontology.type_system import TypeSystem


def link(document: Document, types: TypeSystem) -> Document:
    """`vin_Chianti` is an IRI if an ontology declares the prefix `vin`."""
    individuals = {member.value for members in types.individuals.values() for member in members}
    known = individuals | types.ancestors.keys() | types.properties.keys()
    individuals -= types.ancestors.keys()
    default = {DEFAULT_PREFIX: types.prefixes[""]} if "" in types.prefixes else {}
    for_types = {**default, **types.prefixes}

    @cache
    def link_symbol(symbol: Symbol) -> Symbol | Iri:
        if symbol.scope == VERBATIM:
            return symbol._replace(scope="")
        if symbol.type:
            # In `c^^ns:rook_a1` the "type" is an individual, which the constant stands for.
            return Iri(symbol.type) if symbol.type in individuals else symbol
        if iri := expand(symbol.name, types.prefixes):
            return Iri(iri)
        # `default_value` is an ordinary word too, so the ontology must know the name.
        iri = expand(symbol.name, default)
        return Iri(iri) if iri and iri in known else symbol

    def link_node(node: Any) -> Any:
        if written := getattr(node, "type", None):
            spelled = DEFAULT_PREFIX + written if written[0] == ":" else written
            prefix, colon, local = spelled.partition(":")
            iri = expand(f"{prefix}_{local}" if colon and "_" not in prefix else spelled, for_types)
            node = node._replace(type=iri) if iri and not local.startswith("//") else node
        if type(node) is Symbol and (linked := link_symbol(node)) != node:
            return linked
        return node

    def link_statement(statement: Statement) -> Statement:
        atom = getattr(statement, "formula", None)
        if type(atom) is Atom and atom.positional and statement.name is None:
            terms = (atom.predicate, *atom.args)
            # Most statements of a large file are plain facts, which need no rebuilding.
            if all(type(term) in _FLAT and link_node(term) is term for term in terms):
                return statement
        return rewrite(statement, link_node)

    statements = tuple(map(link_statement, document.statements))
    return replace(document, statements=statements, tabled=rewrite(document.tabled, link_node))


_FLAT = frozenset({Symbol, Iri, Literal, Var})
