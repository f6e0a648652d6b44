"""A table of the report: exact numbers for CSV, and the same rounded for readers."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from ..statistics.study import Study
from ..wording import duration


@dataclass(frozen=True)
class Table:
    """`data` goes to tables/NAME.csv. `shown` holds text, of which the columns in `words` align left."""

    name: str
    title: str
    caption: str
    data: pd.DataFrame
    shown: pd.DataFrame
    words: tuple[str, ...] = ("sweep", "workload", "solver")

    @property
    def columns(self) -> list[tuple[str, bool]]:
        """Each heading, and whether it aligns right."""
        return [(str(name), name not in self.words) for name in self.shown.columns]

    @property
    def rows(self) -> list[list[str]]:
        """The cells, with the first left empty where it repeats the one above."""
        rows: list[list[str]] = self.shown.to_numpy().tolist()
        return [[row[0] * (not at or row[0] != rows[at - 1][0]), *row[1:]] for at, row in enumerate(rows)]


def placed(study: Study, rows: pd.DataFrame) -> pd.DataFrame:
    """`rows` with the names of their sweep and workload in place of the workload's number."""
    joined = study.by_sweep(rows)
    names = {"sweep": joined["label"], "workload": joined["point"].where(joined["point"] != "", joined["detail"])}
    return pd.DataFrame(names).join(joined[rows.columns.drop("workload")])


def shares(parts: Iterable[int], wholes: Iterable[int]) -> list[str]:
    return [f"{part:,} of {whole:,}" for part, whole in zip(parts, wholes, strict=True)]


def bounds(seconds: Iterable[float], censored: Iterable[bool]) -> list[str]:
    return [("≥" if bound else "") + duration(value) for value, bound in zip(seconds, censored, strict=True)]
