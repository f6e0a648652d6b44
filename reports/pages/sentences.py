"""The findings: sentences computed from the runs."""

from dataclasses import dataclass
from itertools import groupby
from typing import Any

import pandas as pd

from ..statistics.growth import growth_by_players
from ..statistics.naming import range_text
from ..statistics.study import Study, study_of
from ..statistics.winners import winners
from ..wording import counted, duration, listed, shortened, times

# A smaller margin than this is within the noise of timing.
CLOSE_MARGIN = 1.1
# A solver that never waits has as much CPU time as wall time.
BUSY_SHARE = 0.8
_MOST_ALARMS = 10


@dataclass(frozen=True)
class Findings:
    """`alarms` are wrong answers; `sweeps` pairs each sweep's label with its verdict."""

    alarms: list[str]
    headline: str
    sweeps: list[tuple[str, str]]
    notes: list[str]


def findings(frame: pd.DataFrame) -> list[str]:
    """Wrong answers if any, who wins overall, who leads where in each sweep, and what to bear in mind."""
    found = findings_of(study_of(frame))
    return [*found.alarms, found.headline, *(f"{label}: {verdict}" for label, verdict in found.sweeps), *found.notes]


def findings_of(study: Study) -> Findings:
    won = winners(study)
    verdicts = [(str(label), _verdict(part)) for label, part in study.by_sweep(won).groupby("label", sort=False)]
    return Findings(_alarms(study.runs), _headline(study, won), verdicts, _log_treewidth(study) + _notes(study.runs))


def _alarms(runs: pd.DataFrame) -> list[str]:
    wrong = runs[runs["status"] == "wrong"]
    alarms = [
        f"Wrong answer from {run.solver} on {run.instance}: {shortened(str(run.message), 200) or 'no cause recorded'}."
        for run in wrong.head(_MOST_ALARMS).itertuples()
    ]
    if len(wrong) > _MOST_ALARMS:
        alarms.append(f"In all, {len(wrong):,} answers were wrong: {_tally(wrong)}.")
    return alarms


def _headline(study: Study, won: pd.DataFrame) -> str:
    trials = study.trials
    if trials.empty:
        return "Nothing was measured: every run was unsupported or skipped."
    if not trials["solved"].any():
        return f"No solver solved any of the {counted(trials['game'].nunique(), 'game')}."
    contested = won[won["entrants"] > 1]
    if contested.empty:
        solved = trials.groupby("solver", sort=False)["solved"].agg(["sum", "size"])
        scores = [f"{spec} solved {done:,} of {counted(games, 'game')}" for spec, done, games in solved.itertuples()]
        return f"{listed(scores)}; no two solvers ran the same workload."
    wins = list(contested.loc[contested["winner"] != "", "winner"].value_counts().items())
    if not wins:
        return "No solver solved most games of any contested workload."
    others = [f"{spec} on {number:,}" for spec, number in wins[1:]]
    sentence = listed([f"{wins[0][0]} is fastest on {wins[0][1]:,} of {counted(len(contested), 'workload')}", *others])
    unsolved = int((contested["winner"] == "").sum())
    return sentence + (f"; {unsolved:,} {'is' if unsolved == 1 else 'are'} beyond every solver." if unsolved else ".")


def _verdict(sweep: pd.DataFrame) -> str:
    """Who leads where. `sweep` has a row for each workload, in the order of its axis."""
    axis = sweep["axis"].iloc[0]
    if not axis:
        parts = sorted((part for _, part in sweep.groupby("winner")), key=len, reverse=True)
        places = [f" on {len(part):,} of {len(sweep):,}" if len(sweep) > 1 else "" for part in parts]
        return "; ".join(_stretch(part, place) for part, place in zip(parts, places, strict=True)) + "."
    rows: list[Any] = list(sweep.itertuples())
    parts = [sweep.loc[[row.Index for row in run]] for _, run in groupby(rows, key=lambda row: row.winner)]
    clauses = []
    for number, part in enumerate(parts):
        low, high = part["x"].iloc[0], part["x"].iloc[-1]
        winner = part["winner"].iloc[0]
        if number and winner:
            held = "" if low == high or number == len(parts) - 1 else f" and stays to {range_text(axis, high, high)}"
            clauses.append(f"the lead passes to {winner} at {range_text(axis, low, low)}{held}{_margin(part)}")
        else:
            clauses.append(_stretch(part, f" at {range_text(axis, low, high)}"))
    return "; ".join(clauses) + "."


def _stretch(part: pd.DataFrame, place: str) -> str:
    winner = part["winner"].iloc[0]
    if not winner:
        return f"no solver finishes{place}"
    if (part["entrants"] == 1).all():
        return f"{winner} runs alone{place}, in up to {duration(part['median'].max())}"
    return f"{winner} is fastest{place}{_margin(part)}"


def _margin(part: pd.DataFrame) -> str:
    """How far the winner of these workloads is ahead of the runner-up."""
    known = part.dropna(subset="margin").sort_values("margin")
    if known.empty:
        return " (no other solver finishes)"
    if known["margin"].iloc[-1] < CLOSE_MARGIN and not known["at_least"].any():
        return f" (about level with {listed(list(known['runner_up'].unique()))})"
    low, high = known["margin"].iloc[0], known["margin"].iloc[-1]
    # A runner-up that timed out may be any amount behind, so it leaves the top of the range open.
    ends = [*[times(low)] * (times(low) != times(high)), times(high, bool(known["at_least"].any()))]
    rivals = known["runner_up"].unique()
    return f" ({' to '.join(ends)} ahead{f' of {rivals[0]}' if len(rivals) == 1 else ''})"


def _log_treewidth(study: Study) -> list[str]:
    """The reference's exponent on the games for which the paper proves a polynomial bound."""
    sweeps = study.sweeps
    fits = growth_by_players(study, sweeps.index[sweeps["family"] == "log-treewidth"]).dropna(subset="estimate")
    return [
        f"The time of {fit['quantity']} grows as players^{fit['estimate']:.2f} (95% interval {fit['low']:.2f} to "
        f"{fit['high']:.2f}) on {fit['sweep']}, where the paper proves a polynomial bound."
        for fit in fits[fits["quantity"] == "jt"].to_dict("records")
    ]


def busy_warnings(runs: pd.DataFrame) -> list[str]:
    timed = runs.reindex(columns=["cpu_seconds", "seconds"]).dropna().sum()
    if timed["seconds"] > 1 and (share := timed["cpu_seconds"] / timed["seconds"]) < BUSY_SHARE:
        return [f"The solvers had a processor for only {share:.0%} of their time: the machine may have been busy."]
    return []


def _notes(runs: pd.DataFrame) -> list[str]:
    notes = []
    answers = runs[runs["solved"]]
    unconfirmed = answers[answers["confirmed"] == "unconfirmed"]
    if len(unconfirmed):
        notes.append(
            f"Nothing could confirm {len(unconfirmed):,} of the {len(answers):,} answers: {_tally(unconfirmed)}."
        )
    elif len(answers) and (answers["confirmed"] != "").all() and not (runs["status"] == "wrong").any():
        notes.append("Every answer was confirmed, and none was wrong.")
    notes += busy_warnings(answers)
    endings = {
        "error": "ended in an error",
        "memout": "ran out of memory",
        "skipped": "skipped after time-outs, and not counted",
        "unsupported": "unsupported, and not counted",
    }
    for status, ending in endings.items():
        if len(ended := runs[runs["status"] == status]):
            verb = "" if status in ("error", "memout") else "was " if len(ended) == 1 else "were "
            notes.append(f"{counted(len(ended), 'run')} {verb}{ending}: {_tally(ended)}.")
    return notes


def _tally(runs: pd.DataFrame) -> str:
    return listed([f"{number:,} from {spec}" for spec, number in runs["solver"].value_counts().items()])
