"""Numba as the kernels use it: cached on disk where that is possible, and with no fast-math."""

import contextlib
import functools
import warnings
from collections.abc import Callable
from typing import Any

import numba

from pinder.messages import msg

_NO_WRAPPERS: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}  # quicker to compile and load

inner = numba.njit(error_model="numpy", forceinline=True, **_NO_WRAPPERS)
"""For a function that only other kernels call."""


class CacheWarning(UserWarning):
    """Compiled code cannot be kept."""


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """For a function that Python calls."""
    try:
        compiled: Any = numba.njit(cache=True, error_model="numpy", nogil=True)(function)
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        _warn_of_no_cache()
        return numba.njit(error_model="numpy", nogil=True)(function)
    with contextlib.suppress(AttributeError, ImportError):
        cache = compiled._cache
        _survive_damage(cache)
        _load_directly(cache)
    return compiled


@functools.cache
def _warn_of_no_cache() -> None:
    message = msg("compiled code cannot be kept, so every run compiles again; set NUMBA_CACHE_DIR to a writable folder")
    warnings.warn(message, CacheWarning, stacklevel=1)


def _survive_damage(cache: Any) -> None:
    """A cache file that is empty or cut short is a miss, and one that cannot be written only costs time."""
    usual_load = cache.load_overload
    usual_save = cache.save_overload

    def load(signature: Any, context: Any) -> Any:
        try:
            return usual_load(signature, context)
        except Exception:  # unpickling can raise anything
            with contextlib.suppress(OSError):
                cache.flush()
            return None

    def save(signature: Any, compiled: Any) -> None:
        try:
            usual_save(signature, compiled)
        except Exception:
            _warn_of_no_cache()

    cache.load_overload = load
    cache.save_overload = save


def _load_directly(cache: Any) -> None:
    """Before reading its cache, Numba imports its whole compiler and SciPy, which takes longer than a small deck.

    Cached machine code needs only Numba's runtime. This uses private names, so any failure takes the usual way.
    """
    from numba.core.runtime import rtsys

    usual = cache.load_overload
    direct = cache._load_overload

    def load(signature: Any, context: Any) -> Any:
        try:
            rtsys.initialize(context)
            return direct(signature, context)
        except Exception:
            return usual(signature, context)

    cache.load_overload = load
