"""A random walk that starts from a person's latest likes and ends at what is liked lately."""

from csi_core.compute.costs import DataSize
from csi_core.compute.rows import power
from csi_core.methods.base import Family, Method, Model, Parameter
from csi_core.methods.recent import RECENT, lately
from csi_core.methods.training import Training
from csi_core.methods.walks import walk
from csi_core.methods.works import PAUDEL_2016


def timely(training: Training, beta: float, memory: float, half_life: float, trend: float) -> Model:
    """score = (r_i / k_i)^trend · Σ_j 2^(−later_uj / memory) · s_ij a_uj, with the s of RP3beta at
    alpha 1, the score r of `recent`, and later_uj the number of u's links that follow j."""
    items = training.item_degrees
    per_item, per_user = power(items, -1), power(training.user_degrees, -1)
    target = power(items, -beta) * power(lately(training, half_life) * per_item, trend)
    history = training.faded(2 ** (-1 / memory), by_visit=False)
    return walk(training, per_item, per_user, target).for_likes(history)


TIMELY = Method(
    "timely",
    timely,
    "Timely",
    "Starts from what you liked last, and favours what others have liked lately. It needs dates.",
    (
        Parameter(
            "beta",
            0.2,
            -5,
            5,
            (0, 0.2, 0.4),
            "Higher marks popular items down more.",
            plain="penalty on popular items",
        ),
        Parameter(
            "memory",
            4,
            0.1,
            1e9,
            (1, 4, 16, 64),
            "The later likes after which a like counts half.",
            plain="number of likes remembered",
        ),
        Parameter(
            "half_life",
            30,
            0.01,
            36_500,
            (7, 30, 120),
            "The days after which a trend counts half.",
            plain="days until a trend counts half",
        ),
        Parameter(
            "trend",
            1,
            0,
            5,
            (0, 1),
            "Higher favours what is liked lately; 0 ignores it.",
            plain="weight of trends",
        ),
    ),
    r"\text{score}(u,i)=\Big(\frac{r_i}{k_i}\Big)^{\text{trend}}k_i^{-\beta}"
    r"\sum_j 2^{-\text{later}_{uj}/\text{memory}}\,w_{ij}\,a_{uj}",
    DataSize.cheapest_walk,
    plain="Latest taste",
    needs_dates=True,
    family=Family(75, "latest taste"),
    mark=("#2A9FB8", "star-triangle-up"),
    sources=(PAUDEL_2016, *RECENT.sources),
    is_variant=True,
)
