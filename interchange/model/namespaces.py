"""Namespaces that several formats share."""

XML = "http://www.w3.org/XML/1998/namespace"
XSD = "http://www.w3.org/2001/XMLSchema#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
SWRL = "http://www.w3.org/2003/11/swrl#"
SWRLB = "http://www.w3.org/2003/11/swrlb#"
RIF = "http://www.w3.org/2007/rif#"
RIF_FUNCTION = "http://www.w3.org/2007/rif-builtin-function#"
RIF_PREDICATE = "http://www.w3.org/2007/rif-builtin-predicate#"
RIF_ACTION = "http://www.w3.org/2007/rif-builtin-action#"
WSML = "http://www.wsmo.org/wsml/wsml-syntax#"

# Names that passes introduce are IRIs of our own, so that they cannot meet a user's.
OURS = "urn:interchange:"
META = OURS + "meta#"
AUXILIARY = OURS + "aux#"
BUILTIN = OURS + "builtin#"
# For a format that has no names without a namespace. Its reader restores the symbol.
SYMBOLS = OURS + "symbol#"
PRIMITIVE = "prova:"  # starts the name of a built-in that only the SLD engine runs

WELL_KNOWN_PREFIXES = {
    "xsd": XSD,
    "rdf": RDF,
    "rdfs": RDFS,
    "owl": OWL,
    "swrlb": SWRLB,
    "func": RIF_FUNCTION,
    "pred": RIF_PREDICATE,
    "wsml": WSML,
    "meta": META,
    "aux": AUXILIARY,
    "builtin": BUILTIN,
}


def split_iri(iri: str) -> tuple[str, str]:
    """Cut an IRI into its namespace and its local name."""
    cut = max(iri.rfind("#"), iri.rfind("/"))
    if cut < 0:
        cut = iri.rfind(":")
    return iri[: cut + 1], iri[cut + 1 :]


def local_name(iri: str) -> str:
    return split_iri(iri)[1] or iri
