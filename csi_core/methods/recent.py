"""Popularity that fades with age."""

import numpy as np

from csi_core.compute.costs import DataSize
from csi_core.methods.base import Family, Method, Model, Parameter
from csi_core.methods.popularity import OneRanking
from csi_core.methods.training import Training
from csi_core.methods.works import work

_DAY = 86_400
_SHORTEST, _LONGEST = 0.01, 36_500


def lately(training: Training, half_life: float) -> np.ndarray:
    """For each item, Σ over its training links of 2^(−age / half_life), with the age in days before
    the latest training link. With repeats every visit counts. A link without a time adds 0."""
    links, visits = training.by_user, training.link_visits
    return fading(links.members[visits.pairs], visits.times, half_life, links.width)


def fading(items: np.ndarray, times: np.ndarray, half_life: float, width: int) -> np.ndarray:
    timed = np.isfinite(times)
    ages = (times[timed].max(initial=-np.inf) - times[timed]) / _DAY
    return np.bincount(items[timed], np.exp2(-ages / half_life), width).astype(float)


def in_range(half_life: float) -> float:
    """To two digits, and among the half-lives that are allowed."""
    return min(max(float(f"{half_life:.2g}"), _SHORTEST), _LONGEST)


def horizon(times: np.ndarray) -> float:
    """What "lately" means in a log: the days that its last tenth spans, and at least a sixth of
    the span of its last three tenths. If those happened at once, the whole span stands in."""
    if not len(times := times[np.isfinite(times)]):
        return 1
    whole, three, one = (times.max() - np.quantile(times, (0, 0.7, 0.9), method="higher")) / _DAY
    return float(max(one, three / 6) or whole or 1)


def recent(training: Training, half_life: float) -> Model:
    return OneRanking(training, lately(training, half_life))


_RECENT_SOURCE = work(
    "ji2020revisit",
    author="Ji, Yitong and Sun, Aixin and Zhang, Jie and Li, Chenliang",
    title="A re-visit of the popularity baseline in recommender systems",
    booktitle="Proceedings of the 43rd International ACM SIGIR Conference on Research and "
    "Development in Information Retrieval",
    year=2020,
    pages="1749--1752",
)
RECENT = Method(
    "recent",
    recent,
    "Recent",
    "Recommends what has been liked most lately to everyone. It needs dates.",
    (
        Parameter(
            "half_life",
            14,
            _SHORTEST,
            _LONGEST,
            (1, 3, 7, 14, 30, 90, 365),
            "The days after which a like counts half.",
            plain="days until a like counts half",
        ),
    ),
    r"\text{score}(u,i)=\sum_v a_{vi}\,2^{-\text{age}_{vi}/\text{half-life}}",
    cost=DataSize.one_ranking,
    plain="Popular lately",
    personal=False,
    needs_dates=True,
    family=Family(20, "popular lately"),
    mark=("#A08060", "bowtie"),
    sources=(_RECENT_SOURCE,),
    is_variant=True,
    allows_repeats=True,
)
