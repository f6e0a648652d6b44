"""The forecast that `auto` relies on."""

import pytest

from pnebench.generators import generate
from pnebench.solvers import Request, solve
from pnebench.solvers.constraints.making import constraints_of
from pnebench.solvers.junction.estimate import _SECONDS_A_ROW, estimate
from pnebench.widths import Graph


@pytest.mark.parametrize("payoffs", ["planted", "parity"])
def test_it_is_within_a_factor_of_ten_of_the_rows_joined(payoffs):
    game = generate("grid", players=140, width=7, strategies=3, payoffs=payoffs)
    rows = solve(game, "jt:tree=auto", "enumerate", limit=1).statistics["rows_joined"]
    assert rows / 10 < estimate(constraints_of(game), Request()).seconds / _SECONDS_A_ROW < rows * 10


def test_hubs_are_judged_by_the_width_of_the_game_graph():
    def of(hubs):
        graph = Graph.from_edges(400, [(hub, other) for hub in range(hubs) for other in range(400)])
        return estimate(constraints_of(generate("graph", graph=graph, payoffs="majority")), Request())

    narrow, wide = of(3), of(100)
    assert (narrow.statistics["primal_width"], narrow.seconds < 1) == (3, True)
    assert (wide.statistics["primal_width"] >= 100, wide.seconds > 1e9) == (True, True)
