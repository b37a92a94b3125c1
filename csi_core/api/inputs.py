"""From keywords to ratings, settings and an experiment."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any, TypeAlias

from csi_core.engine.experiment import Experiment
from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.likes.diagnosis import reading_warnings
from csi_core.likes.selection import Selection
from csi_core.methods import METHODS
from csi_core.methods.base import Method
from csi_core.reading import read_ratings
from csi_core.reading.demo import demo_ratings
from csi_core.reading.ratings import Ratings

if TYPE_CHECKING:
    import pandas as pd
    from scipy.sparse import sparray, spmatrix

Data: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | sparray | spmatrix | Ratings | None"
Methods: TypeAlias = str | Method | Sequence[str | Method]


def prepare(
    data: Data,
    methods: Methods,
    test: Data,
    workers: int | None,
    client: Any,
    settings: dict[str, Any],
) -> tuple[Experiment, Settings]:
    specs, own = method_specs(methods)
    chosen = Settings.from_given(
        known_settings(Settings, {"methods": specs} | settings), test is not None
    )
    return experiment_of(ratings_of(data), test, chosen.selection, own, workers, client), chosen


def experiment_of(
    ratings: Ratings,
    test: Data,
    selection: Selection,
    own: Sequence[Method],
    workers: int | None,
    client: Any,
) -> Experiment:
    hidden = None if test is None else ratings_of(test, **ratings.report.options_for_test_file)
    warn(reading_warnings(ratings, hidden, selection))
    return Experiment(ratings, selection, hidden, own_methods=own, workers=workers, client=client)


def known_settings(kind: type[Selection], given: dict[str, Any]) -> dict[str, Any]:
    known = [field.name for field in fields(kind)]
    for name in given.keys() - set(known):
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


def ratings_of(data: Data, **options: Any) -> Ratings:
    if data is None:
        return demo_ratings()
    return data if isinstance(data, Ratings) else read_ratings(data, **options)


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, stacklevel=3)
