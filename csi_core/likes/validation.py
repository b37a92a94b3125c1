"""Splits of the training links alone, on which a search chooses."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from csi_core.errors import CsiError
from csi_core.likes.network import Network, in_use
from csi_core.likes.splits import Split, SplitPlan, divide_again, drawn, make_split, to_divide
from csi_core.notices import as_notice

_ONCE_MORE = "The search splits the training likes once more. "


def validation_splits(
    network: Network, plans: Sequence[SplitPlan], enough_links: int, most: int
) -> list[Split]:
    """Up to `most` splits of the first plan's training links, made the way that plan's was,
    until they hold `enough_links` validation links together. By time, each further one hides the
    stretch before that of the last, and all are made: however large, a stretch is one season.

    Nothing of the first plan's hidden links is in them, not even a user or an item. Validation
    links are drawn first from those that no other plan hides either.
    """
    network = to_divide(network, plans[0])
    first, train = plans[0], drawn(network, plans[0])[1]
    hidden_elsewhere = np.zeros(len(network), np.int32)
    for plan in plans[1:]:
        hidden_elsewhere[drawn(network, plan)[2]] += 1
    known, hidden_elsewhere = _part_of(network, train), hidden_elsewhere[train]
    shuffled = np.random.RandomState([first.seed, 1]).permutation(len(train))
    lot = shuffled[np.argsort(hidden_elsewhere[shuffled], kind="stable")]

    def split_off(links: Network, order: np.ndarray) -> tuple[Split, np.ndarray]:
        train, held = divide_again(links, np.arange(len(links)), first, lambda _: order)
        held_out = np.zeros(len(links), bool)
        held_out[held] = True
        divided = replace(links, held_out=held_out)
        if first.kind not in ("random", "file"):
            divided = _without_newcomers(divided, held_out)
        return make_split(divided, replace(first, kind="file", cut=None)), train

    try:
        split, earlier = split_off(known, lot)
    except CsiError as error:
        raise CsiError(as_notice(error).prefixed(_ONCE_MORE)) from error
    splits, size = [split], len(split.test.members)
    if first.kind in ("random", "file"):
        count = min(most, -(-enough_links // size))
        folds = range(1, min(count, int(np.sum(hidden_elsewhere == 0)) // size))
        splits += [split_off(known, np.roll(lot, -fold * size))[0] for fold in folds]
    with suppress(CsiError):  # the earlier times allow no further cut
        while first.kind == "time" and len(splits) < most:
            split, earlier = split_off(known := _part_of(known, earlier), lot)
            splits.append(split)
    return splits


def _without_newcomers(network: Network, held_out: np.ndarray) -> Network:
    """Only people with history get a personal list, so only they judge one, if there are any."""
    kept = np.isin(network.users, network.users[~held_out])
    if not held_out[kept].any():
        return network
    return replace(_part_of(network, np.flatnonzero(kept)), held_out=held_out[kept])


def _part_of(network: Network, links: np.ndarray) -> Network:
    user_ids, users = in_use(network.user_ids, network.users[links])
    item_ids, items = in_use(network.item_ids, network.items[links])
    return replace(
        network,
        user_ids=user_ids,
        item_ids=item_ids,
        users=users,
        items=items,
        times=None if network.times is None else network.times[links],
        held_out=None,
        visits=None,
    )
