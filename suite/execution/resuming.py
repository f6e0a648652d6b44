"""Which of a suite's runs a store still lacks, and which of its rows were made under other conditions."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ...solvers import Status
from ..plans.sweeps import Planned
from ..storage.conditions import changed_conditions, changed_settings
from ..storage.records import SKIPPED, Conditions, Row, Run, RunKey

RETRIED = (Status.ERROR, Status.TIMEOUT)
CHANGED_CHOICES = ("refuse", "redo", "keep")


@dataclass(frozen=True)
class Backlog:
    """`stale` has, for each row that was made under other conditions and is not due anyway, what has changed."""

    due: set[RunKey]
    stale: dict[RunKey, list[str]]

    def changes(self) -> str:
        distinct = list(dict.fromkeys(change for changes in self.stale.values() for change in changes))
        return "; ".join(distinct[:4]) + (f"; and {len(distinct) - 4} more changes" if distinct[4:] else "")


def backlog(runs: list[Planned], rows: Iterable[Row], conditions: Mapping[str, Conditions], retry: bool) -> Backlog:
    """`conditions` are those that each solver would now run under."""
    planned = {entry.run.key: entry.run for entry in runs}
    now = merged(conditions.values())
    rivals: defaultdict[tuple[str, str], list[Run]] = defaultdict(list)
    for entry in runs:
        rivals[entry.run.instance, entry.run.task].append(entry.run)
    due, stale = set(planned), {}
    for row in rows:
        run = planned.get(row.run.key)
        # A row that the suite no longer asks for still appears in the report, beside the other solvers' rows.
        peers = [run] if run else rivals[row.run.instance, row.run.task]
        changes = min((list(changed_settings(row.run, peer)) for peer in peers), key=len, default=[])
        changes += changed_conditions(row.conditions, now)
        if run and _is_due(row, run, bool(changes), retry):
            continue
        due.discard(row.run.key)
        if changes:
            stale[row.run.key] = changes
    return Backlog(due, stale)


def _is_due(row: Row, run: Run, changed: bool, retry: bool) -> bool:
    status = row.result.status
    if status == Status.UNSUPPORTED:  # Nothing was measured, and the missing extra may be there now.
        return changed or retry
    if status == Status.NONE and run.certify and not row.result.certified:
        return retry or not row.run.certify
    # Whether to skip is decided anew each time, since it follows from other rows.
    return status == SKIPPED or (retry and status in RETRIED)


def merged(conditions: Iterable[Conditions]) -> Conditions:
    """The machine, and the versions that any of several solvers depend on."""
    whole = Conditions({}, {})
    for part in conditions:
        whole.machine.update(part.machine)
        whole.versions.update(part.versions)
    return whole
