"""Adjacency matrices, which must not be mistaken for lists of weighted edges."""

from .columns import names_ends
from .sheet import Row, is_number

_TITLE_ROWS = 5
_MOST_COLUMNS_OF_EDGES = 4


def matrix_edges(rows: list[Row]) -> list[tuple[str, str]] | None:
    """The edges, and a loop at each node, if the rows are an adjacency matrix."""
    if _bare_matrix(rows):
        return _nonzero(list(map(str, range(len(rows)))), [row.cells for row in rows])
    for place, top in enumerate(rows[:_TITLE_ROWS]):
        body = rows[place + 1 :]
        names = top.cells[-len(body) :]
        if len(body) < 2 or len(top.cells) - len(body) not in (0, 1) or len(set(names)) != len(body):
            continue
        if len(names) == len(top.cells) and not names_ends(names) and _bare_matrix(body, headed=True):
            return _nonzero(names, [row.cells for row in body])
        by_name = {row.cells[0]: row.cells[1:] for row in body}
        could_be_edge = len(top.cells) <= _MOST_COLUMNS_OF_EDGES and is_number(top.cells[0])
        if by_name.keys() == set(names) and not could_be_edge:
            return _nonzero(names, [by_name[name] for name in names])
    return None


def _bare_matrix(rows: list[Row], headed: bool = False) -> bool:
    size = len(rows)
    if size < 3 or any(len(row.cells) != size or not all(map(is_number, row.cells)) for row in rows):
        return False
    # A few weighted edges also make a square of numbers, but hardly of 0 and 1, or with zeros down its diagonal.
    return (
        all(_is_zero(row.cells[place]) for place, row in enumerate(rows))
        or all(cell in ("0", "1") for row in rows for cell in row.cells)
        or (size > _MOST_COLUMNS_OF_EDGES and not headed)
    )


def _nonzero(names: list[str], table: list[list[str]]) -> list[tuple[str, str]] | None:
    if any(len(cells) > len(names) or not all(is_number(cell) for cell in cells if cell) for cells in table):
        return None
    edges = [(name, name) for name in names]
    for name, cells in zip(names, table, strict=True):
        # Blank cells at the end of a row have been dropped.
        edges += [(name, other) for other, cell in zip(names, cells, strict=False) if not _is_zero(cell)]
    return edges


def _is_zero(cell: str) -> bool:
    return not cell.lower().partition("e")[0].strip("+-0.,")
