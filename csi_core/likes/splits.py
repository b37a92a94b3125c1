"""Dividing a network's links into training links and test links."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime

import numpy as np

from csi_core.compute.rows import Rows
from csi_core.errors import CsiError
from csi_core.likes.network import Network
from csi_core.reading.ratings import Visits
from csi_core.words import counted


@dataclass(frozen=True)
class SplitPlan:
    """All that fixes one split of a network; small enough to send and to use as a key."""

    kind: str
    seed: int
    amount: float  # the test fraction, or the N of "last"
    fill: str = "random"
    cut: float | None = None  # the moment from which "time" hides, instead of a fraction
    repeats: bool = False  # every visit counts, and a user's own items are candidates


@dataclass(frozen=True, eq=False)
class Split:
    train: Rows
    test: Rows
    tie_order: np.ndarray
    fill_degrees: np.ndarray | None = None  # they order the items that score 0; None: all tie
    seed: int = 0
    times: np.ndarray | None = None  # of the training links, in their order
    barred: Rows | None = None  # what each user is not offered, if not just their training links
    ids: tuple[np.ndarray, np.ndarray] | None = None  # of the users and of the items
    visits: Visits | None = None  # of the training links, with repeats


def make_split(network: Network, plan: SplitPlan, *, validation: bool = False) -> Split:
    """The plan's split; with `validation`, its training links alone, split again the same way."""
    network = to_divide(network, plan)
    tie_order, train, test = drawn(network, plan)
    if validation:
        lot = np.random.RandomState([plan.seed, 1]).permutation
        try:
            train, test = divide_again(network, train, plan, lot)
        except CsiError as error:
            raise CsiError(f"Tuning splits the training likes once more. {error}") from error
    return _split(network, train, test, tie_order, plan)


def to_divide(network: Network, plan: SplitPlan) -> Network:
    """With repeats, it is the items of the visits that are divided."""
    if not plan.repeats:
        return network
    check_times_for_repeats(network)
    return network.by_visit


def check_times_for_repeats(network: Network) -> None:
    if network.times is None:
        raise CsiError.of(
            "no-times",
            "Buying again (--repeats) needs times, to tell one visit from the next, and none were "
            "read.",
            "If the file has them, set {time_column}.",
        )


def drawn(network: Network, plan: SplitPlan) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The tie order, and the places of the training links and of the test links."""
    rng = np.random.RandomState(plan.seed)
    tie_order, everything = rng.permutation(network.shape[1]), np.arange(len(network))
    if plan.kind == "file":
        held = _from_test_file(network)
        return tie_order, everything[~held], everything[held]
    return tie_order, *divide(network, everything, plan, rng.permutation)


def whole_network(network: Network, fill: str = "popular", repeats: bool = False) -> Split:
    """All links for training and none for testing, with the tie order of seed 0."""
    tie_order = np.random.RandomState(0).permutation(network.shape[1])
    plan = SplitPlan("none", 0, 0, fill, repeats=repeats)
    return _split(to_divide(network, plan), slice(None), slice(0), tie_order, plan)


def seed_matters(network: Network, plan: SplitPlan) -> bool:
    """Whether another seed could hide other links."""
    if plan.kind != "last":
        return plan.kind == "random"
    times, count = _times(network, np.arange(len(network))), int(plan.amount)
    in_order, degrees = times[np.lexsort((times, network.users))], network.user_degrees
    first_hidden = degrees.cumsum()[degrees > count] - count
    at_the_cut = in_order[first_hidden]
    return bool(((at_the_cut == in_order[first_hidden - 1]) & np.isfinite(at_the_cut)).any())


def _split(
    network: Network,
    train: np.ndarray | slice,
    test: np.ndarray | slice,
    tie_order: np.ndarray,
    plan: SplitPlan,
) -> Split:
    rows = network.rows(train)
    degrees = np.bincount(rows.members, minlength=rows.width) if plan.fill == "popular" else None
    times = None if network.times is None else network.times[train]
    ids = network.user_ids, network.item_ids
    split = Split(rows, network.rows(test), tie_order, degrees, plan.seed, times, ids=ids)
    return _with_repeats(split) if plan.repeats else split


def _with_repeats(split: Split) -> Split:
    """From a split whose rows hold an item once for each visit."""
    assert split.times is not None
    (train, firsts), (test, _) = _distinct(split.train), _distinct(split.test)
    nothing = Rows(np.zeros_like(train.starts), train.members[:0], train.width)
    visits = Visits(firsts.cumsum(dtype=np.int32) - 1, split.times)
    times = np.fmin.reduceat(split.times, np.flatnonzero(firsts))
    return replace(split, train=train, test=test, times=times, barred=nothing, visits=visits)


def _distinct(rows: Rows) -> tuple[Rows, np.ndarray]:
    users, items, firsts = rows.owners, rows.members, np.ones(len(rows.members), bool)
    firsts[1:] = (users[1:] != users[:-1]) | (items[1:] != items[:-1])
    return Rows.from_pairs(users[firsts], items[firsts], (len(rows), rows.width)), firsts


def _from_test_file(network: Network) -> np.ndarray:
    if network.held_out is None:
        raise CsiError.of(
            "no-test-file", "This split needs a test file.", "Give one under {test_file}."
        )
    if not network.held_out.any():
        raise CsiError(
            f"The test file has no likes of its own: {network.test_overlap:,} are training likes "
            f"too and {network.test_filtered:,} were removed by the filters."
        )
    return network.held_out


def divide(
    network: Network, links: np.ndarray, plan: SplitPlan, lot: Callable[[int], np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """Training and test links. Where chance decides, those first in `lot`'s order are hidden."""
    if plan.kind == "last":
        times = _times(network, links)
        held = _last_of_each_user(network.users[links], times, int(plan.amount), lot(len(links)))
    elif plan.kind == "next":
        held = _last_visits(network.users[links], _times(network, links))
    elif plan.cut is not None:
        held = _from_moment(_times(network, links), plan.cut, network.has_dates)
    elif plan.kind == "time":
        held = _latest(_times(network, links), _test_size(len(links), plan.amount))
    else:
        assert plan.kind in ("random", "file"), "an experiment resolves the split first"
        held = np.zeros(len(links), bool)
        held[lot(len(links))[: _test_size(len(links), plan.amount)]] = True
    return links[~held], links[held]


def divide_again(
    network: Network, links: np.ndarray, plan: SplitPlan, lot: Callable[[int], np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """Training links, divided as the plan divided all. Where `next` has left everybody a single
    visit, the latest share stands in."""
    try:
        return divide(network, links, replace(plan, cut=None), lot)
    except CsiError:
        if plan.kind != "next":
            raise
    return divide(network, links, replace(plan, kind="time"), lot)


def _test_size(links: int, fraction: float) -> int:
    size = round(fraction * links)
    if not 0 < size < links:
        raise CsiError.of(
            "too-few-likes",
            f"Too few likes to split: a test fraction of {fraction:g} of {links:,} leaves none for "
            f"{'training' if size else 'testing'}.",
            "Use more data, lower {threshold} or change {test_fraction}.",
        )
    return size


def _times(network: Network, links: np.ndarray) -> np.ndarray:
    """A link without a time counts as the oldest, so it is never tested."""
    if network.times is None or np.isnan(network.times[links]).all():
        raise CsiError.of(
            "no-times",
            "This split needs times, and none were read.",
            "Set {time_column} or use the random split.",
        )
    return np.nan_to_num(network.times[links], nan=-np.inf)


def _latest(times: np.ndarray, size: int) -> np.ndarray:
    """Links at the same moment stay on one side: the side that comes nearer to `size`."""
    cut = np.partition(times, -size)[-size]
    options = [held for held in (times >= cut, times > cut) if held.any() and not held.all()]
    if not options:
        raise CsiError("All likes have the same time, so there is no cut. Use the random split.")
    return min(options, key=lambda held: abs(int(held.sum()) - size))


def _from_moment(times: np.ndarray, cut: float, are_dates: bool) -> np.ndarray:
    if not are_dates:
        raise CsiError.of(
            "no-dates",
            "The times in this file give an order, not dates.",
            "Leave {split_date} empty, and set {test_fraction}.",
        )
    held = times >= cut
    if held.any() and not held.all():
        return held
    known = times[np.isfinite(times)]
    raise CsiError(
        f"Cutting at {_day(cut)} leaves no likes for {'training' if held.any() else 'testing'}: "
        f'they run from {_day(known.min())} to {_day(known.max())}. Change "Hide from" '
        "(--split-date)."
    )


def _day(seconds: float) -> str:
    try:
        return datetime.fromtimestamp(seconds, UTC).date().isoformat()
    except (OverflowError, OSError, ValueError):
        return f"{seconds:g}"


def _last_visits(users: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Users with one visit keep it. `users` is sorted."""
    starts = np.flatnonzero(np.r_[True, users[1:] != users[:-1]])
    first, last = (way.reduceat(times, starts) for way in (np.minimum, np.maximum))
    if not (first < last).any():
        raise CsiError(
            "Nobody has likes at two different times, so there is no next visit to hide. "
            "Use the time split or the random one."
        )
    return times == np.repeat(
        np.where(first < last, last, np.nan), np.diff(starts, append=len(users))
    )


def _last_of_each_user(
    users: np.ndarray, times: np.ndarray, count: int, lot: np.ndarray
) -> np.ndarray:
    """Users with no more than `count` links keep them all. Equal times go by lot, since IDs
    often follow popularity or age."""
    degrees = np.bincount(users)
    order = np.lexsort((-np.argsort(lot), times, users))
    from_the_end = np.empty(len(users), np.int64)
    from_the_end[order] = degrees.cumsum()[users] - np.arange(len(users))
    held = (from_the_end <= count) & (degrees[users] > count) & np.isfinite(times)
    if not held.any():
        raise CsiError.of(
            "too-few-likes",
            f"No user has more than {counted(count, 'like')}, so none can be tested.",
            "Lower {last_n}.",
        )
    return held
