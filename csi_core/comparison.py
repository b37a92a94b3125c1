"""The result of a comparison. It needs no data, and gives its tables as data frames."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from csi_core import tables, verdict
from csi_core.groups import Band
from csi_core.settings import Settings
from csi_core.version import VERSION

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class DataSummary:
    users: int
    items: int
    links: int
    threshold: float | None
    name: str
    fingerprint: str
    test_name: str | None
    test_fingerprint: str | None
    read_options: Mapping[str, str | float | bool]


@dataclass(frozen=True)
class SplitSummary:
    test_links: int
    cold_users: tuple[int, ...]  # for each seed: with test links and no training link
    cold_items: tuple[int, ...]
    overlap: int  # a test file's links that were training links too
    filtered: int  # a test file's links whose user or item the filters removed
    untimed: int  # links that a split by time could not place


@dataclass(frozen=True, eq=False)
class Result:
    """One method. The tuples in `parameters` and `values` have one entry for each seed."""

    name: str  # as given: `name` or `name:key=value`
    method: str
    label: str
    parameters: tuple[Mapping[str, float], ...]
    tuned: tuple[str, ...]
    values: Mapping[str, tuple[float | None, ...]]
    recall_curve: np.ndarray  # the mean over seeds, for L = 1 … n
    recall_spread: np.ndarray | None
    user_values: Mapping[str, np.ndarray]
    item_band_values: Mapping[str, tuple[float | None, ...]]

    def mean(self, metric: str) -> float | None:
        return tables.mean_of(self.values[metric])

    def std(self, metric: str) -> float | None:
        return tables.spread_of(self.values[metric])


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Made by `compare` or `load`. In the frames, a value that does not exist is `pd.NA`."""

    settings: Settings
    data: DataSummary
    split: SplitSummary
    results: tuple[Result, ...]
    refused: Mapping[str, str]  # method → why it was not run
    user_ids: tuple[str, ...]
    user_likes: np.ndarray
    user_weights: Mapping[str, np.ndarray]
    item_bands: tuple[Band, ...]
    version: str = VERSION

    def __repr__(self) -> str:
        from csi_core.text_report import comparison_text

        return comparison_text(self)

    @property
    def repeat_settings(self) -> Settings:
        """The settings with the threshold that was used, even if it was only proposed."""
        return replace(self.settings, threshold=self.data.threshold)

    def table(self) -> pd.DataFrame:
        """One row a method; each metric's mean, and its spread as `<metric>_std`."""
        return tables.frame(tables.summary(self)).set_index("method")

    def per_seed(self) -> pd.DataFrame:
        """One row a method and seed, with the parameter values used."""
        return tables.frame(tables.per_seed(self))

    def per_user(self) -> pd.DataFrame:
        """One row a method and user: the accuracy metrics, pooled over the seeds."""
        return tables.frame(tables.per_user(self))

    def curves(self) -> pd.DataFrame:
        """Precision and recall for L = 1 … n."""
        return tables.frame(tables.curves(self))

    def differences(self, metric: str | None = None) -> pd.DataFrame:
        """Each pair of methods on one accuracy metric, or on all of them."""
        return tables.frame(tables.differences(self, metric))

    def by_user_activity(self) -> pd.DataFrame:
        return tables.frame(tables.by_user_activity(self))

    def by_item_popularity(self) -> pd.DataFrame:
        return tables.frame(tables.by_item_popularity(self))

    def verdict(self) -> str:
        """Who leads, whether that is beyond chance, and what it costs, in plain words."""
        return " ".join(verdict.judge(self).sentences)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one JSON file that `load` opens without the data."""
        from csi_core import storage

        storage.save(self, path)

    def export(self, path: str | os.PathLike[str], table: str | None = None) -> None:
        """Write CSV, Excel or LaTeX, as the file's ending says. `table` names one of the frames
        above; without it that is `table`, and for Excel all of them."""
        from csi_core import exports

        exports.export(self, path, table)
