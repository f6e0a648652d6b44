"""The time and the room that lowering may take."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Limits:
    """`check` raises when time is up. `entries` bounds the tables of all the sums together.

    Passing `affordable` entries is a MemoryError. Nobody tries another way then, so memory never changes a result.
    """

    check: Callable[[], None] = lambda: None
    entries: int = 1 << 28
    affordable: float = math.inf

    def watching(self, items: Iterable[T]) -> Iterator[T]:
        for item in items:
            self.check()
            yield item
