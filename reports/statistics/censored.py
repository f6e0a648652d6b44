"""A straight line through values of which some are only lower bounds (Tobit regression)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, stdtrit

Floats = NDArray[np.float64]

FEWEST_POINTS = 3
# Keeps the likelihood bounded when the values lie exactly on a line.
_RIDGE = 1e-8
_MOST_STEPS = 100


@dataclass(frozen=True)
class Slope:
    """An estimate with its 95% interval."""

    estimate: float
    low: float
    high: float


def fit_slope(x: Floats, y: Floats, censored: NDArray[np.bool_]) -> Slope | None:
    """The most likely b in y = a + b·x + normal noise, where a censored y is only known to be at least its value.

    None unless exact values exist at three different x. The interval comes from the curvature of the likelihood,
    with Student's quantile for the exact values' degrees of freedom: without censoring it is that of least squares.
    """
    exact = ~censored
    if len(np.unique(x[exact])) < FEWEST_POINTS:
        return None
    # Fitting what least squares leaves over, in units of its spread, keeps the problem well scaled.
    design = np.column_stack([np.ones(len(x)), (x - x.mean()) / x.std()])
    rough = np.linalg.lstsq(design[exact], y[exact], rcond=None)[0]
    rest = y - design @ rough
    spread = max(math.sqrt(np.mean(np.where(exact, rest, rest.clip(min=0)) ** 2)), 1e-9)
    correction, error = _maximise(np.column_stack([-design, rest / spread]), exact)

    freedom = int(exact.sum()) - 2
    reach = stdtrit(freedom, 0.975) * math.sqrt((freedom + 2) / freedom) * error * spread / x.std()
    slope = (rough[1] + correction * spread) / x.std()
    return Slope(float(slope), float(slope - reach), float(slope + reach))


def _maximise(rows: Floats, exact: NDArray[np.bool_]) -> tuple[float, float]:
    """The slope and its standard error.

    In Olsen's parameters (a/s, b/s, 1/s), for noise of size s, the log-likelihood is concave, and `rows` times them
    are the residuals.
    """
    seen, bounded = rows[exact], rows[~exact]
    last = np.array([0.0, 0.0, 1.0])
    squares = seen.T @ seen + _RIDGE * np.outer(last, last)

    def hazard(point: Floats) -> Floats:
        residuals = bounded @ point
        return np.asarray(np.exp(-(residuals**2) / 2 - log_ndtr(-residuals)) / math.sqrt(2 * math.pi))

    def loss(point: Floats) -> float:
        if point[2] <= 0:
            return math.inf
        return float(point @ squares @ point / 2 - len(seen) * math.log(point[2]) - log_ndtr(-bounded @ point).sum())

    def gradient(point: Floats) -> Floats:
        return np.asarray(squares @ point - len(seen) / point[2] * last + bounded.T @ hazard(point))

    def curvature(point: Floats) -> Floats:
        rates = hazard(point)
        tails = bounded.T * (rates * (rates - bounded @ point)) @ bounded
        return np.asarray(squares + len(seen) / point[2] ** 2 * np.outer(last, last) + tails)

    # Newton's method, with steps halved until they help, converges from anywhere on a concave likelihood.
    best = last
    for _ in range(_MOST_STEPS):
        step = np.linalg.solve(curvature(best), gradient(best))
        if step @ gradient(best) < 1e-12:
            break
        while loss(best - step) > loss(best):
            step /= 2
        best = best - step
    direction = np.array([0.0, 1 / best[2], -best[1] / best[2] ** 2])
    return best[1] / best[2], math.sqrt(direction @ np.linalg.solve(curvature(best), direction))
