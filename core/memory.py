"""How much memory may be used, and sizes as people write them."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from .errors import InputError

_PREFIXES = "kmgt"
_SMALLEST_MEMORY_LIMIT = 10**6
_OWN_GROUPS, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# The files of a control group's limit and usage, in version 2 and in version 1.
_FILES = (("memory.max", "memory.current"), ("memory.limit_in_bytes", "memory.usage_in_bytes"))


def free_memory() -> int:
    """The bytes that can be used without swapping, and within the limits of a container, Slurm or systemd."""
    return int(min([psutil.virtual_memory().available, *_room_in_groups()]))


def default_memory_limit() -> int:
    """Four fifths of the free memory, to two digits, so that a runaway solver spares the machine."""
    limit = max(int(0.8 * free_memory()), _SMALLEST_MEMORY_LIMIT)
    return limit - limit % int(10 ** (len(str(limit)) - 2))


def _room_in_groups() -> Iterator[int]:
    """A limit may sit on this process's control group, or on any above it."""
    for folder in _own_groups():
        for limit, usage in _FILES:
            with suppress(OSError, ValueError):
                yield max(int((folder / limit).read_text()) - _held(folder, usage), 0)


def _own_groups() -> set[Path]:
    folders = {_GROUPS, _GROUPS / "memory"}
    with suppress(OSError):
        for controllers, path in re.findall(r"(?m)^\d+:([^:]*):/(.*)$", _OWN_GROUPS.read_text()):
            if not controllers or "memory" in controllers.split(","):
                root = _GROUPS / "memory" if controllers else _GROUPS
                folders |= {root / group for group in (path, *Path(path).parents)}
    return folders


def _held(folder: Path, usage: str) -> int:
    """What a group uses, less its cache of files, which the kernel gives back."""
    with suppress(OSError, ValueError):
        figures = dict(re.findall(r"(\w+) (\d+)", (folder / "memory.stat").read_text()))
        files = (figures.get(f"total_{kind}", figures.get(kind, 0)) for kind in ("active_file", "inactive_file"))
        return max(int((folder / usage).read_text()) - sum(map(int, files)), 0)
    return 0


def parse_memory(limit: str | float) -> int:
    """A memory limit in bytes. "2GB" and "2G" are 2 × 10^9, "2GiB" is 2 × 2^30, and a bare number is bytes."""
    match = re.fullmatch(rf"(\d*\.?\d+)\s*(?:([{_PREFIXES}])(i?))?b?", str(limit).strip().lower())
    if not match or math.isinf(float(match[1])):
        raise InputError(f"the memory limit must be a size such as 2GB, 500MB or 1.5GiB, not {limit!r}")
    power = _PREFIXES.index(match[2]) + 1 if match[2] else 0
    size = round(float(match[1]) * (1024 if match[3] else 1000) ** power)
    if size < _SMALLEST_MEMORY_LIMIT:
        raise InputError(f"the memory limit {limit!r} is only {size:,} bytes; write a size such as 2GB or 500MB")
    return int(size)


def format_bytes(size: float) -> str:
    return f"{size / 1e9:.4g} GB" if size >= 1e9 else f"{size / 1e6:.4g} MB"
