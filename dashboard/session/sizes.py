"""About how much memory a value keeps alive, and returning what is free."""

import ctypes
import gc
import sys
from collections.abc import Collection, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

# Other objects are not the visitor's. Nor is our subclass of Dask's client, and to look into that
# would ask its scheduler.
_OURS = ("csi_core.", "dashboard.", "scipy.sparse.")
_SAMPLE = 200


def held_bytes(value: Any, counted: set[int]) -> float:
    """Leaves out the objects whose ids are in `counted`, and adds to it those it counts."""
    if id(value) in counted:
        return 0
    counted.add(id(value))
    if isinstance(value, np.ndarray):
        if isinstance(value.base, np.ndarray):
            return held_bytes(value.base, counted)
        return value.nbytes + (_members(value.ravel(), counted) if value.dtype == object else 0)
    size = sys.getsizeof(value)
    if isinstance(value, pd.Series | pd.DataFrame):
        return size
    if isinstance(value, Mapping):
        copy = dict(value)  # another thread may be adding to it
        return size + _members(copy.keys(), counted) + _members(copy.values(), counted)
    if isinstance(value, list | tuple):
        return size + _members(value, counted)
    modules = [kind.__module__ for kind in type(value).__mro__]
    if modules[0].startswith(_OURS) and "distributed.client" not in modules:
        return size + _members(list(getattr(value, "__dict__", {}).values()), counted)
    return size


def give_memory_back() -> None:
    """Arrow's allocator and glibc's keep freed memory from the system until they are asked."""
    gc.collect()
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux":
        with suppress(AttributeError):  # another C library
            ctypes.CDLL(None).malloc_trim(0)


def _members(members: Collection[Any], counted: set[int]) -> float:
    """Many names or numbers are judged by an even sample."""
    step = max(1, len(members) // _SAMPLE)
    sample = list(islice(members, 0, None, step))
    if step > 1 and all(isinstance(member, str | int | float) for member in sample):
        return step * sum(held_bytes(member, counted) for member in sample)
    return sum(held_bytes(member, counted) for member in members)
