"""The states as the kernels take them: the players numbered in the order of elimination, and the first tables."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.ragged import Indices, Offsets, offsets_of, owners
from .residues import ROOT_ORDER
from .states import QUIET, Codes, States

# The columns of a clash: the later player, and the states of the earlier and of the later one that exclude each other.
OTHER, NEAR, FAR = range(3)


class Network(NamedTuple):
    """The count is the sum, over all choices of states that do not clash, of the product of the given tables.

    Table 0 is the constant 1, table 1 + v has the weights of player v's states, and each further one has the powers
    that an arc contributes. Table t is over the players `pairs[t]`, the earlier first, with -1 for none. Its entries
    start at `entry_offsets[t]`, the earlier player varying fastest, and are indices into `codes`.
    Player v's clashes with later players are the rows of `clashes` from `clash_offsets[v]`.
    """

    counts: Offsets
    clash_offsets: Offsets
    clashes: NDArray[np.int64]
    pairs: NDArray[np.int64]
    entry_offsets: Offsets
    entries: Offsets
    codes: Codes


def network_of(states: States, order: Indices) -> Network:
    players, most = states.point.shape
    ranks = np.empty(players, np.int64)
    ranks[order] = np.arange(players)
    exists, bits = np.arange(most) < states.counts[:, None], 1 << np.arange(most)
    heard = np.take_along_axis(states.arc_weights, states.strategy[states.speakers], axis=1)
    quiet = (((states.point == QUIET) & exists) @ bits)[states.hearers]
    loud = ((heard > 0) & exists[states.speakers]) @ bits
    hearers, speakers = ranks[states.hearers], ranks[states.speakers]
    forward, earlier, later = hearers < speakers, np.minimum(hearers, speakers), np.maximum(hearers, speakers)
    clashing = np.flatnonzero((quiet > 0) & (loud > 0))
    clashing = clashing[np.argsort(earlier[clashing], kind="stable")]
    clashes = np.column_stack([later, np.where(forward, quiet, loud), np.where(forward, loud, quiet)])[clashing]
    clash_offsets = offsets_of(np.bincount(earlier[clashing], minlength=players))

    counts = states.counts[order]
    pairs = np.full((players + 1, 2), -1)
    pairs[1:, 0] = np.arange(players)
    sizes, codes = [np.ones(1, np.int64), counts], [np.zeros(1, np.int64), states.weight[order][exists[order]]]
    # `States.fixed` keeps all columns, so that every slice has the same tables.
    waving = np.flatnonzero(states.periodic[states.hearers])
    if len(waving):
        near_counts = counts[earlier[waving]]
        offsets = offsets_of(near_counts * counts[later[waving]])
        table = owners(offsets)
        far, near = np.divmod(np.arange(len(table)) - offsets[table], near_counts[table])
        arc = waving[table]
        point = states.point[states.hearers[arc], np.where(forward[arc], near, far)]
        sizes.append(np.diff(offsets))
        exponents = np.maximum(point, 0) * heard[arc, np.where(forward[arc], far, near)]
        codes.append(exponents.astype(np.int64) % ROOT_ORDER)
        pairs = np.concatenate([pairs, np.column_stack([earlier, later])[waving]])
    distinct, entries = np.unique(np.concatenate(codes), return_inverse=True)
    return Network(counts, clash_offsets, clashes, pairs, offsets_of(np.concatenate(sizes)), entries, distinct)
