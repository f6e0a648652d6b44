"""Keeping compiled kernels on disk.

numba compiles a kernel's callees and constants into it, but looks for changes only in the kernel's own file.
"""

import hashlib
import sys
from enum import Enum
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numba.core import caching

from .notices import UNCACHED, notify_once

uncached = False


class _UsersFolderFirst(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = tuple(sorted(caching.CacheImpl._locator_classes, key=lambda kind: "InTree" in kind.__name__))


class _CacheOfInstallation(caching.FunctionCache):  # type: ignore[misc]
    """pip removes only the files that it installed. Folders left with kernels would hide a later editable install."""

    _impl_class = _UsersFolderFirst


def cached(dispatcher: Any) -> Any:
    """Give a kernel a cache that lasts as long as all that went into it. Where no folder is writable it gets none."""
    global uncached
    function = dispatcher.py_func
    installed = not {"site-packages", "dist-packages"}.isdisjoint(Path(function.__code__.co_filename).parts)
    try:
        dispatcher._cache = (_CacheOfInstallation if installed else caching.FunctionCache)(function)
    except RuntimeError:
        uncached = True
        notify_once(UNCACHED)
    else:
        dispatcher._cache._cache_file._source_stamp = _stamp(function.__module__)
    return dispatcher


@cache
def _stamp(name: str) -> str:
    """A digest of a module's text, of the constants that it imports, and of the modules that its kernels can reach."""
    module = sys.modules[name]
    digest = hashlib.sha256(Path(module.__file__ or "").read_bytes())
    digest.update(Path(__file__).with_name("compiled.py").read_bytes())
    for key, value in sorted(vars(module).items()):
        if key.startswith("__") or (hasattr(module, "__path__") and isinstance(value, ModuleType)):
            continue
        if _is_constant(value):
            digest.update(f"{key}={value!r}".encode())
        elif (home := _home(value)) not in (name, "") and home.partition(".")[0] == name.partition(".")[0]:
            digest.update(_stamp(home).encode())
    return digest.hexdigest()


def _is_constant(value: object) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_constant, value))
    return isinstance(value, int | float | np.generic | np.ndarray)


def _home(value: Any) -> str:
    """The module of a kernel, a named tuple or an enumeration, or a module's own name; else ""."""
    if isinstance(value, ModuleType):
        return value.__name__
    compiled = type(value).__module__.startswith("numba.")
    return value.__module__ if compiled or (isinstance(value, type) and issubclass(value, tuple | Enum)) else ""
