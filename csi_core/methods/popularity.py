"""The baseline that ignores taste."""

import numpy as np

from csi_core.compute.costs import DataSize
from csi_core.compute.rows import Rows
from csi_core.methods.base import Family, Method, Model
from csi_core.methods.training import Training
from csi_core.methods.works import ZHOU_2007


class OneRanking(Model):
    personal = False

    def __init__(self, training: Training, scores: np.ndarray) -> None:
        super().__init__(training)
        self._scores = scores

    def sums(self, likes: Rows, rows: np.ndarray) -> np.ndarray:
        return np.tile(self._scores, (len(rows), 1))


def grm(training: Training) -> Model:
    """score = k_i: the global ranking method of Zhou, Ren, Medo and Zhang (2007)."""
    return OneRanking(training, training.item_degrees)


GRM = Method(
    "grm",
    grm,
    "GRM",
    "Global ranking: recommends the most liked items to everyone.",
    formula=r"\text{score}(u,i)=k_i",
    cost=DataSize.one_ranking,
    plain="Most popular",
    personal=False,
    allows_repeats=True,
    family=Family(10, "popular"),
    mark=("#8C8C8C", "square"),
    sources=(ZHOU_2007,),
)
