"""Answer set programs for clingo, which are written and not read."""

from interchange.formats.outside import CONSTRUCTS
from interchange.formats.protocol import Format, Writer, lazily

CLINGO = Format(
    family="clingo",
    writer=Writer(
        write=lazily(f"{__name__}.writer:write"),
        constructs=CONSTRUCTS,
        has_builtin=lambda name: ":" not in name,
    ),
)
