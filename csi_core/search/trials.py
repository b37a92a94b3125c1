"""Measuring a search's trials on its validation splits, on threads or on a cluster."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from csi_core.compute.costs import DataSize
from csi_core.compute.sparse import LANES
from csi_core.compute.workers import Workers, supervise
from csi_core.engine.cluster import Cluster
from csi_core.engine.measuring import Measurer, expected_memory, expected_seconds
from csi_core.engine.tasks import Goal
from csi_core.evaluation.metrics import METRICS
from csi_core.likes.splits import Split
from csi_core.machine import GIGABYTE
from csi_core.methods import Choice

Entry = tuple[int, Choice]  # a validation split, and what to measure on it
Keep = Callable[[Entry, float | None], object]

_SIDE_BY_SIDE_BYTES = GIGABYTE


@dataclass(frozen=True, eq=False)
class Heat:
    """Trials on one split that share their work. A value never depends on the company."""

    split: int
    choices: tuple[Choice, ...]
    goal: Goal
    shape: DataSize

    @cached_property
    def seconds(self) -> float:
        return expected_seconds(self.choices, self.shape, self.goal.depth)

    @cached_property
    def memory(self) -> float:
        return expected_memory(self.choices, self.shape, self.goal.depth)


def run_heat(splits: "Splits", heat: Heat, workers: Workers | None = None) -> list[float | None]:
    measurer = Measurer(splits.each[heat.split], heat.shape, workers or Workers())
    outcomes = measurer.measure(heat.choices, heat.goal.depth)
    return [METRICS[heat.goal.metric].value(outcome, heat.goal.length) for outcome in outcomes]


@dataclass(frozen=True, eq=False)
class Splits:
    """The validation splits as one thing, which a cluster is sent once."""

    each: Sequence[Split]

    def for_cluster(self, with_ids: bool) -> "Splits":
        return self if with_ids else Splits([replace(split, ids=None) for split in self.each])


class Trials:
    """`report` is told the estimated seconds of one core's work that are done."""

    def __init__(
        self,
        splits: Sequence[Split],
        goal: Goal,
        shape: DataSize,
        threads: int,
        client: Any,
        report: Callable[[float], object],
    ) -> None:
        self._splits, self._goal, self._shape, self._report = Splits(splits), goal, shape, report
        self._workers = Workers(threads)
        self._cluster = client and Cluster(client, self._splits.for_cluster, run_heat)

    def __call__(self, entries: Sequence[Entry], keep: Keep) -> None:
        """`keep` is called on this thread, as the values come in."""
        heats, meter = list(self._heats(entries)), self._workers.meter
        finished: deque[tuple[Heat, list[float | None]]] = deque()

        def report(_: float) -> None:
            while finished:
                heat, values = finished.popleft()
                for choice, value in zip(heat.choices, values, strict=True):
                    keep((heat.split, choice), value)
            self._report(meter.done)

        def finish_remote(heat: Heat, values: list[float | None]) -> None:
            finished.append((heat, values))
            meter.done += heat.seconds

        if self._cluster:
            self._cluster.run(heats, finish_remote, report)
        else:
            supervise(lambda: self._run(heats, finished.append), meter, 1, report)

    def _run(self, heats: Sequence[Heat], finish: Callable[[Any], object]) -> None:
        """A heat gets one thread, unless it is large, or so long that the others would idle."""
        workers = self._workers
        room = side_by_side_memory(self._shape) / workers.count
        small = sorted((h for h in heats if h.memory <= room), key=lambda heat: -heat.seconds)
        while small and small[0].seconds * workers.count > 1.3 * sum(h.seconds for h in small):
            del small[0]
        workers.each(lambda h: finish((h, run_heat(self._splits, h, workers.alone()))), small)
        for heat in heats:
            if heat not in small:
                finish((heat, run_heat(self._splits, heat, workers)))

    def _heats(self, entries: Sequence[Entry]) -> Iterator[Heat]:
        for split in dict.fromkeys(split for split, _ in entries):
            choices = [choice for own, choice in entries if own == split]
            plain = [choice for choice in choices if not choice.method.personal]
            walks = [c for c in choices if c.cost(self._shape).shared_seconds]
            groups = [plain, *(walks[at : at + LANES] for at in range(0, len(walks), LANES))]
            groups += [[choice] for choice in choices if choice not in plain + walks]
            for group in filter(None, groups):
                yield Heat(split, tuple(group), self._goal, self._shape)


def side_by_side_memory(shape: DataSize) -> float:
    """The most that heats on threads of their own take together."""
    return min(_SIDE_BY_SIDE_BYTES, shape.memory_limit / 2)
