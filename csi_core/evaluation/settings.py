"""Everything a person chooses about a comparison, checked once."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from typing import Any, Self

from csi_core.checks import LARGEST_SEED, finite_number, list_length, whole_number
from csi_core.errors import CsiError
from csi_core.evaluation.metrics import METRICS
from csi_core.likes.declarations import declared, flag_of, setting
from csi_core.likes.selection import Selection
from csi_core.likes.splits import SplitPlan

PAPER_METHODS = ("grm", "cf", "nbi", "ic-nbi", "csi")
SPLITS = {
    "random": "A random share",
    "time": "The latest share",
    "last": "Each user's last few",
    "file": "Those of a test file",
    "next": "Each user's last visit",
    "ahead": "Latest share or last visit",
}
LOOKING_AHEAD = ("ahead", "time", "next")  # an experiment turns the first into one of the others
FILLS = {"popular": "With popular items", "random": "At random, as in the paper"}


def _methods(given: Any) -> tuple[str, ...]:
    methods = (given,) if isinstance(given, str) else tuple(given)
    if not methods or not all(isinstance(method, str) for method in methods):
        raise CsiError("Choose at least one method.")
    return methods


def _seeds(given: Any) -> tuple[int, ...]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise CsiError(f"The seeds must be a list such as [0, 1, 2], not {given!r}.")
    seeds = tuple(whole_number("A seed", seed, 0, LARGEST_SEED) for seed in given)
    if not seeds:
        raise CsiError("Give at least one seed.")
    if len(set(seeds)) < len(seeds):
        raise CsiError("A seed is given twice, which would understate the spread.")
    return seeds


def _fraction(given: Any) -> float:
    if not 0 < (share := finite_number("The test fraction", given)) < 1:
        raise CsiError(
            f"The test fraction must lie between 0 and 1, not {share:g}; "
            "0.1 hides a tenth of the likes."
        )
    return share


def _date_text(value: Any) -> str:
    try:
        text = value.isoformat() if isinstance(value, date) else value.strip()
        moment = datetime.fromisoformat(text)
    except (AttributeError, TypeError, ValueError):
        raise CsiError(
            f"Write the date of the split as 2024-01-31 or 2024-01-31T18:00, not {value!r}."
        ) from None
    return moment.isoformat().removesuffix("T00:00:00")


@dataclass(frozen=True)
class Settings(Selection):
    """The selection of links, the split and the methods."""

    methods: tuple[str, ...] = setting(
        PAPER_METHODS,
        tuple,
        "Methods",
        "Default: the paper's five, or with --repeats all that can run; for best, all that fit.",
        check=_methods,
        place="own",
    )
    length: int = setting(
        50,
        int,
        "List length",
        "How many items each person is recommended: L in the paper.",
        check=list_length,
        bounds=(1,),
        place="own",
    )
    seeds: tuple[int, ...] = setting(
        tuple(range(10)),
        tuple,
        "Split seeds",
        "Each number hides other likes. More seeds give steadier figures: try 0-9. "
        "When the hidden likes do not depend on chance, only the first is used.",
        check=_seeds,
        place="own",
    )
    split: str = setting(
        "random",
        str,
        "Likes to hide",
        "The methods learn from the other likes, and are judged on finding these. "
        "Hiding by time needs a time column. To look ahead, the last visits are hidden only if "
        "the latest share tests few people.",
        "split",
        choices=SPLITS,
    )
    test_fraction: float = setting(
        0.1, float, "Test fraction", "The share of the likes that is hidden.", check=_fraction
    )
    last_n: int = setting(
        1,
        int,
        "Last likes per user",
        "How many are hidden.",
        "The number of last likes",
        bounds=(1,),
        split="last",
    )
    tune: str | None = setting(
        None,
        str,
        "Tune parameters for",
        "Parameters that you have not set are chosen for this metric, without looking at the "
        "hidden likes. It is also the goal of a search.",
        "metric",
        choices={key: f"{m.plain} ({m.label})" for key, m in METRICS.items()},
        empty="No tuning",
    )
    fill: str = setting(
        "popular",
        str,
        "Fill up lists",
        "What a method offers when it knows nothing more about a person, as with a newcomer.",
        "fill",
        choices=FILLS,
    )
    split_date: str | None = setting(
        None,
        str,
        "Hide from",
        "The likes from this date on are hidden, instead of a share.",
        check=_date_text,
        empty="A date, as 2024-01-31",
        split="time",
        needs="dates",
    )
    repeats: bool = setting(
        False,
        bool,
        "Buying again",
        "Every visit counts, and people may be offered what they have had. It needs times, and "
        "looks ahead.",
        "repeats",
        needs="times",
        place="own",
    )

    @classmethod
    def from_given(cls, given: Mapping[str, Any], has_test_file: bool) -> Self:
        """From flags or keywords: they imply their split, and none is silently ignored.

        Published protocols keep their numbers, so their splits keep the paper's fill.
        """
        splits = {name: each.split for name, each in declared(cls).items() if each.split}
        given = {k: v for k, v in given.items() if v is not None or k not in ("fill", *splits)}
        usual = "ahead" if given.get("repeats") else "random"
        implied = next((split for name, split in splits.items() if name in given), usual)
        settings = cls(**{"split": "file" if has_test_file else implied, **given})
        settings.check_repeats(has_test_file)
        for name in settings.unused & given.keys():
            where = f"the {settings.split} split{' at a date' * (settings.cut is not None)}"
            raise CsiError(f"{name} ({flag_of(name)}) does not apply to {where}.")
        if "fill" in given or settings.splits_by_time:
            return settings
        return replace(settings, fill="random")

    def check_repeats(self, has_test_file: bool) -> None:
        if self.repeats and (has_test_file or self.split not in LOOKING_AHEAD):
            other = "a test file" if has_test_file else f"the {self.split} split"
            raise CsiError(
                f"Buying again (--repeats) cannot be combined with {other}, since it hides whole "
                "visits. It goes with --split time, with --split next, or alone."
            )

    @property
    def unused(self) -> set[str]:
        """The fields that this split does not read. Tuning may need the fraction all the same."""
        is_given = self.split == "file" or self.cut is not None
        unused = {k for k, s in declared(Settings).items() if s.split not in (None, self.split)}
        if self.split in ("last", "next") or (is_given and self.tune is None):
            unused.add("test_fraction")
        return unused

    @property
    def cut(self) -> float | None:
        """The split's date in seconds since 1970; without a zone it is UTC, as in a file."""
        if self.split != "time" or self.split_date is None:
            return None
        moment = datetime.fromisoformat(self.split_date)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()

    @property
    def splits_by_time(self) -> bool:
        return self.split in (*LOOKING_AHEAD, "last")

    @property
    def selection(self) -> Selection:
        return Selection(**{name: getattr(self, name) for name in Selection.__dataclass_fields__})

    @property
    def split_plans(self) -> list[SplitPlan]:
        amount = self.last_n if self.split == "last" else self.test_fraction
        rest = amount, self.fill, self.cut, self.repeats
        return [SplitPlan(self.split, seed, *rest) for seed in self.seeds]
