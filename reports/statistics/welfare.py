"""The welfare of the best and the worst equilibrium, and how far unproved answers are from it. All of it is exact."""

import math
from decimal import Decimal
from fractions import Fraction
from statistics import median_low

import pandas as pd

from ...core.errors import InputError
from ..wording import shortened
from .runs import WELFARE_TASKS
from .study import Study


def welfare_of(text: str) -> Fraction:
    """The number in a text such as "12" or "-5/2". Decimal reads more digits than `int` does."""
    above, _, below = text.partition("/")
    try:
        return Fraction(Decimal(above)) / Fraction(Decimal(below or "1"))
    except (ArithmeticError, ValueError):
        raise InputError(f"the results hold the welfare or bound {shortened(text, 40)!r}, which is no number") from None


def quotient(above: Fraction, below: Fraction) -> float:
    """NaN where it has no meaning, as over a welfare that is not positive, or where no float holds it."""
    try:
        return float(above / below) if below > 0 else math.nan
    except OverflowError:
        return math.nan


def optima(study: Study) -> pd.DataFrame:
    """For each workload of `best` or `worst` with a proved optimum: its `task`, how many of its `games` were `proved`,
    the lower median of their `welfare` as text, and the same `per_player`."""
    proved = _proved(study)
    rows = []
    for workload, part in proved.groupby("workload"):
        each = zip(part["value"], part["players"].fillna(0), strict=True)
        shares = [quotient(value, Fraction(players)) for value, players in each]
        text = part.loc[part["value"] == median_low(part["value"]), "welfare"].iloc[0]
        rows.append((workload, part["task"].iloc[0], len(part), text, median_low(shares)))
    table = pd.DataFrame(rows, columns=["workload", "task", "proved", "welfare", "per_player"])
    table = table.astype({"workload": int, "per_player": float})
    return table.assign(games=table["workload"].map(study.runs.groupby("workload")["game"].nunique()))


def spreads(study: Study) -> pd.DataFrame:
    """For each game with both optima proved: the `workload` of its `best`, its `instance`, whether the two
    `differ`, and the `ratio` of the best to the worst where the worst is positive."""
    proved = _proved(study)
    best, worst = (proved[proved["task"] == task] for task in WELFARE_TASKS)
    both = best.merge(worst.drop_duplicates(["instance", "seed"]), on=["instance", "seed"], suffixes=("", "_worst"))
    ratios = pd.Series(map(quotient, both["value"], both["value_worst"]), dtype=float)
    return both[["workload", "instance"]].assign(differ=both["value"] != both["value_worst"], ratio=ratios)


def gaps(study: Study) -> pd.DataFrame:
    """For each run that held an equilibrium and did not prove it: its `gap` to its own bound, and its `shortfall`
    from the optimum that another solver proved. Each is a share of the larger of the two magnitudes."""
    runs = study.runs
    runs = runs[runs["task"].isin(WELFARE_TASKS) & (runs["status"] == "unknown") & (runs["welfare"] != "")]
    optimum = runs["game"].map(_proved(study).set_index("game")["welfare"]).fillna("")
    return runs[["workload", "solver"]].assign(
        gap=pd.Series(map(_distance, runs["welfare"], runs["bound"]), index=runs.index, dtype=float),
        shortfall=pd.Series(map(_distance, runs["welfare"], optimum), index=runs.index, dtype=float),
    )


def _distance(welfare: str, target: str) -> float:
    if not target:
        return math.nan
    held, aim = welfare_of(welfare), welfare_of(target)
    return 0.0 if held == aim else quotient(abs(aim - held), max(abs(aim), abs(held)))


def _proved(study: Study) -> pd.DataFrame:
    """A run for each game that proved its optimum, with that as `value`."""
    runs = study.runs
    runs = runs[runs["task"].isin(WELFARE_TASKS) & (runs["status"] == "equilibrium") & (runs["welfare"] != "")]
    runs = runs.drop_duplicates("game")[["workload", "game", "instance", "seed", "task", "players", "welfare"]]
    return runs.assign(value=pd.Series(map(welfare_of, runs["welfare"]), index=runs.index, dtype=object))
