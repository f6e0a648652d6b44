"""Exactly uniform equilibria, drawn from the last table down, in games of "any" and "all".

States have signs, so they cannot be drawn. What is drawn is each player's strategy, and its *need* of each table:
that the players summed out in it are all quiet to it, that they do as they like, or that some one is loud. The first
two are states, and the third is their difference. A table's count for given needs is a number of partial equilibria.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, product
from random import Random

import numpy as np

from ...clock import Clock
from ...contract import Profile
from .arena import Arena, entry
from .planning import Plan
from .residues import Remainders
from .schedule import BAG, ELIMINATES, LEFT, LEFT_SCOPE, RIGHT, RIGHT_SCOPE, SCOPE

# One state, or a free state less a quiet one.
Need = tuple[int, ...]
Query = tuple[Need, ...]
# The strategy of the player that the step sums out, and the queries to its two tables.
Outcome = tuple[int, Query, Query]


class Sampler:
    """`arenas` has every table of the plan, for each group of primes. Players are numbered as they are eliminated."""

    def __init__(self, plan: Plan, arenas: Sequence[Arena], remainders: Remainders):
        self._plan, self._arenas, self._remainders = plan, arenas, remainders
        self._steps: list[list[int]] = plan.schedule.steps.tolist()
        self._counts: list[int] = plan.network.counts.tolist()
        self._strategies: list[list[int]] = plan.states.strategy[plan.order].tolist()
        self._negative: list[list[int]] = plan.states.weight[plan.order].tolist()
        # Whether a table has the weights of its first player's states as a factor.
        given = len(plan.network.pairs)
        self._signed = [table > 0 for table in range(given)]
        for step in self._steps[given:]:
            self._signed.append(not step[ELIMINATES] and (self._signed[step[LEFT]] or self._signed[step[RIGHT]]))

    def draw(self, size: int, seed: int, clock: Clock) -> list[Profile]:
        """The game must have an equilibrium. Samples that ask a table the same share the work."""
        random, profiles = Random(seed), np.zeros((size, len(self._counts)), np.int8)
        asked: dict[int, dict[Query, list[int]]] = {len(self._steps) - 1: {(): list(range(size))}}
        for table in self._plan.schedule.sequence[::-1].tolist():
            step = self._steps[table]
            left = asked.setdefault(step[LEFT], defaultdict(list))
            right = asked.setdefault(step[RIGHT], defaultdict(list))
            for query, samples in asked.pop(table).items():
                clock.check()
                for (strategy, of_left, of_right), drawn in self._share_out(step, query, samples, random):
                    left[of_left] += drawn
                    right[of_right] += drawn
                    if strategy:
                        profiles[drawn, self._plan.order[step[BAG]]] = strategy
            for source in (step[LEFT], step[RIGHT]):
                if source < len(self._plan.network.pairs):
                    del asked[source]
        return list(map(tuple, profiles.tolist()))

    def _share_out(
        self, step: list[int], query: Query, samples: list[int], random: Random
    ) -> Iterator[tuple[Outcome, list[int]]]:
        offsets = self._plan.schedule.bag_offsets
        bag = self._plan.schedule.bags[offsets[step[BAG]] : offsets[step[BAG] + 1]].tolist()
        outcomes = list(self._outcomes(step, bag, query))
        if len(outcomes) == 1:
            yield outcomes[0], samples
            return
        left, right = (
            _Counter(
                self._arenas,
                self._remainders,
                step[table],
                [self._counts[p] for p in _within(bag, step[scope])],
                self._negative[bag[0]] if self._signed[step[table]] else None,
            )
            for table, scope in ((LEFT, LEFT_SCOPE), (RIGHT, RIGHT_SCOPE))
        )
        # Each product counts ways to complete an equilibrium, so it is below the modulus though its factors may not be.
        bounds = list(accumulate(left[a] * right[b] % self._remainders.modulus for _, a, b in outcomes))
        drawn = defaultdict(list)
        for sample in samples:
            drawn[bisect(bounds, random.randrange(bounds[-1]))].append(sample)
        for index, chosen in drawn.items():
            yield outcomes[index], chosen

    def _outcomes(self, step: list[int], bag: list[int], query: Query) -> Iterator[Outcome]:
        """Disjoint cases that make up the query."""
        needs = dict(zip(_within(bag, step[SCOPE]), query, strict=True))
        left, right = _within(bag, step[LEFT_SCOPE]), _within(bag, step[RIGHT_SCOPE])
        for strategy, remaining in self._choices(bag[0], needs) if step[ELIMINATES] else [(0, needs)]:
            open_needs = {player: need for player, need in remaining.items() if len(need) > 1}
            if any(player not in left and player not in right for player in open_needs):
                continue
            # A loud neighbour is in the left table, or else the left is quiet and it is in the right.
            ways = [
                ((player, need, need[:1]), (player, need[1:], need))
                for player, need in open_needs.items()
                if player in left and player in right
            ]
            of_left, of_right = dict(remaining), dict(remaining)
            for way in product(*ways):
                for player, on_left, on_right in way:
                    of_left[player], of_right[player] = on_left, on_right
                yield strategy, tuple(map(of_left.__getitem__, left)), tuple(map(of_right.__getitem__, right))

    def _choices(self, player: int, needs: dict[int, Need]) -> Iterator[tuple[int, dict[int, Need]]]:
        """Each strategy that the player's edges allow, with the needs that those edges leave."""
        network, strategies = self._plan.network, self._strategies[player][: self._counts[player]]
        clashes = network.clashes[network.clash_offsets[player] : network.clash_offsets[player + 1]].tolist()
        for strategy in dict.fromkeys(strategies):
            own = tuple(state for state, played in enumerate(strategies) if played == strategy)
            remaining = dict(needs)
            for other, near, far in clashes:
                theirs = remaining[other]
                if near >> own[0] & far >> theirs[0] & 1:
                    break
                if near >> own[-1] & far >> theirs[0] & 1:
                    own = own[:1]
                if near >> own[0] & far >> theirs[-1] & 1:
                    remaining[other] = theirs[:1]
            else:
                yield strategy, remaining | {player: own}


class _Counter(dict[Query, int]):
    """One table's count for each query, modulo the primes. `negative` marks first states whose sign is to be undone."""

    def __init__(
        self, arenas: Sequence[Arena], remainders: Remainders, table: int, counts: list[int], negative: list[int] | None
    ):
        self._arenas, self._remainders, self._table, self._counts = arenas, remainders, table, counts
        self._negative = negative

    def __missing__(self, query: Query) -> int:
        for place, need in enumerate(query):
            if len(need) > 1:
                before, after = query[:place], query[place + 1 :]
                count = self[(*before, need[:1], *after)] - self[(*before, need[1:], *after)]
                break
        else:
            position = 0
            for (state,), states in zip(query[::-1], self._counts[::-1], strict=True):
                position = position * states + state
            count = self._remainders.integer([r for arena in self._arenas for r in entry(arena, self._table, position)])
            count = -count if self._negative and self._negative[query[0][0]] else count
        self[query] = count
        return count


def _within(bag: list[int], scope: int) -> list[int]:
    return [player for place, player in enumerate(bag) if scope >> place & 1]
