"""Arrays within a memory limit, so that a game that is too wide ends in a message and not in swapping."""

import math
import threading
import weakref
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ...core.memory import default_memory_limit

# Rows are numbered in 32 bits, and some of the numbers are signed.
MAX_ROWS = 2**31 - 1
# The default limit is never lower, so that a small game does not pay for looking it up.
_ALWAYS_FREE = 2**26


class Memory:
    """Counts each array that it has made, until the array is freed. Without a limit, the default is the limit."""

    def __init__(self, limit: int | None):
        self._limit, self._lock = limit, threading.RLock()
        self._arrays: list[weakref.ref[NDArray[Any]]] = []

    def empty(self, shape: int | tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
        """Like `np.empty`. Raises MemoryError if the array does not fit beside the others."""
        size = math.prod(map(int, shape if isinstance(shape, tuple) else (shape,))) * np.dtype(dtype).itemsize
        with self._lock:
            if self.granted(size) < size:
                raise self._exhausted()
            array = np.empty(shape, dtype=dtype)
            self._arrays.append(weakref.ref(array))
        return array

    def full(self, shape: int | tuple[int, ...], value: int, dtype: DTypeLike) -> NDArray[Any]:
        array = self.empty(shape, dtype)
        array.fill(value)
        return array

    def grow(self, array: NDArray[Any], least: int, used: int, beside: int = 0) -> NDArray[Any]:
        """An array whose last axis has at least the length `least`, with the first `used` places of `array`.

        For each place, it leaves `beside` bytes for an array that must grow to the same length.
        """
        if least <= array.shape[-1]:
            return array
        place = array.itemsize * math.prod(array.shape[:-1]) + beside
        length = max(4 * array.shape[-1], 2 * least)
        with self._lock:
            room = min(self.granted(4 * length * place) // place, MAX_ROWS)
            # Near the limit, smaller steps leave room for the other arrays.
            length = length if 4 * length <= room else min(max(2 * array.shape[-1], least + least // 4), room)
            if length < least:
                raise self._exhausted()
            grown = self.empty((*array.shape[:-1], length), array.dtype)
        grown[..., :used] = array[..., :used]
        return grown

    def granted(self, size: int) -> int:
        """As many of `size` more bytes as would fit."""
        total = self.held + size
        return size if self._limit is None and total <= _ALWAYS_FREE else min(size, self.limit - total + size)

    @property
    def held(self) -> int:
        with self._lock:
            alive = [array for reference in self._arrays if (array := reference()) is not None]
            self._arrays = list(map(weakref.ref, alive))
        return sum(array.nbytes for array in alive)

    @property
    def limit(self) -> int:
        if self._limit is None:
            self._limit = default_memory_limit()
        return self._limit

    def _exhausted(self) -> MemoryError:
        return MemoryError(f"the tables need more than {self.limit / 1e9:.3g} GB")
