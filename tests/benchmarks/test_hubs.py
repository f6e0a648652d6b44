"""`jt` on hubs and rules: real networks, a star, and published Boolean models. Each run is in a fresh process."""

import csv

import pytest

from pnebench.games import read_game
from pnebench.generators import generate
from pnebench.solvers import Request, Task, solve
from pnebench.suite import solve_isolated
from pnebench.suite.execution.single_game import checked_outcome
from pnebench.suite.isolation.pool import Pool
from pnebench.widths import Graph


def timed(benchmark, game, task):
    answer = benchmark.pedantic(solve_isolated, [game, "jt", task], {"time_limit": 120}, rounds=1)
    benchmark.extra_info.update(seconds=answer.seconds["total"], peak_rows=answer.statistics["peak_rows"])
    assert answer.status == "equilibrium"
    return answer


@pytest.mark.parametrize(
    ("network", "payoffs"),
    [
        *((network, payoffs) for network in ("lesmis", "netscience") for payoffs in ("best-shot", "threshold")),
        ("lesmis", "majority"),
        ("ulaknet", "majority"),
        ("yeast", "threshold"),
    ],
)
def test_counts_on_networks_equal_a_model_counter(benchmark, reference_data, network, payoffs):
    pytest.importorskip("pyganak")
    game = generate("graph", graph=reference_data / "networks" / f"{network}.edges", payoffs=payoffs)
    count, rival = timed(benchmark, game, "count").count, solve_isolated(game, "ganak", "count", time_limit=30)
    if rival.status == "timeout":
        pytest.skip("ganak gave no second opinion in time")
    assert count == rival.count


@pytest.mark.parametrize("task", ["best", "worst"])
@pytest.mark.parametrize("network", ["lesmis", "netscience"])
def test_optima_of_best_shot_equal_cpsat(benchmark, reference_data, network, task):
    game = generate("graph", graph=reference_data / "networks" / f"{network}.edges", payoffs="best-shot")
    assert timed(benchmark, game, task).welfare == solve(game, "cpsat", task).welfare


@pytest.mark.parametrize("task", ["count", "best"])
def test_a_star_of_100_000_leaves(benchmark, task):
    star = Graph.from_edges(100_001, [(0, leaf) for leaf in range(1, 100_001)])
    answer = timed(benchmark, generate("graph", graph=star, payoffs="best-shot"), task)
    assert (answer.count, answer.welfare) == ((2, None) if task == "count" else (None, 2 * 100_001 - 1))


def test_boolean_models_have_their_published_fixed_points(benchmark, reference_data):
    with (reference_data / "boolean" / "models.tsv").open() as file:
        published = {row["file"]: row["fixed_points"] for row in csv.DictReader(file, delimiter="\t")}

    def count(name):
        game = read_game(reference_data / "boolean" / name)
        return checked_outcome(pool, "jt", game, Request(task=Task.COUNT, time_limit=20, memory_limit=4 * 10**9)).answer

    with Pool() as pool:
        answers = benchmark.pedantic(lambda: {name: count(name) for name in published}, rounds=1)
    counted = {name: answer for name, answer in answers.items() if answer.count is not None}
    slowest = max(answer.seconds["total"] for answer in counted.values())
    benchmark.extra_info.update(counted=len(counted), missed=sorted(answers.keys() - counted), slowest_seconds=slowest)
    assert {answer.status for answer in answers.values()} <= {"equilibrium", "none", "timeout", "memout"}
    assert [name for name, answer in counted.items() if published[name] not in ("", str(answer.count))] == []
