"""The command that a page offers gives the page's advice, and from that the page's sheet."""

import shlex
from pathlib import Path

import pytest

from csi_core.saving.comparison_file import load
from csi_core.saving.text_report import comparison_text
from tests.dashboard.pages import RATINGS, click, command, go, start, upload, visitor
from tests.helpers import ratings_frame

ORDERS = ratings_frame(60, 24).rename(columns={"rating": "quantity"}).to_csv(index=False).encode()


@pytest.mark.parametrize(
    ("content", "edits", "search"),
    [
        pytest.param(RATINGS, {}, False, id="ratings"),
        pytest.param(ORDERS, {}, False, id="orders"),
        pytest.param(RATINGS, {"length": 50}, False, id="the usual length, on few items"),
        pytest.param(ORDERS, {"question": "again"}, False, id="buying again"),
        pytest.param(RATINGS, {}, True, id="search on ratings", marks=pytest.mark.slow),
        pytest.param(ORDERS, {}, True, id="search on orders", marks=pytest.mark.slow),
        pytest.param(ORDERS, {"question": "like"}, True, id="at random", marks=pytest.mark.slow),
    ],
)
def test_the_same_advice_and_the_same_sheet(csi, tmp_path, monkeypatch, content, edits, search):
    app = upload(start(seeds="1,2"), content)
    for key, value in edits.items():
        (app.number_input if key == "length" else app.selectbox)(key).set_value(value).run()
    if search:
        click(go(app, "compare").radio("effort").set_value("quick").run(), "Find the best")
    _, *arguments = shlex.split(command(go(app, "compare")))
    monkeypatch.chdir(tmp_path)
    Path("mine.csv").write_bytes(content)
    csi(*arguments, "--save", "saved.json")
    assert (arguments[0] == "best") == search
    assert comparison_text(load("saved.json")) == comparison_text(visitor(app).comparison)
    csi("recommend", "mine.csv", "--advice", "saved.json", "--wide", "--export", "lists.csv")
    sheets = Path("lists.csv").read_bytes(), visitor(go(app, "take_away")).downloads["lists.csv"]()
    from_command, from_page = (sheet.splitlines()[1:] for sheet in sheets)  # headings are worded
    assert from_command == from_page != []
