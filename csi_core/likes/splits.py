"""Dividing a network's links into training links and test links."""

from dataclasses import dataclass

import numpy as np

from csi_core.compute.rows import Rows
from csi_core.errors import CsiError
from csi_core.likes.network import Network


@dataclass(frozen=True)
class SplitPlan:
    """All that fixes one split of a network; small enough to send and to use as a key."""

    kind: str
    seed: int
    amount: float  # the test fraction, or the N of "last"


@dataclass(frozen=True, eq=False)
class Split:
    train: Rows
    test: Rows
    tie_order: np.ndarray


def make_split(network: Network, plan: SplitPlan, *, validation: bool = False) -> Split:
    """The plan's split; with `validation`, its training links alone, split again the same way."""
    rng = np.random.RandomState(plan.seed)
    tie_order = rng.permutation(network.shape[1])
    everything = np.arange(len(network))
    if plan.kind == "file":
        held = _from_test_file(network)
        train, test = everything[~held], everything[held]
    else:
        train, test = _divide(network, everything, plan, rng)
    if validation:
        try:
            train, test = _divide(network, train, plan, np.random.RandomState([plan.seed, 1]))
        except CsiError as error:
            raise CsiError(f"Tuning splits the training likes once more. {error}") from error
    return Split(network.rows(train), network.rows(test), tie_order)


def _from_test_file(network: Network) -> np.ndarray:
    if network.held_out is None:
        raise CsiError('This split needs a test file. Give one under "Test file" (--test-file).')
    if not network.held_out.any():
        raise CsiError(
            f"The test file has no likes of its own: {network.test_overlap:,} are training likes "
            f"too and {network.test_filtered:,} were removed by the filters."
        )
    return network.held_out


def _divide(
    network: Network, links: np.ndarray, plan: SplitPlan, rng: np.random.RandomState
) -> tuple[np.ndarray, np.ndarray]:
    if plan.kind == "last":
        held = _last_of_each_user(network.users[links], _times(network, links), int(plan.amount))
    elif plan.kind == "time":
        held = _latest(_times(network, links), _test_size(len(links), plan.amount))
    else:
        held = np.zeros(len(links), bool)
        held[rng.permutation(len(links))[: _test_size(len(links), plan.amount)]] = True
    return links[~held], links[held]


def _test_size(links: int, fraction: float) -> int:
    size = round(fraction * links)
    if not 0 < size < links:
        raise CsiError(
            f"Too few likes to split: a test fraction of {fraction:g} of {links:,} leaves none for "
            f'{"training" if size else "testing"}. Use more data, lower "Like threshold" '
            '(--threshold) or change "Test fraction" (--test-fraction).'
        )
    return size


def _times(network: Network, links: np.ndarray) -> np.ndarray:
    """A link without a time counts as the oldest, so it is never tested."""
    if network.times is None or np.isnan(network.times[links]).all():
        raise CsiError(
            'This split needs times, and none were read. Set "Time column" (--time-column) '
            "or use the random split."
        )
    return np.nan_to_num(network.times[links], nan=-np.inf)


def _latest(times: np.ndarray, size: int) -> np.ndarray:
    """Links at the same moment stay on one side: the side that comes nearer to `size`."""
    cut = np.partition(times, -size)[-size]
    options = [held for held in (times >= cut, times > cut) if held.any() and not held.all()]
    if not options:
        raise CsiError("All likes have the same time, so there is no cut. Use the random split.")
    return min(options, key=lambda held: abs(int(held.sum()) - size))


def _last_of_each_user(users: np.ndarray, times: np.ndarray, count: int) -> np.ndarray:
    """Users with no more than `count` links keep them all for training."""
    degrees = np.bincount(users)
    order = np.lexsort((times, users))
    from_the_end = np.empty(len(users), np.int64)
    from_the_end[order] = degrees.cumsum()[users] - np.arange(len(users))
    held = (from_the_end <= count) & (degrees[users] > count) & np.isfinite(times)
    if not held.any():
        raise CsiError(
            f"No user has more than {count} likes, so none can be tested. "
            'Lower "Last likes per user" (--last-n).'
        )
    return held
