"""Keep a compiled library's chatter off standard output, which is for results."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def silenced() -> Iterator[None]:
    """Discard whatever the process writes to file descriptor 1 inside the block."""
    _flush()
    with Path(os.devnull).open("wb") as sink:
        original = os.dup(1)
        os.dup2(sink.fileno(), 1)
        try:
            yield
        finally:
            _flush()
            os.dup2(original, 1)
            os.close(original)


def _flush() -> None:
    """Empty Python's buffer and C's, so that their text goes where descriptor 1 points now."""
    if sys.stdout is not None:
        sys.stdout.flush()
    with suppress(OSError, AttributeError):
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
