"""POSL, the positional-slotted text syntax of RuleML that OO jDREW reads."""

from interchange.formats.protocol import Format, Writer, lazily
from interchange.model.constructs import Construct

_CONSTRUCTS = {
    Construct.ONTOLOGY,
    Construct.NAF,
    Construct.NESTED_CONDITION,
    Construct.BUILTIN,
    Construct.SLOT,
    Construct.REST,
    Construct.OID,
    Construct.FUNCTION,
    Construct.LIST,
    Construct.TYPED_VARIABLE,
    Construct.TYPED_CONSTANT,
    Construct.SYMBOL,
    Construct.IRI,
    Construct.BLANK,
    Construct.TYPED_LITERAL,
}

POSL = Format(
    family="posl",
    read=lazily(f"{__name__}.reader:read"),
    read_query=lazily(f"{__name__}.reader:read_query"),
    generalise=lazily("interchange.passes.bare_builtins:bare_builtins"),
    writer=Writer(write=lazily(f"{__name__}.writer:write"), constructs=frozenset(_CONSTRUCTS)),
    spell=lazily(f"{__name__}.spelling:spell"),
)
