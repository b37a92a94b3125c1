"""The one function that turns the data and what was asked into settings."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

from csi_core.evaluation.settings import LOOKING_AHEAD, Settings
from csi_core.likes.ahead import can_look_ahead
from csi_core.likes.diagnosis import fitting_length
from csi_core.likes.network import Network
from csi_core.methods.plugins import PLUGIN_FILES
from csi_core.reading.demo import DEMO_NAME
from csi_core.reading.ratings import Ratings
from csi_core.workflow.questions import question_of, usual_methods

# Each way in was released with defaults of its own, and keeps them.
Way = Literal["compare", "search", "sweep", "page"]

DEMO_SEEDS = (0, 1, 2, 3)  # few, so that the first screen is quick


@dataclass(frozen=True)
class DataTraits:
    """All that the defaults need to know of the data."""

    has_test_file: bool = False
    has_times: bool = False
    has_dates: bool = False
    is_demo: bool = False
    items: int | None = None  # None until the likes are known
    is_about_the_future: bool = False  # as dated purchases and events are, and ratings are not

    @classmethod
    def of(cls, ratings: Ratings, test: Ratings | None, network: Network | None) -> Self:
        """`network` is None if the threshold and the filters leave no likes."""
        is_activity = ratings.has_dates and ratings.report.rows_are != "ratings" and not test
        return cls(
            test is not None,
            ratings.times is not None,
            ratings.has_dates,
            ratings.report.name == DEMO_NAME,
            None if network is None else network.shape[1],
            is_activity and network is not None and can_look_ahead(network),
        )


def settings_for(data: DataTraits, asked: Mapping[str, Any], way: Way) -> Settings:
    """`asked` holds only the fields of `Settings` that somebody named."""
    if way == "page":
        return _on_a_page(data, asked)
    if way == "search":  # it always has a goal, and follows no published protocol
        usual = {"tune": asked.get("tune") or "recall", "fill": asked.get("fill") or "popular"}
        asked = {**asked, **usual}
    settings = Settings.from_given(asked, data.has_test_file)
    if way != "search" and "methods" not in asked and not settings.repeats:
        settings = replace(settings, methods=(*settings.methods, *PLUGIN_FILES))
    is_open = settings.split == "random" and "split" not in asked
    if way == "search" and is_open and data.is_about_the_future:
        settings = replace(settings, split="ahead")
    if way != "sweep" and "length" not in asked and data.items and settings.length >= data.items:
        settings = replace(settings, length=fitting_length(data.items))  # or all lists are alike
    return settings


def _on_a_page(data: DataTraits, asked: Mapping[str, Any]) -> Settings:
    """A visitor's choices outlast an upload, so those that this data cannot meet lie dormant,
    where a program would get an error."""
    usual: dict[str, Any] = {"split": "ahead" if data.is_about_the_future else "random"}
    if data.is_demo:
        usual["seeds"] = DEMO_SEEDS
    elif data.items:
        usual["length"] = fitting_length(data.items)
    settings = Settings(**{**usual, **asked})
    if data.has_test_file or settings.split == "file" or not data.has_times:
        split = "file" if data.has_test_file else "random"
        settings = replace(settings, split=split, split_date=None, repeats=False)
    elif settings.repeats and settings.split not in LOOKING_AHEAD:
        settings = replace(settings, split="ahead")
    if "methods" in asked:
        return settings
    return replace(settings, methods=usual_methods(question_of(settings), data.has_dates))
