"""The time and the room that lowering may take."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Limits:
    """`check` raises when time is up. `entries` bounds the tables of all the sums together."""

    check: Callable[[], None] = lambda: None
    entries: int = 1 << 28

    def watching(self, items: Iterable[T]) -> Iterator[T]:
        for item in items:
            self.check()
            yield item
