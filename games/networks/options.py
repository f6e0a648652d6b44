"""What a user can say about a table, and the question that asks for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import NamedTuple, Self

from ...core.errors import InputError, suggestion
from ..formats.numbers import shown

LAYOUTS = ("edges", "matrix", "adjacency-list")

Columns = str | Sequence[str | int]


@dataclass(frozen=True)
class Options:
    """None leaves a matter to the file. A column is a heading, or a number from 1."""

    columns: tuple[str | int, ...] | None = None
    layout: str | None = None
    skip_rows: int | None = None

    @classmethod
    def checked(cls, columns: Columns | None, layout: str | None, skip_rows: int | None) -> Self:
        if layout is not None and layout not in LAYOUTS:
            raise InputError(f"unknown layout {shown(layout)}; {suggestion(str(layout), LAYOUTS)}")
        if columns is not None and layout not in (None, "edges"):
            raise InputError(f"columns are for the layout edges, not {layout}")
        if skip_rows is not None and not (_is_integer(skip_rows) and skip_rows >= 0):
            raise InputError(f"the rows to skip must be a whole number from 0, not {shown(skip_rows)}")
        return cls(None if columns is None else _two_columns(columns), layout, skip_rows)

    def given(self) -> dict[str, str | int]:
        """The options that are set, each in its one spelling."""
        columns = ",".join(map(str, self.columns)) if self.columns else None
        values: dict[str, str | int | None] = {"columns": columns, "layout": self.layout, "skip_rows": self.skip_rows}
        return {name: value for name, value in values.items() if value is not None}

    def __str__(self) -> str:
        return " ".join(f"--{name.replace('_', '-')} {value}" for name, value in self.given().items())


def _is_integer(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _two_columns(columns: Columns) -> tuple[str | int, ...]:
    parts = columns.split(",") if isinstance(columns, str) else columns
    if isinstance(parts, Sequence) and all(isinstance(part, str) or _is_integer(part) for part in parts):
        words = [str(part).strip() for part in parts]
        found = tuple(int(word) if word.removeprefix("-").isdecimal() and len(word) < 10 else word for word in words)
        if any(isinstance(column, int) and column < 1 for column in found):
            raise InputError(f"columns count from 1, so {shown(columns)} cannot be two of them")
        if len(found) == 2 and all(found) and found[0] != found[1]:
            return found
    raise InputError(
        f"columns must be two different headings or numbers, such as 'from,to' or '2,3', not {shown(columns)}"
    )


class Reading(NamedTuple):
    """One way to read a table, and the options that choose it."""

    meaning: str
    options: Options


class Doubt(InputError):
    """The table has several readings, the likeliest first."""

    def __init__(self, cause: str, *readings: Reading):
        super().__init__(cause)
        self.readings = readings


AS_LISTS = Reading("each row as a node and its neighbours", Options(layout="adjacency-list"))
AS_MATRIX = Reading("a matrix", Options(layout="matrix"))
