"""The relations that hold what is known of each predicate."""

from typing import NamedTuple

from interchange.engines.datalog.components import Components
from interchange.engines.datalog.executor import Executor
from interchange.engines.datalog.relation import Relation
from interchange.engines.datalog.rules import Positions, Predicate


class Extent(NamedTuple):
    """Each relation includes the one before it. Where nothing is undefined they are one object."""

    true: Relation
    possible: Relation  # true or undefined
    candidates: Relation  # what holds until the negations inside its own recursion are decided


class Store(dict[Predicate, Extent]):
    """Loads a predicate's facts when it is first asked for."""

    def __init__(self, components: Components, executor: Executor) -> None:
        self._components = components
        self._executor = executor
        self._demands: dict[tuple[Predicate, Positions], Relation] = {}

    def __missing__(self, predicate: Predicate) -> Extent:
        component = self._components[predicate]
        true = self._loaded(predicate)
        possible = self._loaded(predicate) if component.three_valued else true
        candidates = self._loaded(predicate) if component.unstratified else possible
        extent = self[predicate] = Extent(true, possible, candidates)
        return extent

    def demands(self, predicate: Predicate, given: Positions) -> Relation:
        """The magic set: the values for which callers that give these arguments have asked."""
        if (predicate, given) not in self._demands:
            self._demands[predicate, given] = Relation(len(given))
        return self._demands[predicate, given]

    def _loaded(self, predicate: Predicate) -> Relation:
        relation = Relation(predicate.arity)
        self._executor.load(relation, predicate.facts)
        return relation
