"""The unit of work, the same on a thread and on a cluster: some methods on one split."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from csi_core.compute.costs import Shape
from csi_core.compute.workers import Workers
from csi_core.evaluation.fitting import training_on
from csi_core.evaluation.metrics import ACCURACY, METRICS
from csi_core.evaluation.outcomes import Holdout, Outcome, profile_lists
from csi_core.evaluation.ranking import rank
from csi_core.likes.network import Network
from csi_core.likes.splits import Split, SplitPlan, make_split
from csi_core.methods import Choice

_PLACES_AT_ONCE = 40_000_000  # list places held for one pass over the item cosines
_BYTES_PER_PLACE = 20


@dataclass(frozen=True)
class Goal:
    """What tuning aims for."""

    metric: str
    length: int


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
    shape: Shape

    @property
    def seconds(self) -> float:
        """The expected time on one core."""
        runs = [[trial.choice for trial in self.trials]]
        runs += [trial.choice.candidates() for trial in self.trials if trial.goal]
        return sum(
            self.shape.per_split().seconds + sum(_seconds_each(run, self.shape, self.depth))
            for run in runs
        )

    @property
    def memory(self) -> float:
        fitted = max(trial.choice.method.cost(self.shape).memory for trial in self.trials)
        others = min(len(self.trials), _batch_size(self.shape, self.depth)) - 1
        lists = _BYTES_PER_PLACE * others * self.shape.users * self.depth
        return fitted + self.shape.ranking(self.depth).memory + lists


def run_task(network: Network, task: Task, workers: Workers | None = None) -> list[Outcome]:
    workers = workers or Workers()
    choices = [_settled(network, trial, task.shape, workers) for trial in task.trials]
    split = make_split(network, task.trials[0].plan)
    return list(_evaluate(split, choices, task.depth, task.shape, workers))


def _settled(network: Network, trial: Trial, shape: Shape, workers: Workers) -> Choice:
    """The best candidate on a validation part of the training links; the default wins a tie."""
    if trial.goal is None:
        return trial.choice
    metric, length = METRICS[trial.goal.metric], trial.goal.length
    split = make_split(network, trial.plan, validation=True)
    candidates = trial.choice.candidates()
    needs_lists = metric.key not in ACCURACY
    depth = min(length, shape.items) if needs_lists else 1
    outcomes = _evaluate(split, candidates, depth, shape, workers, needs_lists)
    merits = [
        (metric.merit(metric.value(outcome, length)), outcome.parameters == trial.choice.values)
        for outcome in outcomes
    ]
    return candidates[merits.index(max(merits))]


def _evaluate(
    split: Split,
    choices: Sequence[Choice],
    depth: int,
    shape: Shape,
    workers: Workers,
    with_lists: bool = True,
) -> Iterator[Outcome]:
    training, holdout = training_on(split, workers, shape), Holdout.of(split)
    seconds, size = _seconds_each(choices, shape, depth), _batch_size(shape, depth)
    for first in range(0, len(choices), size):
        batch, rankings = choices[first : first + size], []
        for choice, total in zip(batch, seconds[first:], strict=False):
            worth = total - choice.method.cost(shape).metered_seconds
            rankings.append(rank(choice.fit(training), split, depth, workers, worth=worth))
        if first + size >= len(choices):
            training.release()
        worth = shape.per_split().seconds * len(batch) / len(choices)
        lists = [ranking.lists for ranking in rankings]
        profiles = profile_lists(lists, training, worth) if with_lists else [None] * len(batch)
        for choice, ranking, profile in zip(batch, rankings, profiles, strict=True):
            yield Outcome(holdout, ranking.positions, ranking.midranks, profile, choice.values)


def _batch_size(shape: Shape, depth: int) -> int:
    places = min(_PLACES_AT_ONCE, shape.memory_limit / 8 / _BYTES_PER_PLACE)
    return max(1, int(places // (shape.users * depth)))


def _seconds_each(choices: Sequence[Choice], shape: Shape, depth: int) -> list[float]:
    """About every second method can reuse the table of the one before."""
    costs = [choice.method.cost(shape) for choice in choices]
    ranking = shape.ranking(depth).seconds
    return [cost.seconds - cost.shared_seconds / 2 + ranking for cost in costs]
