"""Every expected value here follows from the rows above it by arithmetic, without the code under test."""

import pandas as pd
import pytest
from synthetic_runs import run, sweep

from pnebench.reports import summary_table
from pnebench.reports.figures.games import VIRTUAL_BEST, cactus_curves
from pnebench.reports.pages.lead_tables import mean_speed_up, speed_up
from pnebench.reports.statistics.growth import DENSE_BOUND, ROWS_HELD, growth_by_players, growth_by_width, table_sizes
from pnebench.reports.statistics.study import study_of
from pnebench.reports.statistics.summary import equilibrium_shares
from pnebench.reports.statistics.winners import winners
from pnebench.widths import InputError


def seeds(solver, *outcomes, **columns):
    """A run for each outcome: seconds to an equilibrium, or a status."""
    return [
        run(solver, 0.5, outcome, seed=seed, **columns)
        if isinstance(outcome, str)
        else run(solver, outcome, seed=seed, **columns)
        for seed, outcome in enumerate(outcomes)
    ]


def study(rows):
    return study_of(pd.DataFrame(rows))


@pytest.mark.parametrize("failure", ["timeout", "memout", "unknown", "error", "wrong"])
def test_an_unsolved_game_costs_twice_the_limit_in_par2_and_the_limit_in_the_mean(failure):
    [row] = summary_table(pd.DataFrame(seeds("jt", 0.99, 3.99, failure, time_limit=15.99))).to_dict("records")
    assert (row["games"], row["solved"]) == (3, 2)
    assert row["par2"] == pytest.approx((0.99 + 3.99 + 31.98) / 3)
    assert row["shifted_geometric_mean"] == pytest.approx(4 - 0.01)  # The cube root of 1 × 4 × 16.


def test_unsupported_and_skipped_runs_are_not_measurements():
    rows = seeds("jt", 2.0, "skipped", "unsupported") + seeds("bp", "unsupported")
    [row] = summary_table(pd.DataFrame(rows)).to_dict("records")
    assert (row["solver"], row["games"], row["solved"], row["skipped"], row["par2"]) == ("jt", 1, 1, 1, 2)


def test_skipping_hard_games_does_not_rank_a_solver_first():
    rows = seeds("sat", 0.1, "skipped") + seeds("jt", 0.2, 9.0)
    assert summary_table(pd.DataFrame(rows))["solver"].tolist() == ["jt", "sat"]


def test_auto_never_heads_a_sweep():
    assert summary_table(pd.DataFrame([run("auto", 1), run("sat", 2)]))["solver"].tolist() == ["sat", "auto"]


def test_repetitions_of_a_game_count_once_at_their_median():
    rows = [run("jt", seconds) for seconds in (1, 2, 9)] + [run("jt", 4, seed=1)]
    [row] = summary_table(pd.DataFrame(rows)).to_dict("records")
    assert (row["games"], row["par2"]) == (2, 3)


def test_one_wrong_repetition_makes_a_game_unsolved():
    assert summary_table(pd.DataFrame([run(), run(), run(status="wrong")]))["solved"].tolist() == [0]


def test_without_a_limit_giving_up_early_is_not_fast():
    rows = seeds("bp", "unknown", time_limit=None) + seeds("jt", 3.0, time_limit=None)
    assert summary_table(pd.DataFrame(rows))[["solver", "par2"]].to_numpy().tolist() == [["jt", 3], ["bp", 6]]


@pytest.mark.parametrize(
    ("outcomes", "median", "censored"),
    [((1, 3, "timeout"), 3, False), ((1, "timeout", "timeout"), 10, True), ((2, "timeout"), 6, True)],
)
def test_a_median_that_rests_on_a_time_out_is_censored(outcomes, median, censored):
    [row] = study(seeds("jt", *outcomes)).medians.to_dict("records")
    assert (row["median"], row["censored"], row["high"]) == (median, censored, 10)


def test_the_fastest_has_the_least_median_among_those_that_finish():
    rows = seeds("jt", 1, 2, 9) + seeds("sat", 0.1, 5, 6) + seeds("bp", 0.01, "unknown", "unknown")
    [row] = winners(study(rows)).to_dict("records")
    assert (row["fastest"], row["runner_up"], row["margin"], row["at_least"]) == ("jt", "sat", 2.5, False)


def test_speed_up_is_over_the_fastest_rival_with_its_phases_apart():
    phases = {"seconds_encode": 1.0, "seconds_load": 0.5, "seconds_search": 2.5}
    rows = seeds("sat", 3, 4, 5, **phases) + seeds("cpsat", 1, 6, 7) + seeds("jt:tree=lift", 0.6, 0.6, 0.6)
    rows += seeds("auto", 0.7, 0.7, 0.7)
    rows += seeds("jt", 0.4, 0.5, 0.9, rows_joined=1000, seconds_search=0.25)
    [row] = speed_up(study(rows)).data.to_dict("records")
    assert (row["reference_seconds"], row["rival"], row["rival_seconds"], row["speed_up"]) == (0.5, "sat", 4, 8)
    assert [row[f"rival_{phase}_seconds"] for phase in ("encode", "load", "search")] == [1, 0.5, 2.5]
    assert row["rows_joined_per_second"] == 4000


def test_a_speed_up_that_rests_on_a_time_out_is_marked():
    outcomes = {2: (0.5, "timeout"), 3: ("timeout", 5), 4: ("timeout", "timeout"), 5: (0.5, "error")}
    rows = [
        row for width, (a, b) in outcomes.items() for row in seeds("jt", a, width=width) + seeds("sat", b, width=width)
    ]
    assert speed_up(study(rows)).shown["speed-up"].tolist() == ["≥20×", "≤0.5×", "–"]


def test_the_mean_speed_up_of_a_sweep_is_geometric():
    rows = [run("jt", 1, width=2), run("sat", 2, width=2), run("jt", 1, width=3), run("sat", 8, width=3)]
    assert mean_speed_up(study(rows)).data["geometric_mean"].tolist() == pytest.approx([4])


def test_the_virtual_best_takes_the_fastest_solver_on_each_game():
    curves = cactus_curves(study(seeds("jt", 1, 5, "timeout") + seeds("sat", 3, 2, 7) + seeds("auto", 0.5)))
    assert curves.groupby("solver")["cost"].agg(list).to_dict() == {
        "jt": [1, 5],
        "sat": [2, 3, 7],
        "auto": [0.5],
        VIRTUAL_BEST: [1, 2, 7],
    }
    assert curves.groupby("solver")["games"].max().to_dict() == {"jt": 2, "sat": 3, "auto": 1, VIRTUAL_BEST: 3}


def test_the_curves_of_a_cactus_panel_count_the_same_games():
    curves = cactus_curves(study(sweep(["jt", "sat"], widths=[2]) + sweep(["jt", "bp"], widths=[2], strategies=2)))
    assert sorted(map(sorted, curves.groupby("label")["solver"].unique())) == [
        ["bp", "jt", VIRTUAL_BEST],
        ["jt", "sat", VIRTUAL_BEST],
    ]


def test_the_share_with_an_equilibrium_leaves_out_undecided_games_and_wrong_answers():
    rows = seeds("jt", 1, "none", "none", "timeout") + seeds("bp", "unknown", "unknown", "wrong", "unknown")
    [row] = equilibrium_shares(study(rows)).to_dict("records")
    assert (row["games"], row["decided"], row["share"]) == (4, 3, pytest.approx(1 / 3))


def test_growth_with_width_is_recovered_from_runs_of_which_a_third_timed_out():
    rows = sweep(["jt"], widths=range(4, 13), seeds=10)
    fits = growth_by_width(study(rows)).set_index("quantity")
    assert fits.loc["jt", "censored"] / fits.loc["jt", "games"] == pytest.approx(1 / 3, abs=0.05)
    assert fits.loc["jt", "low"] < 3 < fits.loc["jt", "high"] < 1.1 * fits.loc["jt", "low"]
    assert fits.loc[[DENSE_BOUND, ROWS_HELD], "estimate"].tolist() == pytest.approx([9, 2.5])


def test_the_dense_bound_is_that_of_the_narrowest_tree_known():
    game = {"strategies": 10, "dense_log10": 9.0}
    rows = [run(width=2, primal_treewidth_upper=4, **game), run(width=3, primal_treewidth_upper=8, **game)]
    sizes = table_sizes(study([*rows, run(width=4, **game)]))
    assert sizes["log10"].tolist() == pytest.approx([7, 9, 9])


def test_a_width_that_grows_with_the_players_is_fitted_as_an_exponent_only():
    # Each doubling adds one to the width, so the time is proportional to n × 2^log2(n) = n².
    rows = [run(seconds=1e-5 * 2**width * 2**width, players=2**width, width=width) for width in (5, 6, 7, 9)]
    assert growth_by_players(study(rows))["estimate"].tolist() == pytest.approx([2])
    assert growth_by_width(study(rows)).empty


def test_crashes_do_not_enter_a_fit():
    rows = [run(seconds=0.01 * 2**width, width=width) for width in (1, 2, 3)] + [run("jt", 9, "error", width=4)]
    assert growth_by_width(study(rows))["estimate"].tolist() == pytest.approx([2])


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (pd.DataFrame(), "no runs"),
        (pd.DataFrame([run()]).drop(columns="seed"), "lack the column 'seed'"),
        (pd.DataFrame([run(status="sat")]), "unknown status 'sat'"),
        (pd.DataFrame([run(seconds=None)]), "no seconds"),
    ],
)
def test_results_that_make_no_sense_are_refused(frame, message):
    with pytest.raises(InputError, match=message):
        summary_table(frame)
