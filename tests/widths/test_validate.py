import re
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from width_oracles import as_graph, bag_sets, broken_conditions

from pnebench.core.ragged import flatten
from pnebench.widths import (
    Graph,
    Hypergraph,
    HypertreeDecomposition,
    InputError,
    TreeDecomposition,
    hypertree_decomposition,
    validate_hypertree_decomposition,
    validate_tree_decomposition,
)

SQUARE = Graph.from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])


@pytest.mark.parametrize(
    ("bags", "parents", "fault"),
    [
        ([[0, 1, 2]], [-1], "vertex 3 is in no bag"),
        ([], [], "vertex 0 is in no bag"),
        ([[0, 1, 2], [2, 3]], [-1, 0], r"edge \(0, 3\)"),
        ([[0, 1, 2], [2, 3], [3, 0]], [-1, 0, 1], "vertex 0 are not connected"),
        ([[0, 1, 2], [0, 2, 3]], [-1, -1], "not connected"),
        ([[0, 1, 2], [0, 2, 3]], [1, 0], "cycle"),
        ([[0, 1, 2, 3], []], [-1, 1], "cycle"),
        ([[0, 1, 2, 3]], [1], "unknown parent 1"),
        ([[0, 1, 2, 3, 4]], [-1], "unknown vertex 4"),
        ([[0, 1, 2, 3, -1]], [-1], "unknown vertex -1"),
        ([[0, 1, 2, 3, 1]], [-1], "vertex 1 twice"),
        ([[0, 1, 2, 3]], [-1, 0], "offsets"),
    ],
)
def test_a_faulty_tree_decomposition_is_refused_by_name(bags, parents, fault):
    with pytest.raises(InputError, match=fault):
        validate_tree_decomposition(TreeDecomposition.from_bags(bags, parents), SQUARE)


def test_a_generalised_decomposition_fails_condition_4_alone():
    triangle = Hypergraph.from_edges(3, [(0, 1), (1, 2), (0, 2)])
    tree = TreeDecomposition.from_bags([[0], [0], [0, 1, 2]], [-1, 0, 1])
    hd = HypertreeDecomposition(tree, *flatten([[0], [0], [0, 1]]))
    assert broken_conditions(hd, triangle) == {4}
    with pytest.raises(InputError, match="condition 4 fails: vertex 1 is in the cover of bag 0"):
        validate_hypertree_decomposition(hd, triangle)


def test_a_cover_must_name_real_hyperedges():
    hd = HypertreeDecomposition(TreeDecomposition.from_bags([[0]], [-1]), *flatten([[1]]))
    with pytest.raises(InputError, match="cover 0 holds the unknown hyperedge 1"):
        validate_hypertree_decomposition(hd, Hypergraph.from_edges(1, [[0]]))


def damaged(hd, hypergraph, rng):
    """The decomposition with one entry of a bag or a cover toggled, and its bags renumbered."""
    bags, covers = bag_sets(hd.tree), [set(hd.cover(bag).tolist()) for bag in range(hd.tree.bag_count)]
    lists, limit = (bags, hypergraph.vertices) if rng.random() < 0.5 else (covers, hypergraph.edge_count)
    lists[rng.integers(len(lists))] ^= {int(rng.integers(limit))}
    order = rng.permutation(len(bags))
    parents = np.append(np.argsort(order), -1)[hd.tree.parents[order]]
    tree = TreeDecomposition.from_bags([bags[bag] for bag in order], parents)
    return HypertreeDecomposition(tree, *flatten(covers[bag] for bag in order))


def test_both_validators_agree_with_the_definitions_on_damaged_decompositions():
    rng, verdicts = np.random.default_rng(0), Counter()
    for seed in range(20):
        graph = as_graph(nx.connected_watts_strogatz_graph(9, 2, 0.4, seed=seed))
        hypergraph = Hypergraph.from_edges(9, graph.edges().tolist())
        sound = hypertree_decomposition(hypergraph, seconds=0)
        for _ in range(20):
            hd = damaged(sound, hypergraph, rng)
            broken = broken_conditions(hd, hypergraph)
            fault = complaint(validate_hypertree_decomposition, hd, hypergraph)
            named = int(re.match(r"condition (\d)", fault)[1]) if fault else None
            assert named in (broken or {None})
            assert bool(complaint(validate_tree_decomposition, hd.tree, graph)) == bool(broken & {1, 2})
            verdicts[named] += 1
    assert min(verdicts[verdict] for verdict in (None, 1, 2, 3, 4)) >= 5


def complaint(validate, *arguments):
    try:
        validate(*arguments)
    except InputError as error:
        return str(error)
    return None


def test_a_path_of_100000_bags_is_checked():
    n = 100_000
    path = Graph.from_edges(n + 1, np.column_stack([np.arange(n), np.arange(1, n + 1)]))
    td = TreeDecomposition(np.arange(0, 2 * n + 1, 2), path.edges().ravel(), np.arange(-1, n - 1, dtype=np.int32))
    hd = HypertreeDecomposition(td, np.arange(n + 1), np.arange(n, dtype=np.int32))
    hypergraph = Hypergraph(n + 1, td.offsets, td.members.copy())
    validate_tree_decomposition(td, path)
    validate_hypertree_decomposition(hd, hypergraph)
    far_cover = HypertreeDecomposition(td, np.append(0, np.arange(2, n + 2)), np.append(n - 1, hd.covers))
    with pytest.raises(InputError, match="condition 4"):
        validate_hypertree_decomposition(far_cover, hypergraph)
