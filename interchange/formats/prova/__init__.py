"""Prova 2 and 3."""

from interchange.formats.protocol import Format, Writer, lazily
from interchange.formats.prova.nodes import FAMILY
from interchange.model.constructs import Construct

_CONSTRUCTS = """QUERY CONSTRAINT RULE_IMPORT ONTOLOGY ANNOTATION NAF EXPLICIT_NEGATION
    HEAD_EQUALITY BUILTIN CALL COUNT ORDERED CUT SLOT REST FUNCTION LIST TYPED_VARIABLE
    TYPED_CONSTANT SYMBOL IRI BLANK TYPED_LITERAL"""

PROVA = Format(
    family=FAMILY,
    read=lazily("interchange.formats.prova.reader:read"),
    read_query=lazily("interchange.formats.prova.queries:read_query"),
    link=lazily("interchange.formats.prova.linking:link"),
    generalise=lazily("interchange.formats.prova.meaning:generalise"),
    writer=Writer(
        write=lazily("interchange.formats.prova.writer:write"),
        constructs=frozenset(Construct[name] for name in _CONSTRUCTS.split()),
    ),
    spell=lazily("interchange.formats.prova.spelling:spell"),
)
