from hypothesis import given, settings
from hypothesis import strategies as st

from interchange.model.graphs import closure, new_components, reachable

NODES = range(7)
graphs = st.fixed_dictionaries({node: st.sets(st.sampled_from(NODES)) for node in NODES})


def test_reachable_follows_edges_forwards_only():
    edges = {1: [2], 2: [3, 1], 3: [], 4: [1]}
    assert reachable([2], edges.get) == {1, 2, 3}


def test_a_step_waits_for_all_that_it_needs():
    steps = [({"b", "c"}, {"d"}), ({"a"}, {"b"}), ({"b"}, {"c"}), ({"d", "x"}, {"y"})]
    assert closure({"a"}, steps) == {"a", "b", "c", "d"}


@settings(derandomize=True, deadline=None)
@given(graphs)
def test_components_reach_each_other_and_come_from_below(edges):
    below = {node: reachable([node], edges.get) for node in NODES}
    done = set()
    for members in new_components(0, lambda node: iter(edges[node]), done.__contains__):
        first = members[0]
        assert sorted(members) == sorted(each for each in below[first] if first in below[each])
        assert done.isdisjoint(members)
        done.update(members)
        assert below[first] <= done
    assert done == below[0]
