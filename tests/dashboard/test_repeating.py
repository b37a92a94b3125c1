"""The command that a page offers gives the page's advice, and from that the page's sheet."""

import io
import shlex
from pathlib import Path

import pandas as pd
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
    _, *arguments = shlex.split(shown := command(go(app, "compare")))
    monkeypatch.chdir(tmp_path)
    Path("mine.csv").write_bytes(content)
    csi(*arguments, "--save", "saved.json")
    assert (arguments[0] == "best") == search
    assert comparison_text(load("saved.json")) == comparison_text(visitor(app).comparison)
    advise, make_sheet = go(app, "take_away").code[-1].value.splitlines()
    assert advise.startswith(f"{shown} --save ")
    Path("saved.json").rename(advise.split()[-1])
    assert csi(*shlex.split(make_sheet)[1:])[0] == 0
    files = "lists.xlsx", io.BytesIO(visitor(app).downloads["lists.xlsx"]())
    theirs, ours = (pd.read_excel(f, "recommendations", engine="openpyxl") for f in files)
    ours = ours.rename(columns=lambda name: name.replace("product", "item"))  # the shop's words
    assert {"item_1", "reason_1"} < set(ours)
    assert ours.iloc[:, 0].equals(theirs.iloc[:, 0])
    lists = r"(item|reason)_\d"
    assert ours.filter(regex=lists).equals(theirs.filter(regex=lists))
