"""One set of lists on one split: its outcome, and what was wrong with its entries.

Nothing is mended. An unknown item, a repeat or an item that the person has keeps its place.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import astuple

import numpy as np

from csi_core.compute.rows import Rows
from csi_core.evaluation.others import Chances, ExpectedHits
from csi_core.evaluation.outcomes import Holdout, ListProfile, Outcome
from csi_core.evaluation.profiling import Lists, profile_lists
from csi_core.external_lists.entries import Entries, GivenLists
from csi_core.external_lists.leaks import links_at, owned
from csi_core.likes.splits import Split
from csi_core.methods.training import Training
from csi_core.reading.notes import listed

Counts = Counter[str]
_DOUBTFUL_SHARE = 0.25


def offered(lists: GivenLists, seed: int, users: int, depth: int) -> Entries:
    """What the data's users get, down to this place."""
    given = lists.of_seed(seed)
    given = given.only((given.users >= 0) & (given.places <= depth))
    if lists.personal:
        return given
    everybody = np.repeat(np.arange(users), len(given.items))
    return Entries(everybody, np.tile(given.items, users), np.tile(given.places, users))


def outcome_of(
    lists: GivenLists, judged: Entries, split: Split, training: Training, length: int
) -> Outcome:
    """Its measures of variety are right at `length` alone, since for them the usable items close
    ranks."""
    test, given = split.test, lists.of_seed(split.seed)
    positions = np.full(len(test.members), max(length, test.width) + 1)  # beyond any length
    if lists.personal:
        links = links_at(test, given)
        np.minimum.at(positions, links[links >= 0], given.places[links >= 0])
    else:
        places = np.full(test.width, positions[0])
        np.minimum.at(places, given.items[given.items >= 0], given.places[given.items >= 0])
        positions = places[test.members]
    usable = judged.only((judged.items >= 0) & ~_repeated(judged))
    depth = min(length, test.width)
    [profile] = profile_lists([Lists(_matrix(usable, test), np.ones(len(test), int))], training)
    profile = ListProfile(*(_extended(totals, depth) for totals in astuple(profile)))
    candidates = _matrix(usable.only(~owned(split, usable)), test)
    others = Chances.of(split).expected_hits(candidates, np.arange(len(test)))
    others = ExpectedHits(_extended(others.totals, depth), (depth,), others.shares[:, -1:])
    return Outcome(Holdout.of(split), positions, positions.astype(float), profile, {}, others)


def counts_of(lists: GivenLists, judged: Entries, split: Split, length: int) -> dict[str, int]:
    sizes, tested = np.bincount(judged.users, minlength=len(split.test)), split.test.degrees > 0
    people, repeated = lists.of_seed(split.seed).users, _repeated(judged)
    counts = {
        "missing": (sizes == 0) & tested,
        "unlisted": (sizes == 0) & ~tested,
        "short": (sizes > 0) & (sizes < np.minimum(length, Holdout.of(split).candidates)),
        "unknown_users": np.unique(people) < 0,
        "unknown_items": judged.items < 0,
        "repeats": repeated & (judged.items >= 0),
        "owned": owned(split, judged) & ~repeated,
    }
    return {what: int(found.sum()) for what, found in counts.items()}


def id_doubts(lists: GivenLists, name: str) -> Iterator[str]:
    """A few unknown IDs are usual. Many, or a 0 among numbers, are a misunderstanding."""
    entries = next(iter(lists.by_seed.values()))
    sides = zip(("users", "items"), (entries.users, entries.items), lists.unknown, strict=True)
    for what, numbers, unknown in sides:
        share = float((numbers < 0).mean())
        if "0" in unknown:
            yield (
                f'The lists “{name}” have a "0" among their {what}, and the data has not. They may '
                "hold a program's row and column numbers instead of the IDs."
            )
            return
        if share > _DOUBTFUL_SHARE:
            yield (
                f"In {share:.0%} of the entries of the lists “{name}”, the {what} are not in the "
                f"data: {listed(unknown, 3)}. Check that both have the same IDs and filters."
            )


def _repeated(entries: Entries) -> np.ndarray:
    order = np.lexsort((entries.items, entries.users))
    again = np.zeros(len(order), bool)
    again[order[1:]] = (np.diff(entries.users[order]) == 0) & (np.diff(entries.items[order]) == 0)
    return again


def _matrix(entries: Entries, like: Rows) -> np.ndarray:
    """Users × places, where the number of items marks an empty place."""
    columns = np.arange(len(entries.users)) - np.searchsorted(entries.users, entries.users)
    matrix = np.full((len(like), columns.max(initial=0) + 1), like.width, np.uint32)
    matrix[entries.users, columns] = entries.items
    return matrix


def _extended(totals: np.ndarray, depth: int) -> np.ndarray:
    return np.pad(totals, (0, depth - len(totals)), "edge")
