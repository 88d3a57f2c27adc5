"""From reasoned triples to a type system, and between a type system and JSON."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from interchange.model import values
from interchange.model.terms import Blank, Iri, Literal, Term
from interchange.ontology.triples import Triples
from interchange.ontology.type_system import TOP_TYPES, TypeSystem
from interchange.ontology.vocabulary import (
    DOMAIN,
    RANGE,
    SAME_AS,
    SUBCLASS,
    SUBPROPERTY,
    THING,
    TYPE,
    Triple,
    is_reserved,
    owl,
    rdf,
    rdfs,
)

BLANK_SCOPE = "ontology"
_CLASS_TYPES = (owl("Class"), rdfs("Class"))
_INDIVIDUAL_TYPES = (THING, owl("NamedIndividual"))
_PROPERTY_TYPES = (rdf("Property"), *map(owl, ("ObjectProperty", "DatatypeProperty")))
# Of the standard properties, rules can ask for those that say something about the user's names.
_STANDARD_PROPERTIES = frozenset(
    (
        *(TYPE, SUBCLASS, SUBPROPERTY, DOMAIN, RANGE, SAME_AS),
        *map(rdfs, ("label", "comment", "seeAlso", "isDefinedBy", "member")),
        *map(rdf, ("value", "first", "rest")),
        *map(owl, ("differentFrom", "equivalentClass", "equivalentProperty", "inverseOf")),
        *map(owl, ("disjointWith", "deprecated", "versionInfo")),
    )
)


def reachable(edges: Iterable[tuple[Term, Term]]) -> dict[Term, set[Term]]:
    """For each start of an edge, all that one or more edges lead to."""
    successors = defaultdict(set)
    for start, end in edges:
        successors[start].add(end)
    found: dict[Term, set[Term]] = {}
    for start in successors:
        seen: set[Term] = set()
        pending = list(successors[start])
        while pending:
            if (node := pending.pop()) not in seen:
                seen.add(node)
                if node in found:
                    seen |= found[node]
                else:
                    pending += successors.get(node, ())
        found[start] = seen
    return found


def type_system_of(triples: Iterable[Triple]) -> TypeSystem:
    """Follows rdfs:subClassOf, and takes everything else as it stands."""
    graph = Triples(tuple(row for row in triples if type(row[0]) is not Literal))
    above = reachable((lower, upper) for lower, _, upper in graph.having(SUBCLASS))
    classes = _classes(graph)
    ancestors = {
        each.value: frozenset(
            other.value for other in (each, *above.get(each, ())) if other in classes
        )
        for each in sorted(classes)
    }
    properties = _properties(graph)
    direct = defaultdict(set)
    for subject, _, concept in graph.having(TYPE):
        if type(subject) is Iri and not is_reserved(subject):
            direct[concept].add(subject)
    members: dict[str, set[Iri]] = defaultdict(set)
    for concept, instances in direct.items():
        for upper in classes.intersection({concept, *above.get(concept, ())}):
            members[upper.value] |= instances
    everyone = set().union(*members.values(), *(direct[each] for each in _INDIVIDUAL_TYPES))
    related = _related(graph) - classes - set(map(Iri, properties))
    for top in TOP_TYPES:
        ancestors[top] = frozenset({top})
        members[top] = everyone | related
    individuals = {name: sorted(members[name]) for name in sorted(members)}
    return TypeSystem(ancestors=ancestors, individuals=individuals, properties=properties)


def _classes(graph: Triples) -> set[Iri]:
    links = (*graph.having(SUBCLASS), *graph.having(owl("equivalentClass")))
    candidates = {
        *(row[2] for property in (TYPE, DOMAIN, RANGE) for row in graph.having(property)),
        *(each for kind in _CLASS_TYPES for each in graph.instances(kind)),
        *(each for row in (*links, *graph.having(owl("disjointWith"))) for each in row[::2]),
    }
    return {each for each in candidates if isinstance(each, Iri) and not is_reserved(each)}


def _related(graph: Triples) -> set[Iri]:
    """What the user's own properties relate."""
    own = [each for each in {row[1] for row in graph.rows} if not is_reserved(each)]
    ends = {end for property in own for row in graph.having(property) for end in row[::2]}
    named = {each for each in ends if isinstance(each, Iri) and not is_reserved(each)}
    return named.difference(graph.instances(owl("Ontology")))


def _properties(graph: Triples) -> dict[str, list[tuple[Term, Term]]]:
    names = {
        *(row[1] for row in graph.rows),
        *(each for kind in _PROPERTY_TYPES for each in graph.instances(kind)),
        *(row[0] for property in (DOMAIN, RANGE, SUBPROPERTY) for row in graph.having(property)),
    }
    return {
        name.value: _pairs(graph.having(name))
        for name in sorted(each for each in names if isinstance(each, Iri))
        if name in _STANDARD_PROPERTIES or not is_reserved(name)
    }


def _pairs(rows: Iterable[Triple]) -> list[tuple[Term, Term]]:
    pairs = {
        (subject, values.canonical(value) if isinstance(value, Literal) else value)
        for subject, property, value in rows
        if not is_reserved(subject) and (property != SAME_AS or subject != value)
    }
    return sorted(pairs, key=lambda pair: (_spelled(pair[0]), _spelled(pair[1])))


def _spelled(term: Term) -> list[str]:
    if isinstance(term, Literal):
        return [values.lexical(term), term.datatype, term.lang or ""]
    return [term.value] if isinstance(term, Iri) else ["_", getattr(term, "name", "")]


def _restored(parts: list[str]) -> Term:
    if len(parts) == 1:
        return Iri(parts[0])
    return Blank(parts[1], None, BLANK_SCOPE) if len(parts) == 2 else values.literal(*parts)


def to_json(types: TypeSystem) -> dict[str, Any]:
    """Names are given by their place in a list. The properties stay text until one is needed."""
    classes = {name: number for number, name in enumerate(types.ancestors)}
    everyone = dict.fromkeys(each for members in types.individuals.values() for each in members)
    individuals = {each: number for number, each in enumerate(everyone)}
    return {
        "classes": list(classes),
        "ancestors": [sorted(classes[up] for up in ups) for ups in types.ancestors.values()],
        "individuals": [each.value for each in individuals],
        "members": {
            name: [individuals[each] for each in members]
            for name, members in types.individuals.items()
        },
        "properties": {
            name: json.dumps([[_spelled(subject), _spelled(value)] for subject, value in pairs])
            for name, pairs in types.properties.items()
        },
    }


def from_json(data: Mapping[str, Any], prefixes: Mapping[str, str]) -> TypeSystem:
    classes, individuals = data["classes"], [Iri(name) for name in data["individuals"]]
    return TypeSystem(
        prefixes=prefixes,
        ancestors={
            name: frozenset(classes[number] for number in above)
            for name, above in zip(classes, data["ancestors"], strict=True)
        },
        individuals={
            name: [individuals[number] for number in members]
            for name, members in data["members"].items()
        },
        properties={name: _StoredPairs(text) for name, text in data["properties"].items()},
    )


class _StoredPairs(Sequence[tuple[Term, Term]]):
    """Decoded on first use: most rule bases ask for few of an ontology's properties."""

    def __init__(self, text: str) -> None:
        self._text = text

    @cached_property
    def _pairs(self) -> list[tuple[Term, Term]]:
        return [(_restored(subject), _restored(value)) for subject, value in json.loads(self._text)]

    def __getitem__(self, index: Any) -> Any:
        return self._pairs[index]

    def __iter__(self) -> Iterator[tuple[Term, Term]]:
        return iter(self._pairs)

    def __len__(self) -> int:
        return len(self._pairs)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._pairs == list(other)
