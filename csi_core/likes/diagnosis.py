"""Doubts about the data: how it was read, and whether there is enough to judge by."""

from collections.abc import Iterator

import numpy as np

from csi_core.likes.network import Network
from csi_core.likes.selection import Selection
from csi_core.reading.ratings import Ratings

_ENOUGH_USERS = 30
_ENOUGH_LIKES = 1000  # a tenth of them is a hundred test links
_ENOUGH_PER_USER = 3


def reading_warnings(ratings: Ratings, test: Ratings | None, selection: Selection) -> Iterator[str]:
    for report in (file.report for file in (ratings, test) if file):
        yield from (f"{report.name}: {warning}" for warning in report.warnings)
        yield from (f"{report.name}: {group}." for group in report.skipped)
    if ratings.values is None and selection.threshold is not None:
        yield f"{ratings.report.name} has no rating column, so the threshold does not apply."


def thin_data_warnings(network: Network, length: int) -> Iterator[str]:
    """Each names what is lacking and what to do about it."""
    users, items = network.shape
    lower = "Lower the like threshold or add" if network.tally.below_threshold else "Add"
    if users < _ENOUGH_USERS or len(network) < _ENOUGH_LIKES:
        yield (
            f"With {users:,} users and {len(network):,} likes, luck can decide the result. "
            f"{lower} ratings: {_ENOUGH_USERS} users and {_ENOUGH_LIKES:,} likes are a start."
        )
    elif (typical := np.median(network.user_degrees)) < _ENOUGH_PER_USER:
        yield (
            f"Half of the users have at most {typical:g} {'like' if typical == 1 else 'likes'}, "
            'too few to learn their taste from. Try 5 for "Minimum likes per user" '
            "(--min-user-likes)."
        )
    elif (single := (network.item_degrees == 1).sum() / len(network)) > 1 / 3:
        yield (
            f"{single:.0%} of the likes are for items that nobody else likes, so no method can "
            'predict them. Try 2 for "Minimum likes per item" (--min-item-likes).'
        )
    if (unknown := _unknown_share_of_test_file(network)) > 1 / 2:
        yield (
            f"{unknown:.0%} of the test file's likes have a user or an item that the ratings do "
            "not know. Check that the two files belong together and spell their IDs alike."
        )
    if length > items / 2 > 1:
        yield (
            f"Lists of {length:,} hold most or all of the {items:,} items, so the methods will "
            f'look alike. Try {max(1, items // 5)} for "List length" (--length).'
        )


def _unknown_share_of_test_file(network: Network) -> float:
    held = network.held_out
    if held is None or not held.any():
        return 0
    known = np.isin(network.users[held], network.users[~held])
    return 1 - float((known & np.isin(network.items[held], network.items[~held])).mean())
