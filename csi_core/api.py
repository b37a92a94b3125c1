"""The Python interface: a path or a data frame in, data frames out."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any, TypeAlias

from csi_core import tables
from csi_core.comparison import Comparison
from csi_core.demo import demo_ratings
from csi_core.diagnosis import reading_warnings
from csi_core.engine.progress import Progress, reporting
from csi_core.errors import CsiError
from csi_core.experiment import Experiment
from csi_core.methods import METHODS
from csi_core.methods.base import Method, Parameter
from csi_core.ratings import Ratings
from csi_core.reading import read_ratings
from csi_core.recommending import Lister, whole_network
from csi_core.settings import PAPER_METHODS, Selection, Settings
from csi_core.storage import changed_data_warning, check_repeatable, load
from csi_core.sweeps import run_sweep

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "Comparison",
    "Method",
    "Parameter",
    "Recommender",
    "compare",
    "load",
    "read_ratings",
    "rerun",
    "sweep",
]

Data: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | Ratings | None"
Methods: TypeAlias = str | Method | Sequence[str | Method]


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
    """Compare `methods` on a ratings file or data frame; without `data`, on the demo data.

    `settings`: threshold, length, seeds, test_fraction, split, last_n, tune, min_user_likes,
    min_item_likes, sample_users and sample_seed. `test` is a ready-made test file. `progress`
    is True for a bar, or a function of the share done and the expected seconds. `workers` is
    the number of threads, and `client` a Dask client to run on instead.
    """
    experiment, chosen = _prepare(data, methods, test, workers, client, settings)
    with reporting(progress) as report:
        comparison = experiment.run(chosen, report)
    _warn(comparison.refused.values())
    return comparison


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
    experiment, chosen = _prepare(data, methods, test, workers, client, settings)
    with reporting(progress) as report:
        points = None if values is None else [*values] if isinstance(values, Iterable) else [values]
        swept = run_sweep(experiment, chosen, parameter, points, report)
    _warn(swept.notes)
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
    ratings, settings = _read(data, **saved.data.read_options), saved.repeat_settings
    experiment = _experiment(ratings, test, settings.selection, own_methods, workers, client)
    _warn(changed_data_warning(saved, experiment.data_summary(settings)))
    with reporting(progress) as report:
        comparison = experiment.run(settings, report)
    _warn(comparison.refused.values())
    return comparison


class Recommender:
    """One method trained on all links. `selection` is `compare`'s threshold and filters."""

    def __init__(
        self,
        data: Data = None,
        method: str | Method = "csi",
        *,
        workers: int | None = None,
        **selection: Any,
    ) -> None:
        specs, own = _specs(method)
        if len(specs) != 1:
            raise CsiError("A Recommender takes one method.")
        chosen = Selection(**_known(Selection, selection))
        experiment = _experiment(_read(data), None, chosen, own, workers, None)
        self._lister = Lister(experiment, whole_network(experiment.network), specs[0])

    def for_user(self, user: str | int, length: int = 10) -> pd.DataFrame:
        return tables.frame(self._lister.top(self._lister.known(user), length))

    def for_likes(self, liked: Iterable[str | int], length: int = 10) -> pd.DataFrame:
        """For somebody new, who likes the items with these IDs or titles."""
        return tables.frame(self._lister.top(self._lister.newcomer(liked), length))

    def for_all_users(self, length: int = 10) -> pd.DataFrame:
        return tables.frame(self._lister.everyone(length))

    def explain(
        self,
        item: str | int,
        *,
        user: str | int | None = None,
        liked: Iterable[str | int] | None = None,
    ) -> pd.DataFrame:
        """The likes behind `item`, with contributions that add up to its score.

        `grm` ignores the likes, so it gives one row: the item itself and its count.
        """
        if (user is None) == (liked is None):
            raise CsiError("Give either user or liked.")
        person = self._lister.known(user) if liked is None else self._lister.newcomer(liked)
        return tables.frame(self._lister.reasons(person, [item])[0])


def _prepare(
    data: Data,
    methods: Methods,
    test: Data,
    workers: int | None,
    client: Any,
    settings: dict[str, Any],
) -> tuple[Experiment, Settings]:
    specs, own = _specs(methods)
    chosen = Settings.from_given(_known(Settings, {"methods": specs} | settings), test is not None)
    return _experiment(_read(data), test, chosen.selection, own, workers, client), chosen


def _experiment(
    ratings: Ratings,
    test: Data,
    selection: Selection,
    own: Sequence[Method],
    workers: int | None,
    client: Any,
) -> Experiment:
    hidden = None if test is None else _read(test, **ratings.report.options_for_test_file)
    _warn(reading_warnings(ratings, hidden, selection))
    return Experiment(ratings, selection, hidden, own_methods=own, workers=workers, client=client)


def _known(kind: type[Selection], given: dict[str, Any]) -> dict[str, Any]:
    known = [field.name for field in fields(kind)]
    for name in given.keys() - set(known):
        raise CsiError(
            f"There is no setting {name!r}. Choose from {', '.join(known)}. "
            "Options for reading a file go to read_ratings."
        )
    return given


def _specs(methods: Methods) -> tuple[list[str], list[Method]]:
    listed = [methods] if isinstance(methods, str | Method) else list(methods)
    own = [method for method in listed if isinstance(method, Method)]
    for method in own:
        if METHODS.get(method.key, method) is not method:
            raise CsiError(f"{method.key} is a built-in method; give yours another name.")
    return [method.key if isinstance(method, Method) else method for method in listed], own


def _read(data: Data, **options: Any) -> Ratings:
    if data is None:
        return demo_ratings()
    return data if isinstance(data, Ratings) else read_ratings(data, **options)


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, stacklevel=3)
