"""Lines that announce the numbers of nodes and edges. They add the nodes without edges, and show a cut-off file."""

import re
from dataclasses import replace

import numpy as np

from ....core.errors import InputError
from ..entries import is_number
from ..network import Ends, Network, amount, numbered, two_sided
from ..options import Doubt, Options, Reading
from .sheet import Row

KONECT = re.compile(
    r'\s*+"?%[ \t,;|]*+(sym|asym|bip)\b.*+\s*+(?:"?%((?:[ \t,;|]*+\d{1,18}+\b){2,3})[ \t,;|"]*+$)?', re.MULTILINE
)
_MOST_NODES_AN_EDGE = 1000
_SNAP = re.compile(r"^#\s*Nodes:\s*(\d{1,18})\s+Edges:\s*(\d{1,18})\b", re.MULTILINE)
_COUNTS = re.compile(r"[0-9]{1,18}(?:[\s,;|]+[0-9]{1,18}){0,2}[\s,;|]*")


def counts_in(text: str) -> list[int]:
    """The one to three whole numbers that the text is, or nothing."""
    return list(map(int, re.findall(r"[0-9]+", text))) if _COUNTS.fullmatch(text.strip()) else []


def split_sizes(rows: list[Row]) -> tuple[Row | None, list[Row]]:
    """First rows of numbers that are unlike the edges below them, joined into one row, and the other rows."""
    lead = 2 if len(rows) > 2 and all(len(row.cells) == 1 and row.cells[0].isdecimal() for row in rows[:2]) else 1
    cells, rest = [cell for row in rows[:lead] for cell in row.cells], rows[lead:]
    counts = counts_in(" ".join(cells))
    if not counts or not rest or counts == list(range(len(counts))):
        return None, rows
    shorter = len(rows[0].cells) < len(rest[0].cells) and len({len(row.cells) for row in rest}) == 1
    longer = len(rest[0].cells) == 2 and len(cells) == 3 and (counts[0] == counts[1] or counts[2] == len(rest))
    above_names = not any(is_number(cell) for row in rest for cell in row.cells[:2])
    return (Row(rows[lead - 1].line, cells), rest) if shorter or longer or above_names else (None, rows)


def sized(network: Network, counts: list[int]) -> Network | None:
    """The network with all the nodes that `counts` announce, or None if they are not its sizes."""
    found = None
    match counts:
        case [edges] if edges == len(network.ends) != len(network.names):
            found = network
        case [nodes]:
            found = _with_nodes(network, nodes)
        case [nodes, edges] if _has_edges(network, edges):
            found = _with_nodes(network, nodes)
        case [edges, nodes] if edges == len(network.ends) and nodes == len(network.names):
            found = network
        case [left, right, edges] if _has_edges(network, edges):
            found = _with_nodes(network, left) if left == right else with_sides(network, (left, right))
        case [nodes, edges, 0 | 1] if edges == len(network.ends) and nodes == len(network.names):
            found = network  # The third number says whether there are weights, or directions.
    return found and replace(found, form=f"{found.form}, below a line of sizes")


def disagreement(row: Row, network: Network) -> Doubt:
    cause = f"{row.quoted()} looks like the numbers of nodes and edges, but {_contents(network)}"
    as_edge = [Reading("it as an edge", Options((1, 2), skip_rows=row.line - 1))] if len(row.cells) > 1 else []
    return Doubt(cause, Reading("only what is below it", Options(skip_rows=row.line)), *as_edge)


def _contents(network: Network) -> str:
    rows, nodes = amount(len(network.ends), "row"), amount(len(network.names), "node")
    return f"the file has {rows} of edges on {nodes} ({network.names[0][:30]} to {network.names[-1][:30]})"


def check_first_edge(network: Network, first: Row) -> Network:
    """The network, unless its `first` edge may be a line of sizes."""
    counts, rows = counts_in(" ".join(first.cells)), len(network.ends) - 1
    if len(counts) < 2 or rows < 3 or max(counts[:-1]) > _MOST_NODES_AN_EDGE * rows:
        return network
    if rows not in (*counts, 2 * counts[-1]) and counts[0] < len(network.names) - 2:
        return network
    names, ends = _side(network.names, network.ends[1:])
    rest = replace(network, names=names, ends=ends)
    found = sized(rest, counts)
    # As an edge, two equal numbers would be a loop, which is dropped anyway.
    if found and counts[0] == counts[1] and (len(counts) == 3 or found.names == network.names):
        return found
    if found:
        raise Doubt(
            f"{first.quoted()} may be the numbers of nodes and edges, or an edge",
            Reading("it as sizes", Options(skip_rows=first.line)),
            Reading("it as an edge", Options(skip_rows=first.line - 1)),
        )
    if _is_stale(rest, counts):
        raise disagreement(first, rest)
    return network


def _is_stale(rest: Network, counts: list[int]) -> bool:
    """Whether the first number bounds the nodes, and the last is too large to be a node or a weight."""
    last, rows = rest.names[-1], len(rest.ends)
    if not (last.isdecimal() and rest.names[0].isdecimal() and len(last) < 19 and int(last) <= counts[0]):
        return False
    if len(counts) == 3:
        return counts[0] == counts[1] and counts[2] > rows / 2
    return counts[1] > counts[0] + 1 and (counts[0] == len(rest.names) or counts[1] > rows)


def _has_edges(network: Network, edges: int) -> bool:
    """Some files list each edge both ways, and count it once."""
    return edges == len(network.ends) or edges == network.edge_count


def _side(names: tuple[str, ...], places: Ends) -> tuple[tuple[str, ...], Ends]:
    """The names that `places` uses, and the places among those."""
    used, inverse = np.unique(places, return_inverse=True)
    return tuple(names[place] for place in used.tolist()), inverse.reshape(places.shape)


def _filled(names: tuple[str, ...], places: Ends, count: int) -> tuple[tuple[str, ...], Ends] | None:
    """With the missing numbers added to the names, so that there are `count`."""
    if count == len(names):
        return names, places
    if not all(name.isdecimal() and len(name) < 19 and name == str(int(name)) for name in names):
        return None
    numbers = np.array(names, dtype=np.int64)
    first = min(int(numbers.min()), 1)
    return (numbered(count, first), (numbers - first)[places]) if numbers.max() < first + count else None


def _with_nodes(network: Network, count: int) -> Network | None:
    filled = _filled(network.names, network.ends, count)
    return filled and replace(network, names=filled[0], ends=filled[1])


def with_sides(network: Network, counts: tuple[int, int] | None = None) -> Network | None:
    """The network in which the two columns name different nodes, as many as `counts` says."""
    sides = [_side(network.names, places) for places in network.ends.T]
    left, right = [_filled(*side, count) for side, count in zip(sides, counts, strict=True)] if counts else sides
    if left is None or right is None:
        return None
    found = two_sided(network.form, left[0], right[0], np.column_stack([left[1], right[1]]))
    return replace(found, dropped=network.dropped, notes=network.notes)


def as_konect(network: Network, head: re.Match[str]) -> Network:
    """KONECT's first line says whether there are two sides, and its second may count the edges and each side."""
    network = replace(network, form=network.form.replace("an edge list", "a KONECT edge list"))
    edges, *nodes = counts_in(head[2] or "") or [len(network.ends)]
    if edges != len(network.ends) and (head[1] == "bip" or edges != network.edge_count):
        found = None
    elif head[1] == "bip":
        found = with_sides(network, (nodes[0], nodes[1]) if len(nodes) == 2 else None)
    else:
        found = _with_nodes(network, max(nodes)) if nodes else network
    if found is None:
        sides = " and ".join(f"{count:,}" for count in (nodes if head[1] == "bip" else [max(nodes)]))
        line = head[0].count("\n") + 1
        raise InputError(f"line {line} announces {amount(edges, 'edge')} on {sides} nodes, but {_contents(network)}")
    return found


def with_snap_checked(network: Network, text: str) -> Network:
    """SNAP's sizes are only a comment, which people keep when they take a part of the file."""
    match = _SNAP.search(text, 0, 2**12)
    if match is None or (int(match[1]) == len(network.names) and _has_edges(network, int(match[2]))):
        return network
    return network.noting(f"a comment announces {match[1]} nodes and {match[2]} edges, but {_contents(network)}")
