"""Numba as the kernels use it: cached on disk where that is possible, and with no fast-math."""

import contextlib
from collections.abc import Callable
from typing import Any

import numba

_NO_WRAPPERS: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}  # quicker to compile and load

inner = numba.njit(error_model="numpy", forceinline=True, **_NO_WRAPPERS)
"""For a function that only other kernels call."""


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    try:
        compiled: Any = numba.njit(cache=True, error_model="numpy", nogil=True)(function)
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return numba.njit(error_model="numpy", nogil=True)(function)
    with contextlib.suppress(AttributeError, ImportError):
        _load_directly(compiled._cache)
    return compiled


def _load_directly(cache: Any) -> None:
    """Before reading its cache, Numba imports its whole compiler and SciPy, which takes longer than a small deck.

    Cached machine code needs only Numba's runtime. This uses private names, so any failure takes the usual way.
    """
    from numba.core.runtime import rtsys

    usual, direct = cache.load_overload, cache._load_overload

    def load(signature: Any, context: Any) -> Any:
        try:
            rtsys.initialize(context)
            return direct(signature, context)
        except Exception:
            return usual(signature, context)

    cache.load_overload = load
