"""How a sheet is made, and what a comparison advises for that."""

from dataclasses import dataclass
from typing import Any, Self

from csi_core.checks import list_length, whole_number
from csi_core.methods import METHODS
from csi_core.results.advice import Case, spec_of
from csi_core.results.findings import Findings


@dataclass(frozen=True)
class SheetOptions:
    """Each kind of sheet reads some of these."""

    method: str = "csi"
    length: int = 10
    repeats: bool = False
    for_newcomers: str = "grm"
    stand_in: str | None = None  # for a sheet that needs a personal method, if `method` is none
    fill: str = "popular"
    include_rated: bool = False
    user: Any = None  # whose list alone is wanted,
    like: Any = None  # or else the likes of a newcomer
    explain: bool = False
    item: Any = None  # whose partners alone are wanted
    offer: Any = None  # the item that needs an audience,
    people: int = 100  # and the size of that
    by_visit: bool = False
    sure: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "length", list_length(self.length))
        object.__setattr__(self, "people", whole_number("The number of people", self.people, 1))

    @classmethod
    def advised(cls, comparison: Findings) -> Self:
        """The advised method, the length that was judged and the question that was asked."""
        case, settings = Case(comparison), comparison.settings
        advice, plain = case.to_run, cls.for_newcomers
        personal = spec_of(case.personal) if case.personal else usual_method(settings.repeats)
        if advice and advice.for_newcomers.partition(":")[0] in METHODS:
            plain = advice.for_newcomers
        method = advice.method if advice else personal
        return cls(method, settings.length, settings.repeats, plain, personal)


def usual_method(repeats: bool) -> str:
    return "again" if repeats else SheetOptions.method
