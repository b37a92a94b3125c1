"""Everything a person chooses about a comparison, checked once."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from csi_core.checks import LARGEST_SEED, finite_number, list_length, whole_number
from csi_core.errors import CsiError
from csi_core.evaluation.metrics import METRICS
from csi_core.likes.selection import Selection
from csi_core.likes.splits import SplitPlan

PAPER_METHODS = ("grm", "cf", "nbi", "ic-nbi", "csi")
SPLITS = {
    "random": "A random share",
    "time": "The latest share",
    "last": "Each user's last few",
    "file": "Those of a test file",
}


@dataclass(frozen=True)
class Settings(Selection):
    """The selection of links, the split and the methods."""

    methods: tuple[str, ...] = PAPER_METHODS  # each `name` or `name:key=value,...`
    length: int = 50
    seeds: tuple[int, ...] = tuple(range(10))
    split: str = "random"
    test_fraction: float = 0.1
    last_n: int = 1
    tune: str | None = None  # the metric for which parameters left open are tuned

    def __post_init__(self) -> None:
        super().__post_init__()
        methods = (self.methods,) if isinstance(self.methods, str) else tuple(self.methods)
        if not methods or not all(isinstance(method, str) for method in methods):
            raise CsiError("Choose at least one method.")
        self._keep("methods", methods)
        self._keep("length", list_length(self.length))
        self._keep_whole("last_n", "The number of last likes", 1)
        self._keep_seeds()
        self._keep("test_fraction", finite_number("The test fraction", self.test_fraction))
        if not 0 < self.test_fraction < 1:
            raise CsiError(
                f"The test fraction must lie between 0 and 1, not {self.test_fraction:g}; "
                "0.1 hides a tenth of the likes."
            )
        if self.split not in SPLITS:
            raise CsiError(f"There is no split {self.split!r}. Choose from {', '.join(SPLITS)}.")
        if self.tune is not None and self.tune not in METRICS:
            raise CsiError(f"There is no metric {self.tune!r}. Choose from {', '.join(METRICS)}.")

    def _keep_seeds(self) -> None:
        if isinstance(self.seeds, str) or not isinstance(self.seeds, Iterable):
            raise CsiError(f"The seeds must be a list such as [0, 1, 2], not {self.seeds!r}.")
        seeds = tuple(whole_number("A seed", seed, 0, LARGEST_SEED) for seed in self.seeds)
        if not seeds:
            raise CsiError("Give at least one seed.")
        if len(set(seeds)) < len(seeds):
            raise CsiError("A seed is given twice, which would understate the spread.")
        self._keep("seeds", seeds)

    @classmethod
    def from_given(cls, given: Mapping[str, Any], has_test_file: bool) -> Self:
        """From flags or keywords: they imply their split, and none is silently ignored."""
        implied = "file" if has_test_file else "last" if "last_n" in given else "random"
        settings = cls(**{"split": implied, **given})
        for name in settings.unused & given.keys():
            flag = f"--{name.replace('_', '-')}"
            raise CsiError(f"{name} ({flag}) does not apply to the {settings.split} split.")
        return settings

    @property
    def unused(self) -> set[str]:
        """The fields that this split does not read. Tuning on a test file reads the fraction."""
        if self.split == "last":
            return {"test_fraction"}
        return {"last_n", "test_fraction"} if self.split == "file" and not self.tune else {"last_n"}

    @property
    def splits_by_time(self) -> bool:
        return self.split in ("time", "last")

    @property
    def selection(self) -> Selection:
        return Selection(**{name: getattr(self, name) for name in Selection.__dataclass_fields__})

    @property
    def run_seeds(self) -> tuple[int, ...]:
        """A split without randomness runs once; its seed only orders ties."""
        return self.seeds if self.split == "random" else self.seeds[:1]

    @property
    def split_plans(self) -> list[SplitPlan]:
        amount = self.last_n if self.split == "last" else self.test_fraction
        return [SplitPlan(self.split, seed, amount) for seed in self.run_seeds]
