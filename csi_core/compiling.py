"""Numba's decorator as the kernels use it: no interpreter lock, cached on disk, quick to load."""

from collections.abc import Callable
from typing import Any

import numba

# The shortcut below reaches into Numba, so it is taken only on the releases it was tested with.
_SHORTCUT_RELEASES = {(0, 68)}


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    try:
        dispatcher = numba.njit(nogil=True, cache=True, error_model="numpy")(function)
    except RuntimeError:  # no folder is writable: compile in every process instead
        return numba.njit(nogil=True, error_model="numpy")(function)
    if numba.version_info.short in _SHORTCUT_RELEASES and hasattr(dispatcher, "_cache"):
        _load_without_the_compiler(dispatcher._cache)
    return dispatcher


def _load_without_the_compiler(cache: Any) -> None:
    """Before it loads cached code Numba imports its whole compiler and scipy.linalg, which takes
    longer than a small comparison. The code needs only the runtime, and a miss still compiles."""
    from numba.core.runtime import rtsys

    def load(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with cache._guard_against_spurious_io_errors():
            return cache._load_overload(signature, context)

    cache.load_overload = load
