"""How long the rivals take to encode and load a game, before any search."""

from typing import get_args

import pytest

from pnebench.generators import generate
from pnebench.solvers import Clock
from pnebench.solvers.adapters.pysat_backends import PySatOracle
from pnebench.solvers.adapters.sat import DEFAULT_BACKEND
from pnebench.solvers.constraints.making import constraints_of
from pnebench.solvers.encodings.clauses import DEFAULT_ENCODING, Encoding, encode


@pytest.fixture(scope="module")
def game():
    return generate("grid", players=1200, width=6, strategies=3, payoffs="planted")


@pytest.mark.parametrize("encoding", get_args(Encoding))
def test_encoding_a_planted_grid(benchmark, game, encoding):
    constraints = constraints_of(game)
    formula = benchmark.pedantic(encode, (constraints, encoding), rounds=5, warmup_rounds=1)
    assert len(formula.cnf) < (constraints.masks == 0).sum()


def test_loading_a_planted_grid_into_pysat(benchmark, game):
    cnf = encode(constraints_of(game), DEFAULT_ENCODING).cnf
    oracle = benchmark.pedantic(PySatOracle, (DEFAULT_BACKEND, cnf, Clock()), rounds=5)
    assert oracle.solver.nof_vars() == cnf.variables
