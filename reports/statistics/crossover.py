"""Where along a sweep the lead passes between the reference and its fastest rival."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtri, stdtrit

from .duels import FEWEST_GAMES
from .study import Study
from .winners import AHEAD, BEHIND, winners

Floats = NDArray[np.float64]

REACHED, NOT_REACHED, SEVERAL = "reached", "not reached", "several"
RESAMPLES = 2000
_TAIL = 0.025
_COLUMNS = ["sweep", "axis", "outcome", "first", "low", "high", "resampled"]


@dataclass(frozen=True)
class _Leads:
    """Bounds on the log of the fastest rival's median over the reference's, for each resample of one workload.

    They differ, and one is infinite, where a median is censored.
    """

    least: Floats
    most: Floats


def crossovers(study: Study) -> pd.DataFrame:
    """For each `sweep` with an `axis` along which the reference meets a rival: the `outcome`.

    It is reached if one side leads (the reference is `first` ahead or behind) and later only the other does.
    `low` and `high` are then the ends of its range: a 95% interval if there were games enough to be `resampled`.
    """
    rows = study.by_sweep(winners(study))
    rows = rows[(rows["axis"] != "") & (rows["standing"] != "")]
    found = [(sweep, part["axis"].iloc[0], *_crossover(study, part)) for sweep, part in rows.groupby("sweep")]
    return pd.DataFrame(found, columns=_COLUMNS).astype({"sweep": int, "low": float, "high": float})


def _crossover(study: Study, sweep: pd.DataFrame) -> tuple[str, str, float, float, bool]:
    decided = sweep[sweep["standing"].isin([AHEAD, BEHIND])]
    sides = [side for side, _ in groupby(decided["standing"])]
    if len(sides) != 2:
        return SEVERAL if len(sides) > 2 else NOT_REACHED, sides[0] if sides else "", math.nan, math.nan, False
    before = decided["standing"] == sides[0]
    bracket = sweep[sweep["x"].between(decided.loc[before, "x"].max(), decided.loc[~before, "x"].min())]
    games = study.trials[study.trials["workload"].isin(bracket["workload"])].groupby("workload")["game"].nunique()
    return REACHED, sides[0], *_interval(study, bracket, falling=sides[0] == AHEAD), games.min() >= FEWEST_GAMES


def _interval(study: Study, bracket: pd.DataFrame, *, falling: bool) -> tuple[float, float]:
    """`bracket` runs from the last workload that one side leads to the first that the other does."""
    x = bracket["x"].to_numpy(float)
    leads = list(_resampled_leads(study, bracket["workload"]))
    least, most = np.column_stack([lead.least for lead in leads]), np.column_stack([lead.most for lead in leads])
    if not falling:
        least, most = -most, -least
    # Times grow as a power of the players, and exponentially with anything else.
    logarithmic = bracket["axis"].iloc[0] == "players"
    places = np.log(x) if logarithmic else x
    earliest, latest = _first_zeros(places, least), _first_zeros(places[::-1], -most[:, ::-1])
    ends = np.array([np.quantile(earliest, _TAIL), np.quantile(latest, 1 - _TAIL)])
    low, high = np.exp(ends) if logarithmic else ends
    step = 1.0 if (x == x.round()).all() else 10.0 ** math.floor(math.log10(np.diff(x).min() / 2))
    low, high = (round(end * step, 12) for end in (math.floor(low / step - 1e-9), math.ceil(high / step + 1e-9)))
    return float(max(low, x[0])), float(min(high, x[-1]))


def _first_zeros(places: Floats, leads: Floats) -> Floats:
    """For each row of `leads`, where the line through it first falls to 0; the last place if it never does."""
    down = leads <= 0
    after = np.where(down.any(axis=1), down.argmax(axis=1), len(places) - 1)
    before = (after - 1).clip(min=0)
    rows = np.arange(len(leads))
    above, below = leads[rows, before].clip(min=0), leads[rows, after].clip(max=0)
    share = np.divide(above, above - below, out=np.zeros(len(rows)), where=above > 0)
    return np.asarray(places[before] + share * (places[after] - places[before]))


def _resampled_leads(study: Study, workloads: "pd.Series[int]") -> Iterator[_Leads]:
    generator = np.random.default_rng(0)
    for workload in workloads:
        trials = study.trials[study.trials["workload"] == workload]
        games = trials["game"].nunique()
        if games < FEWEST_GAMES:
            # Nothing to resample: the crossover may be anywhere on either side of this workload.
            yield _Leads(np.full(RESAMPLES, -np.inf), np.full(RESAMPLES, np.inf))
            continue
        # The first resample is the data itself. Every solver gets the same games.
        picks = np.vstack([np.arange(games), generator.integers(games, size=(RESAMPLES, games))])
        own_low, own_high = _least_log_medians(trials, [study.reference], picks)
        rival_low, rival_high = _least_log_medians(trials, study.rivals, picks)
        lead = rival_low - own_low
        stretch = (_widening(games) - 1) * (lead[1:] - lead[0])
        yield _Leads((rival_low - own_high)[1:] + stretch, (rival_high - own_low)[1:] + stretch)


def _least_log_medians(trials: pd.DataFrame, solvers: list[str], picks: NDArray[np.int64]) -> tuple[Floats, Floats]:
    """For each row of `picks`, bounds on the least median of `solvers`. What was not run took more than the limit."""
    solved = trials.assign(cost=trials["cost"].where(trials["solved"]))
    times = solved.pivot(index="game", columns="solver", values="cost").reindex(columns=solvers).to_numpy(float)
    low, high = (
        np.log(np.median(np.where(np.isnan(times), unsolved, times)[picks], axis=1).min(axis=1))
        for unsolved in (trials["limit"].max(), np.inf)
    )
    return low, high


def _widening(games: int) -> float:
    """Resamples of a few games spread too little: by the ratio of Student's interval to the normal one."""
    return float(math.sqrt(games / (games - 1)) * stdtrit(games - 1, 1 - _TAIL) / ndtri(1 - _TAIL))
