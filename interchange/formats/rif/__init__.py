"""W3C RIF: Core, BLD and PRD, in XML and in the presentation syntax."""

from dataclasses import replace

from interchange.formats.protocol import Departure, Format, Writer, lazily
from interchange.model.constructs import Construct
from interchange.model.document import Theory

_CONSTRUCTS = frozenset(
    {
        Construct.GROUP,
        Construct.GRAPH_IMPORT,
        Construct.ANNOTATION,
        Construct.INNER_ANNOTATION,
        Construct.PRODUCTION,
        Construct.QUANTIFIER,
        Construct.DISJUNCTION,
        Construct.COMPLEX_HEAD,
        Construct.NAF,
        Construct.HEAD_EQUALITY,
        Construct.MOLECULE,
        Construct.BUILTIN,
        Construct.CALL,
        Construct.SLOT,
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
        theories=frozenset({Theory.RIF}),
        has_builtin=lazily(f"{__name__}.externals:has_builtin"),
        unfit=lazily(f"{__name__}.sentences:unfit_constructs"),
    )


RIF_PS = Format(
    family="rif",
    read=lazily(f"{__name__}.ps_reader:read"),
    read_query=lazily(f"{__name__}.ps_reader:read_query"),
    read_questions=lazily(f"{__name__}.ps_reader:read_questions"),
    read_import=lazily(f"{__name__}.imports:read_import"),
    link=lazily(f"{__name__}.imports:link"),
    validate=lazily(f"{__name__}.validation:validate_text"),
    dialects=("core", "bld", "prd"),
    departure=Departure(
        Theory.RIF,
        restate=lazily(f"{__name__}.contradiction:entail_from_contradiction"),
        unfit=lazily(f"{__name__}.contradiction:unfit_equations"),
        check=lazily(f"{__name__}.contradiction:refuse_unsafe_queries"),
    ),
    writer=_writer("ps_writer"),
    spell=lazily(f"{__name__}.ps_spelling:spell"),
)

RIF_XML = replace(
    RIF_PS,
    read=lazily(f"{__name__}.xml_reader:read"),
    read_questions=lazily(f"{__name__}.xml_reader:read_questions"),
    validate=lazily(f"{__name__}.validation:validate_xml"),
    writer=_writer("xml_writer"),
)
