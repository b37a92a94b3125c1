"""Everything a person chooses about a comparison, checked once."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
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
FILLS = {"popular": "With popular items", "random": "At random, as in the paper"}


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
    fill: str = "popular"  # the order of the items that score 0
    split_date: str | None = None  # ISO 8601; the time split hides the likes from then on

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
        check_fill(self.fill)
        if self.split_date is not None:
            self._keep("split_date", _date_text(self.split_date))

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
        """From flags or keywords: they imply their split, and none is silently ignored.

        Published protocols keep their numbers, so their splits keep the paper's fill.
        """
        given = {k: v for k, v in given.items() if v is not None or k not in ("fill", "split_date")}
        implied = "last" if "last_n" in given else "time" if "split_date" in given else "random"
        settings = cls(**{"split": "file" if has_test_file else implied, **given})
        for name in settings.unused & given.keys():
            flag = f"--{name.replace('_', '-')}"
            dated = " at a date" if settings.cut is not None else ""
            raise CsiError(f"{name} ({flag}) does not apply to the {settings.split} split{dated}.")
        if "fill" in given or settings.splits_by_time:
            return settings
        return replace(settings, fill="random")

    @classmethod
    def for_search(cls, given: Mapping[str, Any], has_test_file: bool) -> Self:
        """A search always has a goal, and follows no published protocol."""
        usual = {"tune": given.get("tune") or "recall", "fill": given.get("fill") or "popular"}
        return cls.from_given({**given, **usual}, has_test_file)

    @property
    def unused(self) -> set[str]:
        """The fields that this split does not read. Tuning may need the fraction all the same."""
        is_given = self.split == "file" or self.cut is not None
        read = {
            "last_n": self.split == "last",
            "split_date": self.split == "time",
            "test_fraction": self.split != "last" and (self.tune is not None or not is_given),
        }
        return {name for name, is_read in read.items() if not is_read}

    @property
    def cut(self) -> float | None:
        """The split's date in seconds since 1970; without a zone it is UTC, as in a file."""
        if self.split != "time" or self.split_date is None:
            return None
        moment = datetime.fromisoformat(self.split_date)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()

    @property
    def splits_by_time(self) -> bool:
        return self.split in ("time", "last")

    @property
    def selection(self) -> Selection:
        return Selection(**{name: getattr(self, name) for name in Selection.__dataclass_fields__})

    @property
    def split_plans(self) -> list[SplitPlan]:
        amount = self.last_n if self.split == "last" else self.test_fraction
        return [SplitPlan(self.split, seed, amount, self.fill, self.cut) for seed in self.seeds]


def check_fill(fill: Any) -> str:
    if not isinstance(fill, str) or fill not in FILLS:
        raise CsiError(f"There is no fill {fill!r}. Choose from {', '.join(FILLS)}.")
    return fill


def _date_text(value: Any) -> str:
    try:
        text = value.isoformat() if isinstance(value, date) else value.strip()
        moment = datetime.fromisoformat(text)
    except (AttributeError, TypeError, ValueError):
        raise CsiError(
            f"Write the date of the split as 2024-01-31 or 2024-01-31T18:00, not {value!r}."
        ) from None
    return moment.isoformat().removesuffix("T00:00:00")
