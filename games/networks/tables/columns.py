"""Which two columns of a table hold the nodes: the first two, unless the header or the values say otherwise."""

from dataclasses import replace
from itertools import combinations

from ....core.errors import InputError
from ..options import AS_LISTS, AS_MATRIX, Doubt, Options, Reading
from . import evidence
from .header import is_column_numbers, place_of
from .headings import ROW_NUMBERS, Pair, are_ends, is_neighbor, key, names_ends, numbered_stem
from .table import COMPARED, Table

_ARROWS = {"-", "--", "->", "-->", "<-", "<->", "=>", "→", "–", "—"}


def with_row_names_headed(table: Table, settled: bool) -> Table:
    """R writes row names under no heading, so that each heading belongs one column further right."""
    header = table.header
    if header is None or table.width != len(header.cells) + 1 or len(table.body[0].cells) != table.width:
        return table
    quoted = header.opening == table.body[0].opening == '"'
    if not (table.is_distinct(0) and (table.ascends(0) or (quoted and table.integers(0)))):
        return table
    stated = names_ends(header.cells) or (0, 1)
    shifted = stated[0] + 1, stated[1] + 1
    headed = replace(table, header=header._replace(cells=["", *header.cells]))
    if quoted or is_column_numbers(header.cells) or not table.is_numeric(table.width - 1):
        return headed
    if not names_ends(header.cells) and evidence.lists_neighbors(table):
        return table
    if not evidence.counts_rows(table, 0) or table.loops(shifted) or not all(map(headed.may_hold_nodes, shifted)):
        return headed if evidence.outdoes(table, shifted, stated) else table
    if table.loops(stated) or table.repeats(stated) or 2 * table.overlap(stated) < table.overlap(shifted):
        return headed
    if settled or (evidence.is_chain(table, stated) and not table.overlap(shifted)):
        return table
    raise _unclear(table, table.reading(shifted), table.reading(stated))


def given_columns(table: Table, columns: tuple[str | int, ...]) -> Pair:
    places = []
    for column in columns:
        place = column - 1 - table.margin if isinstance(column, int) else place_of(column, table.first)
        if place is None or not 0 <= place < table.width:
            raise InputError(f"{table.body[0].quoted()} has nothing in column {column}")
        places.append(place)
    if places[0] == places[1]:
        raise InputError(f"{columns[0]} and {columns[1]} are the same column")
    return places[0], places[1]


def found_columns(table: Table, are_edges: bool) -> Pair:
    """Unless the rows `are_edges`, they may also be those of a matrix or an adjacency list."""
    cells = table.header.cells if table.header else []
    left = 0
    while left + 2 < len(cells) and key(cells[left]) in ("", "unnamed0", "unnamed01") and table.is_numeric(left):
        left += 1  # Row numbers, once for each time that pandas has saved the table.
    first_two = left, left + 1
    if not are_edges:
        _check_layout(table, first_two)
    if named := names_ends(cells):
        return _checked_names(table, named, first_two)
    if table.width <= left + 2 or _headed_as_ends(table, first_two):
        return first_two
    if table.width == 3 and (table.values(1) <= _ARROWS or _headed_as_ends(table, (0, 2), surely=True)):
        return 0, 2
    for place in range(left + 1, len(cells) - 1):
        later = place, place + 1
        if _headed_as_ends(table, later, surely=True) and (
            place == left + 1 or table.overlap(later) >= table.overlap(first_two)
        ):
            return later
    return _by_values(table, first_two)


def _unclear(table: Table, *readings: Reading) -> Doubt:
    return Doubt(f"{table.first.quoted()} leaves it unclear which columns hold the nodes", *dict.fromkeys(readings))


def _headed_as_ends(table: Table, pair: Pair, surely: bool = False) -> bool:
    """V1 and V2 say nothing if V3 follows."""
    first, second, third = (table.heading(column) for column in (*pair, pair[1] + 1))
    stem = numbered_stem(first, second)
    in_series = stem is not None and key(third).startswith(stem) and key(third)[len(stem) :].isdigit()
    return not in_series and (are_ends(first, second) or (stem is not None and not surely))


def _check_layout(table: Table, first_two: Pair) -> None:
    edges = table.reading(first_two)
    headings = [key(table.heading(column)) for column in range(min(table.width, COMPARED))]
    if headings[:2] == ["id", "label"] and not names_ends(table.first.cells):
        raise Doubt(f"{table.first.quoted()} heads a table of nodes, not of edges", edges)
    if headings[:2] != ["source", "target"] and evidence.packs_neighbors(table):
        raise Doubt(
            f"{table.first.quoted()} starts a table whose second column may list several nodes", AS_LISTS, edges
        )
    if labelled := evidence.labelled_nodes(table):
        below = Reading("only the edges", Options(skip_rows=table.body[labelled].line - 1))
        raise Doubt(f"{table.first.quoted()} may be a node with its label, or an edge", below, edges)
    if table.width < 3 or names_ends(headings) or any(map(are_ends, headings, headings[1:])):
        return
    if is_neighbor(table.heading(first_two[1])) and is_neighbor(table.heading(first_two[1] + 1)):
        raise _unclear(table, AS_LISTS, edges)
    if evidence.is_like_matrix(table, first_two[0]):
        raise _unclear(table, AS_MATRIX, edges)


def _checked_names(table: Table, named: Pair, first_two: Pair) -> Pair:
    """Words such as start and end, or from and to, also head times, which follow the columns of nodes."""
    if max(named) > 1 and len(table.body[0].cells) > len(table.first.cells):
        raise _unclear(table, table.reading((named[0] + 1, named[1] + 1)), table.reading(named))
    words = [key(table.heading(column)) for column in named]
    if min(named) <= first_two[1] or words not in (["start", "end"], ["from", "to"]):
        return named
    if not all(table.is_numeric(column) or table.is_timed(column) for column in named):
        return named
    if _headed_as_ends(table, first_two, surely=True) or table.is_timed(named[0]):
        return _by_values(table, first_two)
    text = not any(map(table.is_numeric, first_two))
    if _headed_as_ends(table, first_two) or (table.overlap(first_two) > (0 if text else table.overlap(named))):
        raise _unclear(table, table.reading(first_two), table.reading(named))
    return named


def _by_values(table: Table, first_two: Pair) -> Pair:
    left = first_two[0]
    possible = [column for column in range(left, min(table.width, COMPARED)) if table.may_hold_nodes(column)]
    others = [(a, b) for a, b in combinations(possible, 2) if (a, b) != first_two]
    others.sort(
        key=lambda pair: (table.is_numeric(pair[0]) != table.is_numeric(pair[1]), -table.overlap(pair), -pair[0])
    )
    readings = [*map(table.reading, others[:1]), table.reading(first_two)]
    if others and not set(first_two) <= set(possible) and not table.overlap(first_two):
        # A time or a weight comes first.
        if table.overlap(others[0]) and not any(map(table.overlap, others[1:])):
            return others[0]
        raise _unclear(table, *readings)
    rivals = [table.reading(pair) for pair in others if evidence.outdoes(table, pair, first_two)][:1]
    lists = [AS_LISTS] if left == 0 and evidence.lists_neighbors(table) else []
    if rivals or lists:
        raise _unclear(table, *lists, *rivals, table.reading(first_two))
    headings = [key(table.heading(column)) for column in first_two] if table.header else []
    if headings and (headings[0] in ROW_NUMBERS or "weight" in headings or evidence.describes_things(table, first_two)):
        raise _unclear(table, *readings)
    if table.is_numeric(left) and not table.is_numeric(left + 1):
        raise _unclear(table, *readings)
    return first_two
