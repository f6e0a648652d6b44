"""Signs in a table's values that its first two columns are not the ends of its edges.

Each sign must be rare among weighted edge lists, whose weights are often the numbers of nodes by chance.
"""

import re
from math import gcd

from ..entries import are_binary, is_entry, is_number, is_zero
from .headings import Pair
from .table import Table

# Two columns of nodes share at least this much of their values, unless the network has two sides.
_SHARED = 0.2
# A column with no more values than this may be a scale of ratings.
_SCALE = 10
# From 1973 in seconds, to this century in milliseconds.
_UNIX_TIMES = range(10**8, 5 * 10**12)
# Sensors log contacts every 20 seconds, or every 5 minutes.
_LEAST_STEP = 5
_PACKED = re.compile(r"[\s,;|\[\]{}'\"]+")
_INTERACTIONS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "activates", "inhibits", "interacts", "regulates"}


def outdoes(table: Table, rival: Pair, default: Pair) -> bool:
    """Whether the `rival` columns look more like nodes than the `default` ones, or as much."""
    if not all(map(table.is_numeric, rival)):
        shared = table.values(rival[0]) & table.values(rival[1])
        return (not all(map(is_number, shared)) and rival[0] in default) or _is_relation(table, rival, default)
    ours, theirs = table.overlap(default), table.overlap(rival)
    if rival == (default[1], default[1] + 1):
        return _is_clock(table, default[0]) or _follow_times(table, rival, default)
    if theirs < _SHARED or table.loops(rival) or _is_tidy(table, default):
        return False
    if rival == (default[0], default[1] + 1):
        return not ours  # A weight stands between the nodes.
    # Two times, or a row number and a time.
    leading = rival == (default[1] + 1, default[1] + 2)
    return leading and (all(map(table.ascends, default)) or _are_unix_times(table, default[1]))


def _are_unix_times(table: Table, column: int) -> bool:
    """Whether the column holds such times, and the next one does not."""
    times, others = table.integers(column), table.integers(column + 1)
    if times is None or others is None:
        return False
    return min(times) in _UNIX_TIMES and max(times) in _UNIX_TIMES and max(others) < _UNIX_TIMES.start


def _follow_times(table: Table, rival: Pair, default: Pair) -> bool:
    """Whether the first column may be small times or row numbers, many of which are also the numbers of nodes."""
    ours, theirs = table.overlap(default), table.overlap(rival)
    fewest = min(len(table.values(column)) for column in rival)
    if len(table.values(default[0])) == 1 and table.is_distinct(default[1]):
        return False  # A star.
    # A weight equals its row's node now and then, whereas few networks have loops.
    if table.loops(rival):
        return theirs > max(3 * ours, 2 * _SHARED) and fewest > _SCALE and not _is_tidy(table, default)
    if counts_rows(table, default[0]):
        if is_chain(table, default) or len(table.values(rival[1])) < 3:
            return False
        nodes = len(table.values(rival[0]) | table.values(rival[1]))
        crowded = theirs >= _SHARED and fewest > _SCALE and nodes < len(table.body) and not table.repeats(rival)
        return crowded or _is_tidy(table, rival) or (theirs >= _SHARED and table.loops(default) > 0)
    if _is_tidy(table, default):
        return theirs > max(2 * ours, 3 * _SHARED) and _is_tidy(table, rival)
    if table.loops(default) and table.ascends(default[0]) and _is_tidy(table, rival):
        return True
    if theirs < _SHARED or fewest < 2:
        return False
    outside = table.values(default[0]) - table.values(rival[0]) - table.values(rival[1])
    return (
        table.loops(default) > 0
        or theirs > 2.5 * ours
        or (theirs > ours and len(outside) > 1 and table.ascends(default[0]))
    )


def _is_tidy(table: Table, pair: Pair) -> bool:
    """Whether the columns give no loop and no edge twice, and number their nodes without a gap."""
    nodes = table.values(pair[0]) | table.values(pair[1])
    return _are_numbers(nodes) and not _has_gaps(nodes) and not table.loops(pair) and not table.repeats(pair)


def is_chain(table: Table, pair: Pair) -> bool:
    """Whether each row joins a node to the next, as in a path or a ring, or all rows join theirs to one hub."""
    left, right = table.integers(pair[0]), table.integers(pair[1])
    if left is None or right is None or table.loops(pair):
        return False
    steps = {abs(u - v) for u, v in zip(left, right, strict=True)}
    return len(set(right)) == 1 or steps <= {1, len(left) - 1}


def _is_clock(table: Table, column: int) -> bool:
    """Times or row numbers, before two columns that need share no node."""
    if table.overlap((column, column + 1)) or len(table.values(column + 2)) < 2:
        return False
    if _are_unix_times(table, column):
        return True
    times = table.integers(column)
    if times is None or len(times) < 5 or not table.is_numeric(column + 1) or not table.ascends(column):
        return False
    in_steps = len(table.values(column)) > 2 and gcd(*(time - times[0] for time in set(times))) >= _LEAST_STEP
    return in_steps or (table.is_distinct(column) and 1 < len(table.values(column + 1)) < len(times))


def _is_relation(table: Table, rival: Pair, default: Pair) -> bool:
    """In "Ann likes tea", the middle column has the fewest words."""
    middle = table.values(default[1])
    if rival != (default[0], default[1] + 1) or table.overlap(default) or any(map(table.is_numeric, rival)):
        return False
    return middle <= _INTERACTIONS or len(middle) < len(table.values(rival[1])) + table.is_numeric(default[1])


def counts_rows(table: Table, column: int) -> bool:
    numbers = table.integers(column)
    return (
        numbers is not None and numbers[0] in (0, 1) and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    )


def lists_neighbors(table: Table) -> bool:
    """Whether each node has one row, whose other cells are different nodes."""
    if not table.is_distinct(0) or len(table.body) < 3 or not table.may_hold_nodes(2):
        return False
    if any(len(set(row.cells)) < len(row.cells) for row in table.body):
        return False
    if len(table.lengths) > 1 and table.width > 3:
        return True
    nodes, later = table.values(0) | table.values(1), {cell for row in table.body for cell in row.cells[2:]}
    if not _are_numbers(nodes | later):
        heads_recur = table.overlap((0, 1)) + table.overlap((0, 2)) > 0
        return heads_recur and any(not is_number(cell) for cell in later & nodes)
    # In a tree, the later columns may instead fill the gaps in the numbering.
    return len(later) > 1 and (later <= nodes or (_has_gaps(nodes) and not _has_gaps(nodes | later)))


def _are_numbers(names: set[str]) -> bool:
    return all(name.isdecimal() and len(name) < 19 for name in names)


def _has_gaps(names: set[str]) -> bool:
    numbers = set(map(int, names))
    return max(numbers) - min(numbers) >= len(numbers)


def unpacked(cell: str) -> list[str]:
    """The names in a cell such as "b, c" or "['b', 'c']"."""
    marks = r"[,;|]" if re.search(r"[,;|]", cell) else r"\s"
    return [name for part in re.split(marks, cell.strip("[]{}")) if (name := part.strip(" '\""))]


def packs_neighbors(table: Table) -> bool:
    """Whether the second column holds lists of the first column's nodes."""
    if table.width != 2 or not table.is_distinct(0):
        return False
    heads = table.values(0)
    lists = [unpacked(cell) for cell in table.values(1) - heads if _PACKED.search(cell)]
    known = sum(len(names) > 1 and (not heads.isdisjoint(names) or all(map(str.isdecimal, names))) for names in lists)
    return (known > 1 and 3 * known > len(lists)) or any(len(names) > 2 and heads.issuperset(names) for names in lists)


def is_like_matrix(table: Table, left: int) -> bool:
    """Whether the columns after `left` are entries, with zeros in the first of them and in a later one."""
    columns = [set(table.column(column)) for column in range(left + 1, left + 4)]
    if len(table.body) > 2 and all(cells != {""} and are_binary(cells) for cells in columns):
        return sum(len(cells) > 1 for cells in columns) > 1
    if left:
        return False
    if not (table.is_distinct(0) or table.values(0) <= {"0", "1"}):
        return False
    if table.overlap((1, 2)) and _is_tidy(table, (1, 2)):
        return False
    later = {cell for row in table.body for cell in row.cells[2:]}
    if not all(map(is_entry, table.values(1) | later)) or not any(map(is_zero, later)):
        return False
    zeros = sum(is_zero(cell) for row in table.body for cell in row.cells[1:])
    return any(map(is_zero, set(table.column(1)))) and 4 * zeros > len(table.body) * (table.width - 1)


def labelled_nodes(table: Table) -> int:
    """How many first rows give a node's number and its label, above edges between those numbers."""
    if table.header or is_number(table.column(1)[0]) or not table.is_numeric(0):
        return 0
    count = next((place for place, cell in enumerate(table.column(1)) if is_number(cell)), 0)
    return count if set(table.column(0)[:count]).issuperset(table.column(0)[count:] + table.column(1)[count:]) else 0


def describes_things(table: Table, pair: Pair) -> bool:
    """Whether the rows are facts about one thing each, such as a file's name and size, so that no two meet."""
    if table.header is None or len(table.body) < 4 or table.overlap(pair) or not table.is_distinct(pair[0]):
        return False
    return table.is_distinct(pair[1]) or table.is_numeric(pair[1]) > table.is_numeric(pair[0])
