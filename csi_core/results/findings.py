"""What a comparison found, as a plain value that needs no data."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

import numpy as np

from csi_core.compute.rows import Rows
from csi_core.errors import CsiError
from csi_core.evaluation.groups import Band
from csi_core.evaluation.settings import Settings
from csi_core.version import VERSION
from csi_core.words import Terms, terms_for

LONGEST_TITLE = 80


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
    read_options: Mapping[str, Any]
    like_text: str | None = None  # what counts as a like; None: as the threshold says
    verb: str = ""  # what a like means that somebody did, if the file says: "bought"
    title: str | None = None  # the name given to the data set
    files: tuple[str, ...] = ()  # their names, if several were read together
    read_plan: Mapping[str, Any] = field(default_factory=dict)  # empty in older saved files

    @property
    def shown(self) -> str:
        return self.title or self.name

    @property
    def like_rule(self) -> str:
        plain = "every row" if self.threshold is None else f"a rating of {self.threshold:g} or more"
        return self.like_text or plain


@dataclass(frozen=True)
class Period:
    """The times of the first and the last hidden like, as `2024-01-31T18:00:00` in UTC."""

    start: str
    end: str

    @property
    def moments(self) -> tuple[datetime, datetime]:
        return datetime.fromisoformat(self.start), datetime.fromisoformat(self.end)


@dataclass(frozen=True)
class SplitSummary:
    test_links: int
    cold_users: tuple[int, ...]  # for each seed: with test links and no training link
    cold_items: tuple[int, ...]
    overlap: int  # a test file's links that were training links too
    filtered: int  # a test file's links whose user or item the filters removed
    untimed: int  # links that a split by time could not place
    repeat_share: float | None = None  # of the next picks, whether or not repeats were tested
    period: Period | None = None  # None: no dates, not a split by time, or an older file
    newcomer_share: float | None = None  # of the newest likes: their person has no earlier one
    new_item_share: float | None = None  # the same for their item


@dataclass(frozen=True)
class Outside:
    """Lists made elsewhere, as they came. The counts add up over the seeds that were judged."""

    file: str
    read_as: str
    personal: bool  # False: one list for everybody
    seeded: bool  # the file said which seed each list is for
    missing: int = 0  # people with hidden likes and no list
    unlisted: int = 0  # people without hidden likes and without a list
    short: int = 0  # lists that end before the length
    unknown_users: int = 0
    unknown_items: int = 0  # this and the next two count list places, up to the length
    repeats: int = 0
    owned: int = 0  # items that the person has among the training likes
    leak: str | None = None  # the evidence that they were made on another split
    unclear: str | None = None  # why the order of their items may be misread
    restricted: bool = False  # a sheet of ours that leaves out items or people on purpose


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
    history_values: Mapping[str, tuple[float | None, ...]] | None = None  # with, and without
    at_edge: tuple[str, ...] = ()  # tuned parameters whose best value may lie beyond the grid
    outside: Outside | None = None  # such lists lack some metrics, and their curve ends with them
    hits: tuple[np.ndarray, ...] = ()  # which of `Findings.hidden` the lists hold; it is not saved

    @property
    def doubted(self) -> str | None:
        """Why the figures of these lists prove nothing, as a clause: "they seem to …"."""
        if self.outside and self.outside.leak:
            return "they seem to come from another split"
        return (
            "the order of their items is unclear" if self.outside and self.outside.unclear else None
        )

    def mean(self, metric: str) -> float | None:
        return mean_of(self.values[metric])

    def std(self, metric: str) -> float | None:
        return spread_of(self.values[metric])


@dataclass(frozen=True)
class HistoryGroup:
    """The people with hidden likes who have a training like, or those who have none."""

    users: float | None  # the mean over seeds; None: an older file does not say
    share: float  # of the hidden likes


@dataclass(frozen=True)
class Attempt:
    """One setting that a search tried, and its goal's value on validation links."""

    name: str
    value: float | None


@dataclass(frozen=True)
class Search:
    """How `best` came to the methods that it compares."""

    goal: str
    effort: str
    chosen: str  # the name of one result
    stopped: bool
    attempts: tuple[Attempt, ...]
    methods: tuple[str, ...] = ()  # those that it was narrowed to
    for_newcomers: str | None = None  # a plain method tuned on their picks; it may have no result


@dataclass(frozen=True)
class AheadCheck:
    """How the advice from a random split did on what people with history picked next."""

    outcome: str  # "held", "unconfirmed" (ahead, but within chance), "failed" or "untested"
    split: str | None = None
    people: int = 0
    repeat_share: float | None = None
    rival: str | None = None  # the plain method that it was set against
    found: float = 0
    rival_found: float = 0
    hit_rate: float | None = None  # None, like the next two, in an older file
    rival_hit_rate: float | None = None
    period: Period | None = None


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
    doubts: tuple[str, ...] = ()  # about the reading and the data
    history: tuple[HistoryGroup, ...] | None = None  # None: an older file does not say
    search: Search | None = None
    user_has_history: np.ndarray | None = None  # on every seed that tests them; None: an older file
    ahead: AheadCheck | None = None  # None: not dated, not a random split, or an older file
    hidden: tuple[Rows, ...] = ()  # each seed's test links; they are not saved

    @property
    def terms(self) -> Terms:
        return terms_for(self.data.verb)

    @property
    def run_seeds(self) -> tuple[int, ...]:
        """A split that the seed does not change was run once."""
        return self.settings.seeds[: len(self.split.cold_users)]

    @property
    def repeat_settings(self) -> Settings:
        """The settings with the threshold that was used, even if it was only proposed."""
        return replace(self.settings, threshold=self.data.threshold)


def checked_title(title: str) -> str | None:
    if not isinstance(title, str) or len(title) > LONGEST_TITLE:
        raise CsiError(f"A data set's name is a text of at most {LONGEST_TITLE} characters.")
    return " ".join(title.split()) or None


def named(comparison: Findings, title: str | None) -> Findings:
    """With this name for its data set. None changes nothing, and an empty text removes it."""
    if title is None or (checked := checked_title(title)) == comparison.data.title:
        return comparison
    return replace(comparison, data=replace(comparison.data, title=checked))
