"""The report's tables: exact numbers for CSV, and the same rounded for readers."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..statistics.study import Study
from ..statistics.summary import SHIFT_SECONDS, equilibrium_shares, status_counts, summary_of
from ..statistics.winners import speed_ups
from ..wording import ABSENT, duration, exact, rate, size, times


@dataclass(frozen=True)
class Table:
    """`data` goes to tables/NAME.csv. `shown` holds text, of which the columns in `words` align left."""

    name: str
    title: str
    caption: str
    data: pd.DataFrame
    shown: pd.DataFrame
    words: tuple[str, ...] = ("sweep", "workload", "solver")

    @property
    def columns(self) -> list[tuple[str, bool]]:
        """Each heading, and whether it aligns right."""
        return [(str(name), name not in self.words) for name in self.shown.columns]

    @property
    def rows(self) -> list[list[str]]:
        """The cells, with the first left empty where it repeats the one above."""
        rows: list[list[str]] = self.shown.to_numpy().tolist()
        return [[row[0] * (not at or row[0] != rows[at - 1][0]), *row[1:]] for at, row in enumerate(rows)]


def summary(study: Study) -> Table:
    data = summary_of(study)
    shown = data[["sweep", "solver"]].assign(solved=_shares(data["solved"], data["games"]))
    caption = (
        "PAR-2 is the mean time with an unsolved game at twice the limit. The geometric mean is shifted by "
        f"{duration(SHIFT_SECONDS)}, with an unsolved game at the limit."
    )
    if data["skipped"].any():
        shown["skipped"] = data["skipped"].map(exact)
        caption += " Skipped games are in neither, which flatters the solver that skipped them."
    shown["PAR-2"] = data["par2"].map(duration)
    shown["shifted geometric mean"] = data["shifted_geometric_mean"].map(duration)
    return Table("summary", "Solved, PAR-2 and shifted geometric mean", caption, data, shown)


def statuses(study: Study) -> Table:
    data = status_counts(study)
    caption = "Runs by status. Solvers may have run different sweeps, so this is no ranking."
    return Table("statuses", "How the runs ended", caption, data, data.map(exact))


def speed_up(study: Study) -> Table:
    data = _placed(study, speed_ups(study))
    own = study.reference
    marks = np.select([data["reference_censored"], data["rival_censored"]], ["≤", "≥"], "")
    columns = {
        "sweep": data["sweep"],
        "workload": data["workload"],
        f"{own} median": _bounds(data["reference_seconds"], data["reference_censored"]),
        "fastest rival": data["rival"],
        "its median": _bounds(data["rival_seconds"], data["rival_censored"]),
        "speed-up": [mark * (ratio > 0) + times(ratio) for mark, ratio in zip(marks, data["speed_up"], strict=True)],
        "its encoding": data["rival_encode_seconds"].map(duration),
        "its loading": data["rival_load_seconds"].map(duration),
        "its search": data["rival_search_seconds"].map(duration),
        f"{own} rows joined a second": data["rows_joined_per_second"].map(rate),
    }
    shown = pd.DataFrame(columns)
    shown = shown.loc[:, ~shown.isin(["", ABSENT]).all()]
    caption = (
        f"The fastest rival's median over that of {own}. An unsolved game counts as the limit, and ≥ or ≤ marks "
        "a figure that rests on one. The rival's phases are medians over the games that it solved."
    )
    return Table("speed-up", f"Speed-up of {own}", caption, data, shown, ("sweep", "workload", "fastest rival"))


def mean_speed_up(study: Study) -> Table:
    ratios = study.by_sweep(speed_ups(study).dropna(subset="speed_up"))
    data = (
        ratios.assign(log=np.log(ratios["speed_up"]))
        .groupby("label", sort=False)
        .agg(
            workloads=("log", "size"),
            geometric_mean=("log", "mean"),
            least=("speed_up", "min"),
            greatest=("speed_up", "max"),
            reference_censored=("reference_censored", "sum"),
            rival_censored=("rival_censored", "sum"),
        )
    )
    data = data.assign(geometric_mean=np.exp(data["geometric_mean"])).rename_axis("sweep").reset_index()
    data = data[data["workloads"] > 1]
    columns = {
        "workloads": data["workloads"].map(exact),
        "geometric mean": data["geometric_mean"].map(times),
        "least": data["least"].map(times),
        "greatest": data["greatest"].map(times),
        f"{study.reference} at the limit": data["reference_censored"].map(exact),
        "rival at the limit": data["rival_censored"].map(exact),
    }
    caption = "Over the workloads that either side finished. A side at the limit is slower than these figures say."
    title = f"Speed-up of {study.reference} in each sweep"
    return Table("speed-up-by-sweep", title, caption, data, data[["sweep"]].assign(**columns))


def growth(fits: pd.DataFrame, axis: str) -> Table:
    """`fits` is the result of `growth_by_width` or `growth_by_players`."""
    heading, number = ("factor per unit of width", "×{:.2f}") if axis == "width" else ("exponent", "{:.2f}")
    fitted = fits["estimate"].notna()
    text = {name: fits[name].map(_bounded(number)).astype(object) for name in ("estimate", "low", "high")}
    columns = {
        "solver": fits["quantity"],
        heading: text["estimate"].where(fitted, "too few points for a fit"),
        "95% interval": (text["low"] + " to " + text["high"]).where(fitted, ABSENT),
        "games": fits["games"].map(exact),
        "censored": fits["censored"].map(exact),
    }
    caption = f"A fit needs solved games at three {'widths' if axis == 'width' else 'numbers of players'}."
    return Table(f"growth-by-{axis}", f"Growth with {axis}", caption, fits, fits[["sweep"]].assign(**columns))


def medians(study: Study) -> Table:
    columns = ["workload", "solver", "games", "solved", "median", "low", "high", "censored", "peak_memory"]
    data = _placed(study, study.medians[columns])
    shown = data[["sweep", "workload", "solver"]].assign(
        solved=_shares(data["solved"], data["games"]),
        median=_bounds(data["median"], data["censored"]),
        least=_bounds(data["low"], data["solved"] == 0),
        greatest=_bounds(data["high"], data["solved"] < data["games"]),
        memory=data["peak_memory"].map(size),
    )
    return Table("medians", "Every median", "The numbers behind the runtime figures.", data, shown)


def equilibria(study: Study) -> Table:
    data = _placed(study, equilibrium_shares(study))
    columns: dict[str, Any] = {
        "with an equilibrium": _shares(data["with_equilibrium"], data["decided"]),
        "undecided": (data["games"] - data["decided"]).map(exact),
    }
    shown = data[["sweep", "workload"]].assign(**columns)
    return Table("equilibria", "Games with an equilibrium", "Among those that some solver decided.", data, shown)


def limits(study: Study) -> Table:
    runs = study.by_sweep(study.runs[["workload", "game", "time_limit", "memory_limit"]])
    data = runs.groupby("label", sort=False).agg(
        settings=("detail", "first"),
        games=("game", "nunique"),
        time_limit=("time_limit", "first"),
        memory_limit=("memory_limit", "first"),
    )
    data = data.rename_axis("sweep").reset_index()
    columns = {
        "games": data["games"].map(exact),
        "time limit": data["time_limit"].map(duration),
        "memory limit": data["memory_limit"].map(size),
    }
    shown = data[["sweep", "settings"]].assign(**columns)
    caption = "The solvers of a sweep share its limits."
    return Table("sweeps", "Sweeps and limits", caption, data, shown, ("sweep", "settings"))


def _placed(study: Study, rows: pd.DataFrame) -> pd.DataFrame:
    """`rows` with the names of their sweep and workload in place of the workload's number."""
    joined = study.by_sweep(rows)
    names = {"sweep": joined["label"], "workload": joined["point"].where(joined["point"] != "", joined["detail"])}
    return pd.DataFrame(names).join(joined[rows.columns.drop("workload")])


def _shares(parts: Iterable[int], wholes: Iterable[int]) -> list[str]:
    return [f"{part:,} of {whole:,}" for part, whole in zip(parts, wholes, strict=True)]


def _bounds(seconds: Iterable[float], censored: Iterable[bool]) -> list[str]:
    return [("≥" if bound else "") + duration(value) for value, bound in zip(seconds, censored, strict=True)]


def _bounded(pattern: str) -> Callable[[float], str]:
    """Formats with `pattern`, but an interval from few points can reach numbers too long for that."""
    return lambda value: (pattern if abs(value) < 1000 else pattern.replace(".2f", ".2g")).format(value)
