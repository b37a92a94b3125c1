"""The kinds of sheet. The commands, their flags and the page's tabs follow from this registry."""

from collections.abc import Callable
from dataclasses import dataclass

from csi_core.compute.progress import Estimate, Progress
from csi_core.engine.experiment import Experiment
from csi_core.sheets import audience, costs, goes_with, long_forms, mail_merge
from csi_core.sheets.options import SheetOptions
from csi_core.sheets.sheet_set import SheetSet
from csi_core.sheets.source import SheetSource

FLAGS = {"offer": "item", "people": "length"}  # the options whose flag has another name
_OF_METHOD = "method", "fill", "repeats", "include_rated"


@dataclass(frozen=True)
class SheetKind:
    key: str  # also the name of its file
    make: Callable[[SheetSource, SheetOptions, Progress], SheetSet]
    estimate: Callable[[Experiment, SheetOptions], Estimate]
    options: tuple[str, ...]  # the fields of `SheetOptions` that can be chosen for it
    command: str
    help: str
    switch: str | None = None  # the flag that chooses it, if it is not its command's first kind
    tab: str | None = None  # its name on the page; without one, it is for programs


_KINDS = (
    SheetKind(
        "recommendations",
        long_forms.recommendations,
        costs.of_lists,
        ("user", "like", "explain", "length", *_OF_METHOD),
        "recommend",
        "List top items.",
    ),
    SheetKind(
        "lists",
        mail_merge.for_each_person,
        costs.of_lists,
        ("length", *_OF_METHOD),
        "recommend",
        "one row a person, with reasons, for a mail merge",
        switch="wide",
        tab="For each person",
    ),
    SheetKind(
        "newcomers",
        mail_merge.for_newcomers,
        costs.of_lists,
        ("length", *_OF_METHOD),
        "recommend",
        "one row, for people of whom nothing is known",
        switch="newcomers",
    ),
    SheetKind(
        "audience",
        audience.audience,
        audience.cost,
        ("offer", "people", *_OF_METHOD),
        "audience",
        "List whom to offer an item.",
        tab="Who to offer this to",
    ),
    SheetKind(
        "goes_with",
        goes_with.goes_with,
        costs.of_pairs,
        ("item", "sure", "by_visit", "length"),
        "together",
        "List what goes with what.",
        tab="Goes with",
    ),
    SheetKind(
        "similar",
        long_forms.similar,
        costs.of_lists,
        ("item", "length", "method"),
        "similar",
        "List what else an item's fans like.",
    ),
)
KINDS = {kind.key: kind for kind in _KINDS}
