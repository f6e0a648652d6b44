"""Reading text as people save it, and writing files that are never left half done."""

import codecs
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from .errors import InputError

MAX_TEXT_BYTES = 2**30

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Letters and punctuation in UTF-8, Japanese katakana, or a whole word outside ASCII: Windows-1252 would garble them.
_NOT_WESTERN = re.compile(rb"[\xc3-\xc5][\x80-\xbf]|\xe2\x80|\x83|([\x80-\xff])(?!\1)[\x80-\xff]{3}")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a]")


def read_text(path: str | os.PathLike[str]) -> str:
    """The file's text, with no byte-order mark and with "\\n" ending every line.

    It may be in UTF-8, UTF-16, UTF-32 or Windows-1252.
    """
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            if size > MAX_TEXT_BYTES:
                raise InputError(f"{path}: the file has {size:,} bytes; the limit for text is {MAX_TEXT_BYTES:,}")
            data = file.read()
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None
    return decoded(data, path)


def decoded(data: bytes, path: str | os.PathLike[str]) -> str:
    try:
        text = _decode(data)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}: line {line}: the text is damaged, mixes encodings, or is in a code page other than "
            "Windows-1252; save the file as UTF-8"
        ) from None
    # DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\x00" in text or _CONTROL.search(text, 0, 4096):
        raise InputError(f"{path}: this is a binary file, not text")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    # Without a mark, UTF-16 shows itself by the zero byte in each ASCII character.
    even, odd = data[0:4096:2], data[1:4096:2]
    for low, high, encoding in ((even, odd, "utf-16-le"), (odd, even, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return data.decode(encoding)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        if _NOT_WESTERN.search(data):
            raise
        return data.decode("cp1252")


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a binary file that takes the place of `path` only if the block succeeds."""
    try:
        if Path(path).exists() and not Path(path).is_file():
            # A pipe or a device must be written to, not replaced.
            with Path(path).open("wb") as file:
                yield file
        else:
            with _replacing(Path(os.path.realpath(path))) as file:
                yield file
    except OSError as error:
        raise InputError(f"{path}: cannot write the file: {error.strerror or error}") from error


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    temporary = target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.tmp")
    try:
        with temporary.open("xb") as file:
            if target.exists():
                shutil.copymode(target, temporary)
            yield file
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
