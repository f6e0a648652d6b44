"""Adjacency lists: a row for each node, with its neighbours after it."""

import re
from collections.abc import Iterable

from ....core.errors import InputError
from ..entries import is_number
from ..network import Network, named_network
from ..options import AS_LISTS, Doubt, Options, Reading
from .evidence import packs_neighbors, unpacked
from .header import header_or_edge
from .headings import is_kind_of_node, is_neighbor, names_ends
from .sheet import Row, is_time, without_comments
from .table import Table

_AFTER_COLON = re.compile(r"""[ \t]*+["']?([^\s:,;"']++(?: [^\s:,;"']++)*+)["']? ?:([^:]*+)""")


def _network(form: str, lists: Iterable[list[str]]) -> Network:
    heads, left, right = [], [], []
    for head, *cells in lists:
        neighbors = [cell for cell in cells if cell]
        heads.append(head)
        left += [head] * len(neighbors)
        right += neighbors
    return named_network(form, left, right, heads)


def lists_after_colons(text: str, asked: bool) -> Network | None:
    """The network, if each line is like "a: b c" or "a: [b, c]"."""
    if ":" not in text:
        return None
    body, lines, timed = without_comments(text), [], True
    for content in filter(str.strip, body.split("\n")):
        if not (match := _AFTER_COLON.fullmatch(content)):
            return None
        lines.append((match[1], match[2].strip(" \t,;")))
        timed = timed and is_time(re.split(r"[\s,;|]", content.strip())[0])
    heads = {head for head, _ in lines}
    if timed or (len(heads) < len(lines) and re.search(r":\S", body)):
        return None  # The colons are in times, or in names such as GO:0008150.
    lists = [[head, rest] if rest in heads else [head, *unpacked(rest)] for head, rest in lines]
    if not asked and all(len(cells) == 3 and heads.isdisjoint(cells[1:]) for cells in lists):
        edges = Reading("each row as an edge", Options(layout="edges"))
        line = body.count("\n", 0, body.index(":")) + 1
        raise Doubt(f"line {line}: the colon here and below may follow a node, or be part of its name", AS_LISTS, edges)
    return _network("an adjacency list", lists)


def evident_lists(rows: list[Row]) -> Network | None:
    """The network, if every neighbour has a row of its own, and the rows cannot well be weighted edges."""
    lengths = {len(row.cells) for row in rows}
    if max(lengths) < 3 or len(rows) < 4 or len({row.cells[0] for row in rows}) < len(rows):
        return None
    listed = {row.cells[0]: set(row.cells[1:]) for row in rows}
    if any(len(set(row.cells)) < len(row.cells) for row in rows) or not set().union(*listed.values()) <= listed.keys():
        return None
    mutual = all(head in listed[other] for head, others in listed.items() for other in others)
    return _network("an adjacency list", (row.cells for row in rows)) if mutual or 1 in lengths else None


def asked_lists(rows: list[Row], settled: bool) -> Network:
    """The rows as an adjacency list. If its start is `settled`, a doubtful first row is a node's."""
    if _is_header(rows[0], rows[1:], settled):
        rows = rows[1:]
    for row in rows:
        if not row.cells[0]:
            raise InputError(f"{row.quoted()} does not start with a node")
    if packs_neighbors(Table(None, rows)):
        return _network("an adjacency list", ([row.cells[0], *unpacked("".join(row.cells[1:]))] for row in rows))
    return _network("an adjacency list", (row.cells for row in rows))


def _is_header(first: Row, rest: list[Row], settled: bool) -> bool:
    cells = {cell for row in rest for cell in row.cells}
    if not settled and rest and _may_be_sizes(first, rest):
        raise Doubt(
            f"{first.quoted()} may be the numbers of nodes and edges; if the rows below it do not start with their "
            "own nodes, this is a METIS file, whose name must end in .graph",
            Reading("it as sizes", Options(skip_rows=first.line)),
            Reading("it as a node's row", Options(skip_rows=first.line - 1)),
        )
    if not rest or not cells.isdisjoint(first.cells) or any(map(is_number, first.cells)):
        return False
    words = len(first.cells) > 1 and (is_neighbor(first.cells[1]) or is_kind_of_node(first.cells[1]))
    if words or names_ends(first.cells) or all(is_number(row.cells[0]) for row in rest):
        return True
    if (len(first.cells) > 1 or " " in first.cells[0]) and not settled:
        raise header_or_edge(first)
    return False


def _may_be_sizes(first: Row, rest: list[Row]) -> bool:
    if len(first.cells) > 2 or first.cells[0] != str(len(rest)):
        return False
    if str(sum(len(row.cells) for row in rest) // 2) == first.cells[-1]:
        return True
    # If it were a node's row, another row would list that node, and none would start with it.
    return first.cells[0] in {row.cells[0] for row in rest} or not any(first.cells[0] in row.cells for row in rest)


def parse_sif(text: str) -> Network:
    """Cytoscape's rows of a node, a kind of interaction, and one or more other nodes."""
    lists = []
    separator = "\t" if "\t" in text else None
    for number, line in enumerate(text.split("\n"), 1):
        cells = [cell.strip() for cell in line.split(separator) if cell.strip()]
        if len(cells) == 2:
            raise InputError(f"{Row(number, cells).quoted()} is not a node, a kind of interaction and other nodes")
        if cells and not line.startswith("# "):
            lists.append([cells[0], *cells[2:]])
    return _network("Cytoscape SIF", lists)
