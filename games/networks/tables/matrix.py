"""Adjacency matrices, which must not be mistaken for lists of weighted edges."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ....core.errors import InputError
from ...formats.numbers import shown
from ..network import Network, amount, named_network, numbered, two_sided
from ..options import AS_MATRIX, Doubt, Options, Reading
from .headings import are_ends, key, names_ends
from .sheet import Row, is_number

_FORM = "an adjacency matrix"
_TITLE_ROWS = 5
_MOST_COLUMNS_OF_EDGES = 4
_MISSING = {"na", "n/a", "#n/a", "nan", "null", "none", "inf", "?"}
_NO = {"", "-", "–", "—", ".", "false", "no", *_MISSING}
_YES = {"1", "true", "yes", "x"}
_DEFAULT_NAME = re.compile(r"(?:v|x|col|column|var)?(\d{1,9})")


def is_entry(cell: str) -> bool:
    return is_number(cell) or cell.lower() in _NO or cell.lower() in _YES


def is_zero(cell: str) -> bool:
    return cell.lower() in _NO or not cell.lower().partition("e")[0].strip("+-0.,")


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
        entries = _entries(_unlabelled(body), width)
        return replace(two_sided("a matrix", labels, columns, np.argwhere(entries)), dropped=_weights(body, 1))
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


def _are_entries(rows: list[Row]) -> bool:
    return all(map(is_entry, {cell for row in rows for cell in row.cells}))


def _has_no_loops(rows: list[Row]) -> bool:
    return all(all(map(is_zero, row.cells[place : place + 1])) for place, row in enumerate(rows))


def _is_binary(rows: list[Row]) -> bool:
    return not _weights(rows, 0)


def _is_symmetric(rows: list[Row]) -> bool:
    cells = [[*row.cells, *[""] * (len(rows) - len(row.cells))] for row in rows]
    return cells == [list(column) for column in zip(*cells, strict=False)]


def _unheaded(rows: list[Row], asked: bool) -> Network | None:
    if len(rows) < 3 and not asked:
        return None
    # A few weighted edges also make a square of numbers, but hardly of 0 and 1, or with zeros down its diagonal.
    if _is_square(rows) and (asked or _has_no_loops(rows) or _is_binary(rows) or len(rows) > _MOST_COLUMNS_OF_EDGES):
        return _network(list(numbered(len(rows), 0)), rows)
    labels, body = [row.cells[0] for row in rows], _unlabelled(rows)
    if _are_names(labels) and _is_square(body) and (asked or (_has_no_loops(body) and _is_symmetric(body))):
        return _network(labels, body)
    return None


def _headed(top: Row, rows: list[Row], asked: bool) -> Network | None:
    names = top.cells[-len(rows) :]
    if len(rows) < 2 or len(top.cells) - len(rows) not in (0, 1) or not _are_names(names):
        return None
    of_edges = not asked and (names_ends(names) is not None or any(map(are_ends, names, names[1:])))
    if len(names) == len(top.cells) and not of_edges and _is_square(rows):
        sure = len(rows) > 2 and (_has_no_loops(rows) or _is_binary(rows) or (len(rows) > 3 and _is_symmetric(rows)))
        if sure or asked:
            return _network(names, rows)
    labels, body = [row.cells[0] for row in rows], _unlabelled(rows)
    if not _are_names(labels) or any(len(row.cells) > len(names) for row in body):
        return None
    # A hub's row in an adjacency list also names all the other rows.
    corner = top.cells[0] if len(top.cells) > len(names) else ""
    if corner and not asked and not _is_square(body):
        cells = {cell for row in body for cell in row.cells}
        if is_number(corner) or corner in cells or not cells or not _are_entries(body):
            return None
    small = len(top.cells) <= _MOST_COLUMNS_OF_EDGES
    if not asked and ((small and is_number(top.cells[0])) or (small and not _are_entries(body))):
        return None
    likely = asked or _has_no_loops(body) or _is_symmetric(body)
    if order := _order(names, labels):
        if small and not (likely or _is_binary(body)) and names[0] == "0" and _are_default(names):
            edges = Reading("each row as an edge", Options(layout="edges"))
            raise Doubt(f"{top.quoted()} may head a matrix or a list of edges", edges, AS_MATRIX)
        return _network([labels[row] for row in order], [body[row] for row in order])
    in_order = _are_default(names) or _are_default(labels)
    if in_order and likely and not of_edges and _are_entries(body) and (asked or len(rows) > 2):
        return _network(labels if _are_default(names) else names, body)
    return None


def _order(names: list[str], labels: list[str]) -> list[int] | None:
    """For each column, the row of the same node. R makes the column X101 of the row 101, and A.B of "A B"."""
    for spelled in (labels, [re.sub(r"^(?![^\W\d_]|\.\D)", "X", re.sub(r"\W", ".", label)) for label in labels]):
        row_of = {label: row for row, label in enumerate(spelled)}
        if row_of.keys() == set(names):
            return [row_of[name] for name in names]
    return None


def _entries(rows: list[Row], width: int) -> NDArray[np.bool_]:
    linked = {cell: not is_zero(cell) for cell in {cell for row in rows for cell in row.cells} if is_entry(cell)}
    entries = np.zeros((len(rows), width), dtype=np.bool_)
    for place, row in enumerate(rows):
        try:
            entries[place, : len(row.cells)] = [linked[cell] for cell in row.cells]
        except KeyError as error:
            raise InputError(f"line {row.line}: {shown(error.args[0])} is in a matrix, and is no number") from None
    return entries


def _weights(rows: list[Row], first: int) -> tuple[str, ...]:
    cells = {cell.lower() for row in rows for cell in row.cells[first:]}
    return ("the weights",) if any(not is_zero(cell) and cell not in _YES for cell in cells) else ()


def _network(names: list[str], rows: list[Row]) -> Network:
    entries = _entries(rows, len(names))
    left, right = ([names[place] for place in side.tolist()] for side in np.triu(entries | entries.T).nonzero())
    directions = () if np.array_equal(entries, entries.T) else ("the directions",)
    missing = sum(
        cell.lower() in _MISSING
        for place, row in enumerate(rows)
        for cell in row.cells[:place] + row.cells[place + 1 :]
    )
    unknown = (amount(missing, "missing value"),) if missing else ()
    return replace(named_network(_FORM, left, right, names), dropped=(*_weights(rows, 0), *directions, *unknown))
