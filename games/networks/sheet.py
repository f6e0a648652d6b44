"""Text as rows of cells: finds the separator, and drops comments, blank rows and blank columns."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from ...core.errors import InputError

SPACES = " "

_SAMPLE_LINES = 200
_DECLARED = re.compile(r'\A\s*"?sep=(.)"?[,;\t]*$', re.MULTILINE | re.IGNORECASE)
_COMMENT = re.compile(r'^[ \t]*+(?:[#%]++(?!\w)|[#%](?=[^,;|\t\n]*+$)|"[#%] (?=.*"[,;]*+$)|//).*', re.MULTILINE)
_TRAILING_COMMENT = re.compile(r'^((?:[^"#\n]|"[^"\n]*+"|(?<=\S)#)*+)#.*', re.MULTILINE)
_NETWORKX_DATA = re.compile(r"[ \t,;]\{(?:'(?:[^{}\n]++|\{[^{}\n]*+\})*+)?\}[ \t]*+$", re.MULTILINE)
_NUMBER = re.compile(r"[+−-]?[.,]?[0-9][0-9.,]*+(?:[eE][+-]?[0-9]++)?")
_QUOTED = re.compile(r'"[^"]*"')
_DECIMAL_COMMAS = re.compile(r"(?:[^\s,]++ ++[^\s,]++ ++|[^,]*[;\t] *+)-?\d++,\d++(?:[;\t][^,]*+)?\s*+")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b")) | dict.fromkeys(map(ord, "\xa0\u202f"), " ")


class Row(NamedTuple):
    line: int
    cells: list[str]
    marked: bool = False  # It starts with an unquoted # or %, as a comment would.


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def read_sheet(text: str) -> tuple[list[Row], str]:
    """The rows that hold something, with no blank cells at their ends, and the separator."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    declared = _DECLARED.match(text)
    if declared:
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    text = _NETWORKX_DATA.sub("", _COMMENT.sub("", text))
    separator = declared[1] if declared and declared[1] != '"' else _separator(text)
    if separator == SPACES:
        text = _TRAILING_COMMENT.sub(r"\1", text.replace("\t", " "))
    rows = list(_rows(text, separator))
    margin = min((next(i for i, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    return [row._replace(cells=row.cells[margin:]) for row in rows] if margin else rows, separator


def _separator(text: str) -> str:
    """The one that splits most lines. Names hold spaces more often than commas, and commas more often than tabs."""
    lines = [_QUOTED.sub("x", line[0]) for line in re.finditer(r"\S.*", text[: 2**16])][:_SAMPLE_LINES]
    scores = {mark: sum(mark in line for line in lines) for mark in "\t;,|"}
    scores[","] -= sum(bool(_DECIMAL_COMMAS.fullmatch(line)) for line in lines)
    best = max(scores, key=scores.__getitem__)
    spaced = sum(len(line.split()) > 1 for line in lines)
    if best == "\t" and any(len(line.split()) == 2 and "\t" not in line for line in lines[1:]):
        # Columns typed with a mixture of tabs and spaces.
        return SPACES if len({len(line.split()) for line in lines[1:]}) == 1 else best
    # One stray comma, in a title perhaps, does not make a table of commas.
    return best if 2 * scores[best] > spaced or scores[best] > 1 else SPACES


def _rows(text: str, separator: str) -> Iterator[Row]:
    if separator != SPACES:
        # The csv module wants the separator right after a closing quote.
        text = re.sub(rf'(?m)((?:^|(?<={re.escape(separator)})) *+"(?:[^"]++|"")*+") *+', r"\1", text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    marked = {number for number, raw in enumerate(text.split("\n"), 1) if raw.lstrip().startswith(("#", "%"))}
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(line, cells, line in marked)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: a quote is out of place or never closed ({error})") from None
