"""Doubts about the data: how it was read, and whether there is enough to judge by."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from csi_core.likes.network import Network
from csi_core.likes.selection import Selection, well_connected
from csi_core.notices import Notice, as_notice
from csi_core.reading.formats.sparse import SHAPE
from csi_core.reading.ratings import Ratings
from csi_core.words import counted

_ENOUGH_USERS = 30
_ENOUGH_LIKES = 1000  # a tenth of them is a hundred test links
_ENOUGH_PER_USER = 3


def reading_warnings(ratings: Ratings, test: Ratings | None, selection: Selection) -> Iterator[str]:
    for report in (file.report for file in (ratings, test) if file):
        yield from (as_notice(each).prefixed(f"{report.name}: ") for each in report.warnings)
        yield from (Notice("skipped-rows", f"{report.name}: {group}.") for group in report.skipped)
    shapes = [file.report.assumed.get(SHAPE) for file in (ratings, test) if file]
    if all(shapes) and len(set(shapes)) > 1:
        yield Notice(
            "matrix-shapes",
            f"The training matrix has {shapes[0]}; the test matrix has {shapes[1]}.",
            "Check that their rows and columns mean the same.",
        )
    if ratings.values is None and selection.threshold is not None:
        cause = f"{ratings.report.name} has no rating column, so the threshold does not apply."
        yield Notice("idle-threshold", cause)


def thin_data_warnings(
    network: Network, length: int, selection: Selection | None = None
) -> Iterator[str]:
    """Each names what is lacking and, if anything would help, what to do about it."""
    users, items = network.shape
    selection = selection or Selection()
    typical = math.ceil(np.median(network.user_degrees))
    if users >= _ENOUGH_USERS and typical < _ENOUGH_PER_USER:
        tries = [replace(selection, min_user_likes=least) for least in range(5, typical, -1)]
        helpful = next((s for s in tries if _leaves_enough(network, s)), None)
        few = int(np.count_nonzero(network.user_degrees <= typical))
        cause = f"{few:,} of the {users:,} users have at most {counted(typical, 'like')}, too few"
        remedy = "It takes more likes from the same users, such as a longer period, not more users."
        if helpful:
            least = helpful.min_user_likes
            remedy = f"To look at the others alone, try {least} for {{min_user_likes}}."
        yield Notice("few-likes-each", f"{cause} to learn their taste from.", remedy)
    elif users < _ENOUGH_USERS or len(network) < _ENOUGH_LIKES:
        sizes = (users, _ENOUGH_USERS, "user"), (len(network), _ENOUGH_LIKES, "like")
        lacks = [(counted(n, noun), counted(least, noun)) for n, least, noun in sizes if n < least]
        has, needs = (" and ".join(words) for words in zip(*lacks, strict=True))
        remedy = "Add more"
        if network.tally.filtered:
            remedy = "Loosen the filters or add more"
        elif network.tally.below_threshold:
            remedy = "Lower the like threshold or add more"
        remedy = f"{remedy} data: {needs} are a start."
        yield Notice("little-data", f"With {has}, luck can decide the result.", remedy)
    elif (single := (network.item_degrees == 1).sum() / len(network)) > 1 / 3:
        helps = _leaves_enough(network, replace(selection, min_item_likes=2))
        yield Notice(
            "lone-items",
            f"{single:.0%} of the likes are for items that nobody else likes, so no method can "
            "predict them.",
            "Try 2 for {min_item_likes}." * helps,
        )
    if (unknown := _unknown_share_of_test_file(network)) > 1 / 2:
        yield Notice(
            "unknown-in-test",
            f"{unknown:.0%} of the test file's likes have a user or an item that the ratings do "
            "not know.",
            "Check that the two files belong together and spell their IDs alike.",
        )
    if length > items / 4 > 1:
        yield Notice(
            "long-lists",
            f"Lists of {length:,} hold {min(length / items, 1):.0%} of the {items:,} items, so the "
            "methods will look alike.",
            f"Try {fitting_length(items)} for {{length}}.",
        )


def fitting_length(items: int) -> int:
    """A list that a person would look at, and that leaves most of the catalogue out."""
    return max(1, min(10, items // 4))


def _leaves_enough(network: Network, selection: Selection) -> bool:
    """The filters see the ratings alone, not a test file's likes."""
    held = network.held_out
    links = np.arange(len(network)) if held is None else np.flatnonzero(~held)
    kept = well_connected(network.users, network.items, links, selection)
    users = np.count_nonzero(np.bincount(network.users[kept]))
    return bool(users >= _ENOUGH_USERS and len(kept) >= _ENOUGH_LIKES)


def _unknown_share_of_test_file(network: Network) -> float:
    held = network.held_out
    if held is None or not held.any():
        return 0
    known = np.isin(network.users[held], network.users[~held])
    return 1 - float((known & np.isin(network.items[held], network.items[~held])).mean())
