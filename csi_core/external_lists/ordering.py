"""Checks on a file of lists: whether it mixes several methods, and which way its order runs."""

import numpy as np

from csi_core.errors import CsiError
from csi_core.external_lists.forms import Form
from csi_core.reading.notes import quoted

_NEARLY_ALL = 0.9


def combined(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """A number from 0 for each distinct pair."""
    first, second = (np.unique(each, return_inverse=True)[1] for each in (first, second))
    return np.unique(first * (second.max() + 1) + second, return_inverse=True)[1]


def methods_of(
    form: Form, rows: np.ndarray, lists: np.ndarray, ranks: np.ndarray, items: np.ndarray
) -> np.ndarray:
    """For each entry, the code of the cell that names its method, or 0.

    Lists that hold a rank twice, or without ranks an item, may be those of several methods. The
    column that tells them apart leaves no such repeat, and has all its values in nearly every list.
    """
    body, are_ranked = form.body, len(np.unique(ranks)) > 1
    if form.method is not None:
        return body.column(form.method)[rows]
    places = combined(lists, ranks if are_ranked else items)
    if len(form.items) > 1 or form.packed or _count(places) == len(rows):
        return np.zeros(len(rows), int)
    taken = form.user, *form.items, form.rank, form.score, form.seed
    for column in (body.column(at)[rows] for at in range(body.width) if at not in taken):
        kinds = len(np.unique(column))
        is_in_all = _count(combined(lists, column)) > _NEARLY_ALL * kinds * _count(lists)
        is_few = kinds <= np.bincount(places).max()
        if is_few and is_in_all and _count(combined(places, column)) == len(rows):
            return column
    if are_ranked and not form.is_trec and np.bincount(places).min() > 1:
        raise CsiError(
            "Every list holds each rank more than once, and no column tells the methods apart. "
            'Add the column "method", or give each method a file of its own.'
        )
    return np.zeros(len(rows), int)


def unclear_order(
    form: Form, lists: np.ndarray, ranks: np.ndarray, scores: np.ndarray
) -> str | None:
    """Why the best item may not be the one that is put first."""
    if form.score is None:
        return None
    order = np.lexsort((ranks, lists))
    before, after = order[:-1], order[1:]
    in_turn = lists[before] == lists[after]
    if form.rank is not None:
        in_turn &= ranks[before] < ranks[after]
    rises = np.count_nonzero(in_turn & (scores[before] < scores[after]))
    falls = np.count_nonzero(in_turn & (scores[before] > scores[after]))
    if form.rank is not None:
        followed = "scores, as trec_eval does" if form.by_score else "ranks"
        contradiction = (
            f"Their scores put the items in the opposite order to their ranks, and we followed the "
            f"{followed}. Give the best item rank 1 and the highest score."
        )
        return contradiction if rises > falls else None
    if form.direction > 0 or not (rises or (falls and form.direction)):
        return None  # the heading says which is best, or else the order of the rows agrees
    column = f"the column {quoted(form.heading)}" if form.heading else "their column of numbers"
    return (
        f"We put the {'lowest' if form.direction else 'highest'} value of {column} first, which "
        'is a guess. Add the column "rank", with 1 for the best item.'
    )


def _count(codes: np.ndarray) -> int:
    return int(codes.max()) + 1
