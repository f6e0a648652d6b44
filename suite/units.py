"""Sizes and durations as people write them."""

import math
import re

from ..core.errors import InputError

_PREFIXES = "kmgt"
_SMALLEST_MEMORY_LIMIT = 10**6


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


def format_duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.3g} s"
    return f"{seconds / 60:.3g} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
