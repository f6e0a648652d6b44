"""Which rows of a sheet are titles, which is the header, and which are edges.

A header is known by its words, by text above a column of numbers, or by names that no edge uses.
"""

import re
from collections import Counter
from itertools import combinations

from ....core.errors import InputError, suggestion
from ...formats.numbers import shown
from ..entries import is_number
from ..options import Doubt, Options, Reading
from .headings import are_ends, is_kind_of_node, is_neighbor, key, names_ends, numbered_stem
from .sheet import SPACES, Row, Sheet, is_time
from .table import COMPARED, Table

_TITLE_ROWS = 30


def _under(header: Row, rows: list[Row], sheet: Sheet) -> Table:
    """Files that were joined end to end repeat their header."""
    return Table(header, [row for row in rows if row.line > header.line and row.cells != header.cells], sheet.margin)


def table_with_headings(sheet: Sheet, headings: list[str]) -> Table:
    """The table under the row that has the user's headings."""
    rows = [*filter(None, [sheet.comment]), *sheet.rows[:_TITLE_ROWS]]
    for row in rows:
        if all(place_of(heading, row) is not None for heading in headings):
            return _under(row, sheet.rows, sheet)
    likeliest = max(sheet.rows[:_TITLE_ROWS], key=lambda row: (len(set(headings) & set(row.cells)), len(row.cells)))
    absent = next(heading for heading in headings if place_of(heading, likeliest) is None)
    hint = suggestion(absent, [cell[:30] for cell in likeliest.cells[:12]])
    raise InputError(f"line {likeliest.line}: no column is headed {shown(absent)}; {hint}")


def place_of(heading: str, header: Row) -> int | None:
    """The column with this heading, as written or else in another case."""
    for cells, wanted in ((header.cells, heading), ([c.lstrip("#%").lower() for c in header.cells], heading.lower())):
        if cells.count(wanted) > 1:
            raise InputError(f"line {header.line}: two columns are headed {shown(heading)}; give their numbers")
        if wanted in cells:
            return cells.index(wanted)
    return None


def table_under_known_words(sheet: Sheet) -> Table | None:
    """The table under a row with words such as source and target."""
    for place, row in enumerate(sheet.rows[:_TITLE_ROWS]):
        columns = names_ends(row.cells)
        if columns is None:
            continue
        table = _under(row, sheet.rows, sheet)
        if place == 0 and [key(row.cells[column]) for column in columns] == ["source", "target"]:
            return table
        # "start" and "end" may be nodes, and then the rows above are edges too.
        above = [other for other in sheet.rows[: place + 1] if len(other.cells) > max(columns)]
        words = {other.cells[column] for other in above for column in columns}
        if all(words.isdisjoint(table.values(column)) for column in columns):
            return table
    return None


def below_titles(rows: list[Row], separator: str) -> list[Row]:
    """A title has another length than the table's rows, some text, and no node."""
    usual = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    start = next(place for place, row in enumerate(rows) if len(row.cells) == usual)
    nodes = {cell for row in rows[start:] for cell in row.cells if cell} if start else set()
    for place, row in enumerate(rows[:start]):
        heads_table = place == start - 1 and len(row.cells) > 1 and rows[start].line == row.line + 1
        one_word_each = all(len(cell.split()) <= 1 for cell in row.cells)
        if heads_table and one_word_each and (len(row.cells) < 4 or row.opening == '"' or separator != SPACES):
            return rows[place:]
        if all(map(is_number, " ".join(row.cells).split())) or not nodes.isdisjoint(
            row.cells[: 2 if separator == SPACES else None]
        ):
            return rows[place:]
    return rows[start:]


def table_by_contents(sheet: Sheet, rows: list[Row], settled: bool) -> tuple[Table, list[str]]:
    """The table that `rows` are, and notes. If its start is `settled`, a doubtful first row is an edge."""
    first, headed, comment = rows[0], _under(rows[0], rows, sheet), sheet.comment
    verdict = _is_header(first, headed) if headed.body and not sheet.by_networkx else False
    if verdict is None and not settled:
        raise header_or_edge(first)
    for row in rows[1:] if settled or verdict else rows:
        if len(row.cells[0]) in (4, 6) and tuple(map(str.lower, row.cells[:2])) in (
            ("source", "target"),
            ("from", "to"),
        ):
            raise header_or_edge(row) if row is first else _late_header(row)
    if verdict:
        return headed, []
    names_columns = comment and (names_ends(comment.cells) or any(map(are_ends, comment.cells, comment.cells[1:])))
    notes = [header_note(first)] if verdict is None else []
    return Table(comment if names_columns else None, rows, sheet.margin), notes


def header_note(row: Row) -> str:
    return f"{row.quoted()} is read as an edge; if it is a header, pass --skip-rows {row.line}"


def header_or_edge(row: Row) -> Doubt:
    return Doubt(
        f"{row.quoted()} may be a header or an edge",
        Reading("it as a header", Options(skip_rows=row.line)),
        Reading("it as an edge", Options(skip_rows=row.line - 1)),
    )


def _late_header(row: Row) -> Doubt:
    return Doubt(
        f"{row.quoted()} may be a header or an edge; if it is an edge, add a first row 'source,target'",
        Reading("only what is below it", Options(skip_rows=row.line)),
    )


def is_column_numbers(cells: list[str]) -> bool:
    """pandas heads columns that have no names 0, 1 and so on."""
    return len(cells) > 1 and cells == list(map(str, range(len(cells))))


def _is_header(first: Row, rest: Table) -> bool | None:
    """None if it may be either."""
    cells = first.cells
    if not cells[0] and len(cells) > 2 and rest.is_distinct(0):
        return True  # pandas and R write row names under a blank heading.
    if is_column_numbers(cells):
        return _are_pandas_numbers(cells, rest)
    nodes = rest.values(0) | rest.values(1)
    recurs = not nodes.isdisjoint(cells[:2]) or any(not is_number(c) and c in rest.values(2) for c in cells[:2])
    has_data = [is_number(cell) or is_time(cell) for cell in cells]
    if not recurs and any(
        not data and (rest.is_numeric(c) or rest.is_timed(c)) for c, data in enumerate(has_data[:COMPARED])
    ):
        return True
    if names_ends(cells) is None and (recurs or len(cells) < 2 or any(has_data)):
        return False
    return None if recurs else _are_headings(cells, nodes)


def _are_pandas_numbers(cells: list[str], rest: Table) -> bool | None:
    nodes = rest.values(0) | rest.values(1)
    if not any(map(is_number, nodes)) or (rest.lengths == {len(cells) + 1} and rest.column(0)[:2] == ["0", "1"]):
        return True
    if any(sorted(row.cells[:2]) == ["0", "1"] for row in rest.body):
        return False  # Either way, the network has this edge.
    # An edge 0-1 joins the other nodes or continues their numbering, and has a weight like theirs.
    apart = nodes.isdisjoint(["0", "1", "2"])
    unlike = any(rest.values(column) and not any(map(str.isdigit, rest.values(column))) for column in range(3))
    return None if apart or (unlike and len(rest.body) > 3) else False


def _are_headings(cells: list[str], nodes: set[str]) -> bool | None:
    """For a row of text, whose first two cells are in no other row."""
    later_ends = any(are_ends(*two) for two in list(combinations(cells[:COMPARED], 2))[1:])
    if later_ends or all(map(is_kind_of_node, cells[:2])) or is_neighbor(cells[1]):
        return True
    if stem := numbered_stem(*cells[:2]):
        alike = re.compile(rf"{re.escape(stem)}\d*" if len(stem) == 1 else rf"{re.escape(stem)}.*")
        if not any(alike.fullmatch(key(node)) for node in nodes) and (len(stem) > 1 or stem in "vx"):
            return True
    if all(len(cell) == 1 and cell.isalpha() for cell in cells[:2]) and all(len(node) > 1 for node in nodes):
        return True
    # Names such as a and b, or n1 and n2, above others of their kind.
    shapes = {_shape(node) for node in nodes} - {None}
    return False if all(_shape(cell) in shapes for cell in cells[:2]) else None


def _shape(name: str) -> str | None:
    if len(name) == 1:
        return "upper" if name.isupper() else "lower"
    return re.sub(r"\d+", "0", name) if re.search(r"\d", name) else None
