"""What a rule base is lowered for."""

from collections.abc import Callable

from interchange.model.constructs import Construct
from interchange.model.document import Document, Theory
from interchange.model.immutable import immutable

C = Construct


@immutable(kw_only=True)
class Target:
    """An engine, or a format that is being written."""

    keeps: frozenset[Construct]
    family: str | None = None
    theories: frozenset[Theory] = frozenset()
    has_builtin: Callable[[str], bool] | None = None
    executing: bool = False

    def is_home_of(self, document: Document) -> bool:
        """Whether all of it is in the target's own language, whose native nodes can then stay."""
        return document.families == {self.family}


ENGINES = Target(
    keeps=frozenset(
        {C.QUERY, C.CONSTRAINT, C.ANNOTATION, C.PRODUCTION, C.FACT_TABLE, C.NAF, C.BUILTIN}
        | {C.COUNT, C.ORDERED, C.CUT, C.FUNCTION, C.LIST, C.TYPED_VARIABLE, C.TYPED_CONSTANT}
        | {C.SYMBOL, C.PRIVATE_SYMBOL, C.IRI, C.BLANK, C.TYPED_LITERAL}
    ),
    executing=True,
)
