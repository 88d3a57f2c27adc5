"""Searches in a graph of anything, such as predicates that call each other."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence, Set
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def reachable(starts: Iterable[T], successors: Callable[[T], Iterable[T]]) -> set[T]:
    """The starts, and all that they lead to."""
    reached = set(starts)
    pending = list(reached)
    while pending:
        for node in successors(pending.pop()):
            if node not in reached:
                reached.add(node)
                pending.append(node)
    return reached


def closure(known: Iterable[T], steps: Sequence[tuple[Set[T], Set[T]]]) -> set[T]:
    """Each step gives its second set, once all of its first is known."""
    found = set(known)
    while gained := [gives for needs, gives in steps if needs <= found and not gives <= found]:
        found.update(*gained)
    return found


def new_components(
    root: T, successors: Callable[[T], Iterator[T]], is_done: Callable[[T], bool]
) -> Iterator[list[T]]:
    """The strongly connected components from `root` down, each after all that it leads to.

    The caller must make `is_done` true of a component's nodes before it takes the next.
    """
    # Tarjan's algorithm, with its own stack because chains of predicates can be long.
    order, lowest = {root: 0}, {root: 0}
    unassigned = [root]
    path = [(root, successors(root))]
    while path:
        node, following = path[-1]
        for successor in following:
            if is_done(successor):
                continue
            if successor not in order:
                order[successor] = lowest[successor] = len(order)
                unassigned.append(successor)
                path.append((successor, successors(successor)))
                break
            lowest[node] = min(lowest[node], order[successor])
        else:
            path.pop()
            if lowest[node] < order[node]:
                parent = path[-1][0]
                lowest[parent] = min(lowest[parent], lowest[node])
                continue
            members = [unassigned.pop()]
            while members[-1] != node:
                members.append(unassigned.pop())
            yield members
