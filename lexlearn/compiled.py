"""The one way that inner loops are compiled."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Everything but the assumptions that no value is infinite or NaN.
_FAST_MATH = {"reassoc", "contract", "nsz", "arcp", "afn"}


def kernel(function: _Function) -> _Function:
    """Compile with numba on first use, and keep the result on disk if there is a place for it."""
    return _compile(function)


def inner_kernel(function: _Function) -> _Function:
    """A kernel that allocates nothing, and so can do without reference counts.

    Counting references to the arrays of a named tuple would cost more than the work itself.
    """
    return _compile(function, _nrt=False)


def _compile(function: _Function, **options: Any) -> _Function:
    options |= {"nogil": True, "fastmath": _FAST_MATH, "error_model": "numpy"}
    try:
        return cast(_Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # neither the package nor the user's cache folder can be written
        return cast(_Function, numba.njit(**options)(function))
