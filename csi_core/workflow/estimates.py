"""The wait and the peak memory to expect of each study, before it starts."""

from collections.abc import Sequence

from csi_core.compute.progress import Estimate
from csi_core.engine.experiment import Experiment
from csi_core.machine import memory_limit
from csi_core.reading import reading_bytes
from csi_core.reading.guard import INTERPRETER_BYTES
from csi_core.saving.workbook import SECONDS_PER_CELL

_BYTES_PER_LISTED = 120  # a place of a list, as Python objects
_SECONDS_PER_LISTED = 1e-6
_SECONDS_PER_PATH = 3e-9  # from an item through one of its fans to another
_SECONDS_PER_PAIR = 150e-9
_SECONDS_PER_CSV_CELL = 1e-6
_BYTES_PER_CELL = 50
_SECONDS_PER_BYTE_NEEDED = 4e-9  # reading's time follows its memory, whatever the format
_MOST_BYTES_PER_BYTE = 1000


def of_reading(contents: Sequence[bytes]) -> Estimate:
    needs = [reading_bytes(content) - INTERPRETER_BYTES for content in contents]
    memory = min(sum(needs) + INTERPRETER_BYTES, memory_limit())
    # A packed file of unknown size claims all the memory, but its time is no such guess.
    likely = min(max(sum(needs), 0), _MOST_BYTES_PER_BYTE * sum(map(len, contents)))
    return Estimate(likely * _SECONDS_PER_BYTE_NEEDED, memory)


def of_fitting(experiment: Experiment, specs: Sequence[str]) -> Estimate:
    """For listers of a few users, all kept at once. They build no table that methods share."""
    shape = experiment.shape
    costs = [choice.method.cost(shape) for choice in experiment.runnable(specs, depth=1)[0]]
    tables = [cost for cost in costs if cost.memory and not cost.shared_seconds]
    return Estimate(
        sum(cost.metered_seconds or cost.seconds for cost in tables) / experiment.workers,
        sum(cost.memory for cost in tables) + len(costs) * shape.ranking(0).memory,
    )


def of_sheet(experiment: Experiment, spec: str, length: int) -> Estimate:
    """Everybody's list, and as much scoring again for the reasons."""
    shape, [choice] = experiment.shape, experiment.runnable([spec], depth=1)[0]
    length, cost = min(length, shape.items), choice.method.cost(shape)
    ranking, places = shape.ranking(length), shape.users * length
    scoring = (2 * cost.seconds - cost.metered_seconds + ranking.seconds) / experiment.workers
    return Estimate(
        scoring + places * _SECONDS_PER_LISTED,
        cost.memory + ranking.memory + places * _BYTES_PER_LISTED,
    )


def of_pairs(experiment: Experiment, length: int) -> Estimate:
    shape = experiment.shape
    rows = min(shape.items * length, shape.reach.cells)
    counting = _SECONDS_PER_PATH * shape.user_pairs + _SECONDS_PER_PAIR * shape.reach.cells
    degrees = min(shape.items**2, 2 * shape.links)  # the most pairs of distinct degrees
    return Estimate(
        counting / experiment.workers + rows * _SECONDS_PER_LISTED,
        shape.ranking(0).memory + 24 * degrees + 2 * rows * _BYTES_PER_LISTED,
    )


def of_file(cells: int, ending: str) -> Estimate:
    seconds = SECONDS_PER_CELL if ending == ".xlsx" else _SECONDS_PER_CSV_CELL
    return Estimate(cells * seconds, cells * _BYTES_PER_CELL)
