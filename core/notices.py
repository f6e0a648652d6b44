"""Things to tell the user once in a process."""

import logging
from functools import cache

UNCACHED = (
    "No folder for compiled code is writable, so each start compiles again; set NUMBA_CACHE_DIR to a writable one."
)


@cache
def notify_once(notice: str) -> None:
    logging.getLogger("pnebench").warning(notice)
