"""How long the rivals take to encode and load a game, before any search."""

from typing import get_args

import networkx as nx
import pytest

from pnebench.games import game_from_aggregate
from pnebench.generators import generate
from pnebench.solvers import Clock
from pnebench.solvers.adapters.pysat_backends import PySatOracle
from pnebench.solvers.constraints.making import constraints_of
from pnebench.solvers.encodings.clauses import DEFAULT_ENCODING, Encoding, encode
from pnebench.solvers.encodings.static_order import static_order


@pytest.fixture(scope="module")
def constraints():
    return constraints_of(generate("grid", players=1200, width=6, strategies=3, payoffs="planted"))


@pytest.mark.parametrize("encoding", get_args(Encoding))
def test_encoding_a_planted_grid(benchmark, constraints, encoding):
    formula = benchmark.pedantic(encode, (constraints, encoding), rounds=5, warmup_rounds=1)
    assert len(formula.cnf) < (constraints.masks == 0).sum()


def test_encoding_a_best_shot_game_with_hubs(benchmark):
    graph = nx.barabasi_albert_graph(20_000, 3, seed=0)
    hubs = constraints_of(game_from_aggregate(graph, [[0, 2], [1, 1]]))
    cnf = benchmark.pedantic(encode, (hubs, DEFAULT_ENCODING), rounds=5, warmup_rounds=1).cnf
    assert cnf.variables == len(graph)
    assert len(cnf) <= len(graph) + 2 * graph.number_of_edges()


def test_ordering_a_planted_grid(benchmark, constraints):
    order = benchmark.pedantic(static_order, (constraints,), rounds=5, warmup_rounds=1)
    assert sorted(order) == list(range(constraints.players))


@pytest.mark.parametrize("backend", ["glucose42", "cadical195"])
def test_loading_a_planted_grid_into_pysat(benchmark, constraints, backend):
    cnf = encode(constraints, DEFAULT_ENCODING).cnf
    oracle = benchmark.pedantic(PySatOracle, (backend, cnf, Clock()), rounds=5, warmup_rounds=1)
    assert oracle.solver.nof_vars() == cnf.variables
