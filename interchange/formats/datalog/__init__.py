"""Datalog as Prolog-style text."""

from interchange.formats.datalog.reader import read, read_query
from interchange.formats.datalog.vocabulary import FAMILY
from interchange.formats.protocol import Format, Writer, lazily
from interchange.model.constructs import Construct
from interchange.model.namespaces import PRIMITIVE

_CONSTRUCTS = frozenset(
    {
        Construct.QUERY,
        Construct.CONSTRAINT,
        Construct.ONTOLOGY,
        Construct.FACT_TABLE,
        Construct.NAF,
        Construct.EXPLICIT_NEGATION,
        Construct.HEAD_EQUALITY,
        Construct.BUILTIN,
        Construct.CALL,
        Construct.COUNT,
        Construct.FUNCTION,
        Construct.LIST,
        Construct.TYPED_VARIABLE,
        Construct.TYPED_CONSTANT,
        Construct.SYMBOL,
        Construct.IRI,
        Construct.BLANK,
        Construct.TYPED_LITERAL,
    }
)

DATALOG = Format(
    family=FAMILY,
    read=read,
    read_query=read_query,
    spell=lazily(f"{__name__}.spelling:spell"),
    writer=Writer(
        write=lazily(f"{__name__}.writer:write"),
        constructs=_CONSTRUCTS,
        has_builtin=lambda name: not name.startswith(PRIMITIVE),
    ),
)
