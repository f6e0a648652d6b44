"""Lower bounds on hypertree width.

Deleting vertices never raises hypertree width, so a width that fails on a piece fails on the whole.
Deleting hyperedges can raise it, and is not done.
"""

import numpy as np

from ...core.incidence import select
from ...core.ragged import Indices, offsets_of
from ..graph import Hypergraph
from .exact import BitHypergraph, ExactSearch

_FIRST_PIECE = 24
_MAX_VERTICES = 5_000
_MAX_MEMBERS = 50_000


def fits_exact_search(hypergraph: Hypergraph) -> bool:
    """Whether setting up the exact search, and each of its steps, is quick."""
    return hypergraph.vertices <= _MAX_VERTICES and len(hypergraph.members) <= _MAX_MEMBERS


def cover_bound(hypergraph: Hypergraph, primal_treewidth: int) -> int:
    """How many hyperedges it takes to cover a bag of the primal graph's widest kind: Lemma B.1, read backwards."""
    totals = np.cumsum(np.sort(np.diff(hypergraph.offsets))[::-1])
    return int(np.searchsorted(totals, primal_treewidth + 1)) + 1


class Refutation:
    """Try to refute the width k on ever longer beginnings of a vertex order, where the search is much cheaper."""

    def __init__(self, hypergraph: Hypergraph, order: Indices):
        self._hypergraph, self._order = hypergraph, order
        self._size = _FIRST_PIECE
        self._search: ExactSearch | None = None

    @property
    def exhausted(self) -> bool:
        return self._size >= min(len(self._order), _MAX_VERTICES)

    def refutes(self, k: int, steps: int) -> bool:
        """Take some more steps. True if they show that the width exceeds k."""
        if self._search is None or self._search.k != k:
            piece = _induced(self._hypergraph, self._order[: self._size])
            if not fits_exact_search(piece):
                self._size = _MAX_VERTICES
                return False
            self._search = ExactSearch(BitHypergraph(piece), k)
        if not self._search.advance(steps):
            return False
        if self._search.decomposition() is None:
            return True
        self._size, self._search = self._size * 3 // 2, None
        return False


def _induced(hypergraph: Hypergraph, vertices: Indices) -> Hypergraph:
    numbers = np.full(hypergraph.vertices, -1, dtype=np.int32)
    numbers[vertices] = np.arange(len(vertices))
    members = numbers[hypergraph.members]
    offsets = offsets_of(members >= 0)[hypergraph.offsets]
    return Hypergraph(len(vertices), *select(offsets, members[members >= 0], np.flatnonzero(np.diff(offsets))))
