"""Numba as the kernels use it: cached on disk where that is possible, and with no fast-math."""

from collections.abc import Callable
from typing import Any

import numba

_NO_WRAPPERS: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}  # quicker to compile and load

inner = numba.njit(error_model="numpy", forceinline=True, **_NO_WRAPPERS)
"""For a function that only other kernels call."""


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    try:
        return numba.njit(cache=True, error_model="numpy", nogil=True)(function)
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return numba.njit(error_model="numpy", nogil=True)(function)
