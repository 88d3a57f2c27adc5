"""WSML 0.21 and 1.0, in the human-readable syntax and in XML."""

from dataclasses import replace

from interchange.formats.protocol import Format, Writer, lazily
from interchange.formats.wsml.vocabulary import FAMILY, VARIANTS
from interchange.model.constructs import Construct
from interchange.model.document import Theory

_CONSTRUCTS = frozenset(
    {
        Construct.CONSTRAINT,
        Construct.GROUP,
        Construct.RULE_IMPORT,
        Construct.ANNOTATION,
        Construct.CONCEPTUAL,
        Construct.QUANTIFIER,
        Construct.DISJUNCTION,
        Construct.NESTED_CONDITION,
        Construct.COMPLEX_HEAD,
        Construct.NESTED_RULE,
        Construct.FIRST_ORDER,
        Construct.NAF,
        Construct.HEAD_EQUALITY,
        Construct.MOLECULE,
        Construct.ATTRIBUTE_TYPE,
        Construct.BUILTIN,
        Construct.CALL,
        Construct.FUNCTION,
        Construct.LIST,
        Construct.SYMBOL,
        Construct.IRI,
        Construct.BLANK,
        Construct.TYPED_LITERAL,
    }
)


def _writer(module: str) -> Writer:
    return Writer(
        write=lazily(f"{__name__}.{module}:write"),
        constructs=_CONSTRUCTS,
        theories=frozenset({Theory.WSML}),
    )


WSML_TEXT = Format(
    family=FAMILY,
    read=lazily(f"{__name__}.text_reader:read"),
    read_query=lazily(f"{__name__}.text_reader:read_query"),
    validate=lazily(f"{__name__}.validation:validate"),
    dialects=VARIANTS,
    generalise=lazily(f"{__name__}.generalise:generalise"),
    writer=_writer("text_writer"),
    spell=lazily(f"{__name__}.spelling:spell"),
)

WSML_XML = replace(
    WSML_TEXT,
    read=lazily(f"{__name__}.xml_reader:read"),
    writer=_writer("xml_writer"),
)
