"""What the formats with numbered nodes share: lines of words, and errors that name the line."""

import io
from collections.abc import Iterator

from ...core.errors import InputError
from ..formats.numbers import shown
from .network import amount


def lines_of(text: str, comments: tuple[str, ...]) -> Iterator[tuple[int, list[str]]]:
    """The number and words of each line that is neither blank nor a comment."""
    for line, content in enumerate(io.StringIO(text), 1):
        if (words := content.split()) and not words[0].startswith(comments):
            yield line, words


def with_spaces(text: str, header: str) -> str:
    """A spreadsheet may have put its own separator between the words, as the `header` shows."""
    marks = [mark for mark in ",;|" if mark in header]
    return text.replace(marks[0], " ").replace('"', "") if marks else text


def count_in(word: str, line: int) -> int:
    if not (word.isascii() and word.isdigit() and len(word) <= 18):
        raise InputError(f"line {line}: expected a whole number of at most 18 digits, not {shown(word)}")
    return int(word)


def vertex_in(word: str, vertices: int, line: int) -> int:
    """A number from 1 to `vertices`, counted from 0."""
    number = count_in(word, line)
    if not 1 <= number <= vertices:
        raise InputError(f"line {line}: vertex {number} is outside 1 to {vertices}")
    return number - 1


def edge_in(words: list[str], vertices: int, line: int) -> tuple[int, int]:
    if len(words) < 2:
        raise InputError(f"line {line}: expected two vertex numbers, not {shown(' '.join(words))}")
    return vertex_in(words[0], vertices, line), vertex_in(words[1], vertices, line)


def check_count(announced: int, found: int, noun: str, line: int) -> None:
    if announced != found:
        raise InputError(f"line {line} announces {amount(announced, noun)}, but the file has {found:,}")
