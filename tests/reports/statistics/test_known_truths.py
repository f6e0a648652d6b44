"""The tests of a lead and the interval of a crossover, on made-up runs whose truth is known."""

import math

import numpy as np
import pandas as pd
import pytest
from synthetic_runs import noisy_sweeps

from pnebench.reports import findings
from pnebench.reports.statistics.crossover import NOT_REACHED, REACHED, crossovers
from pnebench.reports.statistics.duels import ERROR_RATE, duels
from pnebench.reports.statistics.study import study_of

WIDTHS = [2, 4, 6, 8, 10, 12]


def told_apart(seeds, noise, limit, ratio=1.0, sweeps=1500):
    """For each sweep of six workloads, on how many one of two solvers is ahead."""
    games = np.arange(sweeps * 6 * seeds).repeat(2)
    generator = np.random.default_rng(0)
    hardness = generator.lognormal(0, 1, len(games) // 2).repeat(2)
    seconds = hardness * generator.lognormal(0, noise, len(games)) * np.resize([1, ratio], len(games))
    trials = pd.DataFrame({"game": games, "workload": games // seeds, "sweep": games // seeds // 6})
    trials = trials.assign(
        solver=np.resize(["a", "b"], len(games)), cost=seconds.clip(max=limit), solved=seconds < limit
    )
    met = duels(trials)
    return met["ahead"].groupby(met["workload"] // 6).sum()


@pytest.mark.parametrize(("seeds", "noise", "limit"), [(3, 0.3, math.inf), (5, 1.3, math.inf), (5, 0.5, 1.0)])
def test_equal_solvers_are_told_apart_in_no_more_sweeps_than_the_error_rate(seeds, noise, limit):
    # Over 1,500 sweeps, a true rate of 5% is measured to within 0.011.
    assert (told_apart(seeds, noise, limit) > 0).mean() <= ERROR_RATE + 0.011


def test_a_true_lead_is_found():
    assert told_apart(5, 0.3, math.inf, ratio=3, sweeps=100).mean() > 0.95 * 6


def test_equal_solvers_get_no_winner_and_no_crossover_in_the_sentences():
    laws = dict.fromkeys(["jt", "sat", "cpsat"], lambda width: 0.01 * 1.5**width)
    headline, *verdicts = findings(noisy_sweeps(laws, WIDTHS, sweeps=20))
    assert sum("fastest" in verdict for verdict in verdicts) <= 1
    assert all(verdict.endswith("Crossover: not reached.") for verdict in verdicts)
    assert "the best solvers are level" in headline


@pytest.mark.parametrize(
    ("laws", "truth", "seeds"),
    [
        ({"jt": lambda width: 0.1 * 2 ** (width - 7.3), "sat": lambda _: 0.1}, 7.3, 5),
        ({"jt": lambda _: 0.1, "sat": lambda width: 0.01 + 0.09 * 3 ** (width - 6), "cpsat": lambda _: 3}, 6, 3),
        # Just past the crossover jt times out, so that only the limit bounds its time.
        ({"jt": lambda width: 2 * 30 ** (width - 6.2), "sat": lambda _: 2}, 6.2, 5),
    ],
)
def test_a_planted_crossover_lies_in_its_interval(laws, truth, seeds):
    found = crossovers(study_of(noisy_sweeps(laws, WIDTHS, sweeps=20, seeds=seeds)))
    reached = found[found["outcome"] == REACHED]
    assert len(reached) >= 18
    assert ((reached["low"] > truth) | (reached["high"] < truth)).sum() <= 1
    assert (reached["high"] - reached["low"]).median() <= 4


def test_the_interval_is_narrower_than_the_gap_between_widths_where_the_games_agree():
    laws = {"jt": lambda width: 0.1 * 1.3 ** (width - 12.5), "sat": lambda _: 0.1}
    [row] = crossovers(study_of(noisy_sweeps(laws, [2, 22], noise=0.01))).to_dict("records")
    assert (row["low"], row["high"]) == (12, 13)


def test_lines_that_would_cross_beyond_the_widths_have_no_crossover():
    laws = {"jt": lambda width: 0.1 * 1.5 ** (width - 13), "sat": lambda _: 0.1}
    assert set(crossovers(study_of(noisy_sweeps(laws, WIDTHS, sweeps=5)))["outcome"]) == {NOT_REACHED}
