"""A reasoned ontology, as plain data. This is all that passes, checks and engines know of it."""

from collections.abc import Mapping, Sequence
from dataclasses import field
from functools import cached_property

from interchange.model import values
from interchange.model.immutable import immutable
from interchange.model.namespaces import OURS, OWL, RDFS
from interchange.model.terms import Compound, Iri, ListTerm, Literal, Symbol, Term

TOP_TYPES = frozenset({RDFS + "Resource", OWL + "Thing"})
# For languages that do not tell symbols from strings, and for their lists.
TEXT = OURS + "type#Text"
LIST = OURS + "type#List"


@immutable(kw_only=True)
class TypeSystem:
    """Types are full IRIs. A type that the ontology does not know is below only itself."""

    prefixes: Mapping[str, str] = field(default_factory=dict)
    # Each class's superclasses, transitively, itself among them.
    ancestors: Mapping[str, frozenset[str]] = field(default_factory=dict)
    # Each class's named individuals, those of subclasses too, in a fixed order.
    individuals: Mapping[str, Sequence[Iri]] = field(default_factory=dict)
    # Each property's entailed subjects and objects. Literals are canonical.
    properties: Mapping[str, Sequence[tuple[Term, Term]]] = field(default_factory=dict)

    def knows(self, type: str) -> bool:
        return type in self.ancestors or type in (TEXT, LIST) or values.is_datatype(type)

    def is_subtype(self, lower: str, upper: str) -> bool:
        return (
            lower == upper
            or upper in self.ancestors.get(lower, ())
            or upper in TOP_TYPES
            or values.is_subdatatype(lower, values.STRING if upper == TEXT else upper)
        )

    def representative(self, type: str) -> str:
        """One name for all the classes that are equivalent to `type`."""
        above = self.ancestors.get(type, ())
        return min((other for other in above if self.is_subtype(other, type)), default=type)

    def lower(self, first: str, second: str) -> str | None:
        """The lower of two types, or None if neither is below the other."""
        if self.is_subtype(first, second):
            return first
        return second if self.is_subtype(second, first) else None

    def greatest_lower_bounds(self, first: str, second: str) -> tuple[str, ...]:
        """The highest types below both. A hierarchy that is no lattice may have several."""
        if lower := self.lower(first, second):
            return (lower,)
        common = {
            self.representative(type)
            for type, above in self.ancestors.items()
            if first in above and second in above
        }
        return tuple(sorted(type for type in common if self.ancestors[type] & common <= {type}))

    def members(self, type: str) -> Sequence[Iri]:
        return self.individuals.get(type, ())

    def admits(self, type: str, term: Term, typing: str = "paper") -> bool:
        """Whether a variable of this type may be bound to `term`, which is not a variable."""
        if isinstance(term, Compound | ListTerm):
            if type == LIST:
                return isinstance(term, ListTerm)
            return typing != "paper" and bool(term.type and self.is_subtype(term.type, type))
        if declared := getattr(term, "type", None):
            return self.is_subtype(declared, type)
        if isinstance(term, Literal):
            return values.has_datatype(term, values.STRING if type == TEXT else type)
        if isinstance(term, Symbol):
            return type == TEXT
        return typing == "paper" and term in self._member_sets.get(type, ())

    @cached_property
    def _member_sets(self) -> dict[str, frozenset[Iri]]:
        return {type: frozenset(members) for type, members in self.individuals.items()}
