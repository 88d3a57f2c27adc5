"""Groups of mutually recursive predicates, and what can be told of each before it runs."""

from collections.abc import Iterator

from interchange.engines.datalog.rules import Compute, Predicate, Rule, Sense, names_in
from interchange.model.graphs import closure, new_components
from interchange.model.immutable import stateful


@stateful(slots=True)
class Component:
    predicates: list[Predicate]
    recursive: bool = False
    unstratified: bool = False  # its recursion passes through a negation
    three_valued: bool = False  # it or something below it is unstratified
    finite: bool = True  # all its facts can be listed, with no argument given


class Components(dict[Predicate, Component]):
    """Each predicate's component, found when it is first asked for."""

    def __missing__(self, root: Predicate) -> Component:
        for members in new_components(root, _callees, self.__contains__):
            self._describe(Component(members))
        return self[root]

    def _describe(self, component: Component) -> None:
        self.update(dict.fromkeys(component.predicates, component))
        for rule in (rule for predicate in component.predicates for rule in predicate.rules):
            recursive = False
            for read in rule.reads():
                below = self[read.source]
                recursive |= below is component
                component.unstratified |= below is component and read.sense is Sense.ABSENT
                component.three_valued |= below.three_valued or component.unstratified
                component.finite &= below.finite
            component.recursive |= recursive
            component.finite &= bool(rule.fault) or _is_bounded(rule, recursive)


def _callees(predicate: Predicate) -> Iterator[Predicate]:
    return (read.source for rule in predicate.rules for read in rule.reads())


def _is_bounded(rule: Rule, recursive: bool) -> bool:
    """Whether the body binds everything and, in a recursion, puts no new term in the head."""
    head = names_in(rule.head)
    if rule.ordered and not _binds_in_order(rule):
        return False
    everything = head.union(*(each.names for each in rule.body))
    if not everything <= _bound_by_body(rule, inventing=True):
        return False
    return not recursive or head <= _bound_by_body(rule, inventing=False)


def _binds_in_order(rule: Rule) -> bool:
    bound: set[str] = set()
    floating = [each for each in rule.body if isinstance(each, Compute) and each.floats]
    for each in rule.body:
        if each in floating:
            continue
        while ready := [c for c in floating if not c.names <= bound and c.mode_for(bound)]:
            bound.update(*(c.names for c in ready))
        if isinstance(each, Compute):
            if not each.mode_for(bound):
                return False
        elif each.sense is not Sense.PRESENT and not names_in(each.args) <= bound:
            return False
        bound |= each.names
    return True


def _bound_by_body(rule: Rule, inventing: bool) -> set[str]:
    bound: set[str] = set()
    steps: list[tuple[frozenset[str], frozenset[str]]] = []
    for each in rule.body:
        if isinstance(each, Compute):
            modes = [mode for mode in each.modes if inventing or not mode.operation.invents]
            steps += [(names_in(mode.inputs), each.names) for mode in modes]
        elif each.sense is Sense.PRESENT:
            bound |= each.names
        elif each.sense is Sense.COUNT:
            steps.append((names_in(each.args), each.names))
    return closure(bound, steps)
