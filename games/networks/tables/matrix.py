"""Adjacency matrices, which must not be mistaken for lists of weighted edges."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ....core.errors import InputError
from ..entries import are_binary, is_entry, is_link, is_missing, is_number, is_zero
from ..network import Ends, Network, amount, as_ends, each_once, named_network, numbered, two_sided
from ..options import AS_MATRIX, Doubt, Options, Reading
from .headings import are_ends, key, names_ends
from .sheet import Row

_FORM = "an adjacency matrix"
_TITLE_ROWS = 5
_MOST_COLUMNS_OF_EDGES = 4
_DEFAULT_NAME = re.compile(r"(?:v|x|col|column|var)?(\d{1,9})")


def evident_matrix(rows: list[Row]) -> Network | None:
    """The network, if the rows can only be an adjacency matrix."""
    for place, top in enumerate(rows[:_TITLE_ROWS]):
        if len(rows) - place > len(top.cells) + 1:
            continue
        headed, titles = _headed(top, rows[place + 1 :], asked=False), [len(row.cells) for row in rows[:place]]
        below_titles = max(titles, default=1) == 1 or max(titles) < _MOST_COLUMNS_OF_EDGES < len(top.cells)
        unheaded = _unheaded(rows[place:], asked=False) if below_titles else None
        # Headings that are numbers look like entries, but for the blank corner.
        if found := (unheaded or headed) if top.cells[0] else (headed or unheaded):
            return found
    return None


def asked_matrix(rows: list[Row]) -> Network:
    """The rows as a matrix. If its rows and columns have different names, they are two sides."""
    with suppress(Doubt):
        if found := evident_matrix(rows):
            return found
    top, body = rows[0], rows[1:]
    if found := _headed(top, body, asked=True) or _unheaded(rows, asked=True):
        return found
    width = max(len(row.cells) for row in rows) - 1
    columns, labels = top.cells[-width:], [row.cells[0] for row in body]
    named = width and len(columns) == width and all(map(_are_names, (columns, labels))) and not _are_default(columns)
    if named and set(columns).isdisjoint(labels):
        entries = _unlabelled(body)
        return replace(two_sided("a matrix", labels, columns, _links(entries)), dropped=_dropped(entries))
    raise InputError(
        f"line {top.line}: {amount(len(rows), 'row')} of up to {amount(width + 1, 'cell')} are no adjacency matrix; it "
        "needs a row and a column for each node, or else different names for all its rows and columns"
    )


def _are_names(cells: list[str]) -> bool:
    return all(cells) and len(set(cells)) == len(cells) > 0


def _are_default(names: list[str]) -> bool:
    """Such as 0, 1, 2 or V1, V2, V3, which a program gives to what has no names."""
    numbers = [int(match[1]) if (match := _DEFAULT_NAME.fullmatch(key(name))) else -1 for name in names]
    return numbers[0] in (0, 1) and numbers == list(range(numbers[0], numbers[0] + len(names)))


def _unlabelled(rows: list[Row]) -> list[Row]:
    return [row._replace(cells=row.cells[1:]) for row in rows]


def _is_square(rows: list[Row]) -> bool:
    """A blank cell at the end of the diagonal has been dropped."""
    size, blank_diagonal = len(rows), rows[0].cells[:1] == [""]
    full = all(len(row.cells) == size for row in rows[:-1]) and len(rows[-1].cells) in (size, size - blank_diagonal)
    return full and _are_entries(rows)


def _cells(rows: list[Row]) -> set[str]:
    return {cell for row in rows for cell in row.cells}


def _are_entries(rows: list[Row]) -> bool:
    return all(map(is_entry, _cells(rows)))


def _has_no_loops(rows: list[Row]) -> bool:
    return all(all(map(is_zero, row.cells[place : place + 1])) for place, row in enumerate(rows))


def _is_binary(rows: list[Row]) -> bool:
    return are_binary(_cells(rows))


def _is_symmetric(rows: list[Row]) -> bool:
    return all(
        (rows[j].cells[i] if i < len(rows[j].cells) else "") == cell
        for i, row in enumerate(rows)
        for j, cell in enumerate(row.cells)
    )


def _unheaded(rows: list[Row], asked: bool) -> Network | None:
    if len(rows) < 3 and not asked:
        return None
    # A few weighted edges also make a square of numbers, but hardly of 0 and 1, or with zeros down its diagonal.
    if _is_square(rows) and (asked or _has_no_loops(rows) or _is_binary(rows) or len(rows) > _MOST_COLUMNS_OF_EDGES):
        return _network(list(numbered(len(rows), 0)), rows)
    lengths = [len(row.cells) for row in rows]
    in_part = lengths == list(range(1, len(rows) + 1)) or (max(lengths) == len(rows) and "" in _cells(rows))
    if asked and in_part and _are_entries(rows):
        return _network(list(numbered(len(rows), 0)), rows)
    labels, body = [row.cells[0] for row in rows], _unlabelled(rows)
    if _are_names(labels) and _is_square(body) and (asked or (_has_no_loops(body) and _is_symmetric(body))):
        return _network(labels, body)
    return None


def _headed(top: Row, rows: list[Row], asked: bool) -> Network | None:
    names = top.cells[-len(rows) :]
    if len(rows) < 2 or len(top.cells) - len(rows) not in (0, 1) or not _are_names(names):
        return None
    if len(names) == len(top.cells) and _is_square(rows):
        symmetric = len(rows) > 3 and _is_symmetric(rows)
        if asked or (
            len(rows) > 2 and not _heads_edges(names) and (_has_no_loops(rows) or _is_binary(rows) or symmetric)
        ):
            return _network(names, rows)
    labels, body = [row.cells[0] for row in rows], _unlabelled(rows)
    if not _are_names(labels) or any(len(row.cells) > len(names) for row in body):
        return None
    if not asked and _may_be_other_rows(top, body):
        return None
    likely = asked or _has_no_loops(body) or _is_symmetric(body)
    if order := _order(names, labels):
        if len(top.cells) <= _MOST_COLUMNS_OF_EDGES and not (likely or _is_binary(body)) and names[:2] == ["0", "1"]:
            edges = Reading("each row as an edge", Options(layout="edges"))
            raise Doubt(f"{top.quoted()} may head a matrix or a list of edges", edges, AS_MATRIX)
        return _network([labels[row] for row in order], [body[row] for row in order])
    evident = likely and len(rows) > 2 and not _heads_edges(names) and _is_square(body)
    if (asked or evident) and (_are_default(names) or _are_default(labels)):
        return _network(labels if _are_default(names) else names, body)
    return None


def _heads_edges(names: list[str]) -> bool:
    return names_ends(names) is not None or (
        len(names) <= _MOST_COLUMNS_OF_EDGES and any(map(are_ends, names, names[1:]))
    )


def _may_be_other_rows(top: Row, body: list[Row]) -> bool:
    """A weighted edge may name the two rows below it, and a hub in an adjacency list names them all."""
    if len(top.cells) <= _MOST_COLUMNS_OF_EDGES and (is_number(top.cells[0]) or not _are_entries(body)):
        return True
    corner, cells = top.cells[0] if len(top.cells) > len(body) else "", _cells(body)
    as_node = is_number(corner) or corner in cells or not cells or not _are_entries(body)
    return bool(corner) and as_node and not _is_square(body)


def _order(names: list[str], labels: list[str]) -> list[int] | None:
    """For each column, the row of the same node. R makes the column X101 of the row 101, and A.B of "A B"."""
    for spelled in (str, key, lambda name: key(name).removeprefix("x")):
        row_of = {spelled(label): row for row, label in enumerate(labels)}
        if len(row_of) == len(labels) and row_of.keys() == set(map(spelled, names)):
            return [row_of[spelled(name)] for name in names]
    return None


def _links(rows: list[Row]) -> Ends:
    """The row and column of each entry that is not zero."""
    zeros = {cell for cell in _cells(rows) if is_entry(cell) and is_zero(cell)}
    places = ((i, j, row) for i, row in enumerate(rows) for j, cell in enumerate(row.cells) if cell not in zeros)
    return as_ends([(i, j) for i, j, row in places if is_link(row.cells[j], row.line)])


def _dropped(rows: list[Row]) -> tuple[str, ...]:
    marks = set(filter(is_missing, _cells(rows)))
    missing = sum(
        cell in marks and i != j for i, row in enumerate(rows if marks else []) for j, cell in enumerate(row.cells)
    )
    return ("the weights",) * (not _is_binary(rows)) + (amount(missing, "missing value"),) * bool(missing)


def _network(names: list[str], rows: list[Row]) -> Network:
    links = _links(rows)
    edges = each_once(links)
    directed = len(links) + np.count_nonzero(links[:, 0] == links[:, 1]) != 2 * len(edges)
    left, right = ([names[place] for place in side] for side in edges.T.tolist())
    return replace(
        named_network(_FORM, left, right, names), dropped=_dropped(rows) + ("the directions",) * bool(directed)
    )
