"""What a typed variable may still become."""

from collections.abc import Sequence

from interchange.engines.sld.terms import STRUCTURES, Value, as_record
from interchange.model import values
from interchange.model.terms import Compound, Iri, ListTerm, Literal
from interchange.ontology.type_system import LIST, TEXT, TOP_TYPES, TypeSystem


class Sorts:
    """Makes each `Sort` once, so that they compare by identity."""

    def __init__(self, types: TypeSystem, typing: str) -> None:
        self.types = types
        self.typing = typing
        self._made: dict[tuple[str, ...], Sort] = {}

    def of(self, type: str | None) -> "Sort | None":
        return None if type is None or type in TOP_TYPES else self.any_of((type,))

    def any_of(self, types: tuple[str, ...]) -> "Sort":
        if types not in self._made:
            self._made[types] = Sort(self, types)
        return self._made[types]

    def lower_bounds(self, first: str, second: str) -> tuple[str, ...]:
        if self.typing != "paper":
            return self.types.greatest_lower_bounds(first, second)
        lower = self.types.lower(first, second)
        return (lower,) if lower else ()


class Sort:
    """One type, or one of several.

    Two types can have several greatest lower bounds. Keeping them together leaves unification
    with one result; they become separate answers only if the variable is still free at the end.
    """

    def __init__(self, sorts: Sorts, types: tuple[str, ...]) -> None:
        self.types = types
        # The constants known to fit, which compiled clauses look at before they call `admits`.
        self.admitted: set[Value] = set(sorts.types.members(types[0]))
        if sorts.typing != "paper":
            self.admitted.clear()
        self.takes_integers = any(values.is_subdatatype(values.INTEGER, each) for each in types)
        self._sorts = sorts
        self._declared: dict[str, bool] = {}
        self._meets: dict[Sort, Sort | None] = {self: self}

    def admits(self, value: Value) -> bool:
        """Whether a variable of this sort may be bound to `value`, which is not a variable."""
        kind = type(value)
        if kind in STRUCTURES:
            record = as_record(value)
            assert record is not None
            shape = ListTerm() if record.functor is None else Compound(ListTerm())
            return self._admits_term(shape._replace(type=record.type))
        if kind is int:
            return self.takes_integers or self._admits_term(Literal(value, values.INTEGER))
        if value in self.admitted:
            return True
        if declared := value.type:
            if declared not in self._declared:
                self._declared[declared] = self._admits_term(value)
            fits = self._declared[declared]
        else:
            # Every individual that fits has been in `admitted` from the start.
            fits = kind is not Iri and self._admits_term(value)
        if fits:
            self.admitted.add(value)
        return fits

    def _admits_term(self, term: Value) -> bool:
        sorts = self._sorts
        return any(sorts.types.admits(each, term, sorts.typing) for each in self.types)

    def meet(self, other: "Sort") -> "Sort | None":
        """The sort of a variable that has both, or None if no variable can."""
        if other not in self._meets:
            sorts = self._sorts
            bounds = {
                bound
                for first in self.types
                for second in other.types
                for bound in sorts.lower_bounds(first, second)
            }
            highest = sorted(
                bound
                for bound in bounds
                if not any(sorts.types.is_subtype(bound, above) for above in bounds - {bound})
            )
            self._meets[other] = sorts.any_of(tuple(highest)) if highest else None
        return self._meets[other]

    def individuals(self) -> Sequence[Iri] | None:
        """The members of a class. None for a type of data, whose values no ontology lists."""
        (name,) = self.types
        if name in (TEXT, LIST) or values.is_datatype(name):
            return None
        return self._sorts.types.members(name)
