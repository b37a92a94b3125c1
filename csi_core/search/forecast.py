"""How long a race will take. Which methods go on is not known, so the usual case stands in."""

import math

import numpy as np

from csi_core.compute.costs import DataSize
from csi_core.engine.measuring import expected_seconds
from csi_core.likes.network import Network
from csi_core.likes.splits import SplitPlan, drawn, to_divide
from csi_core.methods import Choice
from csi_core.search.efforts import Effort
from csi_core.search.entrants import Entrants

_ROUNDS_USED, _GO_TO_ANOTHER_SPLIT = 0.25, 0.5  # the usual shares
_ENOUGH_COVERED = 0.75  # more items seldom pay once they hold this share of the links


def likely_forms(entrants: Entrants, plan: SplitPlan) -> list[Choice]:
    """Each starter, on as many items as it will probably end with. Looking ahead, the methods that
    use dates are usually too far ahead for more items to be tried."""

    def widened(choice: Choice) -> Choice:
        while choice in entrants.wider and entrants.covered[choice] < _ENOUGH_COVERED:
            choice = entrants.wider[choice]
        return choice

    return entrants.starters if plan.kind == "time" else list(map(widened, entrants.starters))


def racing_seconds(
    entrants: Entrants,
    effort: Effort,
    network: Network,
    plan: SplitPlan,
    shape: DataSize,
    depth: int,
) -> float:
    """On one core."""
    hidden, tested = _tested(to_divide(network, plan), plan)
    at_random = min(math.ceil(effort.validation_links / hidden), effort.splits)
    splits = {"time": effort.splits, "next": 1, "last": 1}.get(plan.kind, at_random)
    forms = likely_forms(entrants, plan)
    tunable = sum(bool(choice.open_parameters) for choice in forms)
    rounds = 1 + min(1, effort.contenders / max(tunable, 1)) * (effort.rounds - 1) * _ROUNDS_USED

    def seconds(choice: Choice, runs: float) -> float:
        return runs * expected_seconds([choice] * 2, shape, depth, tested) / 2

    total = 2 * splits * shape.splitting().seconds
    for choice in forms:
        trials = min(entrants.allowances[choice], 2 * len(choice.open_parameters) * rounds)
        total += seconds(choice, 1 + trials + (splits - 1) * _GO_TO_ANOTHER_SPLIT)
        if choice in entrants.wider and plan.kind != "time":
            total += seconds(entrants.wider[choice], 1)
    return total


def _tested(network: Network, plan: SplitPlan) -> tuple[int, float]:
    """The hidden links, and their people's share of the scoring, which follows people and links."""
    _, train, test = drawn(network, plan)
    likes = np.bincount(network.users[train], minlength=network.shape[0])
    of_tested = likes[np.unique(network.users[test])]
    return len(test), (np.count_nonzero(of_tested) / len(likes) + of_tested.sum() / len(train)) / 2
