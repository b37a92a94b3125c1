"""Measuring many methods on one split, which share tables, passes and item cosines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from csi_core.compute.costs import BYTES_PER_PLACE, DataSize
from csi_core.compute.sparse import LANES
from csi_core.compute.workers import Workers
from csi_core.evaluation.audience import Audience
from csi_core.evaluation.fitting import training_on
from csi_core.evaluation.others import Chances
from csi_core.evaluation.outcomes import Holdout, Outcome
from csi_core.evaluation.profiling import Lists, profile_lists
from csi_core.evaluation.ranking import Ranker, Ranking
from csi_core.likes.splits import Split
from csi_core.methods import Choice

_PLACES_AT_ONCE = 100_000_000  # held for one pass over the item cosines, unless one pass has more
_USUAL_TEST_FRACTION = 0.1


class Measurer:
    """A later call of `measure` reuses the table that an earlier one left."""

    def __init__(self, split: Split, shape: DataSize, workers: Workers) -> None:
        self._split, self._shape, self._holdout = split, shape, Holdout.of(split)
        self._training, self._ranker = training_on(split, workers, shape), Ranker(split, workers)

    @cached_property
    def _chances(self) -> Chances:
        return Chances.of(self._split)

    def measure(self, choices: Sequence[Choice], depth: int, length: int = 0) -> Iterator[Outcome]:
        """The outcomes in order, advancing the workers' meter by `expected_seconds`. A depth of 0
        gives accuracy alone, at any list length, and scores only the users with test links.
        `length` is the one to be reported, if that is less than the depth."""
        batches = _batches(choices, self._shape, depth)
        for batch in batches:
            ranked: list[tuple[Audience, Ranking]] = []
            for step in batch:
                scorers = [choice.fit(self._training) for choice in step.choices]
                ranked += self._ranker.rank(scorers, depth, worth=step.ranking_seconds)
                del scorers  # before the next are fitted
            profiles: Sequence = [None] * len(ranked)
            others: Sequence = profiles
            if depth:
                others = [self._chances.expected_hits(r.lists, a.groups, length) for a, r in ranked]
                if batch is batches[-1]:
                    self._training.tables.release()
                lists = [Lists(ranking.lists, audience.sizes) for audience, ranking in ranked]
                profiles = profile_lists(lists, self._training, _profiling(batch, self._shape))
                del lists
            ranks = [(ranking.positions, ranking.midranks) for _, ranking in ranked]
            del ranked
            measured = (choice for step in batch for choice in step.choices)
            for choice, pair, profile, hits in zip(measured, ranks, profiles, others, strict=True):
                yield Outcome(self._holdout, *pair, profile, choice.values, hits)


def expected_seconds(
    choices: Sequence[Choice], shape: DataSize, depth: int, tested: float | None = None
) -> float:
    """What `measure` takes on one core. `tested` is the tested users' share of the scoring."""
    return sum(
        sum(step.fitting_seconds + step.ranking_seconds for step in batch)
        + (_profiling(batch, shape) if depth else 0)
        for batch in _batches(choices, shape, depth, tested)
    )


def expected_memory(choices: Sequence[Choice], shape: DataSize, depth: int) -> float:
    fitted = max(choice.cost(shape).memory for choice in choices)
    held = max(sum(len(s.choices) for s in batch) for batch in _batches(choices, shape, depth))
    lists = BYTES_PER_PLACE * (held - 1) * shape.users * depth
    return fitted + shape.ranking(depth).memory + lists


@dataclass(frozen=True)
class _Step:
    """Methods that are fitted together, to be scored in one pass."""

    choices: list[Choice]
    fitting_seconds: float  # as far as the fits advance the meter themselves
    ranking_seconds: float
    profiling_seconds: float


def _batches(
    choices: Sequence[Choice], shape: DataSize, depth: int, tested: float | None = None
) -> list[list[_Step]]:
    """The steps, in batches whose lists are held at the same time."""
    depth = min(depth, shape.items)
    places = max(shape.users * depth, 1)
    affordable = max(1, int(shape.memory_limit / 3 / BYTES_PER_PLACE // places))
    most = min(affordable, _PLACES_AT_ONCE // places) if depth else 0
    batches: list[list[_Step]] = []
    held = most
    for together in _sharing_a_pass(choices, shape, min(LANES, affordable)):
        if held + len(together) > most:
            batches.append([])
            held = 0
        batches[-1].append(_step(together, shape, depth, tested))
        held += len(together)
    return batches


def _sharing_a_pass(choices: Sequence[Choice], shape: DataSize, most: int) -> list[list[Choice]]:
    groups: list[list[Choice]] = []
    is_open = False
    for choice in choices:
        shares = choice.cost(shape).pass_seconds > 0
        if shares and is_open and len(groups[-1]) < most:
            groups[-1].append(choice)
        else:
            groups.append([choice])
        is_open = shares
    return groups


def _step(choices: list[Choice], shape: DataSize, depth: int, tested: float | None) -> _Step:
    """About every second method can reuse the table of the one before."""
    costs = [choice.cost(shape) for choice in choices]
    scoring = sum(c.scoring_seconds for c in costs) - sum(c.pass_seconds for c in costs[1:])
    rest = sum(c.seconds - c.scoring_seconds - c.shared_seconds / 2 for c in costs)
    metered = sum(cost.metered_seconds for cost in costs)
    if tested is None:  # those with many likes are the most often tested, and the slowest to score
        tested = (1 - (1 - _USUAL_TEST_FRACTION) ** (shape.links / shape.users)) ** 0.5
    scoring *= 1 if depth else tested
    lists = shape.ranking(depth).seconds * (len(choices) if choices[0].method.personal else 0.3)
    return _Step(choices, metered, rest - metered + scoring + lists / 2, lists / 2 if depth else 0)


def _profiling(batch: Sequence[_Step], shape: DataSize) -> float:
    return shape.cosines().seconds + sum(step.profiling_seconds for step in batch)
