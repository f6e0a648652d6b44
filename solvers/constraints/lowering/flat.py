"""Tables in flat arrays, one for each variable."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.ragged import Indices, Offsets, flatten, offsets_of
from ..model import Masks
from .network import Table


class Tables(NamedTuple):
    """Table v has the variable v as its first axis. Its mask and its scores are row-major over its scope.

    `scores` is laid out like `masks`, is 0 where they are, and is empty without an objective.
    """

    domains: Indices
    scope_offsets: Offsets
    scopes: Indices
    mask_offsets: Offsets
    masks: Masks
    scores: NDArray[np.int64]

    def scope(self, table: int) -> Indices:
        return self.scopes[self.scope_offsets[table] : self.scope_offsets[table + 1]]

    def mask(self, table: int) -> Masks:
        return self.masks[self.mask_offsets[table] : self.mask_offsets[table + 1]]

    def scores_of(self, table: int) -> NDArray[np.int64]:
        return self.scores[self.mask_offsets[table] : self.mask_offsets[table + 1]]


def flat_tables(domains: Sequence[int], tables: Sequence[Table], *, scored: bool) -> tuple[Tables, Indices]:
    """The tables, and the number that each got. Every variable must own one.

    A variable keeps the first that it owns. Each further one gets a new variable with a single value.
    """
    placed: dict[int, Table] = {}
    numbers, sizes = [], list(domains)
    for table in tables:
        owner = table.scope[0]
        if owner in placed:
            owner = len(sizes)
            sizes.append(1)
        placed[owner] = table if owner == table.scope[0] else Table((owner, *table.scope), table.entries)
        numbers.append(owner)
    ordered = [placed[variable] for variable in range(len(sizes))]
    entries = np.concatenate([table.entries for table in ordered], axis=None)
    flat = Tables(
        np.array(sizes, dtype=np.int32),
        *flatten(table.scope for table in ordered),
        offsets_of([table.entries.size for table in ordered]),
        (entries >= 0).view(np.uint8),
        np.maximum(entries, 0, dtype=np.int64) if scored else np.empty(0, dtype=np.int64),
    )
    return flat, np.array(numbers, dtype=np.int32)
