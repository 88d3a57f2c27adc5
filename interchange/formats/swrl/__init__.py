"""SWRL: rules in an RDF graph or in OWL/XML, and in the text form that Protégé shows."""

from interchange.formats.protocol import Format, Writer, lazily
from interchange.formats.swrl.vocabulary import FAMILY
from interchange.model.constructs import Construct
from interchange.model.document import Theory
from interchange.model.namespaces import PRIMITIVE

_CONSTRUCTS = frozenset(
    {
        Construct.QUERY,
        Construct.CONSTRAINT,
        Construct.ONTOLOGY,
        Construct.ANNOTATION,
        Construct.FACT_TABLE,
        Construct.QUANTIFIER,
        Construct.COMPLEX_HEAD,
        Construct.BUILTIN,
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
        theories=frozenset({Theory.SWRL}),
        has_builtin=lambda name: not name.startswith(PRIMITIVE),
    )


SWRL_RDF = Format(
    family=FAMILY,
    read=lazily(f"{__name__}.graph_reader:read"),
    read_questions=lazily(f"{__name__}.questions:read_questions"),
    validate=lazily(f"{__name__}.validation:validate"),
    generalise=lazily(f"{__name__}.generalise:generalise"),
    writer=_writer("graph_writer"),
    spell=lazily(f"{__name__}.spelling:spell"),
)
SWRL_TEXT = Format(
    family=FAMILY,
    read=lazily(f"{__name__}.text_reader:read"),
    read_query=lazily(f"{__name__}.text_reader:read_query"),
    validate=SWRL_RDF.validate,
    generalise=SWRL_RDF.generalise,
    writer=_writer("text_writer"),
    spell=SWRL_RDF.spell,
)
