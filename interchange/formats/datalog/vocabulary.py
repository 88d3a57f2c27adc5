"""The tokens of Datalog text, and the words and marks that have a meaning."""

from interchange.formats.scanner import lexicon

FAMILY = "datalog"

NAME = r"[a-z][A-Za-z0-9_]*"
LOCAL_NAME = r"\w(?:[\w-]*\w)?"
PREFIXED = rf"{NAME}:{LOCAL_NAME}"
IRI = r"<(?:(?:[A-Za-z][A-Za-z0-9+.-]*:|\\)[^\s<>]*)?>"
NUMBER = r"[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?"
STRING = r'"(?:[^"\\\n]|\\.)*+"'
QUOTED = r"'(?:[^'\\\n]|\\.|'')*+'"
LANGUAGE = r"@[A-Za-z]+(?:-[A-Za-z0-9]+)*"

TOKENS = lexicon(
    r"\s+|%[^\n]*|/\*.*?\*/",
    prefixed=PREFIXED,
    blank=rf"_:{LOCAL_NAME}",
    word=r"[^\W\d]\w*",
    number=NUMBER,
    string=STRING,
    quoted=QUOTED,
    iri=IRI,
    language=LANGUAGE,
    mark=r":-|\?-|\^\^|\\\+|=:=|=\\=|\\==|\\=|==|=<|<=|>=|!=|@<|->|\*\*|//|<<|>>|/\\|\\/"
    r"|/(?!\*)|[-+*^=<>()\[\]{},;.|!:?\\]",
)

ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "\\": "\\", '"': '"', "'": "'"}

# The first mark for a built-in is the one that is written.
COMPARISONS = {
    "<": "less",
    ">": "greater",
    "=<": "less_equal",
    "<=": "less_equal",
    ">=": "greater_equal",
    "=:=": "equal",
    "=\\=": "not_equal",
}
# These compare terms as they stand, so `max(a, b)` is no sum to them.
TERM_COMPARISONS = {
    "\\=": "differ",
    "\\==": "differ",
    "!=": "differ",
    "==": "identical",
    "@<": "precedes",
}

SUM, PRODUCT, POWER = range(3)
# How tightly each infix operator binds. `PROLOG_FUNCTIONS` says what it computes.
BINDING = {
    **dict.fromkeys(("+", "-", "/\\", "\\/", "xor"), SUM),
    **dict.fromkeys(("*", "/", "//", "mod", "rem", "div", "<<", ">>"), PRODUCT),
    **dict.fromkeys(("**", "^"), POWER),
}

NEGATIONS = ("not", "tnot", "\\+")
# A predicate of one of these names is written in quotes.
KEYWORDS = frozenset({"not", "tnot", "neg", "true", "fail", "false", "end_of_file"})
# So is one of these, where it starts a constraint.
DIRECTIVES = frozenset(
    {"prefix", "ontology", "reasoner", "typing", "include", "table", "dynamic", "discontiguous"}
)
