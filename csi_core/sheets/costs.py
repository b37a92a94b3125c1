"""The wait and the peak memory to expect of a sheet."""

from csi_core.compute.progress import Estimate
from csi_core.engine.experiment import Experiment
from csi_core.sheets.options import SheetOptions

_BYTES_PER_LISTED = 120  # a place of a list, as Python objects
_SECONDS_PER_LISTED = 1e-6
_SECONDS_PER_PATH = 3e-9  # from an item through one of its fans to another
_SECONDS_PER_PAIR = 150e-9


def of_lists(experiment: Experiment, options: SheetOptions) -> Estimate:
    """Everybody's list, and as much scoring again for the reasons."""
    shape, [choice] = experiment.shape, experiment.runnable([options.method], 1, options.repeats)[0]
    length, cost = min(options.length, shape.items), choice.cost(shape)
    ranking, places = shape.ranking(length), shape.users * length
    scoring = (2 * cost.seconds - cost.metered_seconds + ranking.seconds) / experiment.workers
    return Estimate(
        scoring + places * _SECONDS_PER_LISTED,
        cost.memory + ranking.memory + places * _BYTES_PER_LISTED,
    )


def of_pairs(experiment: Experiment, options: SheetOptions) -> Estimate:
    shape = experiment.shape
    rows = min(shape.items * options.length, shape.reach.cells)
    counting = _SECONDS_PER_PATH * shape.user_pairs + _SECONDS_PER_PAIR * shape.reach.cells
    degrees = min(shape.items**2, 2 * shape.links)  # the most pairs of distinct degrees
    return Estimate(
        counting / experiment.workers + rows * _SECONDS_PER_LISTED,
        shape.ranking(0).memory + 24 * degrees + 2 * rows * _BYTES_PER_LISTED,
    )
