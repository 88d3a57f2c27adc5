"""The words and marks to which Prova gives a meaning."""

from interchange.model import values
from interchange.model.namespaces import OWL, RDF, RDFS, XSD
from interchange.model.terms import Literal
from interchange.ontology.type_system import LIST, TEXT

LONG = XSD + "long"
INT_RANGE = range(-(2**31), 2**31)
LONG_RANGE = range(-(2**63), 2**63)

COMPARISONS = {
    "<": "less",
    ">": "greater",
    "<=": "less_equal",
    ">=": "greater_equal",
    "!=": "differ",
    "<>": "differ",
}
SUMS = {"+": "add", "-": "subtract"}
PRODUCTS = {"*": "multiply", "/": "truncating_divide", "mod": "mod"}


def _signatures(text: str) -> frozenset[tuple[str, int]]:
    pairs = (word.split("/") for word in text.split())
    return frozenset((name, int(arity)) for name, arity in pairs)


# These have a counterpart in the common model.
LOGICAL = _signatures("fail/0 equals/2 not/1 derive/1 cache/1 count_distinct/3")
PROCEDURAL = _signatures(
    """free/1 bound/1 type/2 element/2 element/3 findall/3 for/2 length/2 reverse/2 attach/3
    mklist/2 at/2 concat/2 unescape/2 tokenize_list/2 tokenize_enum/2 parse_list/2 parse_nv/2
    capture_enum/2 map_merge/2 clone/2 assert/1 asserta/1 retract/1 retractall/1 match/3 update/2
    println/1 println/2 print/1 print/2 unique_id/1 rdf/5"""
)
# What we read and write but never run, with any number of arguments, and what each one needs.
EXTERNAL = {
    name: need
    for need, names in {
        "Prova's messaging": """sendMsg sendMsgSync rcvMsg rcvMult rcvMsgP spawn iam listen unlisten
            init_join join_test init_predicate_join predicate_join_test stop_predicate_join""",
        "access to files": "fopen read_enum byte_stream copy copy_stream consult",
        "a database": "dbopen sql_select sql_insert",
        "a SPARQL service": "sparql_connect sparql_disconnect sparql_select sparql_ask",
    }.items()
    for name in names.split()
}


def is_builtin(name: str, arity: int) -> bool:
    return (name, arity) in LOGICAL or (name, arity) in PROCEDURAL or name in EXTERNAL


# The first name for a type is the one that is written.
JAVA_TYPES = {
    "Integer": values.INTEGER,
    "Long": LONG,
    "Double": values.DOUBLE,
    "Float": values.FLOAT,
    "Number": values.NUMERIC,
    "Boolean": values.BOOLEAN,
    "String": TEXT,
    "java.util.List": LIST,
    "java.math.BigDecimal": values.DECIMAL,
    "java.math.BigInteger": values.INTEGER,
    "Object": None,
}
JAVA_CONSTANTS = {
    "Integer.MAX_VALUE": values.from_python(INT_RANGE[-1]),
    "Integer.MIN_VALUE": values.from_python(INT_RANGE[0]),
    "Long.MAX_VALUE": values.from_python(LONG_RANGE[-1]),
    "Long.MIN_VALUE": values.from_python(LONG_RANGE[0]),
    "Double.MAX_VALUE": values.from_python(1.7976931348623157e308),
    "Double.MIN_VALUE": values.from_python(5e-324),
    "Double.POSITIVE_INFINITY": values.from_python(float("inf")),
    "Double.NEGATIVE_INFINITY": values.from_python(float("-inf")),
    "Double.NaN": values.from_python(float("nan")),
    "Math.PI": values.from_python(3.141592653589793),
    "Math.E": values.from_python(2.718281828459045),
    "Boolean.TRUE": values.from_python(True),
    "Boolean.FALSE": values.from_python(False),
}
BOOLEANS: dict[str, Literal] = {
    "true": values.from_python(True),
    "false": values.from_python(False),
}

# For types only: as constants, `dc_motor` and `owl_typing` are more likely to be plain words.
TYPE_PREFIXES = {
    "rdf": RDF,
    "rdfs": RDFS,
    "owl": OWL,
    "dc": "http://purl.org/dc/elements/1.1/",
    "xmlns": XSD,
    "xsd": XSD,
}
DEFAULT_PREFIX = "default"

# Any other name asks for rule-based OWL. The first name for a reasoner is the one that is written.
REASONERS = {
    "empty": "none",
    "": "none",
    "rdfs": "rdfs",
    "rdfs_simple": "rdfs",
    "rdfs_full": "rdfs",
    "transitive": "rdfs",
    "dl": "dl",
    "swrl": "dl",
    "owl": "owl-rl",
    "auto": "auto",
}

# What may follow `^^` to give a constant a kind that Prova lacks.
KINDS = ("symbol", "iri", "blank", "literal", "builtin")
ESCAPED = "escaped"
WELL_FOUNDED = "well_founded"
PROCEDURAL_SEMANTICS = "prova"
