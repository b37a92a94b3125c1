"""The main reason for each item of many lists, in words that can go into a letter."""

import copy
import threading
from collections.abc import Sequence
from functools import partial

import numpy as np

from csi_core.compute.kernels.reasons import keep_largest_terms
from csi_core.compute.progress import Progress
from csi_core.compute.rows import Rows, group
from csi_core.compute.workers import Workers, supervise
from csi_core.evaluation.scores import Block, Scoring
from csi_core.methods.base import Model
from csi_core.methods.ials import Factors
from csi_core.sheets.recommending import Lister, named
from csi_core.sheets.source import SheetSource


def reason_texts(
    lister: Lister,
    source: SheetSource,
    users: np.ndarray,
    lists: np.ndarray,
    scores: np.ndarray,
    progress: Progress,
) -> np.ndarray:
    """One for each place of these users' lists; None where there is nothing true to say, as for
    a method of one's own."""
    model, width, verb = lister.scorer, lister.split.train.width, source.terms.liked
    texts, listed = np.full(lists.shape, None, object), lists < width
    if not isinstance(model, Model):
        return texts
    scored = listed & (scores.astype(np.float32) != 0)
    if not model.personal:
        texts[listed] = popular(lister, source)
    elif lister.split.visits:
        owned = lister.split.train.take(users)
        pairs = np.arange(len(users))[:, None] * width + lists
        texts[listed] = popular(lister, source)
        is_owned = np.isin(pairs, owned.owners.astype(np.int64) * width + owned.members)
        texts[listed & is_owned] = f"You have {verb} this before"
    else:
        if lister.split.fill_degrees is not None:
            texts[listed] = f"Popular with other {source.terms.people}"
        titles = named(lister.network, np.arange(width))["title"]
        because = [f"Because you {verb} {title}" for title in titles]
        because.append(f"Because of what you have {verb}")
        workers = Workers(source.experiment.workers)
        job = partial(main_likes, model, users, lists, source.restrictions.excluded, workers)
        found = supervise(job, workers.meter, 1, lambda share: progress(share, 0))
        texts[scored] = np.array(because, object)[found[scored]]
        texts[scored & (scores < 0) & (found == width)] = None
    return texts


def popular(lister: Lister, source: SheetSource) -> str:
    method = lister.choice.method
    lately = method.needs_dates and not method.personal
    return "Popular lately" if lately else f"Popular with other {source.terms.people}"


def main_likes(
    model: Model, users: np.ndarray, lists: np.ndarray, unnamed: np.ndarray, workers: Workers
) -> np.ndarray:
    """For each place, the like that adds most to its score, leaving aside the `unnamed` items.
    The item count stands for none."""
    likes = model.likes.take(users)
    found = np.full(lists.shape, likes.width, np.uint32)
    if not isinstance(model, Factors):  # where what a like adds depends on the other likes
        _item_by_item(model, likes, lists, unnamed, workers, found)
        return found

    def take(row: int) -> None:
        liked, items = likes[row], lists[row][lists[row] < likes.width]
        terms = model.contributions(liked, users[row], items) * ~unnamed[liked, None]
        found[row, : len(items)] = np.where(terms.max(0) > 0, liked[terms.argmax(0)], likes.width)

    workers.alone().each(take, range(len(users)), worth=1)
    return found


def _item_by_item(
    model: Model,
    likes: Rows,
    lists: np.ndarray,
    unnamed: np.ndarray,
    workers: Workers,
    found: np.ndarray,
) -> None:
    """What a like adds is worked out once, for all its fans."""
    width = likes.width
    starts, order = group(likes.members, width)
    weights = np.ones(len(order)) if likes.weights is None else likes.weights[order]
    fans = starts, likes.owners[order], weights
    liked = np.flatnonzero((np.diff(starts) > 0) & ~unnamed)
    if not len(liked):
        return
    unscaled, rows = copy.copy(model), np.arange(len(liked))
    unscaled.scaling = None
    singly = unscaled.for_likes(Rows.from_pairs(rows, liked, (len(liked), width)))
    largest = np.full(lists.shape, np.finfo(np.float32).tiny, np.float32)
    row, lock = np.zeros(width + 1), threading.Lock()

    def take(part: slice, blocks: Sequence[Block]) -> None:
        with lock:
            keep_largest_terms(blocks[0][:3], liked[part], fans, lists, row, (largest, found))

    Scoring(rows, width, workers, take, 1).run([singly])
