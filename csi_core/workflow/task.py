"""A piece of work that can say what it will cost before it runs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from csi_core.compute.progress import Estimate, Progress

T = TypeVar("T")


@dataclass(frozen=True)
class Task(Generic[T]):
    """Making a task costs nothing, so a page may make one each time that it is drawn."""

    doing: str  # for a progress bar: "Comparing the methods"
    estimate: Callable[[], Estimate]
    run: Callable[[Progress], T]
