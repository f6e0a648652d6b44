"""The numba decorators that every kernel uses. Importing this module imports numba, which takes a while."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from .kernel_cache import cached

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile `function`, cache it on disk, and release the GIL while it runs."""
    return cast(F, cached(numba.njit(nogil=True, error_model="numpy")(function)))


def lean_kernel(function: F) -> F:
    """A kernel that allocates nothing and returns no array, so that it can skip reference counting.

    Counting references to each array argument costs more than the work of a call on a small table.
    """
    return cast(F, cached(numba.njit(nogil=True, error_model="numpy", _nrt=False)(function)))


def inlined(function: F) -> F:
    """A part of a lean kernel. It is compiled into its callers, and cannot be called from Python."""
    options = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, numba.njit(error_model="numpy", **options)(function))


class _FirstCompilation(event.Listener):  # type: ignore[misc]
    def __init__(self, callback: Callable[[], None] | None):
        self._callback = callback

    def on_start(self, _: object) -> None:
        callback, self._callback = self._callback, None
        if callback is not None:
            callback()

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def announcing(callback: Callable[[], None] | None) -> Iterator[None]:
    """Call `callback` once if a kernel is compiled, rather than read from the cache, inside the block."""
    with event.install_listener("numba:compile", _FirstCompilation(callback)):
        yield
