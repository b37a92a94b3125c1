"""Opening a saved comparison, and running it again."""

import pytest

from csi_core import Method, compare, read_ratings
from csi_core.methods import METHODS
from csi_core.saving import comparison_file
from tests.dashboard.pages import (
    RATINGS,
    TINY,
    assert_says,
    assert_sound,
    click,
    go,
    said,
    start,
    tour,
    upload,
    visitor,
)
from tests.helpers import ratings_frame, table_of


def test_a_saved_comparison_opens_without_its_data():
    own = Method("<b>mine", METHODS["grm"].fit)
    saved = compare(ratings_frame(), methods=[own, "ease"], split="last", length=4)
    app = upload(start(), comparison_file.to_bytes(saved), "saved.json")
    assert_says(app, saved)
    for page in tour(app):
        assert_sound(page)
        assert visitor(page).comparison.data == saved.data


@pytest.mark.parametrize("same_data", [True, False])
def test_a_saved_comparison_runs_again_with_data(ratings_file, same_data):
    saved = compare(ratings_file, threshold=4, seeds=[7, 8], length=5)
    app = upload(start(), comparison_file.to_bytes(saved), "saved.json", "Open a saved comparison")
    changed = RATINGS.replace(b"u1,", b"v1,")
    upload(app, *((RATINGS, "renamed.csv") if same_data else (changed, "ratings.csv")))
    assert visitor(app).is_current
    assert ("fingerprint" not in said(app.warning)) == same_data
    assert table_of(visitor(app).comparison).equals(table_of(saved)) == same_data


def test_a_damaged_saved_file_keeps_the_results(mine):
    before = visitor(mine).comparison
    upload(mine, comparison_file.to_bytes(before)[:900], "saved.json")
    assert "cut short" in said(mine.warning)
    assert visitor(mine).comparison is before


def test_a_saved_comparison_waits_for_its_test_file_and_keeps_its_reading_options():
    train, test = TINY.replace(b",", b"~"), b"user~item\na~z\nb~y\n"
    files = [read_ratings(content, separator="~") for content in (train, test)]
    saved = compare(files[0], test=files[1], length=1)
    app = upload(upload(start(), comparison_file.to_bytes(saved), "saved.json"), train, "train.txt")
    assert (visitor(app).found.opened, said(app.warning)) == ("saved.json", " ".join(saved.doubts))
    assert "as the test file" in said(app.info)
    go(upload(go(app, "data"), test, "test.txt", "Test file"), "compare")
    assert visitor(app).is_current
    assert table_of(visitor(app).comparison).equals(table_of(saved))
    assert "fingerprint" not in said(app.warning)


def test_a_saved_run_of_the_demo_asks_for_no_file():
    app = start(sample_users="40", seeds="0", method="csi")
    upload(app, visitor(app).downloads["comparison.json"](), "saved.json")
    assert "To run it again, press the button below." in said(app.info)
    assert visitor(click(app, "Run these settings on MovieLens demo")).is_current
