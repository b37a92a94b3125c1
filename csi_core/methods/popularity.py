"""The baseline that ignores taste."""

import numpy as np

from csi_core.compute.costs import Shape
from csi_core.compute.rows import Rows
from csi_core.methods.base import Family, Method, Model
from csi_core.methods.works import ZHOU_2007


class Popularity(Model):
    """score = k_i: the global ranking method of Zhou, Ren, Medo and Zhang (2007)."""

    personal = False

    def sums(self, likes: Rows, rows: np.ndarray) -> np.ndarray:
        return np.tile(self.training.item_degrees, (len(rows), 1))


GRM = Method(
    "grm",
    Popularity,
    "GRM",
    "Global ranking: recommends the most liked items to everyone.",
    formula=r"\text{score}(u,i)=k_i",
    cost=Shape.one_ranking,
    plain="Most popular",
    personal=False,
    allows_repeats=True,
    family=Family(10, "popular"),
    mark=("#8C8C8C", "square"),
    sources=(ZHOU_2007,),
)
