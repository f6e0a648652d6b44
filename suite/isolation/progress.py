"""The state of a run's clock, kept in a file, so that a killed run still shows where its time went."""

import json
import math
import os
import time
from dataclasses import replace
from typing import Any

import numpy as np

from ...solvers import Answer, Clock
from ...solvers.clock import Statistic
from .mailbox import Mailbox


class Reporter:
    """A clock's observer. It costs the run one small write, which wakes no other process."""

    def __init__(self, mailbox: Mailbox):
        self._file = os.open(mailbox.progress, os.O_WRONLY | os.O_CREAT)
        self._phase: object = None
        self._phase_start = self._start = _now()
        # The first call is the slow one, so it is made before the real clock starts.
        self(Clock())
        self._start = _now()

    def __call__(self, clock: Clock) -> None:
        # A phase that recurs has more seconds than when it last began.
        phase = (clock.current_phase, clock.seconds.get(clock.current_phase or ""))
        if phase != self._phase:
            self._phase, self._phase_start = phase, _now()
        running = {"total": self._start} | ({clock.current_phase: self._phase_start} if clock.current_phase else {})
        state = [running, clock.seconds, clock.cpu_seconds, clock.statistics]
        os.lseek(self._file, 0, os.SEEK_SET)
        os.write(self._file, json.dumps(state, default=plain_statistic).encode() + b"\n")


def with_progress(answer: Answer, mailbox: Mailbox, ended: float, cpu: float) -> Answer:
    """Give an unfinished run its times and statistics. It `ended` on the monotonic clock, after `cpu` seconds."""
    try:
        running, seconds, cpu_seconds, noted = json.loads(mailbox.progress.read_bytes().partition(b"\n")[0])
    except (OSError, ValueError):
        return replace(answer, seconds={"total": 0.0})
    for phase, (wall_start, cpu_start) in running.items():
        seconds[phase] = seconds.get(phase, 0.0) + max(0.0, ended - wall_start)
        cpu_seconds[phase] = cpu_seconds.get(phase, 0.0) + max(0.0, cpu - cpu_start)
    statistics = {name: plain_statistic(value) for name, value in noted.items()}
    return replace(answer, seconds=seconds, cpu_seconds=cpu_seconds, statistics=statistics)


def plain_statistic(value: Any) -> Statistic:
    """A value that JSON can hold."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return str(value)


def _now() -> tuple[float, float]:
    return time.monotonic(), time.process_time()
