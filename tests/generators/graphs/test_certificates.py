"""The widths that the families claim are the widths that they have."""

import functools
import itertools
import pickle

import numpy as np
import pytest

from pnebench.generators import generate_instance
from pnebench.widths import (
    HypertreeDecomposition,
    TreeDecomposition,
    join_tree,
    measure_widths,
    validate_hypertree_decomposition,
    validate_tree_decomposition,
)


@pytest.mark.parametrize(
    ("family", "parameters", "least"),
    [
        ("tree", {}, 1),
        *[("grid", {"width": k}, max(k * k, 2)) for k in (1, 2, 3, 10)],
        *[("bounded-treewidth", {"width": k, "degree": 3}, k * (k + 2)) for k in (1, 2, 3, 6)],
        *[("bounded-treewidth", {"width": k}, k * ((k + 3) // 2)) for k in range(1, 11)],
        ("bounded-treewidth", {"width": 5, "degree": 9}, 10),
        ("log-treewidth", {}, 2),
    ],
)
def test_a_tree_decomposition_certifies_the_width(family, parameters, least):
    for players in (least, least + 1, 2 * least + 3, 7 * least + 50):
        instance = generate_instance(family, players=players, strategies=1, seed=players, **parameters)
        assert isinstance(instance.decomposition, TreeDecomposition)
        validate_tree_decomposition(instance.decomposition, instance.game.graph())
        assert instance.decomposition.width == instance.lower_bound == instance.width
        assert instance.width == parameters.get("width", instance.width)


@pytest.mark.parametrize("degree", [3, 4, 6, 9, 14])
@pytest.mark.parametrize(
    ("family", "width", "least"),
    [("acyclic", None, 3), *[("bounded-hypertree-width", *case) for case in [(1, 1), (2, 18), (3, 33), (5, 75)]]],
)
def test_a_hypertree_decomposition_certifies_the_width(family, width, least, degree):
    for players in (least, least + 1, 2 * least + 3, 12 * least + 50):
        instance = generate_instance(family, players=players, strategies=1, width=width, degree=degree, seed=players)
        assert isinstance(instance.decomposition, HypertreeDecomposition)
        validate_hypertree_decomposition(instance.decomposition, instance.game.hypergraph())
        assert instance.decomposition.width == instance.lower_bound == instance.width == (width or 1)
        assert (join_tree(instance.game.hypergraph()) is not None) == (instance.width == 1)


def bits(vertices):
    return sum(1 << vertex for vertex in vertices.tolist())


def robber_is_caught(graph, blocks):
    """Whether the graph has a decomposition whose bags are the parts of `blocks` in each component and its border.

    With all sets of k + 1 vertices as blocks, this decides treewidth k. With all unions of k hyperedges and the
    primal graph, it decides hypertree width k (Gottlob, Leone and Scarcello's normal form).
    """
    around = [bits(graph.neighbors(vertex)) for vertex in range(graph.vertices)]

    @functools.cache
    def closure(inside):
        return functools.reduce(int.__or__, (around[v] for v in range(graph.vertices) if inside >> v & 1), inside)

    def components(inside):
        while inside:
            part = inside & -inside
            while part != (grown := closure(part) & inside):
                part = grown
            inside ^= part
            yield part

    @functools.cache
    def caught(inside):
        border = closure(inside) ^ inside
        moves = {block & inside for block in blocks if block & inside and not border & ~block}
        return any(all(map(caught, components(inside ^ move))) for move in moves)

    return all(map(caught, components((1 << graph.vertices) - 1)))


def treewidth_at_most(graph, k):
    return robber_is_caught(graph, [bits(np.array(c)) for c in itertools.combinations(range(graph.vertices), k + 1)])


def hypertree_width_at_most(hypergraph, k):
    edges = {bits(hypergraph.edge(edge)) for edge in range(hypergraph.edge_count)}
    covers = itertools.combinations_with_replacement(edges, k)
    return robber_is_caught(hypergraph.primal_graph(), {functools.reduce(int.__or__, cover) for cover in covers})


@pytest.mark.parametrize(
    ("width", "degree", "players"),
    [(2, 3, 8), (3, 3, 15), (2, 4, 4), (3, 4, 9), (4, 4, 12), (6, 8, 12)],
)
def test_exhaustive_search_finds_no_narrower_tree_decomposition(width, degree, players):
    graph = generate_instance("bounded-treewidth", players=players, width=width, degree=degree).game.graph()
    assert not treewidth_at_most(graph, width - 1)
    assert players > 15 or treewidth_at_most(graph, width)


@pytest.mark.parametrize(("width", "degree", "players"), [(2, 3, 18), (2, 7, 30), (3, 3, 33), (3, 6, 50)])
def test_exhaustive_search_finds_no_narrower_hypertree_decomposition(width, degree, players):
    game = generate_instance("bounded-hypertree-width", players=players, width=width, degree=degree).game
    assert not hypertree_width_at_most(game.hypergraph(), width - 1)
    assert width > 2 or hypertree_width_at_most(game.hypergraph(), width)


@pytest.mark.parametrize(("family", "width"), [("bounded-hypertree-width", 2), ("acyclic", None)])
def test_treewidth_grows_with_the_degree_at_a_fixed_hypertree_width(family, width):
    low, high = (
        measure_widths(generate_instance(family, strategies=1, width=width, degree=degree).game.graph(), seconds=0.05)
        for degree in (3, 19)
    )
    assert high.treewidth.lower >= 3 * low.treewidth.upper


@pytest.mark.parametrize("width", [2, 5, 10])
def test_the_decomposition_of_bounded_treewidth_branches_between_long_arms(width):
    parents = generate_instance("bounded-treewidth", players=1000, width=width).decomposition.parents
    children = np.bincount(parents[parents >= 0], minlength=len(parents))
    assert (children > 1).sum() >= 6
    assert (children[parents[children == 0]] == 1).mean() > 0.8


@pytest.mark.parametrize("family", ["grid", "bounded-treewidth"])
@pytest.mark.parametrize("width", [2, 4, 6])
def test_the_heuristics_find_nearly_the_width_without_the_certificate(family, width):
    bounds = measure_widths(generate_instance(family, width=width).game.graph(), seconds=0.1).treewidth
    assert bounds.lower <= width <= bounds.upper <= width + 2


def test_families_without_a_construction_claim_nothing():
    instance = generate_instance("bounded-degree")
    assert (instance.decomposition, instance.width, instance.lower_bound) == (None, None, 0)


@pytest.mark.parametrize("family", ["grid", "bounded-hypertree-width"])
def test_an_instance_can_be_sent_to_another_process(family):
    instance = generate_instance(family, payoffs="parity")
    copy = pickle.loads(pickle.dumps(instance))
    assert copy.known() == instance.known()
    assert copy.decomposition.width == instance.width
