"""A player's best responses as a list of rows, and which compact players are better off as such a table."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..constraints.model import Constraints
from ..constraints.normalising import reduced
from ..contract import Unsupported

_LAST_RESORT_ENTRIES = 2**22


def rarer_rows(constraints: Constraints, player: int) -> tuple[NDArray[np.int64], bool]:
    """The allowed or the forbidden strategies of the player's scope, whichever are fewer; and True if the allowed."""
    mask = constraints.mask(player)
    allowed = bool(2 * np.count_nonzero(mask) <= len(mask))
    return rows_at(np.flatnonzero(mask == allowed), constraints.strategies[constraints.scope(player)]), allowed


def rows_at(entries: NDArray[np.intp], sizes: NDArray[np.integer]) -> NDArray[np.int64]:
    """The rows at these places of a row-major table. Unlike `np.unravel_index`, it takes any number of axes."""
    products = np.cumprod(sizes, dtype=np.int64)
    return np.asarray(entries[:, None] // (products[-1] // products) % sizes)


def with_tables(constraints: Constraints, *, plain: int, intricate: int, bits: int, solver: str) -> Constraints:
    """The same constraints, with a mask for the compact players whose tables are small, and with int64 weights.

    `plain` is the most entries for a player with one sum of up to three segments, such as a threshold, and
    `intricate` for any other. A player whose totals need more than `bits` bits gets a mask too, or else is refused.
    """
    if constraints.is_tabular:
        return constraints
    sums = constraints.sums
    alone = np.bincount(sums.owner, minlength=constraints.players)[sums.owner] == 1
    limits = np.full(constraints.players, intricate)
    limits[sums.owner[alone & (np.diff(sums.segment_offsets) <= 3)]] = plain
    totals = reduced(np.add, sums.weights if sums.weights.dtype == object else sums.weights * 1.0, sums.weight_offsets)
    heavy = np.flatnonzero(totals >= 2**bits)
    limits[sums.owner[heavy]] = _LAST_RESORT_ENTRIES
    for index in heavy[constraints.table_sizes()[sums.owner[heavy]] > _LAST_RESORT_ENTRIES]:
        raise Unsupported(
            f"the exact weights of player number {sums.owner[index]} need {int(totals[index]).bit_length()} bits, and "
            f"the integers of {solver} hold {bits}; its table is too large to use instead"
        )
    constraints = constraints.tabulated(limits)
    sums = constraints.sums
    return replace(
        constraints, sums=replace(sums, weights=sums.weights.astype(np.int64), starts=sums.starts.astype(np.int64))
    )
