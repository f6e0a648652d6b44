"""The rows under a header, seen column by column."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from operator import eq

from ...formats.numbers import shown
from ..entries import is_number
from ..network import is_whole, whole_name
from ..options import Options, Reading
from .headings import Pair, is_measure
from .sheet import Row, is_time

# Columns are compared with each other, so only this many are looked at.
COMPARED = 10


@dataclass(frozen=True, eq=False)
class Table:
    """Columns count from 0 here. For the user they count from 1, and include the sheet's `margin`."""

    header: Row | None
    body: list[Row]
    margin: int = 0
    _columns: dict[int, list[str]] = field(default_factory=dict, repr=False)
    _values: dict[int, set[str]] = field(default_factory=dict, repr=False)

    @cached_property
    def lengths(self) -> set[int]:
        return {len(row.cells) for row in self.body}

    @property
    def width(self) -> int:
        return max(self.lengths, default=0)

    @property
    def first(self) -> Row:
        return self.header or self.body[0]

    def heading(self, column: int) -> str:
        return self.header.cells[column] if self.header and column < len(self.header.cells) else ""

    def column(self, column: int) -> list[str]:
        if column not in self._columns:
            self._columns[column] = [row.cells[column] if column < len(row.cells) else "" for row in self.body]
        return self._columns[column]

    def values(self, column: int) -> set[str]:
        if column not in self._values:
            self._values[column] = set(self.column(column)) - {""}
        return self._values[column]

    def is_numeric(self, column: int) -> bool:
        return bool(self.values(column)) and all(map(is_number, self.values(column)))

    def is_timed(self, column: int) -> bool:
        return bool(self.values(column)) and all(map(is_time, self.values(column)))

    def is_distinct(self, column: int) -> bool:
        return len(self.values(column)) == len(self.body)

    def integers(self, column: int) -> list[int] | None:
        if not all(map(is_whole, self.values(column))) or "" in self.column(column):
            return None
        value = {word: int(whole_name(word)) for word in self.values(column)}
        return [value[word] for word in self.column(column)]

    def ascends(self, column: int) -> bool:
        numbers = self.integers(column)
        return numbers is not None and all(a <= b for a, b in pairwise(numbers))

    def may_hold_nodes(self, column: int) -> bool:
        """False for what is surely a time or a weight, by its heading or by its values."""
        fractional = self.is_numeric(column) and not all(is_whole(cell.lstrip("+")) for cell in self.values(column))
        return bool(self.values(column)) and not (
            fractional or self.is_timed(column) or is_measure(self.heading(column))
        )

    def overlap(self, pair: Pair) -> float:
        """The share of two columns' values that both hold. It is high for the two ends of most networks' edges."""
        left, right = map(self.values, pair)
        shared = len(left & right)
        return shared / max(len(left) + len(right) - shared, 1)

    def loops(self, pair: Pair) -> int:
        return sum(map(eq, *map(self.column, pair)))

    def repeats(self, pair: Pair) -> int:
        left, right = map(self.column, pair)
        return len(left) - len({(u, v) if u < v else (v, u) for u, v in zip(left, right, strict=True)})

    def described(self, pair: Pair) -> str:
        """Such as "columns 2 ('from') and 3 ('to')"."""
        headings = [f" ({shown(self.heading(column))})" if self.heading(column) else "" for column in pair]
        left, right = self._numbers(pair)
        return f"columns {left}{headings[0]} and {right}{headings[1]}"

    def reading(self, pair: Pair) -> Reading:
        return Reading("each row as an edge", Options(columns=self._numbers(pair)))

    def _numbers(self, pair: Pair) -> Pair:
        return pair[0] + self.margin + 1, pair[1] + self.margin + 1
