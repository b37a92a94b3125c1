"""Compare recommenders on a ratings file. The names in `__all__` are the stable interface."""

# ruff: noqa: F405
from importlib import import_module
from typing import TYPE_CHECKING, Any

from csi_core.errors import CsiError
from csi_core.version import VERSION as __version__

if TYPE_CHECKING:
    from csi_core.api import *  # noqa: F403

__all__ = [
    "Comparison",
    "CsiError",
    "Method",
    "Parameter",
    "Recommender",
    "__version__",
    "best",
    "compare",
    "explore",
    "load",
    "read_ratings",
    "rerun",
    "sweep",
    "table",
    "together",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the commands can catch a Ctrl-C during the slow imports.
    if name in __all__:
        return getattr(import_module("csi_core.api"), name)
    raise AttributeError(f"module 'csi_core' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
