"""The memory and the cores that the product may use."""

import math
import os
from contextlib import suppress
from pathlib import Path

import psutil

from csi_core.errors import CsiError

GIGABYTE = 10**9


def number_from_environment(variable: str) -> float | None:
    text = os.environ.get(variable, "").strip()
    if not text:
        return None
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise CsiError(f"{variable} must be a number above 0, not {text!r}.")


def memory_limit() -> float:
    """CSI_MAX_MEMORY_GB, or half of what the machine or its container has."""
    if given := number_from_environment("CSI_MAX_MEMORY_GB"):
        return given * GIGABYTE
    total = psutil.virtual_memory().total
    with suppress(OSError, ValueError):
        total = min(total, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return total / 2


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def size_text(size: float) -> str:
    for unit, scale in (("GB", GIGABYTE), ("MB", 10**6)):
        if size >= scale:
            return f"{size / scale:,.1f} {unit}"
    return f"{size / 1000:,.0f} kB"
