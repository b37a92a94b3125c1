"""Working space that each thread keeps from one block to the next."""

import threading

import numpy as np
from numpy.typing import DTypeLike

_CACHE_LINE = 64


class Scratch(threading.local):
    """Fresh memory costs a page fault every few kilobytes, which is more than most kernels take
    to fill it."""

    def __init__(self) -> None:
        self._arrays: dict[str, np.ndarray] = {}
        self._inner: Scratch | None = None

    @property
    def inner(self) -> "Scratch":
        """Another, for a step whose result must outlast the next use of this one."""
        self._inner = self._inner or Scratch()
        return self._inner

    def array(self, name: str, size: int, dtype: DTypeLike = float) -> np.ndarray:
        """Zeros at first, and later whatever this thread left under the same name."""
        kept = self._arrays.get(name)
        if kept is None or len(kept) < size:
            kept = self._arrays[name] = aligned(size if kept is None else size + size // 2, dtype)
        return kept[:size]


def aligned(size: int, dtype: DTypeLike = float) -> np.ndarray:
    """Zeros from the start of a cache line: a vector load that straddles two costs two."""
    space = np.zeros(size + _CACHE_LINE, dtype)
    first = -space.ctypes.data % _CACHE_LINE // space.itemsize
    return space[first : first + size]
