"""Matrix Market files, which SciPy reads once their header has been checked and put right."""

import io
import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.errors import InputError
from ..formats.numbers import shown
from .lines import check_count, count_in, lines_of, with_spaces
from .network import Ends, Network, amount, as_ends, numbered, two_sided, within_limit
from .options import Options
from .tables.layouts import parse_table

# The Network Repository's files start with one % in place of two.
MATRIX_MARKET = re.compile(r'\s*+"?%++[ \t]*+MatrixMarket\b(.*)', re.IGNORECASE)
_FORM = "a Matrix Market matrix"
_ENTRY = re.compile(r"^[ \t]*+[^%\s]", re.MULTILINE)
_FAULT = re.compile(r"^(?![ \t]*+(?:%|$|\d++[ \t]++\d++(?:[ \t]++[-+.\w]++)*+[ \t]*+$)).*", re.MULTILINE | re.ASCII)


def parse_matrix_market(text: str) -> Network:
    banner = MATRIX_MARKET.match(text)
    text = with_spaces(text, banner[1]) if banner else text
    kind = set(re.findall(r"[a-z]+", banner[1].lower())) if banner else set()
    start, words = next(lines_of(text, ("%",)), (1, []))
    if len(words) == 2 and "pattern" in kind:  # The Network Repository has such files, with no line of sizes.
        return parse_table(text, Options((1, 2)))
    if len(words) != (2 if "array" in kind else 3):
        raise InputError(
            f"line {start}: expected the numbers of rows, columns and entries, not {shown(' '.join(words))}; "
            "a list of edges without sizes must be named .edges, and have no MatrixMarket line"
        )
    sizes = [count_in(word, start) for word in words]
    within_limit(max(sizes[:2]))
    ends, values = _entries("".join(text.split("\n", start)[start:]), kind, sizes, start)
    dropped = ["the weights"] if np.any((values != 0) & (values != 1)) else []
    if "array" not in kind and (zeros := np.count_nonzero(values == 0)):
        dropped.append(amount(int(zeros), "stored zero"))
    ends, rows = ends[values != 0], numbered(sizes[0])
    network = Network(_FORM, rows, ends) if sizes[0] == sizes[1] else two_sided(_FORM, rows, numbered(sizes[1]), ends)
    return replace(network, dropped=tuple(dropped))


def _entries(body: str, kind: set[str], sizes: list[int], start: int) -> tuple[Ends, NDArray[Any]]:
    from scipy.io import mmread

    field = "complex" if "complex" in kind else "pattern" if "pattern" in kind else "real"
    found = sum(1 for _ in _ENTRY.finditer(body))
    if "array" in kind:
        symmetry = "general" if "general" in kind else "skew-symmetric" if "skew" in kind else "symmetric"
        half = sizes[0] * (sizes[0] + (-1 if "skew" in kind else 1)) // 2
        if symmetry != "general" and sizes[0] != sizes[1]:
            raise InputError(f"line {start}: a symmetric matrix must be square")
        check_count(sizes[0] * sizes[1] if symmetry == "general" else half, found, "value", start)
        banner = f"array {field} {symmetry}"
    else:
        check_count(sizes[2], found, "edge", start)
        if fault := _FAULT.search(body):
            line = start + 1 + body.count("\n", 0, fault.start())
            raise InputError(f"line {line}: expected a row, a column and perhaps a value, not {shown(fault[0])}")
        # Each entry is wanted once, so no matrix is called symmetric. Files without a banner may have no values.
        banner = f"coordinate {field if kind else 'pattern'} general"
    if not found:
        return as_ends([]), np.zeros(0)
    comments = "%\n" * max(start - 2, 0)  # So that SciPy's line numbers are the file's.
    header = f"%%MatrixMarket matrix {banner}\n{comments}{' '.join(map(str, sizes))}\n"
    try:
        matrix = mmread(io.BytesIO((header + re.sub(r"(?m)^[ \t]*%.*", "", body) + "\n").encode()))
    except (ValueError, OverflowError) as error:
        raise InputError(f"not valid Matrix Market: {str(error)[:200]}") from None
    if isinstance(matrix, np.ndarray):
        return np.argwhere(matrix), matrix[matrix != 0]
    return as_ends(np.column_stack(matrix.coords)), matrix.data
