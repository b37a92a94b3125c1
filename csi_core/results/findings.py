"""What a comparison found, as a plain value that needs no data."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from csi_core.evaluation.groups import Band
from csi_core.evaluation.settings import Settings
from csi_core.version import VERSION


def mean_of(by_seed: Iterable[float | None]) -> float | None:
    present = [value for value in by_seed if value is not None]
    return math.fsum(present) / len(present) if present else None


def spread_of(by_seed: Iterable[float | None]) -> float | None:
    present = [value for value in by_seed if value is not None]
    return float(np.std(present, ddof=1)) if len(present) > 1 else None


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
        return mean_of(self.values[metric])

    def std(self, metric: str) -> float | None:
        return spread_of(self.values[metric])


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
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

    @property
    def repeat_settings(self) -> Settings:
        """The settings with the threshold that was used, even if it was only proposed."""
        return replace(self.settings, threshold=self.data.threshold)
