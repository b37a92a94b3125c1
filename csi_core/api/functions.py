"""Comparing, searching, sweeping and running again: a path or a data frame in, data frames out."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from csi_core.api.comparison import Comparison, load
from csi_core.api.inputs import Data, Methods, known_settings, method_specs, warn
from csi_core.compute.progress import Progress
from csi_core.errors import CsiError
from csi_core.evaluation.settings import PAPER_METHODS, Settings
from csi_core.methods.base import Method
from csi_core.results import tables
from csi_core.search.efforts import DEFAULT_EFFORT
from csi_core.workflow.requests import Workflow

if TYPE_CHECKING:
    import pandas as pd

Lists: TypeAlias = "Mapping[str, str | os.PathLike[str] | pd.DataFrame] | None"


def compare(
    data: Data = None,
    *,
    methods: Methods = PAPER_METHODS,
    test: Data = None,
    progress: Progress | bool = False,
    workers: int | None = None,
    client: Any = None,
    lists: Lists = None,
    name: str | None = None,
    **settings: Any,
) -> Comparison:
    """Compare `methods` on a file, data frame or sparse matrix; without `data`, on the demo data.

    `settings` are named like the flags of `csi compare`. `test` is a ready-made test file.
    `progress` is True for a bar, or a function of the share done and the expected seconds.
    `workers` is the number of threads, and `client` a Dask client to run on instead.
    `lists` maps a name to a file or data frame of lists made elsewhere, and `name` is what
    captions call the data set.
    """
    specs, own = method_specs(methods)
    work = Workflow(data, warn, test, {}, own, progress, workers, client, _named(lists), name)
    return Comparison._of(work.compare(known_settings(Settings, {"methods": specs} | settings)))


def best(
    data: Data = None,
    *,
    effort: str = DEFAULT_EFFORT,
    methods: Methods = (),
    test: Data = None,
    progress: Progress | bool = False,
    workers: int | None = None,
    client: Any = None,
    lists: Lists = None,
    name: str | None = None,
    **settings: Any,
) -> Comparison:
    """Search every method that fits, or `methods`, and compare the best of each family.

    `effort` is "quick", "normal" or "thorough". The other arguments are those of `compare`;
    `tune` is the goal, by default recall. The result's `chosen` is picked on validation links.
    """
    specs, own = method_specs(methods)
    work = Workflow(data, warn, test, {}, own, progress, workers, client, _named(lists), name)
    given = known_settings(Settings, ({"methods": specs} if specs else {}) | settings)
    return Comparison._of(work.search(given, effort))


def sweep(
    data: Data,
    parameter: str,
    values: Iterable[float] | None = None,
    *,
    methods: Methods = PAPER_METHODS,
    test: Data = None,
    progress: Progress | bool = False,
    workers: int | None = None,
    client: Any = None,
    **settings: Any,
) -> pd.DataFrame:
    """Every metric along a method's `parameter`, along "threshold" or along "length".

    The other arguments are those of `compare`.
    """
    specs, own = method_specs(methods)
    work = Workflow(data, warn, test, {}, own, progress, workers, client)
    points = None if values is None else [*values] if isinstance(values, Iterable) else [values]
    given = known_settings(Settings, {"methods": specs} | settings)
    return tables.frame(work.sweep(given, parameter, points).table)


def rerun(
    saved: Comparison | str | os.PathLike[str],
    data: Data = None,
    *,
    test: Data = None,
    own_methods: Sequence[Method] = (),
    progress: Progress | bool = False,
    workers: int | None = None,
    client: Any = None,
    lists: Lists = None,
    name: str | None = None,
) -> Comparison:
    """Run a saved comparison again, with a warning if `data` is not what it was made from."""
    work = Workflow(
        data, warn, test, {}, own_methods, progress, workers, client, _named(lists), name
    )
    return Comparison._of(work.rerun(saved if isinstance(saved, Comparison) else load(saved)))


def _named(lists: Lists) -> list[tuple[str, Any]]:
    if lists is not None and not isinstance(lists, Mapping):
        raise CsiError('Give the lists a name: lists={"mine": path_or_data_frame}.')
    return list((lists or {}).items())
