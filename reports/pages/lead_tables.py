"""The tables behind the findings: who leads, by how much, where the lead passes, and how far `auto` lags."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from ..statistics.crossover import REACHED, crossovers
from ..statistics.lag import ALLOWED_RATIO, ALLOWED_SECONDS, lag_summary, lags
from ..statistics.naming import range_text
from ..statistics.study import Study
from ..statistics.winners import AHEAD, BEHIND, LEVEL, speed_ups, winners
from ..wording import ABSENT, duration, exact, figure, listed, rate, times
from .table import Table, bounds, placed

# Of several solvers at the limit, none is the fastest.
_NO_RIVAL = "none finishes"


def standings(study: Study) -> Table:
    won = winners(study)
    won = won[won["entrants"] > 1]
    numbers = pd.Series(study.runs.index + 1).groupby(study.runs["workload"]).agg(_ranges)
    columns = ["workload", "winner", "fastest", "median", "runner_up", "margin", "at_least", "p_value", "standing"]
    level = [listed(leaders) if len(leaders) > 1 else "" for leaders in won["leaders"]]
    data = placed(study, won[columns].assign(level=level, rows=won["workload"].map(numbers)))
    verdicts = [
        row["winner"] or (f"level: {row['level']}" if row["level"] else "unsolved") for row in data.to_dict("records")
    ]
    shown = data[["sweep", "workload"]].assign(winner=verdicts, median=data["median"].map(duration))
    shown["runner-up"] = data["runner_up"].mask(data["at_least"], _NO_RIVAL).where(data["winner"] != "", "")
    shown["lead"] = list(map(times, data["margin"].where(data["winner"] != ""), data["at_least"]))
    shown["p"] = ["<0.001" if value < 0.001 else figure(value, 2) for value in data["p_value"]]
    shown["rows"] = data["rows"]
    caption = (
        "The least median, and the lead over the next. p is that of the fastest solver's closest paired test. "
        "The rows are those of results.csv, counted from 1 below its heading."
    )
    words = ("sweep", "workload", "winner", "runner-up", "rows")
    return Table("standings", "Who leads on each workload", caption, data, shown, words)


def _ranges(numbers: Iterable[int]) -> str:
    """Ascending numbers, as in "1 to 15, 31 to 45"."""
    runs = ([number for _, number in run] for _, run in groupby(enumerate(numbers), key=lambda at: at[1] - at[0]))
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def crossover(study: Study) -> Table:
    data = crossovers(study)
    data["sweep"] = data["sweep"].map(study.sweeps["label"])
    places = [
        range_text(row["axis"], row["low"], row["high"]) if row["outcome"] == REACHED else row["outcome"]
        for row in data.to_dict("records")
    ]
    first = data["first"].map({AHEAD: study.reference, BEHIND: "a rival"}).fillna("nobody")
    columns: dict[str, Any] = {"first to lead": first, "crossover": places}
    shown = data[["sweep"]].assign(**columns)
    caption = (
        f"Where the lead passes between {study.reference} and its fastest rival. "
        "With three seeds or more, it is a 95% interval from resampling the games."
    )
    return Table("crossovers", "Crossovers", caption, data, shown, tuple(shown.columns))


def speed_up(study: Study) -> Table:
    data = placed(study, speed_ups(study))
    own = study.reference
    marks = np.select([data["reference_censored"], data["rival_censored"]], ["≤", "≥"], "")
    columns = {
        "sweep": data["sweep"],
        "workload": data["workload"],
        f"{own} median": bounds(data["reference_seconds"], data["reference_censored"]),
        "fastest rival": data["rival"].mask(data["rival_censored"], _NO_RIVAL),
        "its median": bounds(data["rival_seconds"], data["rival_censored"]),
        "speed-up": [mark * (ratio > 0) + times(ratio) for mark, ratio in zip(marks, data["speed_up"], strict=True)],
        f"{own} is": data["standing"],
        "rival's encoding": data["rival_encode_seconds"].map(duration),
        "rival's loading": data["rival_load_seconds"].map(duration),
        "rival's search": data["rival_search_seconds"].map(duration),
        f"{own} rows joined a second": data["rows_joined_per_second"].map(rate),
    }
    shown = pd.DataFrame(columns)
    shown = shown.loc[:, ~shown.isin(["", ABSENT]).all()]
    caption = (
        f"The fastest rival's median over that of {own}. An unsolved game counts as the limit, and ≥ or ≤ marks "
        "a figure that rests on one. The rival's phases are medians over the games that it solved."
    )
    words = ("sweep", "workload", "fastest rival", f"{own} is")
    return Table("speed-up", f"Speed-up of {own}", caption, data, shown, words)


def mean_speed_up(study: Study) -> Table:
    ratios = study.by_sweep(speed_ups(study).dropna(subset="speed_up"))
    sides = {side: ratios["standing"] == side for side in (AHEAD, LEVEL, BEHIND)}
    data = (
        ratios.assign(log=np.log(ratios["speed_up"]), **sides)
        .groupby("label", sort=False)
        .agg(
            workloads=("log", "size"),
            geometric_mean=("log", "mean"),
            least=("speed_up", "min"),
            greatest=("speed_up", "max"),
            reference_censored=("reference_censored", "sum"),
            rival_censored=("rival_censored", "sum"),
            **{side: (side, "sum") for side in sides},
        )
    )
    data = data.assign(geometric_mean=np.exp(data["geometric_mean"])).rename_axis("sweep").reset_index()
    data = data[data["workloads"] > 1]
    columns = {
        "workloads": data["workloads"].map(exact),
        **{side: data[side].map(exact) for side in sides},
        "geometric mean": data["geometric_mean"].map(times),
        "least": data["least"].map(times),
        "greatest": data["greatest"].map(times),
        f"{study.reference} at the limit": data["reference_censored"].map(exact),
        "rival at the limit": data["rival_censored"].map(exact),
    }
    caption = "Over the workloads that either side finished. A side at the limit is slower than these figures say."
    title = f"Speed-up of {study.reference} in each sweep"
    return Table("speed-up-by-sweep", title, caption, data, data[["sweep"]].assign(**columns))


def auto_lag(study: Study) -> Table:
    data = lag_summary(study.by_sweep(lags(study)), ["label", "solver"]).rename(columns={"label": "sweep"})
    columns: dict[str, Any] = {
        "games": data["games"].map(exact),
        "unsolved": data["unsolved"].map(exact),
        "virtual best": data["virtual_best_seconds"].map(duration),
        "its own median": bounds(data["seconds"], 2 * data["unsolved"] >= data["games"]),
        "median lag": list(map(times, data["median_lag"], data["median_at_least"])),
        "worst lag": list(map(times, data["worst_lag"], data["worst_at_least"])),
        f"over {times(ALLOWED_RATIO)} + {ALLOWED_SECONDS:g} s": data["exceeds"].map(exact),
    }
    caption = "Over the games that a single solver solved. A lag is the time of auto over that of the fastest of them."
    return Table("auto", "auto beside the virtual best", caption, data, data[["sweep", "solver"]].assign(**columns))
