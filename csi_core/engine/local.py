"""Running tasks on this machine's cores."""

from collections.abc import Callable, Sequence

from csi_core.compute.workers import Workers, supervise
from csi_core.engine.tasks import Task, run_task
from csi_core.errors import CsiError
from csi_core.evaluation.outcomes import Outcome
from csi_core.likes.network import Network
from csi_core.machine import GIGABYTE

Keep = Callable[[Task, list[Outcome]], None]


def run_locally(
    network: Network,
    tasks: Sequence[Task],
    keep: Keep,
    report: Callable[[float], object],
    workers: Workers,
) -> None:
    """Small tasks get a thread each; large and left-over ones share out their blocks."""
    room = min(GIGABYTE, tasks[0].shape.memory_limit)
    small = max(task.memory for task in tasks) * workers.count <= room
    side_by_side = len(tasks) - len(tasks) % workers.count if small else 0

    def job() -> None:
        workers.each(
            lambda task: keep(task, run_task(network, task, workers.alone())), tasks[:side_by_side]
        )
        for task in tasks[side_by_side:]:
            keep(task, run_task(network, task, workers))

    try:
        supervise(job, workers.meter, sum(task.seconds for task in tasks), report)
    except MemoryError as error:
        raise CsiError.of(
            "memory",
            "The machine ran out of memory.",
            "Raise {min_item_likes} or set {sample_users}.",
        ) from error
