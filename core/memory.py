"""How much memory may be used."""

from contextlib import suppress
from pathlib import Path

import psutil

# Where a container's limit is, with control groups of version 2 and of version 1.
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def free_memory() -> int:
    """The bytes that can be used without swapping, and within the container's limit if there is one."""
    free = psutil.virtual_memory().available
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            free = min(free, int(Path(path).read_text()))
    return int(free)


def default_memory_limit() -> int:
    """Four fifths of the free memory, in whole hundreds of megabytes, so that a runaway solver spares the machine."""
    return max(5, int(0.8 * free_memory() / 1e8)) * 10**8
