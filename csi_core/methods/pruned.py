"""Item similarities of which each item keeps only the largest, as the published baselines do."""

from dataclasses import replace
from functools import partial

import numpy as np

from csi_core.compute.costs import DataSize
from csi_core.compute.rows import power
from csi_core.compute.selecting import Similarity, largest_in_rows, nearest, places_in
from csi_core.compute.sparse import Sparse
from csi_core.methods.base import Method, Model, Parameter
from csi_core.methods.diffusion import ITEM_COSINE, RP3BETA
from csi_core.methods.routes import SparseTableModel
from csi_core.methods.training import Training
from csi_core.methods.works import DACREMA_2021, DESHPANDE_2004, PAUDEL_2016

_KNN_NEIGHBOURS, _WALK_NEIGHBOURS = 100, 300
_ALPHA, _BETA = RP3BETA.parameters


def item_knn(training: Training, neighbours: float, shrink: float) -> Model:
    """s = Σ_u a_ui a_uj / (sqrt(k_i k_j) + shrink), and each candidate i keeps its largest.
    Deshpande and Karypis (2004), shrunk as by Ferrari Dacrema and others (2021)."""
    roots = np.sqrt(training.item_degrees)
    cosines = Similarity(np.ones(len(training.by_user)), roots, roots, float(shrink))
    return _model(training, _nearest(training, cosines, int(neighbours)))


def rp3beta_pruned(
    training: Training, alpha: float, beta: float, neighbours: float, normalize: float
) -> Model:
    """`rp3beta`, where each liked j keeps its largest, perhaps scaled to sum to 1, and then each
    candidate i keeps its largest. Paudel and others (2016); Ferrari Dacrema and others (2021)."""
    source, target = power(training.item_degrees, -alpha), power(training.item_degrees, -beta)
    chances = Similarity(power(training.user_degrees, -alpha), source, target)
    by_like = _nearest(training, chances, int(neighbours))
    if normalize:
        likes = by_like.pattern.owners
        by_like.values[:] /= np.bincount(likes, by_like.values)[likes]
    tie_rank = places_in(training.tie_order)
    by_candidate = largest_in_rows(
        by_like.transposed(), int(neighbours), tie_rank, training.workers
    )
    return _model(training, by_candidate)


def _nearest(training: Training, similarity: Similarity, count: int) -> Sparse:
    training.tables.release()
    links, tie_rank = (training.by_item, training.by_user), places_in(training.tie_order)
    return nearest(links, similarity, count, tie_rank, training.workers)


def _model(training: Training, by_candidate: Sparse) -> Model:
    ones = np.ones(len(by_candidate.pattern))
    return SparseTableModel(training, ones, by_candidate.transposed(), ones)


def _neighbours(default: int, grid: tuple[int, ...]) -> Parameter:
    meaning = "How many of the most similar items each item keeps."
    return Parameter(
        "neighbours",
        default,
        1,
        1_000_000,
        grid,
        meaning,
        whole=True,
        plain="number of similar items kept",
    )


ITEM_KNN = Method(
    "item-knn",
    item_knn,
    "Item kNN",
    "Recommends items that count your likes among their nearest neighbours.",
    (
        _neighbours(_KNN_NEIGHBOURS, (10, 30, 100, 300, 1000)),
        Parameter(
            "shrink",
            10,
            0,
            1e6,
            (0, 10, 30, 100, 300),
            "Higher distrusts rare items.",
            plain="distrust of rare items",
        ),
    ),
    r"s_{ij}=\operatorname{top}_{\text{neighbours}}"
    r"\frac{\sum_u a_{ui}\,a_{uj}}{\sqrt{k_i\,k_j}+\text{shrink}}",
    partial(DataSize.through_pruned_table, neighbours=_KNN_NEIGHBOURS),
    plain="Nearest items",
    family=ITEM_COSINE.family,
    mark=("#B8577F", "triangle-left"),
    sources=(DESHPANDE_2004, DACREMA_2021),
)
RP3BETA_PRUNED = Method(
    "rp3beta-pruned",
    rp3beta_pruned,
    "RP3beta (pruned)",
    "Works like Random walk, but from each item the walk takes only the likeliest ways on.",
    (
        replace(_ALPHA, grid=(0.4, 0.7, 1)),
        replace(_BETA, grid=(0, 0.3, 0.6)),
        replace(_neighbours(_WALK_NEIGHBOURS, (30, 100, 300, 1000)), costly=True),
        Parameter(
            "normalize",
            0,
            0,
            1,
            (0, 1),
            "1 gives every like the same say.",
            whole=True,
            plain="same say for every like",
        ),
    ),
    r"s_{ij}=\operatorname{top}_{\text{neighbours}}"
    r"\Bigl(k_i^{-\beta}\,k_j^{-\alpha}\sum_u a_{ui}\,a_{uj}\,k_u^{-\alpha}\Bigr)",
    partial(DataSize.through_pruned_table, neighbours=_WALK_NEIGHBOURS),
    plain="Short random walk",
    family=RP3BETA.family,
    mark=("#5C8F2E", "triangle-right"),
    sources=(PAUDEL_2016, DACREMA_2021),
)
