"""SWI-Prolog, which is written and not read."""

from interchange.formats.outside import CONSTRUCTS
from interchange.formats.prolog.vocabulary import BUILTINS
from interchange.formats.protocol import Format, Writer, lazily
from interchange.model.constructs import Construct

PROLOG = Format(
    family="prolog",
    writer=Writer(
        write=lazily(f"{__name__}.writer:write"),
        constructs=CONSTRUCTS | {Construct.CUT},
        has_builtin=BUILTINS.__contains__,
    ),
)
