"""How hard a search tries. All is counted in trials and estimated costs, never by the clock, so
that the same effort gives the same answer."""

from dataclasses import dataclass

from csi_core.errors import CsiError


@dataclass(frozen=True)
class Effort:
    meaning: str
    rounds: int  # of steps uphill; the leader may go on for twice as many
    contenders: int  # the methods that go on after the first round; each later one has one fewer
    lenience: float  # a method goes on only while within this many margins of chance of the best
    halvings: int  # of the step, once no neighbour is better
    growths: int  # the rungs that a costly parameter may rise at the end
    validation_links: int  # more splits are used until they hold this many
    splits: int  # at most
    patience: float  # a method may take this many times as long as CSI,
    seconds: float  # or this long, for one run on one core
    is_fussy: bool = False  # it spends trials and splits even on gains of under 1%


EFFORTS = {
    "quick": Effort("a first look", 2, 3, 1, 0, 0, 1, 1, 5, 10),
    "normal": Effort("enough for most decisions", 6, 4, 1, 1, 1, 15_000, 3, 20, 60),
    "thorough": Effort(
        "every method, in finer steps", 16, 100, 1000, 2, 3, 100_000, 5, 200, 1200, is_fussy=True
    ),
}
DEFAULT_EFFORT = "normal"


def effort_named(name: object) -> Effort:
    if not isinstance(name, str) or name not in EFFORTS:
        raise CsiError(f"There is no effort {name!r}. Choose from {', '.join(EFFORTS)}.")
    return EFFORTS[name]
