"""Tables with an edge in each row."""

import re
from dataclasses import replace

import numpy as np

from ....core.errors import InputError
from ...formats.numbers import shown
from ..entries import is_number, is_zero
from ..network import Network, amount, named_network
from ..options import AS_LISTS, Doubt, Options
from . import header, sizes
from .columns import found_columns, given_columns, with_row_names_headed
from .headings import Pair, are_two_kinds, key
from .sheet import SPACES, Row, Sheet, is_time
from .table import Table

# Two nodes, a weight and a time.
_MOST_UNNAMED_NUMBERS = 4
_ID = "(?:0|[1-9][0-9]{0,17}+)"
_PLAIN = re.compile(rf"(?:[#%][ \t].*+\n|#\n|\n)*+(source,target\n)?+((?:{_ID}[ \t,]{_ID} ?+(?:\n|\Z)){{100,}}+)\s*+")


def plain_edge_list(text: str, options: Options) -> Network | None:
    """Large networks come as bare pairs of integers, which need none of the slow care that sheets get."""
    match = _PLAIN.fullmatch(text) if options.columns in (None, (1, 2)) else None
    if match is None:
        return None
    names, ends = np.unique(np.fromstring(match[2].replace(",", " "), dtype=np.int64, sep=" "), return_inverse=True)
    network = Network("an edge list in columns 1 and 2", tuple(map(str, names.tolist())), ends.reshape(-1, 2))
    if match[1] or options.skip_rows is not None:
        return network
    line = match[2][: match[2].index("\n")]
    first = Row(text.count("\n", 0, match.start(2)) + 1, line.replace(",", " ").split())
    if header.is_column_numbers(first.cells) and np.count_nonzero(names[ends] <= 2) == 2:
        return None
    return _with_first_row_checked(network, first, "," in line)


def edge_list(sheet: Sheet, options: Options) -> Network:
    table, size_row, notes = _table(sheet, options)
    if not table.body:
        raise InputError("the file has no edges")
    table = with_row_names_headed(table, settled=options.columns is not None)
    if options.columns:
        columns = given_columns(table, options.columns)
    elif sheet.by_networkx:
        columns = 0, 1
    else:
        columns = found_columns(table, are_edges=options.layout == "edges")
    notes += _checked_lengths(table, columns, sheet.separator, options)
    _check_nodes(table, columns)
    network = named_network(f"an edge list in {table.described(columns)}", *map(table.column, columns))
    dropped = ("any attributes",) if sheet.by_networkx else _other_columns(table, columns)
    network = replace(network, dropped=dropped).noting(*notes, *_zero_weights(table, columns))
    if size_row:
        if not (found := sizes.sized(network, sizes.counts_in(" ".join(size_row.cells)))):
            raise sizes.disagreement(size_row, network)
        return found
    if are_two_kinds(*map(table.heading, columns)) and table.overlap(columns) and all(map(table.is_numeric, columns)):
        return sizes.with_sides(network) or network
    if table.header or options.skip_rows is not None or sheet.by_networkx or columns != (0, 1):
        return network
    return _with_first_row_checked(network, table.first, sheet.separator != SPACES)


def _table(sheet: Sheet, options: Options) -> tuple[Table, Row | None, list[str]]:
    """The table, the line of sizes above it, and notes."""
    if headings := [column for column in options.columns or () if isinstance(column, str)]:
        return header.table_with_headings(sheet, headings), None, []
    if table := header.table_under_known_words(sheet):
        return table, None, []
    if options.skip_rows is not None:
        table, notes = header.table_by_contents(sheet, sheet.rows, settled=True)
        return table, None, notes
    rows = header.below_titles(sheet.rows, sheet.separator)
    size_row, below = sizes.split_sizes(rows)
    table, notes = header.table_by_contents(sheet, below, settled=False)
    if len(rows) < len(sheet.rows):
        notes.append(f"the network starts at line {rows[0].line}; what is above it is taken for a title")
    return table, size_row, notes


def _with_first_row_checked(network: Network, first: Row, delimited: bool) -> Network:
    # Nothing tells pandas' default header from the edge 0-1, and the edge is the commoner by far.
    if delimited and header.is_column_numbers(first.cells):
        return network.noting(header.header_note(first))
    return sizes.check_first_edge(network, first)


def _check_nodes(table: Table, columns: Pair) -> None:
    for row, left, right in zip(table.body, *map(table.column, columns), strict=True):
        if not (left and right):
            cause = f"{row.quoted()} does not name two nodes; delete it, or give a lone node as an edge to itself"
            raise Doubt(cause, AS_LISTS) if left and table.is_distinct(0) and columns == (0, 1) else InputError(cause)
    marked = next((row for row in table.body if row.opening in ("#", "%")), None)
    if marked and not any(name.startswith("#") for name in table.values(columns[1])):
        raise InputError(
            f"line {marked.line}: {shown(marked.cells[0])} may be a node or a comment; "
            "put quotes round a name, or a space after the mark of a comment"
        )


def _checked_lengths(table: Table, columns: Pair, separator: str, options: Options) -> list[str]:
    """A row with more cells than it should have is a name that was split, or a list of neighbours."""
    row = _odd_row(table, columns, separator, are_edges=options.layout == "edges") if table.width > 2 else None
    if row is None:
        return []
    if options.columns and (table.header is None or separator == SPACES):
        return [f"line {row.line} has {len(row.cells)} cells, unlike others"] if len(table.lengths) > 1 else []
    readings = [AS_LISTS] if columns == (0, 1) and options.layout is None else []
    readings += [table.reading(columns)] if table.header is None or separator == SPACES else []
    if len(table.lengths) == 1:
        readings.reverse()
    raise Doubt(
        f"line {row.line}: {len(row.cells)} cells, and it is unclear which are the nodes; "
        f"a name that holds {'spaces' if separator == SPACES else repr(separator)} needs quotes",
        *readings,
    )


def _odd_row(table: Table, columns: Pair, separator: str, are_edges: bool) -> Row | None:
    def is_data(cells: list[str]) -> bool:
        return all(is_number(cell) or is_time(cell) for cell in cells)

    usual, after = len(table.body[0].cells), max(columns) + 1
    if table.header is not None:
        headed, exact = len(table.header.cells), separator == SPACES
        if table.width <= headed and not (exact and len(table.lengths) > 1):
            return None
        odd = (row for row in table.body if not is_data(row.cells[headed:]) or (exact and len(row.cells) != usual))
    elif table.width > _MOST_UNNAMED_NUMBERS and columns == (0, 1) and not are_edges:
        odd = (row for row in table.body if len(row.cells) > _MOST_UNNAMED_NUMBERS)
    elif separator == SPACES:
        text = not is_data(list({cell for row in table.body for cell in row.cells[after:]}))
        odd = (
            row
            for row in (table.body if text or len(table.lengths) > 1 else [])
            if (len(row.cells) != usual and not are_edges) or not is_data(row.cells[after:])
        )
    else:
        # Among named nodes, a number is a weight, which some rows may lack.
        odd = (
            row
            for row in (table.body if len(table.lengths) > 1 and not are_edges else [])
            if len(row.cells) != usual
            and (is_number(row.cells[0]) or not is_data([*row.cells[after:], *table.body[0].cells[after:]]))
        )
    return next(odd, None)


def _other_columns(table: Table, columns: Pair) -> tuple[str, ...]:
    others = [column for column in range(table.width) if column not in columns]
    if not others:
        return ()
    names = [shown(table.heading(c)) if table.heading(c) else str(c + table.margin + 1) for c in others[:6]]
    return (
        f"any weights or other data (column{'s' * (len(others) > 1)} {', '.join(names)}{', ...' * (len(others) > 6)})",
    )


def _zero_weights(table: Table, columns: Pair) -> list[str]:
    """A matrix in long form lists the pairs that are not linked too."""
    column = max(columns) + 1
    if column >= table.width or key(table.heading(column)) not in ("", "weight", "value", "freq", "count"):
        return []
    zeros = {cell for cell in table.values(column) if is_zero(cell) and is_number(cell)}
    count = sum(cell in zeros for cell in table.column(column)) if zeros else 0
    return (
        [f"a 0 in column {column + table.margin + 1} does not stop a row from being an edge ({amount(count, 'row')})"]
        if count
        else []
    )
