"""The terms of RDF, RDFS, OWL and SWRL that code refers to."""

from typing import TypeAlias
from urllib.parse import quote, unquote

from interchange.model.namespaces import OWL, RDF, RDFS, SWRL, SWRLB, SYMBOLS, XSD
from interchange.model.terms import Iri, Symbol, Term

Triple: TypeAlias = tuple[Term, Term, Term]

SWRLA = "http://swrl.stanford.edu/ontologies/3.3/swrla.owl#"
RESERVED_NAMESPACES = (RDF, RDFS, OWL, XSD, SWRL, SWRLB, SWRLA)
_PROTEGE_LIBRARIES = (
    "http://swrl.stanford.edu/ontologies/",
    "http://sqwrl.stanford.edu/ontologies/",
    "http://www.daml.org/rules/proposal/swrl",
)


def rdf(name: str) -> Iri:
    return Iri(RDF + name)


def rdfs(name: str) -> Iri:
    return Iri(RDFS + name)


def owl(name: str) -> Iri:
    return Iri(OWL + name)


def swrl(name: str) -> Iri:
    return Iri(SWRL + name)


def is_reserved(term: Term) -> bool:
    """Whether a standard, rather than the user, gives this name its meaning."""
    return type(term) is Iri and term.value.startswith(RESERVED_NAMESPACES)


def is_standard(location: str) -> bool:
    """Whether an import names a vocabulary that is built in, as editors often make it do."""
    namespace = location.rstrip("#") + "#"
    return namespace in RESERVED_NAMESPACES or location.startswith(_PROTEGE_LIBRARIES)


TYPE = rdf("type")
FIRST = rdf("first")
REST = rdf("rest")
NIL = rdf("nil")
SUBCLASS = rdfs("subClassOf")
SUBPROPERTY = rdfs("subPropertyOf")
DOMAIN = rdfs("domain")
RANGE = rdfs("range")
THING = owl("Thing")
NOTHING = owl("Nothing")
ONTOLOGY = owl("Ontology")
IMPORTS = owl("imports")
SAME_AS = owl("sameAs")
DIFFERENT_FROM = owl("differentFrom")
RULE = swrl("Imp")


def as_symbol(term: Term) -> Term:
    """The symbol that an IRI in `SYMBOLS` stands for; any other term as it is."""
    if type(term) is Iri and term.value.startswith(SYMBOLS):
        return Symbol(unquote(term.value[len(SYMBOLS) :]))
    return term


def as_iri(symbol: Symbol) -> Iri:
    return Iri(SYMBOLS + quote(symbol.name, safe=""))
