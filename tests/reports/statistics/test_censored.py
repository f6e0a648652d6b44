import numpy as np
import pytest
from scipy import optimize, stats

from pnebench.reports.statistics.censored import fit_slope


def censored_sample(seed, each):
    """Times that triple with each unit of width, the slowest third cut off at a limit."""
    x = np.repeat(np.arange(2.0, 11.0), each)
    y = np.log(1e-3 * 3**x) + np.random.default_rng(seed).normal(0, 0.7, len(x))
    limit = np.log(1e-3 * 3**7.5)
    return x, np.minimum(y, limit), y > limit


def test_without_censoring_the_fit_is_least_squares():
    x, y = np.array([1.0, 2, 2, 4, 7]), np.array([0.3, 1.4, 0.9, 2.8, 4.1])
    line = stats.linregress(x, y)
    reach = stats.t.ppf(0.975, 3) * line.stderr
    slope = fit_slope(x, y, np.zeros(5, bool))
    assert (slope.estimate, slope.low, slope.high) == pytest.approx(
        (line.slope, line.slope - reach, line.slope + reach)
    )


def test_the_fit_maximises_the_censored_likelihood():
    x, y, censored = censored_sample(0, 3)

    def loss(point):
        law = stats.norm(point[0] + point[1] * x, np.exp(point[2]))
        return -np.where(censored, law.logsf(y), law.logpdf(y)).sum()

    best = optimize.minimize(loss, [-7, 1, 0], method="BFGS")
    assert fit_slope(x, y, censored).estimate == pytest.approx(best.x[1], abs=1e-4)


def test_a_known_rate_is_recovered_with_a_third_censored():
    x, y, censored = censored_sample(1, 40)
    assert censored.mean() == pytest.approx(1 / 3, abs=0.03)
    slope = fit_slope(x, y, censored)
    assert np.exp(slope.estimate) == pytest.approx(3, rel=0.03)
    assert slope.low < np.log(3) < slope.high
    assert np.exp(stats.linregress(x, y).slope) < 2.5, "taking time-outs for times would have missed it"


def test_the_interval_holds_the_truth_95_times_in_100():
    slopes = [fit_slope(*censored_sample(seed, 3)) for seed in range(400)]
    assert 0.92 <= np.mean([slope.low < np.log(3) < slope.high for slope in slopes]) <= 0.98


def test_values_exactly_on_a_line_have_no_uncertainty():
    x = np.array([1.0, 2, 3, 4])
    slope = fit_slope(x, np.array([2.0, 4, 6, 7]), x > 3)
    assert (slope.low, slope.high) == pytest.approx((2, 2))


def test_a_time_out_far_above_an_exact_line_steepens_it():
    x = np.array([1.0, 2, 3, 4])
    assert fit_slope(x, np.array([2.0, 4, 6, 20]), x > 3).estimate > 4


def test_exact_values_at_two_places_give_no_fit():
    x = np.array([1.0, 1, 2, 2, 3, 4])
    assert fit_slope(x, x, x > 2) is None
