"""Small random games of mixed kinds, with an oracle in plain Python that owes nothing to the product."""

import itertools
import random
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from pnebench.games import Aggregate, Game, Pairwise, Rule, game_from_tables

KINDS = ("table", "aggregate", "pairwise", "rule")


@dataclass(frozen=True)
class Case:
    """`payoff[p](own, others)` is what p earns, with `others` in the order of `neighbors[p]`."""

    game: Game
    strategies: list
    neighbors: list
    payoff: list

    @cached_property
    def tables(self):
        """For each player, {(own, *others): payoff}, in row-major order."""
        return [
            {cell: self.payoff[p](cell[0], cell[1:]) for cell in self._choices([p, *others])}
            for p, others in enumerate(self.neighbors)
        ]

    @cached_property
    def profiles(self):
        return list(self._choices(range(len(self.strategies))))

    @cached_property
    def equilibria(self):
        """Tuples, in ascending order."""
        return [profile for profile in self.profiles if not self.unsatisfied(profile)]

    @property
    def best(self):
        """The greatest welfare of an equilibrium, or None."""
        return max(map(self.welfare, self.equilibria), default=None)

    @property
    def worst(self):
        return min(map(self.welfare, self.equilibria), default=None)

    @cached_property
    def closest(self):
        """The fewest unsatisfied players of any profile."""
        return min(len(self.unsatisfied(profile)) for profile in self.profiles)

    def welfare(self, profile):
        return sum(table[self._cell(p, profile)] for p, table in enumerate(self.tables))

    def unsatisfied(self, profile):
        return [p for p, cells in enumerate(self._best_cells) if self._cell(p, profile) not in cells]

    def as_tables(self):
        """The same game, with a full table for everyone."""
        game = self.game
        return Game(game.strategies, game.scope_offsets, game.scopes, [v for t in self.tables for v in t.values()])

    @cached_property
    def _best_cells(self):
        return [
            {cell for cell, value in table.items() if all(value >= table[a, *cell[1:]] for a in range(count))}
            for table, count in zip(self.tables, self.strategies, strict=True)
        ]

    def _cell(self, player, profile):
        return (profile[player], *[profile[other] for other in self.neighbors[player]])

    def _choices(self, players):
        return itertools.product(*(range(self.strategies[player]) for player in players))


def random_case(seed, players=None, kinds=KINDS, huge=None, strategies=None, degree=5):
    """A game with directed scopes, and by default 1 to 6 players of 1 to 4 strategies.

    `huge` says whether payoffs and weights pass 64 bits; by default they do in one game of ten.
    `strategies` is one count for all. A player with a rule has 2 in any case.
    """
    rng = random.Random(seed)
    players = players or rng.choice([1, 2, 3, 3, 4, 4, 5, 5, 6, 6])
    huge = rng.random() < 0.1 if huge is None else huge
    mixed = rng.sample(kinds, rng.randint(1, len(kinds)))
    kind = [rng.choice(mixed) for _ in range(players)]
    menu = [strategies] if strategies else rng.choice([[2], [1, 2, 2, 2, 3], [1, 2, 2, 3, 3, 4]])
    counts = [2 if own == "rule" else rng.choice(menu) for own in kind]
    number = _numbers(rng, huge)
    neighbors, entries, payoffs = [], [], []
    for player in range(players):
        others = [other for other in range(players) if other != player]
        others = rng.sample(others, rng.randint(0, min(degree, len(others))))
        entry, payoff = _MAKERS[kind[player]](rng, number, counts[player], {q: counts[q] for q in others}, huge)
        neighbors.append(others)
        entries.append(entry)
        payoffs.append(payoff)
    return Case(game_from_tables(entries, neighbors), counts, neighbors, payoffs)


def _numbers(rng, huge):
    """A function that draws (a payoff as a user would give it, its exact value)."""
    style = "huge" if huge else rng.choice(["ties", "ties", "small", "wide", "fractions", "decimals"])

    def number():
        if style == "decimals":
            tenths = rng.randint(-4, 4)
            return tenths / 10, Fraction(tenths, 10)
        value = {
            "ties": lambda: rng.randint(0, 1),
            "small": lambda: rng.randint(-3, 3),
            "wide": lambda: rng.randint(-1000, 1000),
            "fractions": lambda: Fraction(rng.randint(-4, 4), rng.choice([1, 2, 3, 6])),
            "huge": lambda: rng.randint(-2, 2) * rng.choice([1, 2**61, 10**30]) + rng.randint(-1, 1),
        }[style]()
        return value, value

    return number


def _draw(number, shape):
    """Nested lists of that shape: as given, and exact."""
    if not shape:
        return number()
    given, exact = zip(*(_draw(number, shape[1:]) for _ in range(shape[0])), strict=True)
    return list(given), list(exact)


def _table(rng, number, own, others, huge):
    given, exact = _draw(number, [own, *others.values()])

    def payoff(strategy, played):
        value = exact[strategy]
        for choice in played:
            value = value[choice]
        return value

    return given, payoff


def _aggregate(rng, number, own, others, huge):
    menu = rng.choice([None, [0, 1], [0, 0, 1, 2, 3], [0, 2, 4], [0, 1, 10**25 if huge else 9]])
    weights = [[rng.choice(menu) if menu else x for x in range(count)] for count in others.values()]
    given, exact = _draw(number, [own, rng.randint(1, 8)])

    def payoff(strategy, played):
        total = sum(row[choice] for row, choice in zip(weights, played, strict=True))
        return exact[strategy][min(total, len(exact[strategy]) - 1)]

    return Aggregate(given, weights if menu else None), payoff


def _pairwise(rng, number, own, others, huge):
    edges = [_draw(number, [own, count]) for count in others.values()]
    given, exact = _draw(number, [own]) if not others or rng.random() < 0.7 else (None, [0] * own)

    def payoff(strategy, played):
        return exact[strategy] + sum(edge[strategy][x] for (_, edge), x in zip(edges, played, strict=True))

    return Pairwise([edge for edge, _ in edges], given), payoff


def _rule(rng, number, own, others, huge):
    readable = [(place, name) for place, (name, count) in enumerate(others.items()) if count == 2]
    text, holds = random_formula(rng, readable, rng.randint(0, 4))
    return Rule(text), lambda strategy, played: int(strategy == holds(played))


def random_formula(rng, variables, depth):
    """A formula over (place, name) pairs: its text, and a function from the values at those places to its value."""
    if depth == 0:
        if not variables or rng.random() < 0.05:
            value = rng.random() < 0.5
            return str(value).lower(), lambda values: value
        place, name = rng.choice(variables)
        return str(name), lambda values: values[place] == 1
    if rng.random() < 0.3:
        text, holds = random_formula(rng, variables, depth - 1)
        return f"!{text}", lambda values: not holds(values)
    parts = [random_formula(rng, variables, rng.randrange(depth)) for _ in range(rng.randint(2, 3))]
    sign, combine = rng.choice([(" & ", all), (" | ", any)])
    return f"({sign.join(text for text, _ in parts)})", lambda values: combine(holds(values) for _, holds in parts)


_MAKERS = {"table": _table, "aggregate": _aggregate, "pairwise": _pairwise, "rule": _rule}
