"""The formats of the DIMACS and PACE challenges, and METIS's, in which the tenth DIMACS challenge was given."""

import io
import re
from array import array

from ...core.errors import InputError
from ..formats.numbers import shown
from .lines import check_count, count_in, edge_in, lines_of, vertex_in, with_spaces
from .network import Network, as_ends, each_once, numbered, within_limit

_OF_PACE = ("tw", "tdp", "td", "ds", "cep", "vc", "tww")
_PROBLEMS = (*_OF_PACE, "edge", "edges", "col", "sp", "max", "min", "asn")
DIMACS = re.compile(
    rf'(?:\s*+"?[c#%].*+\n)*+\s*+("?p[ \t,;|"]+(?:{"|".join(_PROBLEMS)})(?:[ \t,;|"]+\d+){{2}})[ \t,;|"]*$',
    re.MULTILINE,
)


def parse_dimacs(text: str) -> Network:
    header = DIMACS.match(text)
    lines = lines_of(with_spaces(text, header[1]) if header else text, ("c", "#", "%"))
    start, words = next(lines, (1, []))
    if len(words) != 4 or words[0] != "p" or words[1] not in _PROBLEMS:
        raise InputError(
            f"line {start}: expected the header 'p tw VERTICES EDGES', or the same with 'p edge' or 'p sp', "
            f"not {shown(' '.join(words))}"
        )
    form = "a PACE graph" if words[1] in _OF_PACE else "a DIMACS graph"
    vertices, announced = within_limit(count_in(words[2], start)), count_in(words[3], start)
    ends, weighted = array("q"), False
    for line, words in lines:
        if words[0] in ("e", "a"):
            ends.extend(edge_in(words[1:], vertices, line))
            weighted = weighted or len(words) > 3
        elif words[0] in ("n", "v"):
            weighted = True
        elif len(words) == 2:
            ends.extend(edge_in(words, vertices, line))
        else:
            raise InputError(f"line {line}: expected two vertex numbers, not {shown(' '.join(words))}")
    pairs = as_ends(ends)
    # Some files list each edge both ways, and count it once.
    if not len(pairs) == 2 * announced == 2 * len(each_once(pairs)):
        check_count(announced, len(pairs), "edge", start)
    return Network(form, numbered(vertices), pairs, ("the weights",) if weighted else ())


def parse_metis(text: str) -> Network:
    """Line i after the sizes lists the neighbours of vertex i, and is blank if there are none."""
    start, words = next(lines_of(text, ("%",)), (1, []))
    sizes = [count_in(word, start) for word in words]
    if not 2 <= len(sizes) <= 4:
        raise InputError(f"line {start}: expected the numbers of vertices and edges, not {shown(' '.join(words))}")
    vertices, edges, code, constraints = sizes + [0, 1][len(sizes) - 2 :]
    # The code's digits say whether a line starts with a size and with weights, and whether its edges have weights.
    skipped, step = code // 100 % 2 + code // 10 % 2 * constraints, 1 + code % 2
    rows = [(line, row) for line, row in enumerate(io.StringIO(text), 1) if line > start and not row.startswith("%")]
    while rows and not rows[-1][1].strip():
        rows.pop()
    check_count(within_limit(vertices), max(len(rows), vertices), "node", start)
    ends = array("q")
    for vertex, (line, row) in enumerate(rows):
        for word in row.split()[skipped::step]:
            ends.extend((vertex, vertex_in(word, vertices, line)))
    pairs = as_ends(ends)
    check_count(2 * edges, len(pairs), "neighbour", start)
    once = each_once(pairs)
    check_count(edges, len(once), "edge", start)
    return Network("a METIS graph", numbered(vertices), once, ("the weights",) if code else ())
