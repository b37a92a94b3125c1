"""Everything a person chooses about a comparison, checked once."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, Self

from csi_core.errors import CsiError
from csi_core.metrics import METRICS

PAPER_METHODS = ("grm", "cf", "nbi", "ic-nbi", "csi")
SPLITS = {
    "random": "A random share",
    "time": "The latest share",
    "last": "Each user's last few",
    "file": "Those of a test file",
}
LARGEST_SEED = 2**32 - 1
LONGEST_LIST = 10**9


def whole_number(name: str, value: Any, low: int, high: int = 2**53) -> int:
    """`value` as an int, or a message that says what is allowed."""
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not is_whole or not low <= int(value) <= high:
        allowed = f"of at least {low}" if high == 2**53 else f"from {low} to {high:,}"
        raise CsiError(f"{name} must be a whole number {allowed}, not {value!r}.")
    return int(value)


def list_length(value: Any, longest: int = LONGEST_LIST) -> int:
    return whole_number("The list length", value, 1, longest)


def finite_number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise CsiError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def parse_seeds(text: str, most: int = 100_000) -> tuple[int, ...]:
    """Numbers and ranges, such as `0-4, 42`."""
    seeds: list[int] = []
    for part in re.split(r"[,;\s]+", re.sub(r"(?<=\d)\s*[-–]\s*", "-", text.strip(", ;"))):
        if not (found := re.fullmatch(r"(\d{1,10})(?:-(\d{1,10}))?", part)):
            raise CsiError("Write the seeds as numbers or ranges, such as 0-9 or 1, 5, 42.")
        first = int(found[1])
        last = whole_number("The end of a range", int(found[2] or first), first, LARGEST_SEED)
        if len(seeds) + last - first >= most:
            raise CsiError(f"Give at most {most:,} seeds.")
        seeds += range(first, last + 1)
    return tuple(seeds)


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value) + 0.0).removesuffix(".0")


@dataclass(frozen=True)
class Selection:
    """Which ratings become links."""

    threshold: float | None = None  # None: proposed from the scale
    min_user_likes: int = 1
    min_item_likes: int = 1
    sample_users: int | None = None
    sample_seed: int = 0

    def __post_init__(self) -> None:
        if self.threshold is not None:
            self._keep("threshold", finite_number("The threshold", self.threshold))
        if self.sample_users is not None:
            self._keep_whole("sample_users", "The number of sampled users", 1)
        self._keep_whole("min_user_likes", "The minimum of likes per user", 0)
        self._keep_whole("min_item_likes", "The minimum of likes per item", 0)
        self._keep_whole("sample_seed", "The sample's seed", 0, LARGEST_SEED)

    def _keep(self, field: str, value: Any) -> None:
        object.__setattr__(self, field, value)

    def _keep_whole(self, field: str, name: str, *bounds: int) -> None:
        self._keep(field, whole_number(name, getattr(self, field), *bounds))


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
