"""The yardstick for counting best-shot equilibria: variable elimination on the game graph, in plain NumPy.

"Some neighbour provides" is 1 - "none does". So a player provides (weight 1), is free (1), or has no provider near
(-1); an edge is a 3×3 table; and joining two subtrees is a pointwise product. Entries are Python integers.

With this folder on PYTHONPATH it is the solver `numpy_baseline:Baseline`.
"""

import numpy as np

from pnebench.solvers import Answer, Status, Task, Unsupported
from pnebench.widths.tree.elimination import order_from_decomposition
from pnebench.widths.tree.libraries import load_goatd, min_fill

WEIGHTS = np.array([1, 1, -1], dtype=object)
EDGE = np.array([[False, True, False], [True, True, True], [False, True, True]])


def find_order(graph):
    """Min-fill with random ties, scored by the tables' entries, until more tries would cost more than they save."""
    best, least, tries = None, np.inf, 0
    while tries < min(least / (300 * graph.vertices), 200):
        tree = min_fill(graph, tries)
        entries = (3.0 ** np.diff(tree.offsets)).sum()
        if entries < least:
            best, least = tree, entries
        tries += 1
    return order_from_decomposition(best, graph.vertices).tolist()


def count_best_shot(graph, order):
    """The number of maximal independent sets. A table is (its players' places in `order`, ascending; its entries)."""
    places = np.argsort(order).tolist()
    buckets = [[([place], WEIGHTS)] for place in range(graph.vertices)]
    for u, v in graph.edges().tolist():
        pair = sorted((places[u], places[v]))
        buckets[pair[0]].append((pair, EDGE))
    count = 1
    for bucket in buckets:
        bag = sorted({place for scope, _ in bucket for place in scope})
        product = np.ones([1] * len(bag), dtype=object)
        for scope, table in sorted(bucket, key=lambda held: held[1].size):
            aligned = table.reshape([3 if place in scope else 1 for place in bag])
            product = np.where(aligned, product, 0) if table is EDGE else product * aligned
        bucket.clear()
        message = product[0] + product[1] + product[2]
        if len(bag) > 1:
            buckets[bag[1]].append((bag[1:], message))
        else:
            count *= message
    return count


class Baseline:
    """It reads the graph alone and takes the payoffs on trust, which is to its advantage."""

    tasks = frozenset({Task.COUNT})

    def warm_up(self):
        load_goatd()

    def solve(self, game, request, clock):
        if "best-shot" not in game.title:
            raise Unsupported("the baseline counts only generated best-shot games")
        with clock.phase("decompose"):
            graph = game.graph()
            order = find_order(graph)
        with clock.phase("search"):
            return Answer(Status.EQUILIBRIUM, count=count_best_shot(graph, order))
