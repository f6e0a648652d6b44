"""Networks from edge lists, spreadsheets and adjacency matrices. What could be read in two ways is refused."""

import re
from decimal import Decimal

from ...widths import Graph, InputError
from .columns import ADD_HEADER, Layout, find_layout
from .numbers import shown
from .sheet import SPACES, Row, is_number, read_sheet

Edge = tuple[str, str]

# Two nodes, a weight and a time.
_MOST_UNNAMED_NUMBERS = 4
_WHOLE = re.compile(r"-?[0-9]{1,18}")
_WHOLE_AS_FLOAT = re.compile(r"-?[0-9]{1,18}\.0+|-?[0-9]\.[0-9]{1,30}[eE]\+[01]?[0-9]")


def parse_edge_list(text: str) -> Graph:
    if text.lstrip().startswith("%%MatrixMarket"):
        raise InputError("line 1: this is a Matrix Market file; remove this line and the line of sizes")
    rows, separator = read_sheet(text)
    if not rows:
        raise InputError("the file has no edges")
    matrix = _matrix_edges(rows)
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
            fault = len(row.cells) != len(first.cells)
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


def _matrix_edges(rows: list[Row]) -> list[Edge] | None:
    """The edges, and a loop at each node, if the rows are an adjacency matrix."""
    for place, top in enumerate(rows[:5]):
        body = rows[place + 1 :]
        names = top.cells[-len(body) :]
        # Blank cells at the end of a row have been dropped.
        fits = len(body) > 1 and len(top.cells) - len(body) in (0, 1) and len(set(names)) == len(body)
        if fits and not (len(top.cells) < 4 and is_number(top.cells[0])) and names == [row.cells[0] for row in body]:
            return _nonzero(names, [Row(row.line, row.cells[1:]) for row in body])
    size = len(rows)
    if size < 3 or any(len(row.cells) != size or not all(map(is_number, row.cells)) for row in rows):
        return None
    # A few weighted edges also make a square of numbers, but hardly one with zeros down its diagonal.
    if size > _MOST_UNNAMED_NUMBERS or all(_is_zero(row.cells[place]) for place, row in enumerate(rows)):
        return _nonzero(list(map(str, range(size))), rows)
    return None


def _nonzero(names: list[str], rows: list[Row]) -> list[Edge] | None:
    if any(len(row.cells) > len(names) or not all(is_number(cell) for cell in row.cells if cell) for row in rows):
        return None
    edges = [(name, name) for name in names]
    for name, row in zip(names, rows, strict=True):
        edges += [(name, other) for other, cell in zip(names, row.cells, strict=False) if not _is_zero(cell)]
    return edges


def _is_zero(cell: str) -> bool:
    return not cell.lower().partition("e")[0].strip("+-0.,")


def _graph(edges: list[Edge]) -> Graph:
    """Nodes are sorted, so that the order of the rows does not change the graph."""
    words = {node for edge in edges for node in edge}
    if all(_WHOLE.fullmatch(word) or _is_whole_float(word) for word in words):
        # NumPy and pandas write the node 3 as 3.0.
        name_of = {word: word if _WHOLE.fullmatch(word) else str(int(Decimal(word))) for word in words}
        names = sorted(set(name_of.values()), key=lambda name: (int(name), name))
    else:
        name_of, names = {word: word for word in words}, sorted(words)
    place = {name: vertex for vertex, name in enumerate(names)}
    index = {word: place[name] for word, name in name_of.items()}
    return Graph.from_edges(len(names), [index[node] for edge in edges for node in edge], tuple(names))


def _is_whole_float(word: str) -> bool:
    return bool(_WHOLE_AS_FLOAT.fullmatch(word)) and Decimal(word) % 1 == 0
