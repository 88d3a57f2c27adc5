"""Prova 2 and 3."""

from interchange.formats.protocol import Format, Writer, lazily
from interchange.formats.prova.nodes import FAMILY
from interchange.model.constructs import Construct

_CONSTRUCTS = frozenset(
    {
        Construct.QUERY,
        Construct.CONSTRAINT,
        Construct.RULE_IMPORT,
        Construct.ONTOLOGY,
        Construct.ANNOTATION,
        Construct.NAF,
        Construct.EXPLICIT_NEGATION,
        Construct.HEAD_EQUALITY,
        Construct.BUILTIN,
        Construct.CALL,
        Construct.COUNT,
        Construct.ORDERED,
        Construct.CUT,
        Construct.SLOT,
        Construct.REST,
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

PROVA = Format(
    family=FAMILY,
    read=lazily(f"{__name__}.reader:read"),
    read_query=lazily(f"{__name__}.queries:read_query"),
    link=lazily(f"{__name__}.linking:link"),
    generalise=lazily(f"{__name__}.generalise:generalise"),
    writer=Writer(
        write=lazily(f"{__name__}.writer:write"),
        constructs=_CONSTRUCTS,
    ),
    spell=lazily(f"{__name__}.spelling:spell"),
)
