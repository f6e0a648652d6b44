"""The tables of the best and the worst equilibria."""

from typing import Any

from ..statistics.study import Study
from ..statistics.welfare import gaps, optima, spreads
from ..wording import exact, figure, percent, shortened
from .table import Table, placed, shares


def welfare(study: Study) -> Table:
    found = optima(study)
    ratios = spreads(study).groupby("workload")["ratio"].median()
    data = placed(study, found.assign(best_over_worst=found["workload"].map(ratios).astype(float)))
    columns: dict[str, Any] = {
        "proved": shares(data["proved"], data["games"]),
        "welfare": [shortened(text, 24) for text in data["welfare"]],
        "for each player": data["per_player"].map(figure),
        "best over worst": data["best_over_worst"].map(lambda ratio: figure(ratio, 4)),
    }
    caption = (
        "The sum of the payoffs in the best or worst equilibrium: the lower median over the games on which some solver "
        "proved it. Best over worst is the median over the games with both proved, and the worst positive."
    )
    return Table("welfare", "Proved welfare", caption, data, data[["sweep", "workload"]].assign(**columns))


def welfare_gaps(study: Study) -> Table:
    grouped = gaps(study).groupby(["workload", "solver"], as_index=False)
    data = placed(
        study, grouped.agg(unproved=("gap", "size"), gap=("gap", "median"), shortfall=("shortfall", "median"))
    )
    columns = {
        "unproved runs": data["unproved"].map(exact),
        "gap to its bound": data["gap"].map(percent),
        "short of the optimum": data["shortfall"].map(percent),
    }
    caption = (
        "Runs that reached the limit with an equilibrium and no proof. They count as unsolved. The figures are medians "
        "of the distance to the solver's own bound, and to an optimum that another proved, over the larger of the two."
    )
    shown = data[["sweep", "workload", "solver"]].assign(**columns)
    return Table("welfare-gaps", "Gaps at the limit", caption, data, shown)
