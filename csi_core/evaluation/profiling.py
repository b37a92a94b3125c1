"""From lists to the totals behind the diversity and popularity metrics."""

import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from csi_core.compute.kernels import lists as kernels
from csi_core.compute.rows import Rows, power
from csi_core.compute.scratch import Scratch
from csi_core.compute.workers import Workers
from csi_core.evaluation.outcomes import ListProfile
from csi_core.methods.training import Training

# Lists are read in the order of their items, which is quick while they stay in cache. But each
# bundle works out its cosines afresh, so where that is slow the bundles are larger.
_BUNDLE_PLACES = 4_000_000, 30_000_000


@dataclass(frozen=True, eq=False)
class Lists:
    """One method's lists, and how many users have each."""

    items: np.ndarray
    weights: np.ndarray

    def merged(self, width: int) -> "Lists":
        """Each list once."""
        count, depth = self.items.shape
        starts = np.arange(count + 1, dtype=np.uint64) * np.uint64(depth)
        firsts = Rows(starts, self.items.ravel(), width).first_equal()
        weights = np.bincount(firsts, self.weights, count).astype(np.int64)
        kept = np.flatnonzero(weights)
        return self if len(kept) == count else Lists(self.items[kept], weights[kept])

    def sizes(self, width: int) -> np.ndarray:
        sizes = np.full(len(self.items), self.items.shape[1], np.uint32)
        short = np.flatnonzero(self.items[:, -1] == width)
        sizes[short] = (self.items[short] < width).sum(axis=1)
        return sizes


@dataclass(frozen=True, eq=False)
class _Bundle:
    """Lists of several methods, with the places of each item in them."""

    records: np.ndarray
    starts: np.ndarray
    places: np.ndarray
    shift: np.uint32

    @classmethod
    def of(cls, parts: Sequence[tuple[int, Lists]], width: int) -> Self:
        ends = np.cumsum([len(part.items) for _, part in parts])
        records = np.empty((ends[-1], kernels.FIRST_PLACE + parts[0][1].items.shape[1]), np.uint32)
        for (owner, part), own in zip(parts, np.split(records, ends[:-1]), strict=True):
            own[:, kernels.WEIGHT], own[:, kernels.OWNER] = part.weights, owner
            own[:, kernels.SIZE], own[:, kernels.FIRST_PLACE :] = part.sizes(width), part.items
        starts, places = np.zeros(width + 3, np.uint32), np.empty(records.size, np.uint32)
        shift = np.uint32((records.shape[1] - 1).bit_length())
        kernels.index_places(records, shift, starts, places)
        return cls(records, starts, places, shift)


def profile_lists(
    methods: Sequence[Lists], training: Training, worth: float = 0
) -> list[ListProfile]:
    """Profile several methods' lists at once, since they share most of the item cosines."""
    degrees, workers = training.item_counts, training.workers
    merged, tallies = list(methods), np.zeros((len(methods), 4, methods[0].items.shape[1]), int)

    def tally(index: int) -> None:
        merged[index] = lists = methods[index].merged(len(degrees))
        counts = np.zeros((len(degrees) + 1, kernels.PLACES_AT_ONCE), np.int32)
        scratch = counts, np.zeros(len(degrees), np.int64)
        kernels.tally(lists.items, lists.weights, degrees, scratch, tallies[index])

    workers.each(tally, range(len(methods)))
    cosines = _cosine_totals(merged, training, worth)
    profiles = []
    for totals, sums, lists in zip(tallies.astype(float), cosines, merged, strict=True):
        places, degree_sums, shared_pairs, covered = totals
        similarity = _similarity(sums, lists, len(degrees))
        profiles.append(ListProfile(places, degree_sums, shared_pairs, covered, *similarity))
    return profiles


def _cosine_totals(methods: Sequence[Lists], training: Training, worth: float) -> np.ndarray:
    """`sum_cosines` over all lists, as Python's unbounded integers."""
    by_item, by_user, workers = training.by_item, training.by_user, training.workers
    width, scale, scratch = len(by_item), power(by_item.degrees, -0.5), Scratch()
    links = by_item.starts, by_item.members, by_user.starts, by_user.members
    totals = np.zeros((len(methods), 2, methods[0].items.shape[1], 2), np.int64)
    paths, lock = by_item.counts(by_user.degrees), threading.Lock()
    bundles = list(_bundled(methods, int(np.clip(paths.sum() // 2, *_BUNDLE_PLACES))))

    def add_bundle(parts: Sequence[tuple[int, Lists]], workers: Workers) -> None:
        bundle = _Bundle.of(parts, width)
        index, times = (bundle.starts, bundle.places, bundle.shift), np.diff(bundle.starts)
        listed = np.flatnonzero(times[:width])

        def add(block: slice) -> None:
            cosines, out = scratch.array("cosines", width, np.int64), np.zeros_like(totals)
            space = cosines, scratch.array("ends", width + 1, np.uint32)
            kernels.sum_cosines(listed[block], links, scale, index, bundle.records, space, out)
            with lock:
                totals[:] += out

        workers.each(add, workers.cuts(times[listed] + paths[listed] // 16), worth / len(bundles))

    side_by_side = len(bundles) - len(bundles) % workers.count
    workers.each(lambda parts: add_bundle(parts, workers.alone()), bundles[:side_by_side])
    for parts in bundles[side_by_side:]:
        add_bundle(parts, workers)
    return (totals[..., 0].astype(object) << kernels.LOW_BITS) + totals[..., 1].astype(object)


def _bundled(methods: Sequence[Lists], places: int) -> Iterator[list[tuple[int, Lists]]]:
    """Equal shares of all lists, each with at most about this many places."""
    ends = np.cumsum([0] + [len(lists.items) for lists in methods])
    count = -(-ends[-1] * methods[0].items.shape[1] // places)
    for first, last in pairwise(np.unique(np.linspace(0, ends[-1], count + 1).astype(int))):
        own = [slice(max(first - start, 0), max(last - start, 0)) for start in ends[:-1]]
        yield [
            (owner, Lists(lists.items[rows], lists.weights[rows]))
            for owner, (lists, rows) in enumerate(zip(methods, own, strict=True))
        ]


def _similarity(sums: np.ndarray, lists: Lists, width: int) -> tuple[np.ndarray, np.ndarray]:
    """At each length, the sum of the lists' mean cosines and the number of lists with a pair.
    Beyond its end, a short list keeps the mean that it has there."""
    (by_place, ended), depth = sums, lists.items.shape[1]
    sizes = np.arange(depth + 1)
    pairs = np.maximum(sizes * (sizes - 1) / 2, 1) * kernels.COSINE_UNIT
    running = (by_place.cumsum() - ended.cumsum()).astype(float) / pairs[1:]
    paired = lists.weights[lists.sizes(width) > 1].sum() * (sizes[1:] > 1)
    return running + (ended.astype(float) / pairs[:-1]).cumsum(), paired
