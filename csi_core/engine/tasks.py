"""The unit of work, the same on a thread and on a cluster: some methods on one split."""

from dataclasses import dataclass

from csi_core.compute.costs import DataSize
from csi_core.compute.workers import Workers
from csi_core.engine.measuring import Measurer, expected_memory, expected_seconds
from csi_core.evaluation.metrics import ACCURACY, METRICS
from csi_core.evaluation.outcomes import Outcome
from csi_core.likes.network import Network
from csi_core.likes.splits import SplitPlan, make_split
from csi_core.methods import Choice


@dataclass(frozen=True)
class Goal:
    """What tuning aims for."""

    metric: str
    length: int

    @property
    def depth(self) -> int:
        """Accuracy needs no lists."""
        return 0 if self.metric in ACCURACY else self.length

    def merit(self, outcome: Outcome) -> float:
        metric = METRICS[self.metric]
        return metric.merit(metric.value(outcome, self.length))


@dataclass(frozen=True)
class Trial:
    """One method on one split; with a `goal`, its open parameters are tuned first."""

    plan: SplitPlan
    choice: Choice
    goal: Goal | None = None


@dataclass(frozen=True)
class Task:
    trials: tuple[Trial, ...]  # all on the same split
    depth: int
    shape: DataSize
    length: int = 0  # the one to be reported

    @property
    def choices(self) -> list[Choice]:
        return [trial.choice for trial in self.trials]

    @property
    def seconds(self) -> float:
        """The expected time on one core."""
        seconds = expected_seconds(self.choices, self.shape, self.depth)
        for goal, trials in self.tuned.items():
            candidates = [candidate for trial in trials for candidate in trial.choice.candidates()]
            seconds += expected_seconds(candidates, self.shape, goal.depth)
        return seconds + self.shape.splitting().seconds * (2 if self.tuned else 1)

    @property
    def memory(self) -> float:
        return expected_memory(self.choices, self.shape, self.depth)

    @property
    def tuned(self) -> dict[Goal, list[Trial]]:
        goals = dict.fromkeys(trial.goal for trial in self.trials)
        return {goal: [t for t in self.trials if t.goal == goal] for goal in goals if goal}


def run_task(network: Network, task: Task, workers: Workers | None = None) -> list[Outcome]:
    workers = workers or Workers()
    best = _best_candidates(network, task, workers) if task.tuned else {}
    choices = [best.get(trial, trial.choice) for trial in task.trials]
    return list(_measurer(network, task, workers).measure(choices, task.depth, task.length))


def _best_candidates(network: Network, task: Task, workers: Workers) -> dict[Trial, Choice]:
    """Judged on a validation part of the training links; the default wins a tie."""
    measurer, best = _measurer(network, task, workers, validation=True), {}
    for goal, trials in task.tuned.items():
        entries = [(trial, choice) for trial in trials for choice in trial.choice.candidates()]
        outcomes = measurer.measure([choice for _, choice in entries], goal.depth)
        highest: dict[Trial, tuple[float, bool]] = {}
        for (trial, choice), outcome in zip(entries, outcomes, strict=True):
            merit = goal.merit(outcome), choice.values == trial.choice.values
            if trial not in highest or merit > highest[trial]:
                highest[trial], best[trial] = merit, choice
    return best


def _measurer(network: Network, task: Task, workers: Workers, validation: bool = False) -> Measurer:
    split = make_split(network, task.trials[0].plan, validation=validation)
    workers.meter.done += task.shape.splitting().seconds
    return Measurer(split, task.shape, workers)
