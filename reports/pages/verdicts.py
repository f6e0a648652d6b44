"""The finding for each sweep: who leads where, by how much, and where the lead passes."""

from itertools import groupby
from typing import Any

import pandas as pd

from ..statistics.crossover import NOT_REACHED, SEVERAL, crossovers
from ..statistics.duels import UNTESTED_RATIO
from ..statistics.naming import range_text
from ..statistics.study import Study
from ..statistics.winners import AHEAD, BEHIND, LEVEL
from ..wording import duration, listed, times

# The reference is level only because its time-outs count as no more than the limit.
_UNPROVED_LOSS = "unproved loss"


def verdicts(study: Study, won: pd.DataFrame) -> list[tuple[str, str]]:
    """Each sweep's label, and its sentences. `won` is the result of `winners`."""
    passing = {row["sweep"]: _passing(study, row) for row in crossovers(study).to_dict("records")}
    rows = study.by_sweep(won.assign(kind=_kinds(won), width=won["workload"].map(study.workloads["width"])))
    return [
        (part["label"].iloc[0], "; ".join(_clauses(part, study.reference)) + "." + passing.get(sweep, ""))
        for sweep, part in rows.groupby("sweep")
    ]


def _kinds(won: pd.DataFrame) -> list[str]:
    """Workloads of one kind share a clause."""
    standings = won["standing"].mask((won["standing"] == LEVEL) & won["lag_at_least"], _UNPROVED_LOSS)
    return [standing or "\n".join(leaders) for standing, leaders in zip(standings, won["leaders"], strict=True)]


def _clauses(sweep: pd.DataFrame, reference: str) -> list[str]:
    if axis := sweep["axis"].iloc[0]:
        parts = [sweep.loc[list(run)] for _, run in groupby(sweep.index, key=sweep["kind"].get)]
        places = [f" at {range_text(axis, part['x'].iloc[0], part['x'].iloc[-1])}" for part in parts]
    else:
        parts = sorted((part for _, part in sweep.groupby("kind")), key=len, reverse=True)
        places = [_share(part, len(sweep)) for part in parts]
    return [_clause(part, place, reference) for part, place in zip(parts, places, strict=True)]


def _share(part: pd.DataFrame, whole: int) -> str:
    widths = part["width"].dropna()
    where = f", at {range_text('width', widths.min(), widths.max())}" if len(widths) else ""
    return f" on {len(part):,} of {whole:,}{where}" if whole > 1 else ""


def _clause(part: pd.DataFrame, place: str, reference: str) -> str:
    first = part.iloc[0]
    if not first["fastest"]:
        return f"no solver finishes{place}"
    if (part["entrants"] == 1).all():
        return f"{first['fastest']} runs alone{place}, in up to {duration(part['median'].max())}"
    if first["standing"] == BEHIND:
        return _loss(part, place, reference)
    if first["kind"] == _UNPROVED_LOSS:
        rivals = listed(list(part["fastest"].unique()), "or")
        return f"{reference} does not finish{place}, unlike {rivals} (too few or too short runs to prove a loss)"
    if first["standing"] == LEVEL:
        return _draw(part, place, reference)
    if len(first["leaders"]) > 1:
        return f"{listed(first['leaders'])} are level{place}"
    return f"{first['fastest']} is fastest{place} ({_lead(part)})"


def _draw(part: pd.DataFrame, place: str, reference: str) -> str:
    others = list(dict.fromkeys(spec for leaders in part["leaders"] for spec in leaders if spec != reference))
    clause = f"{reference} is level with {listed(others, 'and' if part['leaders'].nunique() == 1 else 'or')}{place}"
    # Games that scatter widely can hide a large loss, which the reader must hear of.
    if part["lag"].max() >= UNTESTED_RATIO:
        lag = times(part["lag"].max())
        clause += f" (the times vary too much to tell, though its median reaches {lag} the best solver's)"
    return clause


def _loss(part: pd.DataFrame, place: str, reference: str) -> str:
    lags = _ratios(part["lag"], part["lag_at_least"])
    if part["winner"].nunique() > 1 or (part["winner"] == "").any():
        rivals = listed(list(part["fastest"].unique()), "or")
        cost = f"it takes {lags} as long as" if lags else "it does not finish, unlike"
        return f"{reference} is behind{place} ({cost} the fastest rival, {rivals})"
    cost = f"; {reference} takes {lags} as long" if lags else f"; {reference} does not finish"
    said = part["runner_up"].isin([reference, ""]).all()
    return f"{part['winner'].iloc[0]} is fastest{place} ({_lead(part)}{'' if said else cost})"


def _lead(part: pd.DataFrame) -> str:
    """How far the winner of these workloads is ahead of the fastest of all the others, which is named."""
    known = part.dropna(subset="margin")
    if known.empty:
        return "no other solver finishes"
    # Of several solvers at the limit, none is the fastest.
    named = list(known.loc[~known["at_least"] | (known["entrants"] == 2), "runner_up"].unique())
    return f"{_ratios(part['margin'], part['at_least'])} ahead of {listed(named, 'or') or 'every other solver'}"


def _ratios(ratios: "pd.Series[float]", at_least: "pd.Series[bool]") -> str:
    """Such as "2× to ≥30×". One lower bound, or one ratio that is unknown, leaves the top of the range open."""
    if ratios.isna().all():
        return ""
    low, high = ratios.min(), ratios.max()
    bottom = times(low, bool(at_least[ratios == low].all()))
    top = times(high, bool((at_least | ratios.isna()).any()))
    return bottom if times(low) == times(high) else f"{bottom} to {top}"


def _passing(study: Study, crossover: dict[Any, Any]) -> str:
    if crossover["outcome"] == NOT_REACHED:
        return " Crossover: not reached."
    if crossover["outcome"] == SEVERAL:
        return " The lead changes sides more than once, so there is no single crossover."
    rival = study.rivals[0] if len(study.rivals) == 1 else "its fastest rival"
    sides = f"from {study.reference} to {rival}" if crossover["first"] == AHEAD else f"to {study.reference}"
    where = range_text(crossover["axis"], crossover["low"], crossover["high"])
    return f" Crossover {sides}: {where} ({'95% interval' if crossover['resampled'] else 'too few seeds to resample'})."
