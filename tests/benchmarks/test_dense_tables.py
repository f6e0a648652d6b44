"""Counting on dense tables, beside the NumPy baseline. Each run is in a fresh process."""

import csv
import os
from pathlib import Path
from statistics import median

import numpy_baseline
import pytest

from pnebench.generators import generate
from pnebench.suite import solve_isolated

BASELINE = "numpy_baseline:Baseline"
GRAPHS = [
    "graphs/ex005.gr",
    "graphs/ex110.gr",
    "graphs/ex069.gr",
    "graphs/power_1888_rte.gr",
    "networks/euroroad.edges",
]


@pytest.fixture(autouse=True)
def baseline_on_the_path(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(numpy_baseline.__file__).parent), prepend=os.pathsep)


def side_by_side(benchmark, make_game, rival, ours):
    """The count on which both agree. Records their median seconds over three shufflings of the players."""
    games = [make_game(seed) for seed in range(3)]
    answers = benchmark.pedantic(
        lambda: [[solve_isolated(game, spec, "count") for spec in (rival, ours)] for game in games], rounds=1
    )
    theirs, mine = (median(answer.seconds["total"] for answer in column) for column in zip(*answers, strict=True))
    benchmark.extra_info.update(rival_seconds=theirs, seconds=mine, lead=theirs / mine)
    (count,) = {answer.count for pair in answers for answer in pair}
    assert count
    return count


@pytest.mark.parametrize("name", GRAPHS)
def test_best_shot_counts_agree_with_the_baseline(benchmark, reference_data, name):
    path = reference_data / name
    count = side_by_side(
        benchmark, lambda s: generate("graph", graph=path, payoffs="best-shot", seed=s), BASELINE, "jt"
    )
    with (path.parent / f"{path.parent.name}.tsv").open() as table:
        published = {row["file"]: row["best_shot_count"] for row in csv.DictReader(table, delimiter="\t")}
    assert published[path.name] in ("", str(count))


def test_two_threads_count_what_one_does(benchmark):
    def grid(seed):
        return generate("grid", players=15 * 70, width=15, payoffs="best-shot", seed=seed)

    side_by_side(benchmark, grid, "jt", "jt:threads=2")
