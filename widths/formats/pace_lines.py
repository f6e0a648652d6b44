"""What the PACE formats share: comment lines, one header, and lines of numbers that count from 1."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...core.errors import InputError
from ...core.text import read_text

# Isolated vertices take no room in a file, so a few bytes of header could otherwise ask for any amount of memory.
MAX_COUNT = 50_000_000


class PaceLines:
    """A file's `header` numbers. Iterating gives the words of each later line, and errors name that line."""

    def __init__(self, path: Path, form: str):
        self._path, self._stream, self._line = path, io.StringIO(read_text(path)), 0
        expected, words = form.split(), next(iter(self), None)
        if words is None:
            raise InputError(f"{path}: the header '{form}' is missing")
        if words[:2] != expected[:2] or len(words) != len(expected):
            raise self.error(f"expected the header '{form}', not {_quoted(words)}")
        self.header = [self._number(word) for word in words[2:]]
        for name, count in zip(expected[2:], self.header, strict=True):
            if count > MAX_COUNT:
                raise self.error(f"{name} is {count:,} in the header; the limit is {MAX_COUNT:,}")

    def __iter__(self) -> Iterator[list[str]]:
        while line := self._stream.readline():
            self._line += 1
            if (words := line.split()) and not words[0].startswith("c"):
                yield words

    def plain_pairs(self, limit: int) -> NDArray[np.int64] | None:
        """All remaining lines at once, from 0, if each is just two numbers from 1 to `limit`. Else None."""
        start = self._stream.tell()
        body = self._stream.read()
        self._stream.seek(start)
        if not body.strip() or body.encode().translate(None, b"0123456789 \t\n"):
            return None
        try:
            pairs = np.loadtxt(io.StringIO(body), dtype=np.int64, ndmin=2)
        except (ValueError, DeprecationWarning):
            return None
        return pairs - 1 if pairs.shape[1] == 2 and 1 <= pairs.min() <= pairs.max() <= limit else None

    def index(self, word: str, limit: int, kind: str) -> int:
        """A number from 1 to `limit`, counted from 0."""
        number = self._number(word)
        if not 1 <= number <= limit:
            raise self.error(f"{kind} {number} is outside 1 to {limit}")
        return number - 1

    def pair(self, words: list[str], limit: int, kind: str) -> tuple[int, int]:
        if len(words) != 2:
            raise self.error(f"expected two {kind} numbers, not {_quoted(words)}")
        return self.index(words[0], limit, kind), self.index(words[1], limit, kind)

    def define(self, lists: dict[int, list[int]], words: list[str], limit: int, kind: str, vertices: int) -> None:
        """Enter the bag or hyperedge that `words` gives as its number and then its vertices."""
        if not words:
            raise self.error(f"the {kind} has no number")
        number = self.index(words[0], limit, kind)
        if number in lists:
            raise self.error(f"{kind} {number + 1} is defined twice")
        lists[number] = list(dict.fromkeys(self.index(word, vertices, "vertex") for word in words[1:]))

    def expect(self, announced: int, found: int, what: str) -> None:
        if announced != found:
            raise InputError(f"{self._path}: the header announces {announced} {what}, but the file has {found}")

    def error(self, cause: str) -> InputError:
        return InputError(f"{self._path}, line {self._line}: {cause}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put the file's name before an InputError of the block."""
        try:
            yield
        except InputError as error:
            raise InputError(f"{self._path}: {error}") from None

    def _number(self, word: str) -> int:
        if not (word.isascii() and word.isdigit() and len(word) <= 18):
            raise self.error(f"expected a whole number of at most 18 digits, not {_quoted([word])}")
        return int(word)


def _quoted(words: list[str]) -> str:
    text = " ".join(words)
    return repr(text if len(text) <= 40 else text[:40] + "...")
