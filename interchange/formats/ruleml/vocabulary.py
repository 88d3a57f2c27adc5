"""The names that the reader and the writer share."""

from interchange.model.namespaces import BUILTIN, OURS, RDF, SYMBOLS, XSD
from interchange.model.terms import Iri

NAMESPACE = "http://ruleml.org/spec"
XSI = "http://www.w3.org/2001/XMLSchema-instance"
XSI_TYPE = f"{{{XSI}}}type"
RDF_DATATYPE = f"{{{RDF}}}datatype"
XS = XSD.removesuffix("#")

# The processing instruction that records these settings of a rule base.
INSTRUCTION = "interchange"

# What RuleML says beside a formula is an annotation, keyed by this and the attribute or edge.
OWN = OURS + "ruleml#"
LABEL = Iri(OWN + "label")
NODE = Iri(OWN + "node")
META = Iri(OWN + "meta")
DEGREE = Iri(OWN + "degree")
OID = Iri(OWN + "oid")
PER = Iri(OWN + "per")
CLOSURE = Iri(OWN + "closure")
SLOT_KEYS = (Iri(OWN + "card"), Iri(OWN + "weight"))  # a slot has them on its filler

# IRIs that carry, percent-encoded, what an element's text or an attribute cannot hold.
ESCAPED_SYMBOL = SYMBOLS
ESCAPED_NAME = OURS + "name#"
# The relation of a result, a Plex of variables and a reified atom.
COUNT = BUILTIN + "countOf"

# Edges that only name the role which position would give their child.
SKIPPABLE = frozenset(
    "act formula op arg if then left right declare torso weak strong".split()  # noqa: SIM905
)
