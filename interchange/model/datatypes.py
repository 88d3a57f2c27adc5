"""The datatypes that we know, and how they lie within each other."""

from functools import cache

from interchange.model.namespaces import OWL, RDF, RDFS, XSD

STRING = XSD + "string"
BOOLEAN = XSD + "boolean"
INTEGER = XSD + "integer"
DECIMAL = XSD + "decimal"
DOUBLE = XSD + "double"
FLOAT = XSD + "float"
NUMERIC = XSD + "numeric"
ANY_URI = XSD + "anyURI"
HEX_BINARY = XSD + "hexBinary"
BASE64_BINARY = XSD + "base64Binary"
DATE = XSD + "date"
TIME = XSD + "time"
DATE_TIME = XSD + "dateTime"
DATE_TIME_STAMP = XSD + "dateTimeStamp"
DURATION = XSD + "duration"
DAY_TIME_DURATION = XSD + "dayTimeDuration"
YEAR_MONTH_DURATION = XSD + "yearMonthDuration"
LANG_STRING = RDF + "langString"
PLAIN_LITERAL = RDF + "PlainLiteral"
XML_LITERAL = RDF + "XMLLiteral"
ANY_LITERAL = RDFS + "Literal"


def _xsd(names: str) -> tuple[str, ...]:
    return tuple(XSD + name for name in names.split())


GREGORIAN = _xsd("gYear gYearMonth gMonth gMonthDay gDay")
MOMENTS = (DATE_TIME, DATE_TIME_STAMP, DATE, TIME, *GREGORIAN)
DURATIONS = (DURATION, DAY_TIME_DURATION, YEAR_MONTH_DURATION)
RESTRICTED_STRINGS = _xsd("normalizedString token language NMTOKEN Name NCName ID IDREF ENTITY")

INTEGER_RANGES: dict[str, tuple[int | None, int | None]] = {
    INTEGER: (None, None),
    XSD + "long": (-(2**63), 2**63 - 1),
    XSD + "int": (-(2**31), 2**31 - 1),
    XSD + "short": (-(2**15), 2**15 - 1),
    XSD + "byte": (-(2**7), 2**7 - 1),
    XSD + "nonNegativeInteger": (0, None),
    XSD + "positiveInteger": (1, None),
    XSD + "nonPositiveInteger": (None, 0),
    XSD + "negativeInteger": (None, -1),
    XSD + "unsignedLong": (0, 2**64 - 1),
    XSD + "unsignedInt": (0, 2**32 - 1),
    XSD + "unsignedShort": (0, 2**16 - 1),
    XSD + "unsignedByte": (0, 2**8 - 1),
}

# The datatypes of W3C RIF Datatypes and Built-Ins.
DTB_DATATYPES = (
    *INTEGER_RANGES,
    *_xsd("decimal double float boolean anyURI hexBinary base64Binary"),
    *_xsd("date time dateTime dateTimeStamp dayTimeDuration yearMonthDuration"),
    *_xsd("string normalizedString token language Name NCName NMTOKEN"),
    PLAIN_LITERAL,
    XML_LITERAL,
)

# Spellings that the approved RIF test cases use, so that other documents copy them.
STRAY_NAMES = {XSD + "lang": XSD + "language", XSD + "dayTime": DATE_TIME}

# In each chain a datatype lies within the one before it.
_CHAINS = (
    (ANY_LITERAL, NUMERIC, OWL + "real", OWL + "rational", DECIMAL, INTEGER),
    (NUMERIC, DOUBLE),
    (NUMERIC, FLOAT),
    _xsd("integer long int short byte"),
    _xsd("integer nonPositiveInteger negativeInteger"),
    _xsd("integer nonNegativeInteger positiveInteger"),
    _xsd("nonNegativeInteger unsignedLong unsignedInt unsignedShort unsignedByte"),
    (ANY_LITERAL, PLAIN_LITERAL, *_xsd("string normalizedString token NMTOKEN Name NCName")),
    (PLAIN_LITERAL, LANG_STRING),
    *((XSD + "NCName", name) for name in _xsd("language ID IDREF ENTITY")),
    (ANY_LITERAL, DATE_TIME, DATE_TIME_STAMP),
    (ANY_LITERAL, DURATION, DAY_TIME_DURATION),
    (DURATION, YEAR_MONTH_DURATION),
    *((ANY_LITERAL, name) for name in (BOOLEAN, ANY_URI, HEX_BINARY, BASE64_BINARY, XML_LITERAL)),
    *((ANY_LITERAL, name) for name in (DATE, TIME, *GREGORIAN, *_xsd("QName NOTATION"))),
)
_PARENTS = {chain[at]: chain[at - 1] for chain in _CHAINS for at in range(1, len(chain))}
_TOPS = (ANY_LITERAL, *_xsd("anyType anySimpleType anyAtomicType"))


def is_datatype(iri: str) -> bool:
    return iri in _PARENTS or iri in _TOPS


def holds_every_literal(datatype: str) -> bool:
    return datatype in _TOPS


@cache
def is_subdatatype(lower: str, upper: str) -> bool:
    """Whether every value of `lower` is a value of `upper`."""
    if lower == upper or (upper in _TOPS and is_datatype(lower)):
        return True
    if lower in INTEGER_RANGES and upper in INTEGER_RANGES:
        (least, most), (floor, ceiling) = INTEGER_RANGES[lower], INTEGER_RANGES[upper]
        return (floor is None or (least is not None and least >= floor)) and (
            ceiling is None or (most is not None and most <= ceiling)
        )
    return lower in _PARENTS and is_subdatatype(_PARENTS[lower], upper)
