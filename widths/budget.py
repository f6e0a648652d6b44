"""A time budget."""

import math
import time

from ..core.errors import InputError


class Budget:
    """Seconds of the calling thread's CPU time, so that a busy machine gets bounds as good as an idle one."""

    def __init__(self, seconds: float):
        if not 0 <= seconds < math.inf:
            raise InputError(f"seconds must be a finite number, 0 or more, not {seconds}")
        self._end = time.thread_time() + seconds

    @property
    def left(self) -> float:
        return max(self._end - time.thread_time(), 0.0)

    def share(self, fraction: float) -> "Budget":
        """A budget of that fraction of what is left."""
        return Budget(self.left * fraction)
