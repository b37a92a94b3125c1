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
from csi_core.saving import exports
from csi_core.saving.atomic_files import check_writable, write_atomically
from csi_core.search.efforts import DEFAULT_EFFORT
from csi_core.workflow.requests import Workflow
from csi_core.workflow.sweeps import sweep_bytes, swept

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
    """Hide some likes, and measure how well each method finds them.

    Args:
        data: A path, a data frame, a list of these, a sparse matrix of users × items, or the
            result of `read_ratings`. Without it, the demo data is used.
        methods: Names such as "ease:l2=100", or `Method` objects. By default, the paper's five.
        test: A ready-made test file, in any form that `data` takes.
        progress: True for a bar, or a function of the share done and the expected seconds.
        workers: The number of threads. By default, one for each core.
        client: A Dask client to run on instead.
        lists: Lists made elsewhere, to judge too. It maps a name to a path or a data frame.
        name: What captions call the data set.
        **settings: Named like the flags of `csi compare`: `threshold`, `length`, `seeds`, `split`,
            `test_fraction`, `last_n`, `split_date`, `repeats`, `fill`, `tune`, `min_user_likes`,
            `min_item_likes`, `sample_users` and `sample_seed`.

    >>> found = csi_core.compare("ratings.csv", methods=["grm", "csi"], length=5, seeds=[0, 1])
    >>> list(found.table().index)
    ['grm', 'csi']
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
    """Tune every method that fits the data, and compare the best of each family.

    Args:
        effort: "quick", "normal" or "thorough".
        methods: Narrows the search to these.
        data, test, progress, workers, client, lists, name: As in `compare`.
        **settings: As in `compare`. `tune` is the search's goal, by default recall. On dated
            purchases and events, the search looks ahead unless `split` is given.

    >>> found = csi_core.best("ratings.csv", effort="quick", methods="hybrid", length=5, seeds=[0])
    >>> found.chosen in found.table().index
    True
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
    export: str | os.PathLike[str] | None = None,
    metrics: str | Iterable[str] | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Measure every metric along one setting, with a row for each method and value.

    Args:
        parameter: The name of a method's parameter, "threshold" or "length".
        values: The values to try. By default, some that suit the parameter.
        export: A file to write: the table as .csv, .xlsx or .tex, or a figure as .pdf, .svg or
            .png.
        metrics: The figure's panels, by default recall; or the columns of the LaTeX table.
        data, methods, test, progress, workers, client, **settings: As in `compare`.

    >>> swept = csi_core.sweep("ratings.csv", "mix", [0, 0.5, 1], methods="hybrid", length=5)
    >>> len(swept)
    3
    """
    specs, own = method_specs(methods)
    work = Workflow(data, warn, test, {}, own, progress, workers, client)
    points = None if values is None else [*values] if isinstance(values, Iterable) else [values]
    given = known_settings(Settings, {"methods": specs} | settings)
    shown, ending = exports.checked_metrics(metrics), ""
    if export is not None:
        ending = exports.ending_of(export, exports.SWEEP_ENDINGS)
        check_writable(export)
    found = swept(work, given, parameter, points)
    if export is not None:
        write_atomically(export, sweep_bytes(found, ending, shown))
    return tables.frame(found.table)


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
    """Run a saved comparison again, with a warning if the data has changed.

    Args:
        saved: A comparison, or the path of a saved one.
        own_methods: The methods of your own that it compared.
        data, test, lists: What it was made from, as in `compare`.
        progress, workers, client, name: As in `compare`.

    >>> csi_core.rerun("saved.json", "ratings.csv").table().equals(comparison.table())
    True
    """
    work = Workflow(
        data, warn, test, {}, own_methods, progress, workers, client, _named(lists), name
    )
    return Comparison._of(work.rerun(saved if isinstance(saved, Comparison) else load(saved)))


def _named(lists: Lists) -> list[tuple[str, Any]]:
    if lists is not None and not isinstance(lists, Mapping):
        raise CsiError('Give the lists a name: lists={"mine": path_or_data_frame}.')
    return list((lists or {}).items())
