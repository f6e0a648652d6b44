"""From a game to its constraints. Only the `making` modules of the solvers know the kinds of payoff."""

import math

import numpy as np

from ...core.incidence import runs
from ...core.ragged import Offsets, offsets_of
from ...games import Game
from ...games.compact.description import Kind, frozen
from ...games.compact.expansion import context_sums
from ...games.scopes import Players, by_shape, table_offsets, table_sizes
from .making_formulas import formulas_of
from .making_objective import Terms
from .making_sums import aggregate_drafts, comparable, pairwise_drafts
from .model import Constraints, Masks
from .normalising import joined, normalised
from .tabulating import batches, put_rows


def constraints_of(game: Game, objective: int = 0) -> Constraints:
    """With an `objective` of +1 or -1, the greatest total marks the equilibrium of the greatest or least welfare."""
    if game.is_tabular and not objective:
        return Constraints(game.strategies, game.scope_offsets, game.scopes, game.payoff_offsets, _table_masks(game))
    terms = Terms(game, objective) if objective else None
    masked, summed = _split_pairwise(game)
    mask_offsets, masks = _masks(game, masked)
    drafts = [normalised(draft) for draft in pairwise_drafts(game, summed)]
    for draft in aggregate_drafts(game, None if terms is None else terms.numbers):
        drafts.append(normalised(draft) if terms is None else terms.without_own_values(normalised(draft)))
    sums, values = joined(drafts)
    return Constraints(
        game.strategies,
        game.scope_offsets,
        game.scopes,
        mask_offsets,
        masks,
        sums,
        formulas_of(game),
        None if terms is None else terms.objective(sums, values),
    )


def _table_masks(game: Game) -> Masks:
    """The masks of the players who have tables, end to end."""
    if not game.is_tabular and game.description.kinds.all():
        return np.empty(0, np.uint8)
    from ...games.responses import column_maxima

    held = game.description
    if game.is_tabular:
        return column_maxima(held.numbers, held.offsets, game.strategies)
    offsets = offsets_of(np.diff(held.offsets) * (held.kinds == Kind.TABLE))
    return column_maxima(frozen(held.numbers_of(held.players_of(Kind.TABLE))), frozen(offsets), game.strategies)


def _split_pairwise(game: Game) -> tuple[Players, Players]:
    """The pairwise players whose mask is smaller than a sum for each pair of strategies, and the rest."""
    players = game.description.players_of(Kind.PAIRWISE)
    own = game.strategies[players].astype(np.float64)
    masked = own > 2
    if masked.any():
        columns = game.description.sizes(players) / own
        entries = table_sizes(game.strategies, game.scope_offsets, game.scopes)[players]
        masked &= entries <= own * (own - 1) / 2 * (columns + 3 * own)
    return players[masked], players[~masked]


def _masks(game: Game, pairwise: Players) -> tuple[Offsets, Masks]:
    """For the players with tables, and for these pairwise ones."""
    tabled = game.description.kinds == Kind.TABLE
    if not len(pairwise):
        return frozen(offsets_of(np.diff(game.description.offsets) * tabled)), _table_masks(game)
    has_mask = tabled.copy()
    has_mask[pairwise] = True
    offsets = table_offsets(game.strategies, game.scope_offsets, game.scopes, game.names, has_mask)
    masks = np.empty(offsets[-1], np.uint8)
    masks[runs(offsets[:-1][tabled], np.diff(offsets)[tabled])] = _table_masks(game)
    for alike, (own, *counts) in by_shape(game, pairwise):
        for players in batches(pairwise[alike], own * math.prod(counts)):
            rows = comparable(game, players).reshape(len(players) * own, -1)
            payoffs = context_sums(rows, [1, *counts]).reshape(len(players), own, -1)
            put_rows(masks, offsets[players], payoffs == payoffs.max(axis=1, keepdims=True))
    return frozen(offsets), masks
