import pytest

from csi_core.errors import CsiError
from csi_core.evaluation.settings import PAPER_METHODS
from csi_core.workflow.defaults import DataTraits, settings_for

RATINGS = DataTraits(items=30)
ORDERS = DataTraits(has_times=True, has_dates=True, items=900, is_about_the_future=True)


@pytest.mark.parametrize(
    ("data", "way", "length", "split", "fill"),
    [
        (RATINGS, "compare", 7, "random", "random"),
        (RATINGS, "search", 7, "random", "popular"),
        (RATINGS, "sweep", 50, "random", "random"),
        (RATINGS, "page", 7, "random", "popular"),
        (ORDERS, "compare", 50, "random", "random"),
        (ORDERS, "search", 50, "ahead", "popular"),
        (ORDERS, "page", 10, "ahead", "popular"),
        (DataTraits(is_demo=True, items=9000), "page", 50, "random", "popular"),
    ],
)
def test_each_way_in_keeps_its_released_defaults(data, way, length, split, fill):
    settings = settings_for(data, {}, way)
    assert (settings.length, settings.split, settings.fill) == (length, split, fill)


@pytest.mark.parametrize("way", ["compare", "search", "sweep", "page"])
def test_what_was_asked_stands(way):
    asked = {"length": 50, "split": "random", "fill": "popular", "seeds": (3,), "methods": ("cf",)}
    for data in (RATINGS, ORDERS):
        assert asked.items() <= vars(settings_for(data, asked, way)).items()


def test_on_a_page_the_methods_follow_the_question():
    assert settings_for(ORDERS, {}, "page").methods == (*PAPER_METHODS, "recent", "timely")
    assert settings_for(ORDERS, {"split": "random"}, "page").methods == PAPER_METHODS


def test_a_choice_that_the_data_cannot_meet_lies_dormant_on_a_page_and_stops_a_program():
    tested = DataTraits(has_test_file=True, has_times=True)
    for data, split in ((RATINGS, "random"), (tested, "file"), (ORDERS, "ahead")):
        settings = settings_for(data, {"repeats": True}, "page")
        assert (settings.split, settings.repeats) == (split, data is ORDERS)
    with pytest.raises(CsiError, match="cannot be combined with a test file"):
        settings_for(tested, {"repeats": True}, "compare")
