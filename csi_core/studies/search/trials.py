"""Measuring a search's trials on its validation splits."""

from collections.abc import Callable, Sequence

from csi_core.compute.costs import Shape
from csi_core.compute.workers import Workers, supervise
from csi_core.engine.measuring import Measurer
from csi_core.engine.tasks import Goal
from csi_core.evaluation.metrics import METRICS
from csi_core.likes.splits import Split
from csi_core.machine import GIGABYTE
from csi_core.methods import Choice


class Trials:
    """`report` is told the estimated seconds of one core's work that are done."""

    def __init__(
        self,
        splits: Sequence[Split],
        goal: Goal,
        shape: Shape,
        threads: int,
        memory_each: float,
        report: Callable[[float], object],
    ) -> None:
        self._splits, self._goal, self._shape, self._report = splits, goal, shape, report
        self._workers = Workers(threads)
        # Small trials get a thread each, and every split keeps its indexes and its last table.
        self._small = memory_each * threads * len(splits) <= min(GIGABYTE, shape.memory_limit / 2)
        self._measurers: dict[tuple[int, int], Measurer] = {}

    def __call__(self, split: int, choices: Sequence[Choice]) -> list[float | None]:
        goal, workers = self._goal, self._workers
        lanes = min(workers.count, len(choices)) if self._small else 1
        if not self._small and (split, 0) not in self._measurers:
            self._measurers.clear()
        values: list[float | None] = [None] * len(choices)

        def measure(lane: int) -> None:
            if (split, lane) not in self._measurers:
                own = workers.alone() if self._small else workers
                self._measurers[split, lane] = Measurer(self._splits[split], self._shape, own)
            outcomes = self._measurers[split, lane].measure(choices[lane::lanes], goal.depth)
            values[lane::lanes] = [METRICS[goal.metric].value(o, goal.length) for o in outcomes]

        def job() -> None:
            if lanes == 1:
                measure(0)
            else:
                workers.each(measure, range(lanes))

        supervise(job, workers.meter, 1, lambda _: self._report(workers.meter.done))
        return values
