"""The findings: sentences computed from the runs."""

from dataclasses import dataclass

import pandas as pd

from ..statistics.duels import ERROR_RATE, FEWEST_GAMES, LEAST_RATIO, UNTESTED_RATIO
from ..statistics.growth import growth_by_players
from ..statistics.lag import ALLOWED_RATIO, ALLOWED_SECONDS, lag_summary, lags
from ..statistics.study import Study, study_of
from ..statistics.welfare import gaps, spreads
from ..statistics.winners import AHEAD, BEHIND, LEVEL, winners
from ..wording import counted, figure, listed, percent, shortened, span, times
from .verdicts import verdicts

RULE = (
    f"A solver is fastest only if its median is at least {times(LEAST_RATIO)} below each other's, and a paired test "
    f"over the games agrees, at an error rate of {ERROR_RATE:.0%} a sweep. With fewer than {FEWEST_GAMES} games, each "
    f"must show {times(UNTESTED_RATIO)}. Otherwise solvers are level: these runs do not tell them apart. "
    "auto never competes, and variants of jt compete only with jt."
)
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
    notes = [*_auto(study), *_welfare(study), *_log_treewidth(study), *_parity(study), *_notes(study.runs)]
    return Findings(_alarms(study.runs), _headline(study, won), verdicts(study, won), notes)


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
    contested = won[(won["entrants"] > 1) & won["rivalled"]]
    if contested.empty:
        solved = trials.groupby("solver", sort=False)["solved"].agg(["sum", "size"])
        scores = [f"{spec} solved {done:,} of {counted(games, 'game')}" for spec, done, games in solved.itertuples()]
        return f"{listed(scores)}; no two rivals ran the same workload."
    if (contested["fastest"] == "").all():
        return "No solver solved most games of any contested workload."
    return _wins(contested) + (_standing(study.reference, contested["standing"]) if len(study.rivals) > 1 else "")


def _wins(contested: pd.DataFrame) -> str:
    wins = list(contested.loc[contested["winner"] != "", "winner"].value_counts().items())
    workloads = counted(len(contested), "workload")
    clauses = [f"No solver wins any of {workloads}"]
    if wins:
        others = [f"{spec} on {number:,}" for spec, number in wins[1:]]
        clauses = [listed([f"{wins[0][0]} is fastest on {wins[0][1]:,} of {workloads}", *others])]
    if level := int((contested["leaders"].map(len) > 1).sum()):
        clauses.append(f"on {level:,} the best solvers are level")
    if unsolved := int((contested["fastest"] == "").sum()):
        clauses.append(f"{unsolved:,} {'is' if unsolved == 1 else 'are'} beyond every solver")
    return "; ".join(clauses) + "."


def _standing(reference: str, standings: "pd.Series[str]") -> str:
    sides = [f"{side} on {(standings == side).sum():,}" for side in (AHEAD, LEVEL, BEHIND) if side in standings.array]
    return f" Against the best of all its rivals, {reference} is {listed(sides)}." if sides else ""


def _auto(study: Study) -> list[str]:
    rows, notes = lags(study), []
    for lag in lag_summary(rows, ["solver"]).to_dict("records"):
        worst = rows[rows["solver"] == lag["solver"]].sort_values("lag").iloc[-1]
        notes.append(
            f"On {counted(lag['games'], 'game')}, {lag['solver']} takes a median of "
            f"{times(lag['median_lag'], lag['median_at_least'])} the time of the best single solver, and at worst "
            f"{times(lag['worst_lag'], lag['worst_at_least'])} (on {worst['instance']}, against {worst['best']}). "
            f"It exceeds {times(ALLOWED_RATIO)} that time plus {ALLOWED_SECONDS:g} s on {lag['exceeds']:,}"
            + (
                f", and leaves {lag['unsolved']:,} unsolved or skipped, counted at the limit."
                if lag["unsolved"]
                else "."
            )
        )
    return notes


def _welfare(study: Study) -> list[str]:
    both, unproved, notes = spreads(study), gaps(study), []
    if len(both):
        notes.append(
            f"The best and the worst equilibrium differ in welfare on {both['differ'].sum():,} of the "
            f"{counted(len(both), 'game')} where both were proved."
        )
        if len(ratios := both.dropna(subset="ratio").sort_values("ratio")) and both["differ"].any():
            notes[-1] += (
                f" Where the worst is positive, the best is a median of {figure(ratios['ratio'].median())} times as "
                f"large, and at most {figure(ratios['ratio'].iloc[-1])} (on {ratios['instance'].iloc[-1]})."
            )
    if len(unproved):
        bounded = unproved["gap"].dropna()
        notes.append(
            f"{counted(len(unproved), 'run')} held an equilibrium at the limit without proving it optimal, which "
            f"counts as unsolved: {_tally(unproved)}."
            + (f" The median gap to the solver's bound is {percent(bounded.median())}." if len(bounded) else "")
        )
    return notes


def _parity(study: Study) -> list[str]:
    note = (
        "A parity game is a linear system, which Gaussian elimination decides faster than any solver here. "
        "These games are a test of structure that is hard for clause learning."
    )
    return [note] if (study.runs["payoffs"] == "parity").any() else []


def _log_treewidth(study: Study) -> list[str]:
    """The reference's exponent on the games for which the paper proves a polynomial bound."""
    sweeps = study.sweeps[study.sweeps["family"] == "log-treewidth"]
    fits = growth_by_players(study, sweeps.index).dropna(subset="estimate")
    players = study.members["x"].groupby(study.members["sweep"].map(sweeps["label"]))
    return [
        f"From {span(players.min()[fit['sweep']], players.max()[fit['sweep']])} players, the time of {fit['quantity']} "
        f"grows as players^{fit['estimate']:.2f} (95% interval {fit['low']:.2f} to {fit['high']:.2f}) on "
        f"{fit['sweep']}, where the paper proves a polynomial bound. Fixed costs flatten the fit on small games."
        for fit in fits[fits["quantity"] == study.reference].to_dict("records")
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
    if len(probable := answers[answers["confirmed"].str.contains("with high probability", regex=False)]):
        notes.append(
            f"For {counted(len(probable), 'count')}, the check rests on Ganak alone. It hashes its cache, so it is "
            "right with high probability and not by proof."
        )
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
