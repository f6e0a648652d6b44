"""The text of a file that may be packed with gzip."""

import gzip
import os
import zlib
from pathlib import Path

from ...core import text
from ...core.errors import InputError

_GZIP = b"\x1f\x8b"
_OTHER_ARCHIVES = {b"PK\x03\x04": "zip", b"BZh91AY": "bzip2", b"\xfd7zXZ\x00": "xz", b"\x28\xb5\x2f\xfd": "zstd"}
_TAR_MARK = slice(257, 263)
_BLOCK = 2**20
# The most that deflate can pack into one byte.
_MOST_RATIO = 1032


def _start(path: Path, size: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(size)
    except OSError:
        return b""  # Reading the whole file will say why.


def head_of(path: Path) -> str:
    """The file's first characters, right if they are ASCII in any encoding."""
    return _start(path, 2**16).replace(b"\x00", b"").decode("ascii", errors="ignore")


def unpacked_text(path: str | os.PathLike[str]) -> str:
    """The content decides, since browsers unpack files and keep their names, and the reverse."""
    start = _start(Path(path), 512) if Path(path).is_file() else b""
    if not start.startswith(_GZIP):
        _refuse_archive(path, start)
        return text.read_text(path)
    data = _gunzipped(Path(path))
    _refuse_archive(path, data[:512])
    return text.decoded(data, path)


def _refuse_archive(path: str | os.PathLike[str], start: bytes) -> None:
    kinds = [kind for mark, kind in _OTHER_ARCHIVES.items() if start.startswith(mark)]
    if kinds or (start[_TAR_MARK] in (b"ustar\x00", b"ustar ") and b"\x00" in start):
        raise InputError(f"{path}: this is a {[*kinds, 'tar'][0]} archive; unpack it, and give the network's own file")


def _gunzipped(path: Path) -> bytes:
    # A file that could pass the limit is first measured, so that refusing it takes no memory.
    if path.stat().st_size * _MOST_RATIO > text.MAX_TEXT_BYTES:
        _unpack(path, None)
    blocks: list[bytes] = []
    _unpack(path, blocks)
    return b"".join(blocks)


def _unpack(path: Path, blocks: list[bytes] | None) -> None:
    size = 0
    try:
        with gzip.open(path) as file:
            while block := file.read1(_BLOCK):
                size += len(block)
                if size > text.MAX_TEXT_BYTES:
                    raise InputError(f"{path}: it unpacks to over {text.MAX_TEXT_BYTES:,} bytes, the limit for text")
                if blocks is not None:
                    blocks.append(block)
    except EOFError:
        raise InputError(f"{path}: the gzip archive is cut off after {size:,} bytes of text; fetch it again") from None
    except (OSError, zlib.error) as error:
        raise InputError(f"{path}: the gzip archive is corrupt after {size:,} bytes of text: {error}") from None
