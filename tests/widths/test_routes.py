"""The width that the paper promises for each route from a game to a clique tree of its primal graph."""

import networkx as nx
import pytest
from hypothesis import given
from oracles import small_games
from width_oracles import as_graph, graphs, grid, published, treewidth

from pnebench.widths import (
    Hypergraph,
    InputError,
    TreeDecomposition,
    approximate_decomposition,
    hypertree_decomposition,
    join_tree,
    lift,
    lifting,
    read_gr,
    tree_decomposition,
    validate_hypertree_decomposition,
    validate_tree_decomposition,
)


def largest_scope(hypergraph):
    return max(len(hypergraph.edge(player)) for player in range(hypergraph.edge_count))


@pytest.mark.parametrize("players", [1, 2, 30, 500])
def test_lemma_4_1_and_theorem_4_4_a_tree_has_a_join_tree_whose_bags_are_neighborhoods(players):
    hypergraph = as_graph(nx.random_labeled_tree(players, seed=0)).closed_neighborhoods()
    joined = join_tree(hypergraph)
    validate_hypertree_decomposition(joined, hypergraph)
    validate_tree_decomposition(joined.tree, hypergraph.primal_graph())
    assert (joined.width, joined.tree.width) == (1, largest_scope(hypergraph) - 1)


@given(small_games(max_players=20, max_strategies=1))
def test_lemma_4_5_the_lift_multiplies_the_bags_by_at_most_the_largest_neighborhood(game):
    td, hypergraph = tree_decomposition(game.graph(), seconds=0), game.hypergraph()
    lifted = lift(td, hypergraph)
    validate_tree_decomposition(lifted, hypergraph.primal_graph())
    assert lifted.width <= (td.width + 1) * largest_scope(hypergraph) - 1
    covered = lifting.lift_with_covers(td, hypergraph)
    validate_hypertree_decomposition(covered, hypergraph)
    assert covered.width == td.width + 1


@given(small_games(max_players=14, max_strategies=1))
def test_lemma_b_1_the_bags_of_a_hypertree_decomposition_are_a_clique_tree(game):
    hypergraph = game.hypergraph()
    hd = hypertree_decomposition(hypergraph, seconds=0)
    validate_hypertree_decomposition(hd, hypergraph)
    validate_tree_decomposition(hd.tree, hypergraph.primal_graph())
    assert hd.tree.width <= hd.width * largest_scope(hypergraph) - 1


@given(small_games(max_players=8, max_strategies=1))
def test_theorems_4_8_and_4_9_the_approximation_is_within_its_factor_on_either_graph(game):
    hypergraph, primal = game.hypergraph(), game.hypergraph().primal_graph()
    lifted, direct = lift(approximate_decomposition(game.graph()), hypergraph), approximate_decomposition(primal)
    validate_tree_decomposition(lifted, primal)
    validate_tree_decomposition(direct, primal)
    assert lifted.width <= (4 * treewidth(game.graph()) + 5) * largest_scope(hypergraph) - 1
    assert direct.width <= 4 * treewidth(primal) + 4


def check_guarantee(graph, k, known_upper_bound):
    td = approximate_decomposition(graph, k)
    if td is None:
        assert k < known_upper_bound
    else:
        validate_tree_decomposition(td, graph)
        assert td.width <= 4 * k + 4
    return td


@given(graphs(max_vertices=40))
def test_the_approximation_decomposes_or_rightly_refuses(graph):
    upper = tree_decomposition(graph, seconds=0).width
    for k in range(3):
        check_guarantee(graph, k, upper)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_approximation_finds_the_separators_of_a_graph_of_width_k(k, monkeypatch):
    from pnebench.widths.kernels import separators

    # Any vertex may be the next one, and the guarantee must hold for poor choices too, which fill the border.
    border_of, separate, calls = separators.border_of, separators.balanced_separator, []
    monkeypatch.setattr(separators, "border_of", lambda o, t, r, s: (border_of(o, t, r, s)[0], r[[r.argmin()]]))
    monkeypatch.setattr(separators, "balanced_separator", lambda *given: calls.append(1) or separate(*given))
    graph = grid(k, 300) if k > 1 else as_graph(nx.balanced_tree(2, 9))
    assert check_guarantee(graph, k, k) is not None
    assert calls


def test_the_approximation_refuses_what_no_decomposition_within_its_factor_could_do():
    assert approximate_decomposition(grid(13, 13), 2) is None
    assert approximate_decomposition(as_graph(nx.complete_graph(10)), 1) is None
    with pytest.raises(InputError, match="k must be 0 or more"):
        approximate_decomposition(grid(2, 2), -1)


def test_the_approximation_keeps_its_guarantee_on_published_treewidths(reference_data):
    for path, width in published(reference_data / "graphs" / "graphs.tsv", "treewidth"):
        if width <= 12:
            graph = read_gr(path)
            for k in (1, 2, 3, width):
                check_guarantee(graph, k, width)


def test_the_lift_refuses_what_it_cannot_lift(monkeypatch):
    td = TreeDecomposition.from_bags([[0, 1, 2]], [-1])
    with pytest.raises(InputError, match="one hyperedge a vertex"):
        lift(td, Hypergraph.from_edges(3, [[0, 1, 2]]))
    with pytest.raises(InputError, match="outside 0 to 1"):
        lift(td, grid(1, 2).closed_neighborhoods())
    monkeypatch.setattr(lifting, "MAX_LIFTED_ENTRIES", 6)
    with pytest.raises(MemoryError, match="needs 7 entries"):
        lift(td, grid(1, 3).closed_neighborhoods())
