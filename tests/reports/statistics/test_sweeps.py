import pandas as pd
import pytest
from synthetic_runs import run, sweep

from pnebench.reports import summary_table
from pnebench.reports.figures.style import palette_of
from pnebench.reports.statistics.study import study_of


def axes(rows):
    """Each sweep's axis and the values along it."""
    study = study_of(pd.DataFrame(rows))
    return [(study.sweeps["axis"][number], list(x)) for number, x in study.members.groupby("sweep")["x"]]


@pytest.mark.parametrize(
    ("column", "one", "other"),
    [
        ("family", "grid", "tree"),
        ("payoffs", "planted", "parity"),
        ("task", "exists", "count"),
        ("strategies", 2, 3),
        ("parameters", "degree=3", "degree=4"),
        ("parameters", "", "bipartite=True"),
        ("parameters", "", "degree=4"),
        ("players", 100, 110),
        ("time_limit", 10, 20),
        ("memory_limit", 1e9, 2e9),
        ("limit", 10, 1000),
        ("sweep", "first", "second"),
    ],
)
def test_unlike_sweeps_are_never_averaged(column, one, other):
    rows = [run(seconds=1, width=width, **{column: one}) for width in (2, 3)]
    rows += [run(seconds=5, width=width, **{column: other}) for width in (2, 3)]
    table = summary_table(pd.DataFrame(rows))
    assert sorted(table["par2"]) == [1, 5]
    assert table["sweep"].is_unique


def test_a_measured_width_is_not_an_axis():
    rows = sweep(["jt"], players=[20, 40], widths=lambda players, seed: players // 8 + seed)
    assert axes(rows) == [("players", [20, 40])]


def test_a_parameter_that_varies_alone_is_the_axis():
    densities = ["degree=3,density=0.5", "degree=3,density=0.25"]
    assert axes(sweep(["jt"], parameters=densities, widths=lambda _, seed: 5 + seed)) == [("density", [0.25, 0.5])]


def test_players_that_a_grid_rounded_are_not_an_axis():
    rows = [run(players=asked // width * width, width=width) for asked in (100, 400) for width in (3, 5, 7)]
    assert axes(rows) == [("width", [3, 5, 7])] * 2


def test_crossed_settings_are_seen_along_both_axes_and_counted_once():
    rows = sweep(["jt"], players=[100, 200, 400], widths=[2, 3], seeds=1)
    assert axes(rows) == [("width", [2, 3])] * 3 + [("players", [100, 200, 400])] * 2
    assert summary_table(pd.DataFrame(rows))["games"].sum() == 6


def test_each_file_is_a_workload_of_one_sweep():
    files = [run(family="file", payoffs="", instance=name, width=width) for name, width in ("a1", "b1", "c2")]
    study = study_of(pd.DataFrame(files))
    assert study.sweeps["label"].tolist() == ["files"]
    assert study.members["point"].tolist() == ["a", "b", "c"]


def test_a_collection_is_a_sweep_of_points_for_each_other_setting():
    rows = [
        run(
            family="collection",
            parameters=f"collection={source},network={name},threshold={k}",
            players=name,
            width=width,
        )
        for k in (1, 2)
        for source, name, width in (("caida", 174, 9), ("caida", 209, 3), ("mine", 174, 3))
    ]
    study = study_of(pd.DataFrame(rows))
    assert study.sweeps["networks"].tolist() == [True, True]
    assert study.members["point"].tolist() == ["caida, 174", "caida, 209", "mine, 174"] * 2


def test_twenty_solvers_all_look_different_and_built_in_ones_always_the_same():
    many = ["sat", "jt", *(f"sat:backend=b{number}" for number in range(18))]
    looks, few = (palette_of(study_of(pd.DataFrame(map(run, specs)))).looks for specs in (many, ["jt", "bp", "sat"]))
    assert len(set(looks.values())) == 20
    assert (looks["jt"], looks["sat"]) == (few["jt"], few["sat"])
