"""From a game to its constraints. No other module of the solvers knows the kinds of payoff."""

from ...games import Game
from .model import Constraints


def constraints_of(game: Game) -> Constraints:
    from ...games.responses import best_responses

    return Constraints(game.strategies, game.scope_offsets, game.scopes, game.payoff_offsets, best_responses(game))
