"""The numba decorators that every kernel uses. Importing this module imports numba, which takes a while."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import compiler, event

from .kernel_cache import cached

F = TypeVar("F", bound=Callable[..., Any])


class _Thrifty(compiler.Compiler):  # type: ignore[misc]
    """numba optimises a function alone, then with its callees, and then again in each caller. Once is enough.

    If a later numba renames the steps that this replaces, compiling only takes longer.
    """

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        library = self.state.library = self.state.targetctx.codegen().create_library(function.__qualname__)
        library.enable_object_caching()
        if self.state.flags.forceinline:
            library._optimize_final_module = lambda: None
        else:
            layout = str(self.state.targetctx.target_data)
            library._optimize_functions = lambda module: setattr(module, "data_layout", layout)
        return super().compile_extra(function)


_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "pipeline_class": _Thrifty}


def kernel(function: F) -> F:
    """Compile `function`, cache it on disk, and release the GIL while it runs."""
    return cast(F, cached(numba.njit(nogil=True, **_OPTIONS)(function)))


def lean_kernel(function: F) -> F:
    """A kernel that allocates nothing and returns no array, so that it can skip reference counting.

    Counting references to each array argument costs more than the work of a call on a small table.
    """
    return cast(F, cached(numba.njit(nogil=True, _nrt=False, **_OPTIONS)(function)))


def inlined(function: F) -> F:
    """A part of a lean kernel. It is compiled into its callers, and cannot be called from Python."""
    options = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True}
    return cast(F, numba.njit(**options, **_OPTIONS)(function))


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
