"""The registry of metrics.

Every metric is a total divided by a count. An accuracy metric gives both for each user, so
that the same code yields the overall value, per-user values and the paired tests.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from csi_core.evaluation.outcomes import ListProfile, Outcome

Parts = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True)
class Metric:
    key: str
    plain: str  # for people who have never heard of it
    label: str  # as researchers know it
    family: str  # "accuracy", "diversity", "popularity", or "yardstick" for no merit
    higher_is_better: bool
    meaning: str
    formula: str  # LaTeX, with the paper's symbol on the left
    parts: Callable[[Outcome, int], Parts]
    display: str = ".4f"  # a format that Python and Plotly both read
    uses_length: bool = True

    def value(self, outcome: Outcome, length: int) -> float | None:
        """None when there is nothing to average."""
        total, count = (float(np.sum(part)) for part in self.parts(outcome, length))
        return total / count if count else None

    def merit(self, value: float | None) -> float:
        """The value turned so that higher is always better, and so that rounding noise ties."""
        if value is None:
            return -np.inf
        return round(value if self.higher_is_better else -value, 12)

    @property
    def direction(self) -> str:
        return "higher" if self.higher_is_better else "lower"

    @property
    def arrow(self) -> str:
        return "" if self.family == "yardstick" else "↑" if self.higher_is_better else "↓"

    @property
    def explained(self) -> str:
        return self.meaning + f" {self.direction.capitalize()} is better." * bool(self.arrow)


def _by_user(outcome: Outcome, link_values: np.ndarray) -> np.ndarray:
    links = outcome.holdout.links
    return np.bincount(links.owners, link_values, len(links))


def link_hits(outcome: Outcome, length: int) -> np.ndarray:
    return outcome.positions <= length


def link_ranks(outcome: Outcome, length: int) -> np.ndarray:
    holdout = outcome.holdout
    return outcome.midranks / holdout.candidates[holdout.links.owners]


def _ranking_score(outcome: Outcome, length: int) -> Parts:
    return _by_user(outcome, link_ranks(outcome, length)), outcome.holdout.links.degrees


def _recall(outcome: Outcome, length: int) -> Parts:
    return _by_user(outcome, link_hits(outcome, length)), outcome.holdout.links.degrees


def _user_recall(outcome: Outcome, length: int) -> Parts:
    hits, tested = _recall(outcome, length)
    return hits / np.maximum(tested, 1), tested > 0


def _precision(outcome: Outcome, length: int) -> Parts:
    hits, _ = _recall(outcome, length)
    return hits, np.full(len(hits), length)


def _hit_rate(outcome: Outcome, length: int) -> Parts:
    hits, tested = _recall(outcome, length)
    return hits > 0, tested > 0


def _auc(outcome: Outcome, length: int) -> Parts:
    tested = outcome.holdout.links.degrees
    pairs = tested * (outcome.holdout.candidates - tested)
    # Mann-Whitney: what the rank sum exceeds its minimum by is the number of pairs lost.
    lost = _by_user(outcome, outcome.midranks) - tested * (tested + 1) / 2
    return (pairs - lost) / np.maximum(pairs, 1), pairs > 0


def _ndcg(outcome: Outcome, length: int) -> Parts:
    tested = outcome.holdout.links.degrees
    gains = _by_user(outcome, link_hits(outcome, length) / np.log2(outcome.positions + 1))
    ideal = np.cumsum(1 / np.log2(np.arange(tested.max()) + 2))
    return gains / ideal[np.clip(tested, 1, length) - 1], tested > 0


def _hits_in_order(outcome: Outcome, length: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Of each hit: its user, its place, and how many of that user's hits stand up to there."""
    hit = link_hits(outcome, length)
    users, places = outcome.holdout.links.owners[hit], outcome.positions[hit]
    order = np.lexsort((places, users))
    users, places = users[order], places[order]
    return users, places, np.arange(len(users)) - np.searchsorted(users, users) + 1


def _mrr(outcome: Outcome, length: int) -> Parts:
    tested = outcome.holdout.links.degrees
    users, places, so_far = _hits_in_order(outcome, length)
    return np.bincount(users, (so_far == 1) / places, len(tested)), tested > 0


def _map(outcome: Outcome, length: int) -> Parts:
    tested = outcome.holdout.links.degrees
    users, places, so_far = _hits_in_order(outcome, length)
    return np.bincount(users, so_far / places, len(tested)) / np.maximum(tested, 1), tested > 0


def _at(outcome: Outcome, length: int) -> tuple[ListProfile, int]:
    """Lists cannot be longer than the catalogue, so any larger length reads the last entry."""
    assert outcome.profile is not None
    return outcome.profile, min(length, outcome.holdout.links.width) - 1


def _intra_similarity(outcome: Outcome, length: int) -> Parts:
    profile, cut = _at(outcome, length)
    return profile.similarity[cut], profile.paired_lists[cut]


def _hamming(outcome: Outcome, length: int) -> Parts:
    profile, cut = _at(outcome, length)
    users = len(outcome.holdout.links)
    compared = np.array(float(users * (users - 1) * length))
    return compared - profile.shared_pairs[cut], compared


def _popularity(outcome: Outcome, length: int) -> Parts:
    profile, cut = _at(outcome, length)
    return profile.degrees[cut], profile.places[cut]


def _coverage(outcome: Outcome, length: int) -> Parts:
    profile, cut = _at(outcome, length)
    return profile.covered[cut], np.array(outcome.holdout.links.width)


def _others_recall(outcome: Outcome, length: int) -> Parts:
    if outcome.others is None:
        return np.zeros(0), np.zeros(0)
    return outcome.others.totals[:length][-1], outcome.holdout.links.degrees


def _others_by_user(outcome: Outcome, length: int) -> Parts:
    """Each user's expected share of their test links, as `user_recall` has the real one."""
    tested = outcome.holdout.links.degrees > 0
    shares = np.zeros(len(tested))
    if outcome.others is None:
        return shares, shares
    shares[tested] = outcome.others.shares_at(length)
    return shares, tested


def _others_by_link(outcome: Outcome, length: int) -> Parts:
    shares, tested = _others_by_user(outcome, length)
    return shares * outcome.holdout.links.degrees, tested * outcome.holdout.links.degrees


OTHERS_RECALL = Metric(
    "others_recall",
    "Found for a stranger",
    "Others' recall",
    "yardstick",
    False,
    "What the same lists would find if they were handed to other people. This is a baseline: a "
    "method shows that it knows people's taste by finding more than this.",
    r"R_o=\frac{1}{\text{test links}}\sum_u t_u"
    r"\frac{\sum_{i\in\text{list}_u}p_i}{\sum_{i\in\text{candidates}_u}p_i}",
    _others_recall,
)
_ALL = (
    Metric(
        "ranking_score",
        "Place of hidden likes",
        "Ranking score",
        "accuracy",
        False,
        "How far down a person's whole ranking a hidden like sits: 0 is the top, 1 the bottom.",
        r"\langle r\rangle=\operatorname{mean}_{\text{test links}}"
        r"\frac{\text{mid-rank}}{\text{candidates}}",
        _ranking_score,
        uses_length=False,
    ),
    Metric(
        "precision",
        "Hits per list place",
        "Precision",
        "accuracy",
        True,
        "The share of all recommendations that turn out to be hidden likes.",
        r"P=\frac{\text{hits}}{m\,L}",
        _precision,
    ),
    Metric(
        "auc",
        "Right order",
        "AUC",
        "accuracy",
        True,
        "How often a hidden like is ranked above another item; 0.5 is a coin toss.",
        r"\mathrm{AUC}=\operatorname{mean}_u\frac{\text{pairs won}+\tfrac12\,\text{pairs tied}}"
        r"{\text{test items}\times\text{other candidates}}",
        _auc,
        uses_length=False,
    ),
    Metric(
        "intra_similarity",
        "Sameness in a list",
        "Intra-similarity",
        "diversity",
        False,
        "How alike the items within one person's list are.",
        r"I=\operatorname{mean}_u\operatorname{mean}_{i\ne j\in\text{list}_u}\cos(i,j)",
        _intra_similarity,
    ),
    Metric(
        "hamming",
        "How personal",
        "Hamming distance",
        "diversity",
        True,
        "How much two people's lists differ: 0 is the same list, 1 is nothing in common.",
        r"H=1-\frac{\sum_i c_i(c_i-1)}{m(m-1)L}",
        _hamming,
    ),
    Metric(
        "popularity",
        "How mainstream",
        "Popularity",
        "popularity",
        False,
        "How many likes a recommended item has on average; fewer means more of a discovery.",
        r"\langle k\rangle=\operatorname{mean}_{\text{list places}}k_i",
        _popularity,
        display=".1f",
    ),
    Metric(
        "recall",
        "Hidden likes found",
        "Recall",
        "accuracy",
        True,
        "The share of the hidden likes that appear in the lists.",
        r"R=\frac{\text{hits}}{\text{test links}}",
        _recall,
    ),
    Metric(
        "ndcg",
        "Hits near the top",
        "NDCG",
        "accuracy",
        True,
        "Rewards finding hidden likes, the more the higher in the list; 1 is a perfect list.",
        r"\mathrm{NDCG}=\operatorname{mean}_u\frac{\sum_{\text{hits}}1/\log_2(\text{rank}+1)}"
        r"{\sum_{r=1}^{\min(L,\,t_u)}1/\log_2(r+1)}",
        _ndcg,
    ),
    Metric(
        "hit_rate",
        "People with a hit",
        "Hit rate",
        "accuracy",
        True,
        "The share of the people with hidden likes whose list holds at least one of them.",
        r"\mathrm{HR}=\frac{\text{users with a hit}}{\text{users with test links}}",
        _hit_rate,
    ),
    Metric(
        "coverage",
        "Catalogue used",
        "Coverage",
        "diversity",
        True,
        "The share of all items that are recommended to somebody.",
        r"C=\frac{|\{i:c_i>0\}|}{n}",
        _coverage,
    ),
    Metric(
        "user_recall",
        "Found per person",
        "Recall per user",
        "accuracy",
        True,
        "The share of a person's hidden likes that their list holds, with everyone counting alike.",
        r"R_u=\operatorname{mean}_u\frac{\text{hits}_u}{t_u}",
        _user_recall,
    ),
    Metric(
        "mrr",
        "First hit early",
        "MRR",
        "accuracy",
        True,
        "How soon a person's list has its first hit: 1 in first place, 0.5 in second, 0 never.",
        r"\mathrm{MRR}=\operatorname{mean}_u\frac{1}{\text{place of the first hit}}",
        _mrr,
    ),
    Metric(
        "map",
        "All hits early",
        "MAP",
        "accuracy",
        True,
        "Rewards hits with few misses above them; 1 puts all of a person's hidden likes first.",
        r"\mathrm{MAP}=\operatorname{mean}_u\frac{1}{t_u}\sum_{\text{hits}}"
        r"\frac{\text{hits up to its place}}{\text{its place}}",
        _map,
    ),
)
METRICS: Mapping[str, Metric] = {metric.key: metric for metric in _ALL}  # one can be best at these
REPORTED: Mapping[str, Metric] = {**METRICS, OTHERS_RECALL.key: OTHERS_RECALL}
ACCURACY = tuple(metric.key for metric in _ALL if metric.family == "accuracy")
BY_HISTORY = tuple(key for key in ACCURACY if key != "precision")  # it counts untested users
PER_LINK = {"recall": link_hits, "ranking_score": link_ranks}  # these can be split by item
BY_USER = {key: METRICS[key].parts for key in ACCURACY} | {
    "others_recall": _others_by_link,
    "others_user_recall": _others_by_user,
}
WEIGHED_AS = {key: key.removeprefix("others_") for key in BY_USER}


def measure(runs: Sequence[Outcome], length: int) -> dict[str, tuple[float | None, ...]]:
    """Every metric on every run."""
    return {key: tuple(m.value(run, length) for run in runs) for key, m in REPORTED.items()}
