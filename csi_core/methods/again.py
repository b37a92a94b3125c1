"""What a person usually takes, the latest visits first, among what everybody takes."""

import numpy as np

from csi_core.compute.costs import LINK, Cost, DataSize
from csi_core.methods.base import Family, Method, Parameter
from csi_core.methods.model import LiftedModel
from csi_core.methods.training import Training
from csi_core.methods.works import work


def again(training: Training, decay: float, popular: float) -> LiftedModel:
    """score = Σ over u's visits that hold i of decay^(later visits) + popular · k_i / visits."""
    share = training.item_degrees / np.maximum(training.recency.visits, 1)
    return LiftedModel(training, popular * share).for_likes(training.faded(decay, by_visit=True))


def _cost(shape: DataSize) -> Cost:
    return Cost(0, LINK * shape.links)


AGAIN = Method(
    "again",
    again,
    "Again",
    "Recommends what you usually buy, above all lately, and then the bestsellers. It needs times.",
    (
        Parameter(
            "decay",
            0.9,
            0,
            1,
            (0.7, 0.9, 1),
            "What a visit counts, against the next one.",
            plain="weight of older visits",
        ),
        Parameter(
            "popular",
            10,
            0,
            1e6,
            (1, 10, 100),
            "Higher gives the bestsellers more room.",
            plain="weight of bestsellers",
        ),
    ),
    r"\text{score}(u,i)=\sum_{\text{visits of }u\text{ with }i}\text{decay}^{\text{later visits}}"
    r"+\text{popular}\cdot\frac{k_i}{\text{all visits}}",
    _cost,
    plain="Past favourites",
    family=Family(25, "buying again"),
    mark=("#C77C2B", "star-square"),
    sources=(
        work(
            "li2023next",
            author="Li, Ming and Jullien, Sami and Ariannezhad, Mozhdeh and de Rijke, Maarten",
            title="A next basket recommendation reality check",
            journal="ACM Transactions on Information Systems",
            year=2023,
        ),
    ),
    is_variant=True,
    allows_repeats=True,
    needs_repeats=True,
)
