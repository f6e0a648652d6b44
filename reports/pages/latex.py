"""A table for pdflatex that fits an A4 page with margins of 2 cm, whatever its cells hold."""

import re
import unicodedata
from dataclasses import dataclass

from ..wording import one_line
from .table import Table

# In points: 17 cm, the space on each side of a cell, and the sizes of type to try.
_LINE, _PADDING, _SIZES = 483.0, 3, (9, 8, 7)
# A table of more lines than this might not fit on a page, so it may break across pages.
_MOST_LINES = 45
# No run of letters is longer than this without a place to break the line.
_LONGEST_PIECE = 14
_PIECE = re.compile(rf"[^ :,=/_-]{{0,{_LONGEST_PIECE - 1}}}.")
# Upper bounds in ems, for the characters that are much narrower or wider than an n.
_WIDTHS = {".,:;'![]ijlf": 0.36, " ()rst": 0.46, "aceo0123456789": 0.57, "mw%&#@=+<>": 0.95, "MW": 1.17}

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon"
    " varphi chi psi omega"
)
_GREEK_CAPITALS = "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P Sigma Sigma T Upsilon Phi X Psi Omega"
_MATHS = {chr(0x3B1 + at): name for at, name in enumerate(_GREEK.split())}
_MATHS |= {chr(0x391 + at): name for at, name in enumerate(_GREEK_CAPITALS.split())}
_MATHS |= {"×": "times", "≥": "geq", "≤": "leq", "≈": "approx", "≠": "neq", "±": "pm", "∞": "infty", "·": "cdot"}
_MATHS |= {"→": "rightarrow", "←": "leftarrow", "∝": "propto", "∈": "in", "√": "surd", "∑": "Sigma", "−": "-"}
_LETTERS = dict(zip("ßæÆœŒøØłŁı", ["ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L", "i"], strict=True))
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
_SYMBOLS = (
    {character: "\\" + character for character in "&%$#_{}"}
    | {character: f"$\\{name}$" if len(name) > 1 else f"${name}$" for character, name in _MATHS.items()}
    | {character: f"\\{name}{{}}" for character, name in _LETTERS.items()}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "…": r"\dots{}", "°": r"$^\circ$", "²": "$^2$", "³": "$^3$"}
    | {"–": "--", "—": "---", "\u2018": "`", "\u2019": "'", "“": "``", "”": "''"}
    # After the end of a row, these would be read as its option.
    | {"[": "{[}", "*": "{*}"}
)


@dataclass(frozen=True)
class Layout:
    """`size` is that of the type in points, and `columns` the preamble of the `environment`."""

    environment: str
    size: int
    columns: str
    head: list[str]
    rows: list[list[str]]
    padding: int = _PADDING


def latex(text: object) -> str:
    """`text` in ASCII. A character that plain LaTeX cannot set appears as its code point."""
    return "".join(map(_character, unicodedata.normalize("NFC", one_line(str(text)))))


def _character(character: str) -> str:
    if character in _SYMBOLS or character.isascii():
        return _SYMBOLS.get(character, character)
    base, *rest = list(unicodedata.normalize("NFKD", character))
    if not (base in _SYMBOLS or base.isascii()):
        return f"{{[}}U+{ord(character):04X}]"
    text = _character(base)
    for part in rest:
        if not unicodedata.combining(part):
            text += _character(part)
        elif part in _ACCENTS and base.isascii() and base.isalpha():
            text = f"\\{_ACCENTS[part]}{{{text}}}"
    return text


def layout_of(table: Table) -> Layout:
    head, right = zip(*table.columns, strict=True)
    cells = [[str(cell) for cell in row] for row in table.rows]
    columns = [{row[at] for row in cells} for at in range(len(head))]
    # Numbers stay on one line, and words may wrap. Both widths are in ems.
    least = [
        max(map(_width, [*_parts(name, False), *(part for cell in column for part in _parts(cell, number))]))
        for name, column, number in zip(head, columns, right, strict=True)
    ]
    ample = [max([low, *map(_width, column)]) for low, column in zip(least, columns, strict=True)]
    points = _LINE - 2 * _PADDING * len(head)
    size = next((size for size in _SIZES if (sum(least) + sum(ample)) / 2 * size <= points), _SIZES[-1])
    widths = _shared(points / size, least, ample, list(map(_width, head)))
    lines = sum(max(-(-_width(cell) // width) for cell, width in zip(row, widths, strict=True)) for row in cells)
    preamble = [
        rf">{{\ragged{'left' if number else 'right'}\arraybackslash}}p{{{width * size:.1f}pt}}"
        for width, number in zip(widths, right, strict=True)
    ]
    rows = [list(map(_cell, row, right)) for row in cells]
    environment = "tabular" if lines <= _MOST_LINES else "longtable"
    return Layout(environment, size, "".join(preamble), [_cell(name, False) for name in head], rows)


def _shared(room: float, least: list[float], ample: list[float], heads: list[float]) -> list[float]:
    """Widths within `room`: first for what cannot wrap, then for whole cells, and then for whole headings."""
    widths = [0.0] * len(least)
    for wanted in (least, ample, heads):
        lacking = [max(0.0, want - width) for want, width in zip(wanted, widths, strict=True)]
        share = min(1.0, max(0.0, room - sum(widths)) / (sum(lacking) or 1))
        widths = [width + share * lack for width, lack in zip(widths, lacking, strict=True)]
    return widths


def _parts(cell: str, number: bool) -> list[str]:
    """`cell` cut at every place where its line may break."""
    text = unicodedata.normalize("NFC", one_line(cell))
    return [text] if number and len(text) <= 2 * _LONGEST_PIECE else _PIECE.findall(text) or [""]


def _cell(cell: str, number: bool) -> str:
    *parts, last = _parts(cell, number)
    # TeX breaks at a space or a hyphen by itself.
    breaks = [part[-1] not in " -" and after != " " for part, after in zip(parts, [*parts[1:], last], strict=False)]
    return "".join(latex(part) + r"\hspace{0pt}" * due for part, due in zip(parts, breaks, strict=True)) + latex(last)


def _width(text: str) -> float:
    """At least the ems that `text` takes in small Computer Modern."""
    return sum(map(_letter_width, text))


def _letter_width(character: str) -> float:
    if not character.isascii():
        return 5.0 if "U+" in _character(character) else 1.2
    if character.isupper() and character not in "MW":
        return 0.95
    return next((width for characters, width in _WIDTHS.items() if character in characters), 0.63)
