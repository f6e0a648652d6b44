"""The user's own modules, named by `module:object`: finding them, noticing edits, and sending them to a cluster."""

import hashlib
import importlib
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def importing_from(folders: Sequence[str]) -> Iterator[None]:
    """Let imports find modules in `folders`. They come last, so that a user's `random.py` hides nothing."""
    added = [folder for folder in folders if folder not in sys.path]
    sys.path += added
    importlib.invalidate_caches()
    try:
        yield
    finally:
        sys.path[:] = [folder for folder in sys.path if folder not in added]


def file_digest(path: str | Path) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:12]


def module_digest(name: str) -> str:
    """A digest of an imported module's file, or "" if it has none."""
    file = getattr(sys.modules.get(name), "__file__", None)
    return file_digest(file) if file and Path(file).is_file() else ""


def imported_sources(folders: Sequence[str]) -> dict[str, bytes]:
    """The Python files that have been imported from `folders`, by their paths within them."""
    sources = {}
    for name, module in list(sys.modules.items()):
        file, stem = getattr(module, "__dict__", {}).get("__file__"), name.replace(".", "/")
        for path in (f"{stem}.py", f"{stem}/__init__.py"):
            if file and any(Path(file) == Path(folder, path) for folder in folders):
                sources[path] = Path(file).read_bytes()
    return sources
