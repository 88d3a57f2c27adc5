"""The names by which WSML knows datatypes. A name stays as written; values are XSD's."""

from interchange.model import datatypes
from interchange.model.namespaces import RDF, WSML, XSD, local_name
from interchange.model.terms import Iri, Term

IRI = WSML + "iri"
SQNAME = WSML + "sqname"

_KNOWN = (*datatypes.DTB_DATATYPES, *datatypes.GREGORIAN, datatypes.DURATION)
# The two generations of WSML capitalise these differently, so they are looked up in lower case.
_BY_WORD = {local_name(datatype).lower(): datatype for datatype in _KNOWN} | {
    "text": datatypes.PLAIN_LITERAL,
    "rdftext": datatypes.PLAIN_LITERAL,
    "iri": IRI,
    "sqname": SQNAME,
}


def datatype_named(name: Term) -> str | None:
    """The datatype that a term stands for, if any: an XSD or RDF one, `IRI` or `SQNAME`."""
    if type(name) is not Iri:
        return None
    if datatypes.is_datatype(name.value):
        return name.value
    if name.value.startswith((WSML, XSD)) or name.value == RDF + "text":
        return _BY_WORD.get(local_name(name.value).lower())
    return None
