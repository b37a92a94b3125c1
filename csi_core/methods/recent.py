"""Popularity that fades with age."""

import numpy as np

from csi_core.compute.costs import Shape
from csi_core.compute.rows import Rows
from csi_core.methods.base import Family, Method, Model, Parameter
from csi_core.methods.training import Training
from csi_core.methods.works import work

_DAY = 86_400


class Recent(Model):
    """score = Σ over i's training links of 2^(−age / half_life), with the age in days before
    the latest training link. A link without a time adds 0."""

    personal = False

    def __init__(self, training: Training, half_life: float) -> None:
        super().__init__(training)
        links, times = training.by_user, training.times
        times = np.full(len(links.members), np.nan) if times is None else times
        timed = np.isfinite(times)
        ages = (times[timed].max(initial=-np.inf) - times[timed]) / _DAY
        weights = np.exp2(-ages / half_life)
        self._scores = np.bincount(links.members[timed], weights, links.width).astype(float)

    def sums(self, likes: Rows, rows: np.ndarray) -> np.ndarray:
        return np.tile(self._scores, (len(rows), 1))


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
    Recent,
    "Recent",
    "Recommends what has been liked most lately to everyone. It needs dates.",
    (
        Parameter(
            "half_life",
            14,
            0.01,
            36_500,
            (1, 3, 7, 14, 30, 90, 365),
            "The days after which a like counts half.",
        ),
    ),
    r"\text{score}(u,i)=\sum_v a_{vi}\,2^{-\text{age}_{vi}/\text{half-life}}",
    cost=Shape.one_ranking,
    plain="Popular lately",
    personal=False,
    needs_dates=True,
    family=Family(20, "popular lately"),
    mark=("#A08060", "bowtie"),
    sources=(_RECENT_SOURCE,),
    is_variant=True,
)
