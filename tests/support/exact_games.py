"""Games with awkward payoffs and names, and a plain description of a game to compare them by."""

from fractions import Fraction

import numpy as np
from hypothesis import strategies as st
from oracles import profiles, small_games

from pnebench.games import Game

FLOATS = st.floats(allow_nan=False, allow_infinity=False)
AWKWARD = st.sampled_from([0.1, 1 / 3, Fraction(1, 3), 2**53, 2**53 + 1, 2**63, -(2**63), 1e23, 10**23, 5e-324, -0.0])
NUMBERS = st.one_of(AWKWARD, FLOATS, st.integers(), st.fractions())
WORDS = st.text(alphabet='ab1 "\\{},\né名', min_size=1, max_size=4)


def value(number):
    """What a payoff stands for: a float that is not whole means the decimal that Python prints."""
    number = number.item() if isinstance(number, np.generic) else number
    return Fraction(repr(number)) if isinstance(number, float) and not number.is_integer() else Fraction(number)


@st.composite
def awkward_games(draw):
    game = draw(small_games(max_players=4))
    numbers = draw(st.sampled_from([st.integers(-200, 200), st.integers(), FLOATS, st.floats(-9, 9), AWKWARD, NUMBERS]))
    pool = draw(st.lists(numbers, min_size=1, max_size=6))
    payoffs = [pool[level % len(pool)] for level in game.payoffs.tolist()]
    if all(isinstance(number, float) for number in pool):
        payoffs = np.array(payoffs)

    def words(count):
        return draw(st.none() | st.lists(WORDS, min_size=count, max_size=count, unique=True).map(tuple))

    labels = tuple(map(words, game.strategies.tolist())) if draw(st.booleans()) else None
    title = draw(st.just("") | WORDS)
    return Game(game.strategies, game.scope_offsets, game.scopes, payoffs, words(game.players), labels, title)


def wording(game):
    labels = [[game.label(p, s) for s in range(count)] for p, count in enumerate(game.strategies)]
    return game.title, [game.name(p) for p in range(game.players)], labels


def tables(game):
    """Each player's scope and flat table."""
    return [(game.scope(p).tolist(), list(map(value, game.table(p).ravel()))) for p in range(game.players)]


def earnings(game):
    """Everyone's payoff in every profile."""
    return {
        profile: [value(game.table(p)[tuple(profile[q] for q in game.scope(p))]) for p in range(game.players)]
        for profile in profiles(game)
    }
