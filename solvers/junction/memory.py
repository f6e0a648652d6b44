"""Growing arrays within a memory limit, so that a game that is too wide ends in a message and not in swapping."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.memory import default_memory_limit

# Rows are numbered in 32 bits, and some of the numbers are signed.
MAX_ROWS = 2**31 - 1


class Memory:
    """Counts the bytes of the arrays that it has grown. Without a limit, most of the free memory is the limit."""

    def __init__(self, limit: int | None):
        self._limit, self._held = limit, 0

    def grow(self, array: NDArray[Any], least: int, used: int) -> NDArray[Any]:
        """An array whose last axis has at least the length `least`, with the first `used` places of `array`."""
        if least <= array.shape[-1]:
            return array
        place = array.itemsize * (len(array) if array.ndim > 1 else 1)
        length = max(4 * array.shape[-1], 2 * least)
        if length * place > 2**26:
            # The old array and its copy exist side by side for a moment.
            room = min((self.limit - self._held) // place + (0 if used else array.shape[-1]), MAX_ROWS)
            length = length if 4 * length < room else min(max(2 * array.shape[-1], least + least // 4), room)
            if length < least:
                raise MemoryError(f"the tables need more than {self.limit / 1e9:.3g} GB")
        grown = np.empty((*array.shape[:-1], length), dtype=array.dtype)
        grown[..., :used] = array[..., :used]
        self._held += grown.nbytes - array.nbytes
        return grown

    @property
    def limit(self) -> int:
        if self._limit is None:
            self._limit = default_memory_limit()
        return self._limit
