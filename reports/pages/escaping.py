"""Users' names and titles stay text in Markdown, CSV and scripts."""

import re

import pandas as pd

from ..statistics.runs import plain_copy
from ..wording import one_line

# Markup, the start of an automatic link or an emoji, and what would begin a list or a rule.
_MARKDOWN = re.compile(r"[\\`*_\[\]<>|&~$#@]|:(?=//|[\w+-]+:)|(?<=www)\.|^[-+=]")
_NUMBERED = re.compile(r"^(\d+)([.)])(?= |$)")
# A negative number that is held as text, such as a welfare, is no formula.
_FORMULA = re.compile(r"(?!-[0-9]+(/[0-9]+)?\Z)([\t\r]|\s*[=+\-@])")


def markdown(text: object) -> str:
    escaped = _MARKDOWN.sub(lambda match: "\\" + match[0], one_line(str(text)).strip())
    return _NUMBERED.sub(r"\1\\\2", escaped)


def fenced(text: str, language: str = "") -> str:
    """A Markdown code block, its fence longer than any run of backticks inside."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text.rstrip()}\n{fence}"


def script_json(text: str) -> str:
    """JSON that cannot end the script element that holds it."""
    return text.replace("<", "\\u003c")


def csv_text(frame: pd.DataFrame) -> str:
    """CSV in which an apostrophe precedes any text that a spreadsheet would take for a formula."""
    safe = plain_copy(frame)
    for name, column in safe.items():
        if pd.api.types.is_float_dtype(column):
            # An absent value turns a column of whole numbers into floats.
            known = column.dropna()
            if ((known == known.round()) & (known.abs() < 2**53)).all():
                safe[name] = column.astype("Int64")
        elif not pd.api.types.is_numeric_dtype(column):
            safe[name] = column.astype(object).map(_cell, na_action="ignore")
    # With both characters in the line ending, the writer quotes a cell that holds either.
    return safe.rename(columns=_cell).to_csv(index=False, lineterminator="\r\n")


def _cell(value: object) -> object:
    return "'" + value if isinstance(value, str) and _FORMULA.match(value) else value
