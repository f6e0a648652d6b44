"""Text as rows of cells: finds the separator, and drops comments, blank rows and blank columns."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from ....core.errors import InputError
from ...formats.numbers import shown
from .headings import names_ends

SPACES = " "

_SAMPLE_LINES = 200
_DECLARED = re.compile(r'\A\s*"?sep=(.)"?[,;\t]*$', re.MULTILINE | re.IGNORECASE)
_COMMENT = re.compile(
    r'^[ \t]*+(?:[#%]++(?!\w)|[#%](?=[^,;|\t\n]*+$)|"[#%] (?=(?:[^"\n]|"")*+"[,;\t]*+$)|//).*', re.MULTILINE
)
_TRAILING_COMMENT = re.compile(r'^((?:[^"#\n]|"[^"\n]*+"|(?<=\S)#)*+)#.*', re.MULTILINE)
_NETWORKX_DATA = re.compile(r"[ \t,;]\{(?:'(?:[^{}\n]++|\{[^{}\n]*+\})*+)?\}[ \t]*+$", re.MULTILINE)
_CLOCK = r"\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[AP]M|Z|UTC|[+-]\d\d:?\d\d)?"
_DATE = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d|\d\d?-[A-Z][a-z]{2}-\d{2,4}"
_TIME = re.compile(rf"(?:{_DATE})(?:[ T]{_CLOCK})?|{_CLOCK}")
_TUPLE = re.compile(r'(?<![^\s,;|"])\((?:[^()"\n]++|\([^()"\n]*+\))++\)(?![^\s,;|"])')
_PRINTED_PAIRS = re.compile(r"(?:\s*+[(\[][^()\[\],\n]++,[^()\[\]\n]++[)\]],?[ \t]*+(?:\n|\Z))++\s*+")
# Unicode reserves these two code points for a program's own use, so no name holds them.
_JOINED, _PARTED = str.maketrans(", ", "\ufdd0\ufdd1"), str.maketrans("\ufdd0\ufdd1", ", ")
_QUOTED = re.compile(r'"[^"]*"')
_DECIMAL_COMMAS = re.compile(r"(?:[^\s,]++ ++[^\s,]++ ++|[^,]*[;\t] *+)-?\d++,\d++(?:[;\t][^,]*+)?\s*+")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b")) | dict.fromkeys(map(ord, "\xa0\u202f"), " ")


class Row(NamedTuple):
    line: int
    cells: list[str]
    opening: str = ""  # Its first character in the file, which may be a quote or the mark of a comment.

    def quoted(self) -> str:
        """The row's place and content, to begin a message."""
        return f"line {self.line}: {shown(','.join(self.cells))}"


class Sheet(NamedTuple):
    """The rows that hold something, with no blank cells at their ends, and without the `margin` of blank columns."""

    rows: list[Row]
    separator: str
    margin: int
    comment: Row | None  # The comment just above the first row, which may name the columns.
    by_networkx: bool  # Rows ended in dictionaries of attributes, so each is an edge.


def is_time(cell: str) -> bool:
    """Whether the cell is a date or a time of day."""
    return _TIME.fullmatch(cell) is not None


def without_comments(text: str) -> str:
    """The text, with its lines in their places, and with one spelling of each letter and space."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    return _COMMENT.sub("", text) if any(mark in text for mark in ("#", "%", "//")) else text


def read_sheet(original: str) -> Sheet:
    text = without_comments(original)
    declared = _DECLARED.match(text)
    if declared:
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    text, dictionaries = _NETWORKX_DATA.subn("", text) if "{" in text else (text, 0)
    text, tuples = _with_tuples_joined(text)
    separator = declared[1] if declared and declared[1] != '"' else _separator(text)
    if separator == SPACES:
        text = text.replace("\t", " ")
        text = _TRAILING_COMMENT.sub(r"\1", text) if "#" in text else text
    rows = list(_rows(text, separator))
    if tuples:
        rows = [row._replace(cells=[cell.translate(_PARTED) for cell in row.cells]) for row in rows]
    if not rows:
        raise InputError("the file has no edges")
    margin = 0 if rows[-1].cells[0] else min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)
    if margin:
        rows = [row._replace(cells=row.cells[margin:]) for row in rows]
    return Sheet(rows, separator, margin, _comment_above(rows[0], original, separator), dictionaries >= len(rows))


def _with_tuples_joined(text: str) -> tuple[str, int]:
    """networkx writes the node (0, 1) without quotes. Lines that are each one such pair are edges, though."""
    if _PRINTED_PAIRS.fullmatch(text):
        return re.sub(r"(?m)^[ \t]*[(\[]|[)\]],?[ \t]*$", "", text).replace("'", '"'), 0
    return _TUPLE.subn(lambda match: match[0].translate(_JOINED), text) if "(" in text else (text, 0)


def _comment_above(first: Row, text: str, separator: str) -> Row | None:
    above = text[: 2**16].split("\n")[: first.line - 1]
    if not above or not above[-1].startswith(("#", "%")):
        return None
    words = above[-1].lstrip("#% \t").rpartition(": ")[2]
    cells = (
        [cell.strip() for cell in words.split(separator)] if separator in words.replace(SPACES, "") else words.split()
    )
    return Row(len(above), cells) if len(cells) == len(first.cells) else None


def _separator(text: str) -> str:
    """The one that splits most lines. Names hold spaces more often than commas, and commas more often than tabs."""
    first = text.lstrip()[: 2**12].partition("\n")[0]
    if headed := [mark for mark in ";,|" if "\t" not in first and names_ends(first.split(mark))]:
        return headed[0]
    lines = [_QUOTED.sub("x", line[0]) for line in re.finditer(r"\S.*", text[: 2**16])][:_SAMPLE_LINES]
    scores = {mark: sum(mark in line for line in lines) for mark in "\t;,|"}
    scores[","] -= sum(bool(_DECIMAL_COMMAS.fullmatch(line)) for line in lines)
    best = max(scores, key=scores.__getitem__)
    spaced = sum(len(line.split()) > 1 for line in lines)
    if best == "\t" and scores[best] and any(len(line.split()) == 2 and "\t" not in line for line in lines[1:]):
        # Columns typed with a mixture of tabs and spaces.
        return SPACES if len({len(line.split()) for line in lines[1:]} - {1}) == 1 else best
    # One stray comma, in a title perhaps, does not make a table of commas.
    return best if 2 * scores[best] > spaced or scores[best] > 1 else SPACES


def _rows(text: str, separator: str) -> Iterator[Row]:
    if separator != SPACES and '"' in text:
        # The csv module wants the separator right after a closing quote.
        text = re.sub(rf'(?m)((?:^|(?<={re.escape(separator)})) *+"(?:[^"]++|"")*+") *+', r"\1", text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    openings = [raw.lstrip()[:1] for raw in text.split("\n")]
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(line, cells, openings[line - 1])
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: a quote is out of place or never closed ({error})") from None
