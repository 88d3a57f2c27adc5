"""The reasoners. Each takes triples and gives them back with what follows from them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from interchange.model import values
from interchange.model.diagnostics import InvalidInput, error
from interchange.model.limits import check_time
from interchange.model.namespaces import OWL
from interchange.model.terms import Iri, Literal, Term
from interchange.ontology.hierarchy import BLANK_SCOPE
from interchange.ontology.vocabulary import (
    DOMAIN,
    RANGE,
    SAME_AS,
    SUBCLASS,
    SUBPROPERTY,
    TYPE,
    Triple,
    owl,
)

Reasoner: TypeAlias = Callable[[Sequence[Triple]], Sequence[Triple]]

_MOST_CLASHES = 10
_OWLRL_ERROR = Iri("http://www.daml.org/2002/03/agents/agent-ont#error")
# OWL's terms from which nothing follows that RDFS would miss.
_DECLARATIONS = frozenset(
    owl(name)
    for name in (
        *("Class", "Thing", "NamedIndividual", "Ontology", "imports", "versionIRI", "versionInfo"),
        *("ObjectProperty", "DatatypeProperty", "AnnotationProperty", "priorVersion"),
        *("deprecated", "DeprecatedClass", "DeprecatedProperty", "backwardCompatibleWith"),
        *("incompatibleWith", "Axiom", "annotatedSource", "annotatedProperty", "annotatedTarget"),
    )
)


def inconsistent(clashes: Iterable[str]) -> InvalidInput:
    hint = "mend the ontology, or pass --reasoner rdfs to use only its hierarchy"
    return InvalidInput(
        *(
            error("inconsistent-ontology", f"the ontology is inconsistent: {clash}", hint=hint)
            for clash in sorted(set(clashes))[:_MOST_CLASHES]
        )
    )


def rdfs_is_complete(terms: Iterable[Term]) -> bool:
    """Whether RDFS finds all that OWL would in an ontology that is made of these terms."""
    used = (term for term in set(terms) if isinstance(term, Iri))
    return all(each in _DECLARATIONS for each in used if each.value.startswith(OWL))


def rdfs_closure(triples: Sequence[Triple]) -> Sequence[Triple]:
    """Subclasses, subproperties, domains and ranges, without RDFS's axioms about itself."""
    known = dict.fromkeys(triples)
    size = None
    while size != len(known):  # a second round finds anything only if the schema has grown
        size = len(known)
        schema: dict[Term, dict[Term, list[Term]]] = {
            each: defaultdict(list) for each in (SUBCLASS, SUBPROPERTY, DOMAIN, RANGE)
        }
        for subject, property, value in known:
            if property in schema:
                schema[property][subject].append(value)
        pending = list(known)
        while pending:
            check_time("while reasoning over the ontology")
            found = (new for triple in pending for new in _consequences(triple, schema))
            pending = [triple for triple in dict.fromkeys(found) if triple not in known]
            known.update(dict.fromkeys(pending))
    return list(known)


def _consequences(triple: Triple, schema: dict[Term, dict[Term, list[Term]]]) -> list[Triple]:
    subject, property, value = triple
    found = [(subject, upper, value) for upper in schema[SUBPROPERTY].get(property, ())]
    found += [(subject, TYPE, concept) for concept in schema[DOMAIN].get(property, ())]
    if not isinstance(value, Literal):
        found += [(value, TYPE, concept) for concept in schema[RANGE].get(property, ())]
    if property in (TYPE, SUBCLASS, SUBPROPERTY):
        above = schema[SUBCLASS if property == TYPE else property].get(value, ())
        found += [(subject, property, upper) for upper in above]
    return found


def owlrl_closure(triples: Sequence[Triple]) -> Sequence[Triple]:
    """OWL 2 RL by the owlrl package."""
    import owlrl

    from interchange.ontology.graphs import from_rdflib, literals_as_written, to_graph, to_rdflib

    class Timed(owlrl.OWLRL_Semantics):  # type: ignore[misc]
        def rules(self, triple: object, cycle: int) -> None:
            check_time("while reasoning over the ontology")
            super().rules(triple, cycle)

    with literals_as_written():
        graph = to_graph(triples)
        terms = {to_rdflib(term): term for term in {term for row in triples for term in row}}
        # Otherwise owlrl replaces rdflib's readers of literals, and never puts all of them back.
        owlrl.DeductiveClosure(Timed, improved_datatypes=False).expand(graph)
    for node in {node for row in graph for node in row} - terms.keys():
        terms[node] = from_rdflib(node, BLANK_SCOPE)  # type: ignore[index]
    closed = [(terms[s], terms[p], terms[o]) for s, p, o in graph]  # type: ignore[index]
    if clashes := [clash for triple in closed if (clash := _clash(triple))]:
        raise inconsistent(clashes)
    return closed


def _clash(triple: Triple) -> str | None:
    subject, property, value = triple
    if not isinstance(value, Literal):
        return None
    if property == _OWLRL_ERROR:
        # An ill-typed literal has had its warning.
        return None if str(value.value).startswith("Lexical value") else str(value.value)
    # owlrl makes two values of a functional property the same, and does not object.
    if property == SAME_AS and isinstance(subject, Literal) and not _same_value(subject, value):
        first, second = sorted(map(values.lexical, (subject, value)))
        return f"the different values {first!r} and {second!r} must be the same"
    return None


def _same_value(first: Literal, second: Literal) -> bool:
    from interchange.builtins.table import TABLE

    return first == second or any(TABLE["equal"].solve((first, second)))
