"""What the writers for outside engines, SWI-Prolog and clingo, have in common."""

from interchange.model.constructs import Construct

CONSTRUCTS = frozenset(
    {
        Construct.QUERY,
        Construct.CONSTRAINT,
        Construct.FACT_TABLE,
        Construct.NAF,
        Construct.BUILTIN,
        Construct.COUNT,
        Construct.ORDERED,
        Construct.FUNCTION,
        Construct.LIST,
        Construct.SYMBOL,
        Construct.IRI,
        Construct.BLANK,
        Construct.TYPED_LITERAL,
    }
)
