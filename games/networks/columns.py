"""Which rows of a sheet are titles, header and edges, and which two columns hold the nodes.

A header is known by its words, by text above a column of numbers, or by names that no edge uses. Where the
evidence is not enough, the sheet is refused with the way to settle it.
"""

import logging
import re
from collections import Counter
from typing import NamedTuple

from ...core.errors import InputError
from ..formats.numbers import shown
from .sheet import Row, is_number

ADD_HEADER = "name the two columns of nodes in a first row 'source,target'"

_log = logging.getLogger(__name__)
_TITLE_ROWS = 30
_ENDS = (
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("origin", "destination"),
    ("start", "end"),
    ("tail", "head"),
    ("parent", "child"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("ego", "alter"),
    ("node", "neighbor"),
    ("node", "neighbour"),
)
_FILLER = re.compile(r"(?<=.)(?:node|vertex|name|id|bus|nodeid)$|^(?:node|vertex|id)(?=[a-z]{2})")
_NUMBERED = re.compile(r"(.{2,}?)(?:[ _.-]?1\n\1[ _.-]?2|[ _.-]?a\n\1[ _.-]?b)|[a-z]\n[a-z]")
_ROW_NUMBERS = ("", "id", "index", "edge", "edgeid", "no", "nr", "row")
_KIND_OF_NODE = re.compile(
    r"(?:actor|agent|author|buyer|city|coauthor|colleague|company|contact|country|customer|employee|firm|first|"
    r"followee|follower|friend|id|manager|name|neighbou?r|node|other|partner|person|player|second|seller|station|"
    r"student|supplier|user|vertex)+"
)


class Layout(NamedTuple):
    header: Row | None
    body: list[Row]
    columns: tuple[int, int]


def find_layout(rows: list[Row]) -> Layout:
    if named := _under_named_header(rows):
        return named
    table = _below_titles(rows)
    layout = _by_contents(table)
    for row in layout.body:
        if tuple(map(str.lower, row.cells[:2])) in (("source", "target"), ("from", "to")):
            raise _header_or_edge(row)
    if layout.header is None and len(table) < len(rows):
        _log.warning("the network starts at line %d; what is above it is taken for a title", table[0].line)
    return layout


def _header_or_edge(row: Row) -> InputError:
    return InputError(
        f"line {row.line}: {shown(','.join(row.cells))} may be a header or an edge; "
        f"{ADD_HEADER}, in place of a header or above the edges"
    )


def names_ends(cells: list[str]) -> tuple[int, int] | None:
    """The two cells that are words for the ends of an edge, such as Source and Target, or FromNodeId and ToNodeId."""
    exact = list(map(_key, cells))
    for keys in (exact, [_FILLER.sub("", key) for key in exact]):
        for first, second in _ENDS:
            if first in keys and second in keys:
                return keys.index(first), keys.index(second)
    return None


def _key(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.lower())


def _nodes(rows: list[Row], columns: tuple[int, int]) -> set[str]:
    return {row.cells[column] for row in rows for column in columns if column < len(row.cells)}


def _under_named_header(rows: list[Row]) -> Layout | None:
    for place, row in enumerate(rows[:_TITLE_ROWS]):
        columns = names_ends(row.cells)
        if columns is None:
            continue
        body = [other for other in rows[place + 1 :] if other.cells != row.cells]
        nodes = _nodes(body, columns)
        certain = place == 0 and [_key(row.cells[column]) for column in columns] == ["source", "target"]
        # "start" and "end" may be nodes, and then the rows above are edges too.
        above = [other for other in rows[:place] if len(other.cells) > max(columns)]
        if certain or nodes.isdisjoint(_nodes([row, *above], columns)):
            return Layout(row, body, columns)
    return None


def _below_titles(rows: list[Row]) -> list[Row]:
    """A title has another length than the table's rows, some text, and no node."""
    usual = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    start = next(place for place, row in enumerate(rows) if len(row.cells) == usual)
    nodes = _nodes(rows[start:], (0, 1))
    for place, row in enumerate(rows[:start]):
        heads_table = place == start - 1 and len(row.cells) > 1 and rows[start].line == row.line + 1
        if heads_table and all(len(cell.split()) == 1 for cell in row.cells) and len(row.cells) in (2, 3):
            return rows[place:]
        if all(map(is_number, row.cells)) or not nodes.isdisjoint(row.cells[:2]):
            return rows[place:]
    return rows[start:]


def _by_contents(rows: list[Row]) -> Layout:
    first, rest = rows[0], [row for row in rows[1:] if row.cells != rows[0].cells]
    numeric = [_all_numbers(rest, column) for column in range(max(len(first.cells), 3))]
    header = first if rest and _is_header(first, rest, numeric) else None
    keys = list(map(_key, first.cells)) if header else []
    # pandas and R write row numbers under a blank heading.
    left = 1 if len(keys) > 2 and keys[0] in ("", "unnamed0") and numeric[0] else 0
    layout = Layout(header, rest if header else rows, (left, left + 1))
    others = {cell for row in layout.body for cell in row.cells[left + 2 :]}
    counted = numeric[left] > numeric[left + 1] or (keys and keys[left] in _ROW_NUMBERS)
    more_nodes = any(not is_number(cell) for cell in others & _nodes(layout.body, layout.columns))
    if (others and counted) or more_nodes or "weight" in keys[left : left + 2]:
        raise InputError(f"line {first.line}: it is unclear which columns hold the nodes; {ADD_HEADER}")
    return layout


def _all_numbers(rows: list[Row], column: int) -> bool:
    cells = {row.cells[column] for row in rows if column < len(row.cells)} - {""}
    return bool(cells) and all(map(is_number, cells))


def _is_header(first: Row, rest: list[Row], numeric: list[bool]) -> bool:
    nodes = _nodes(rest, (0, 1))
    recurs = not nodes.isdisjoint(first.cells[:2])
    if not recurs and any(number and not is_number(cell) for cell, number in zip(first.cells, numeric, strict=False)):
        return True
    if names_ends(first.cells) is None and (recurs or len(first.cells) < 2 or any(map(is_number, first.cells))):
        return False
    if not recurs and all(_KIND_OF_NODE.fullmatch(_key(cell)) for cell in first.cells[:2]):
        return True
    pair = _NUMBERED.fullmatch("\n".join(first.cells[:2]).lower())
    if pair and not recurs:
        alike = (node.lower().startswith(pair[1]) if pair[1] else len(node) == 1 for node in nodes)
        if not any(alike):
            return True
    # Names such as a and b, or n1 and n2, above others of their kind.
    shapes = {_shape(node) for node in nodes}
    if not recurs and all(_shape(cell) in shapes - {None} for cell in first.cells[:2]):
        return False
    raise _header_or_edge(first)


def _shape(name: str) -> str | None:
    if len(name) == 1:
        return "upper" if name.isupper() else "lower"
    return re.sub(r"\d+", "0", name) if re.search(r"\d", name) else None
