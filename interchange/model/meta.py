"""The meta-level predicates that WSML molecules, RIF frames and RDF triples all lower to."""

from interchange.model.namespaces import META
from interchange.model.terms import Iri

MEMBER = Iri(META + "memberOf")  # instance, concept
SUBCLASS = Iri(META + "subConceptOf")  # lower, upper
VALUE = Iri(META + "hasValue")  # object, attribute, value: also an RDF triple
OF_TYPE = Iri(META + "ofType")  # concept, attribute, range
IMPLIES_TYPE = Iri(META + "impliesType")  # concept, attribute, range
SAME = Iri(META + "same")  # two names that an equation has made interchangeable
INCONSISTENT = Iri(META + "inconsistent")  # no arguments: true when a constraint is violated
