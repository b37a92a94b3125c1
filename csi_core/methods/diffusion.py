"""Item similarities that differ only in how much they discount by degree.

With M_ij = Σ_u a_ui a_uj / k_u, the share of item j's resource that reaches item i is
w_ij = M_ij / k_j, and score(u, i) = Σ_j s_ij a_uj.
"""

from csi_core.compute.costs import DataSize
from csi_core.compute.rows import power
from csi_core.methods.base import Family, Method, Model, Parameter
from csi_core.methods.training import Training
from csi_core.methods.walks import walk
from csi_core.methods.works import DESHPANDE_2004, PAPER, PAUDEL_2016, ZHOU_2007, work


def _by_exponents(training: Training, source: float, user: float, target: float) -> Model:
    """s_ij = k_i^target · k_j^source · Σ_u a_ui a_uj k_u^user."""
    items = training.item_degrees
    return walk(
        training, power(items, source), power(training.user_degrees, user), power(items, target)
    )


def nbi(training: Training) -> Model:
    """s = w_ij. Zhou, Ren, Medo and Zhang (2007)."""
    return _by_exponents(training, source=-1, user=-1, target=0)


def ic_nbi(training: Training, beta: float) -> Model:
    """s = k_j^beta · w_ij. Zhou, Jiang, Su and Zhang (2008)."""
    return _by_exponents(training, source=beta - 1, user=-1, target=0)


def csi(training: Training) -> Model:
    """s = sqrt(w_ij · w_ji) = M_ij / sqrt(k_i k_j). Zhu, Tian and Cai (2014)."""
    return _by_exponents(training, source=-0.5, user=-1, target=-0.5)


def hybrid(training: Training, mix: float) -> Model:
    """s = M_ij / (k_i^(1 − mix) · k_j^mix). Zhou and others (2010)."""
    return _by_exponents(training, source=-mix, user=-1, target=mix - 1)


def rp3beta(training: Training, alpha: float, beta: float) -> Model:
    """s = k_i^−beta · k_j^−alpha · Σ_u a_ui a_uj k_u^−alpha, unpruned. Paudel and others (2016)."""
    return _by_exponents(training, source=-alpha, user=-alpha, target=-beta)


def item_cosine(training: Training) -> Model:
    """s = Σ_u a_ui a_uj / sqrt(k_i k_j), unpruned. Deshpande and Karypis (2004)."""
    return _by_exponents(training, source=-0.5, user=0, target=-0.5)


def _tenths(first: int, last: int, step: int = 1) -> tuple[float, ...]:
    return tuple(tenth / 10 for tenth in range(first, last + 1, step))


NBI = Method(
    "nbi",
    nbi,
    "NBI",
    "Network-based inference: spreads from your likes to their other fans, then to their likes.",
    formula=r"s_{ij}=w_{ij}=\frac{1}{k_j}\sum_u\frac{a_{ui}\,a_{uj}}{k_u}",
    cost=DataSize.cheapest_walk,
    plain="Fans' favourites",
    family=Family(60, "diffusion"),
    mark=("#009E73", "triangle-up"),
    sources=(ZHOU_2007,),
)
_IC_NBI_SOURCE = work(
    "zhou2008effect",
    author="Zhou, T. and Jiang, L.-L. and Su, R.-Q. and Zhang, Y.-C.",
    title="Effect of initial configuration on network-based recommendation",
    journal="EPL",
    year=2008,
    volume=81,
    pages="58004",
)
IC_NBI = Method(
    "ic-nbi",
    ic_nbi,
    "IC-NBI",
    "Works like Fans' favourites, but your rarer likes say more about you than popular ones.",
    (
        Parameter(
            "beta",
            -0.8,
            -5,
            5,
            _tenths(-20, 10, 2),
            "Below 0, rare likes weigh more.",
            plain="weight of popular likes",
        ),
    ),
    r"s_{ij}=k_j^{\beta}\,w_{ij}",
    DataSize.cheapest_walk,
    plain="Rare likes first",
    family=NBI.family,
    mark=("#E69F00", "triangle-down"),
    sources=(_IC_NBI_SOURCE,),
)
CSI = Method(
    "csi",
    csi,
    "CSI",
    "Corrected similarity: two items are alike only if the fans of each lead to the other.",
    formula=r"s_{ij}=\sqrt{w_{ij}\,w_{ji}}",
    cost=DataSize.cheapest_walk,
    plain="Two-way match",
    family=Family(30, "corrected similarity"),
    mark=("#0072B2", "circle"),
    sources=(PAPER,),
)
_HYBRID_SOURCE = work(
    "zhou2010solving",
    author="Zhou, T. and Kuscsik, Z. and Liu, J.-G. and Medo, M. and Wakeling, J. R. and "
    "Zhang, Y.-C.",
    title="Solving the apparent diversity-accuracy dilemma of recommender systems",
    journal="Proceedings of the National Academy of Sciences",
    year=2010,
    volume=107,
    number=10,
    pages="4511--4515",
)
HYBRID = Method(
    "hybrid",
    hybrid,
    "Hybrid",
    "Blends Fans' favourites, which leans to hits, with heat conduction, which leans to niches.",
    (
        Parameter(
            "mix",
            0.2,
            0,
            1,
            _tenths(0, 10),
            "0 favours rare items, 0.5 is CSI, 1 is NBI.",
            plain="lean towards hits",
        ),
    ),
    r"s_{ij}=\frac{1}{k_i^{1-\text{mix}}\,k_j^{\text{mix}}}\sum_u\frac{a_{ui}\,a_{uj}}{k_u}",
    DataSize.cheapest_walk,
    plain="Hits plus niches",
    family=NBI.family,
    mark=("#CC79A7", "cross"),
    sources=(_HYBRID_SOURCE,),
)
RP3BETA = Method(
    "rp3beta",
    rp3beta,
    "RP3beta",
    "Takes a three-step random walk from you, then marks down items for being popular.",
    (
        Parameter(
            "alpha",
            1,
            0,
            5,
            _tenths(4, 13, 3),
            "Higher discounts busy users and items.",
            plain="discount on busy people and items",
        ),
        Parameter(
            "beta",
            0.6,
            -5,
            5,
            _tenths(0, 10, 2),
            "Higher marks popular items down more.",
            plain="penalty on popular items",
        ),
    ),
    r"s_{ij}=k_i^{-\beta}\,k_j^{-\alpha}\sum_u a_{ui}\,a_{uj}\,k_u^{-\alpha}",
    DataSize.cheapest_walk,
    plain="Random walk",
    family=Family(70, "random walk"),
    mark=("#999933", "x"),
    sources=(PAUDEL_2016,),
)
ITEM_COSINE = Method(
    "item-cosine",
    item_cosine,
    "Item cosine",
    "Recommends items whose fans overlap most with the fans of the items you like.",
    formula=r"s_{ij}=\frac{\sum_u a_{ui}\,a_{uj}}{\sqrt{k_i\,k_j}}",
    cost=DataSize.cheapest_walk,
    plain="Similar items",
    family=Family(40, "similar items"),
    mark=("#CC6677", "pentagon"),
    sources=(DESHPANDE_2004,),
    is_variant=True,
)
