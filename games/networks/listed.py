"""What the formats that list their nodes share: ids, labels, and groups, which are no nodes."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...core.errors import InputError
from ..formats.numbers import shown
from ..game import check_distinct
from .network import Network, amount, as_ends, best_names

NAME_KEYS = ("label", "name")


def listed_network(
    form: str,
    ids: list[str],
    labels: Iterable[Sequence[str]],
    edges: Iterable[tuple[str | None, str | None]],
    groups: Iterable[int] = (),
    weighted: bool = False,
) -> Network:
    """The nodes keep the file's order, and are named by the first list of `labels` that tells them apart."""
    if not ids or "" in ids:
        raise InputError(f"node {ids.index('') + 1} has no id" if ids else "the graph has no nodes")
    check_distinct(ids, "the nodes' ids")
    index: dict[str | None, int] = {name: vertex for vertex, name in enumerate(ids)}
    places = []
    for number, edge in enumerate(edges, 1):
        for end, node in zip(("source", "target"), edge, strict=True):
            if node not in index:
                raise InputError(f"edge {number} has the {end} {shown(node)}, which is no node's id")
            places.append(index[node])
    ends, is_node = as_ends(places), np.ones(len(ids), dtype=np.bool_)
    is_node[list(groups)] = False
    linked_groups = np.unique(ends[~is_node[ends]])
    is_node[linked_groups] = True
    kept = np.flatnonzero(is_node).tolist()
    names = best_names([[names[vertex] for vertex in kept] for names in (*labels, ids)])
    check_distinct(names, "the nodes' names")
    dropped = ["the weights"] * weighted + [amount(len(ids) - len(kept), "group")] * (len(kept) < len(ids))
    network = Network(form, names, (np.cumsum(is_node) - 1)[ends], tuple(dropped))
    return network.noting(
        *(f"the group {shown(ids[group])} has edges, so it is read as a node" for group in linked_groups[:5])
    )
