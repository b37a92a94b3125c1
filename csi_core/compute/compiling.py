"""Numba's decorator as the kernels use it: no interpreter lock, and cached on disk if possible."""

from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any

import numba

from csi_core.compute.kernel_cache import load_quickly

Kernel = Callable[..., Any]


def _jit(function: Kernel, cache: bool) -> Any:
    kernel = numba.njit(nogil=True, cache=cache, error_model="numpy")(function)
    if cache:
        load_quickly(kernel)
    return kernel


def subroutine(function: Kernel) -> Kernel:
    """For a function that only kernels call. It is cached as a part of them, so it must stand
    in their file: Numba notices a change to that file alone."""
    return _jit(function, cache=False)


def summing(function: Kernel) -> Kernel:
    """A `subroutine` whose sums may be regrouped for vector instructions. The grouping is fixed
    when it is compiled, so a machine always gives the same result."""
    return numba.njit(nogil=True, error_model="numpy", fastmath={"reassoc", "contract"})(function)


def compiled(function: Kernel) -> Kernel:
    """For a kernel that Python calls. It must raise nothing but MemoryError, because any other
    error is put down to the cache, and the call is made again."""
    try:
        current = _jit(function, cache=True)
    except RuntimeError:  # no folder is writable
        current = _jit(function, cache=False)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal current
        for remedy in (_with_emptied_cache, _without_cache):
            try:
                return current(*arguments)
            except MemoryError:
                raise
            except Exception:  # a damaged cache fails in as many ways as unpickling does
                current = remedy(function)
        return current(*arguments)

    return call


def _with_emptied_cache(function: Kernel) -> Any:
    with suppress(OSError, RuntimeError):
        fresh = _jit(function, cache=True)
        fresh.recompile()  # with nothing compiled yet, this only empties the cache
        return fresh
    return _without_cache(function)


def _without_cache(function: Kernel) -> Any:
    return _jit(function, cache=False)
