"""RuleML XML: every version is read, and 1.02 is written."""

from interchange.formats.protocol import Format, Writer, lazily
from interchange.formats.ruleml.sublanguages import SUBLANGUAGES
from interchange.model.constructs import Construct

_LACKING = {
    Construct.RULE_IMPORT,
    Construct.GRAPH_IMPORT,
    Construct.CONCEPTUAL,
    Construct.PRODUCTION,
    Construct.FACT_TABLE,
    Construct.MOLECULE,
    Construct.ATTRIBUTE_TYPE,
    Construct.ORDERED,
    Construct.CUT,
    Construct.PRIVATE_SYMBOL,
}

RULEML = Format(
    family="ruleml",
    read=lazily(f"{__name__}.reader:read"),
    validate=lazily(f"{__name__}.validation:validate"),
    dialects=tuple(SUBLANGUAGES),
    generalise=lazily(f"{__name__}.generalise:generalise"),
    writer=Writer(
        write=lazily(f"{__name__}.writer:write"),
        constructs=frozenset(Construct) - _LACKING,
    ),
)
