"""Checking the keywords of the Python interface."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from csi_core.errors import CsiError
from csi_core.likes.declarations import declared
from csi_core.likes.selection import Selection
from csi_core.methods import METHODS
from csi_core.methods.base import Method
from csi_core.reading.ratings import Ratings

if TYPE_CHECKING:
    import pandas as pd
    from scipy.sparse import sparray, spmatrix

Part: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"
Data: TypeAlias = "Part | Sequence[Part] | sparray | spmatrix | Ratings | None"
Methods: TypeAlias = str | Method | Sequence[str | Method]


def known_settings(kind: type[Selection], given: dict[str, Any]) -> dict[str, Any]:
    known = declared(kind)
    for name in given.keys() - known.keys():
        raise CsiError(
            f"There is no setting {name!r}. Choose from {', '.join(known)}. "
            "Options for reading a file go to read_ratings."
        )
    return given


def method_specs(methods: Methods) -> tuple[list[str], list[Method]]:
    listed = [methods] if isinstance(methods, str | Method) else list(methods)
    own = [method for method in listed if isinstance(method, Method)]
    for method in own:
        if METHODS.get(method.key, method) is not method:
            raise CsiError(f"{method.key} is a built-in method; give yours another name.")
    return [method.key if isinstance(method, Method) else method for method in listed], own


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, stacklevel=4)
