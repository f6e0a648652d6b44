"""Networks from edge lists, spreadsheets and adjacency matrices. What could be read in two ways is refused."""

import logging
import re
import unicodedata
from decimal import Decimal

import numpy as np

from ...core.errors import InputError
from ...widths import Graph
from ..formats.numbers import shown
from .adjacency import matrix_edges
from .columns import ADD_HEADER, Layout, find_layout
from .sheet import SPACES, Row, is_number, read_sheet

Edge = tuple[str, str]

# Two nodes, a weight and a time.
_MOST_UNNAMED_NUMBERS = 4
_WHOLE = re.compile(r"-?[0-9]{1,18}")
_WHOLE_AS_FLOAT = re.compile(r"-?[0-9]{1,18}\.0+|-?[0-9](?:\.[0-9]{1,30})?[eE]\+[01]?[0-9]")
_MISSING_VALUES = ("NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", "#REF!", "#VALUE!", "#DIV/0!")
_ID = "(?:0|[1-9][0-9]{0,17}+)"
_PLAIN = re.compile(rf"(?:#.*+\n)*+(?:source,target\n)?+((?:{_ID}[ \t,]{_ID}(?:\n|\Z)){{100,}}+)\s*+")
_log = logging.getLogger(__name__)


def parse_edge_list(text: str) -> Graph:
    if text.lstrip().startswith("%%MatrixMarket"):
        raise InputError("line 1: this is a Matrix Market file; remove this line and the line of sizes")
    return _plain_graph(text) or _sheet_graph(text)


def _plain_graph(text: str) -> Graph | None:
    """Large networks come as bare pairs of integers, which need none of the slow care that sheets get."""
    match = _PLAIN.fullmatch(text)
    if match is None:
        return None
    ends = np.fromstring(match[1].replace(",", " "), dtype=np.int64, sep=" ")
    if ends[1] == len(ends) // 2 - 1:
        return None  # The first pair may be the numbers of nodes and edges.
    names, edges = np.unique(ends, return_inverse=True)
    return Graph.from_edges(len(names), edges, tuple(map(str, names.tolist())))


def _sheet_graph(text: str) -> Graph:
    rows, separator = read_sheet(text)
    if not rows:
        raise InputError("the file has no edges")
    matrix = matrix_edges(rows)
    if matrix is not None:
        return _graph(matrix)
    layout = find_layout(rows)
    if not layout.body:
        raise InputError("the file has no edges")
    edges = [_edge(row, layout.columns) for row in layout.body]
    _check_lengths(layout, separator)
    _check_marks(layout.body, edges)
    if layout.header is None and separator == SPACES:
        _check_sizes_line(layout.body[0], edges)
    return _graph(edges)


def _edge(row: Row, columns: tuple[int, int]) -> Edge:
    left, right = columns
    if max(left, right) < len(row.cells) and row.cells[left] and row.cells[right]:
        return row.cells[left], row.cells[right]
    raise InputError(
        f"line {row.line}: {shown(','.join(row.cells))} does not name two nodes; delete the line, "
        "or give a node without edges as an edge to itself"
    )


def _check_lengths(layout: Layout, separator: str) -> None:
    """A row with more cells than it should have is a name that was split, or a list of neighbours."""
    header, body, _ = layout
    first = header or body[0]
    for row in body:
        extra = row.cells[2:]
        if header is not None:
            fault = len(row.cells) > len(header.cells) and not all(map(is_number, row.cells[len(header.cells) :]))
            fault = fault or (separator == SPACES and len(row.cells) != len(body[0].cells))
        elif separator == SPACES:
            fault = len(row.cells) != len(first.cells) or not all(map(is_number, extra))
        else:
            # Among named nodes, a number is a weight, which some rows may lack.
            weights = [*extra, *first.cells[2:]]
            fault = len(row.cells) != len(first.cells) and (is_number(row.cells[0]) or not all(map(is_number, weights)))
        if fault or (header is None and len(row.cells) > _MOST_UNNAMED_NUMBERS):
            raise InputError(
                f"line {row.line}: {len(row.cells)} cells, and it is unclear which are the nodes; give one edge a row, "
                f"put quotes round names that hold {'spaces' if separator == SPACES else repr(separator)}, "
                f"or {ADD_HEADER} with a name for each other column"
            )


def _check_marks(body: list[Row], edges: list[Edge]) -> None:
    targets = {right for _, right in edges}
    hashtags = any(name.startswith("#") for name in targets)
    for row in body:
        if row.marked and not hashtags:
            raise InputError(
                f"line {row.line}: {shown(row.cells[0])} may be a node or a comment; "
                "put quotes round a name, or a space after the mark of a comment"
            )


def _check_sizes_line(first: Row, edges: list[Edge]) -> None:
    nodes = {node for edge in edges[1:] for node in edge}
    if len(edges) > 3 and first.cells[1:] == [str(len(edges) - 1)] and first.cells[0] == str(len(nodes)):
        raise InputError(
            f"line {first.line}: {shown(' '.join(first.cells))} may be the numbers of nodes and edges, or an edge; "
            "delete it, or put the line 'source target' above it"
        )


def _graph(edges: list[Edge]) -> Graph:
    """Nodes are sorted, so that the order of the rows does not change the graph."""
    words = {node for edge in edges for node in edge}
    if all(_WHOLE.fullmatch(word) or _is_whole_float(word) for word in words):
        # NumPy and pandas write the node 3 as 3.0.
        name_of = {word: word if _WHOLE.fullmatch(word) else str(int(Decimal(word))) for word in words}
        names = sorted(set(name_of.values()), key=lambda name: (int(name), name))
    else:
        name_of, names = {word: word for word in words}, sorted(words)
        _warn_of_slips(names)
    place = {name: vertex for vertex, name in enumerate(names)}
    index = {word: place[name] for word, name in name_of.items()}
    return Graph.from_edges(len(names), [index[node] for edge in edges for node in edge], tuple(names))


def _warn_of_slips(names: list[str]) -> None:
    """Names are taken as written, since "NA" and "Na" can both be meant. More often they are mistakes."""
    for name in sorted(set(names).intersection(_MISSING_VALUES)):
        _log.warning("%r is read as a node of the network, though it may mark a missing value", name)
    seen: dict[str, str] = {}
    for name in names:
        twin = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if twin != name:
            _log.warning("%r and %r are read as two nodes of the network, though they look alike", twin, name)
            break


def _is_whole_float(word: str) -> bool:
    return bool(_WHOLE_AS_FLOAT.fullmatch(word)) and Decimal(word) % 1 == 0
