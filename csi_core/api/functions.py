"""Comparing, searching, sweeping and running again: a path or a data frame in, data frames out."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from csi_core.api.comparison import Comparison, load
from csi_core.api.inputs import (
    Data,
    Methods,
    experiment_of,
    known_settings,
    method_specs,
    prepare,
    ratings_of,
    warn,
)
from csi_core.compute.progress import Progress, reporting
from csi_core.evaluation.settings import PAPER_METHODS, Settings
from csi_core.methods.base import Method
from csi_core.results import tables
from csi_core.saving.storage import changed_data_warning, check_repeatable, corrections
from csi_core.studies.search.efforts import DEFAULT_EFFORT
from csi_core.studies.search.searching import Searcher
from csi_core.studies.sweeps import run_sweep

if TYPE_CHECKING:
    import pandas as pd


def compare(
    data: Data = None,
    *,
    methods: Methods = PAPER_METHODS,
    test: Data = None,
    progress: Progress | bool = False,
    workers: int | None = None,
    client: Any = None,
    **settings: Any,
) -> Comparison:
    """Compare `methods` on a file, data frame or sparse matrix; without `data`, on the demo data.

    `settings`: threshold, length, seeds, test_fraction, split, last_n, tune, split_date, fill,
    min_user_likes, min_item_likes, sample_users and sample_seed. `test` is a ready-made test
    file. `progress` is True for a bar, or a function of the share done and the expected seconds.
    `workers` is the number of threads, and `client` a Dask client to run on instead.
    """
    experiment, chosen = prepare(data, methods, test, workers, client, settings)
    with reporting(progress) as report:
        comparison = experiment.run(chosen, report)
    warn(comparison.refused.values())
    return Comparison._of(comparison)


def best(
    data: Data = None,
    *,
    effort: str = DEFAULT_EFFORT,
    methods: Methods = (),
    test: Data = None,
    progress: Progress | bool = False,
    workers: int | None = None,
    client: Any = None,
    **settings: Any,
) -> Comparison:
    """Search every method that fits, or `methods`, and compare the best of each family.

    `effort` is "quick", "normal" or "thorough". The other arguments are those of `compare`;
    `tune` is the goal, by default recall. The result's `chosen` is picked on validation links.
    """
    specs, own = method_specs(methods)
    chosen = Settings.for_search(known_settings(Settings, settings), test is not None)
    experiment = experiment_of(ratings_of(data), test, chosen.selection, own, workers, client)
    searcher = Searcher(experiment, chosen, effort, specs)
    with reporting(progress) as report:
        comparison = searcher.run(report)
    warn(comparison.refused.values())
    return Comparison._of(comparison)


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
    experiment, chosen = prepare(data, methods, test, workers, client, settings)
    with reporting(progress) as report:
        points = None if values is None else [*values] if isinstance(values, Iterable) else [values]
        swept = run_sweep(experiment, chosen, parameter, points, report)
    warn(swept.notes)
    return tables.frame(swept.table)


def rerun(
    saved: Comparison | str | os.PathLike[str],
    data: Data = None,
    *,
    test: Data = None,
    own_methods: Sequence[Method] = (),
    progress: Progress | bool = False,
    workers: int | None = None,
    client: Any = None,
) -> Comparison:
    """Run a saved comparison again, with a warning if `data` is not what it was made from."""
    saved = saved if isinstance(saved, Comparison) else load(saved)
    check_repeatable(saved, data is not None, [method.key for method in own_methods])
    ratings, settings = ratings_of(data, **saved.data.read_options), saved.repeat_settings
    experiment = experiment_of(ratings, test, settings.selection, own_methods, workers, client)
    warn(changed_data_warning(saved, experiment.data_summary(settings)))
    with reporting(progress) as report:
        comparison = experiment.run(settings, report)
    warn([*comparison.refused.values(), *corrections(saved, comparison)])
    return Comparison._of(comparison)
