"""The paper's page, sweeps, and a plugin's method on every page."""

import base64
import json

import numpy as np
import pytest

from csi_core.evaluation.settings import PAPER_METHODS
from csi_core.methods.plugins import plugged_in
from csi_core.paper import download
from csi_core.paper.protocol import paper_settings
from dashboard.jobs import runner
from tests.core.methods.test_plugins import SOURCE
from tests.core.paper.test_paper import server, silent_server  # noqa: F401
from tests.dashboard.pages import (
    RATINGS,
    assert_sound,
    click,
    go,
    labelled,
    said,
    start,
    tour,
    upload,
    visitor,
)

FETCH = "Accept the terms, download and measure"


def last_chart(app):
    return json.loads(app.get("plotly_chart")[-1].proto.spec)


def numbers(values):
    if isinstance(values, dict):
        return np.frombuffer(base64.b64decode(values["bdata"]), values["dtype"]).tolist()
    return values


def test_sweeps_are_those_of_the_methods_compared_and_mark_the_value_in_use(mine):
    app = go(mine, "trade_offs")
    ablation, beta, threshold = app.selectbox("knob").options
    assert (ablation, threshold) == ("From NBI to CSI and beyond", "Like threshold")
    notes = last_chart(click(app, "Sweep"))["layout"]["annotations"]
    assert {note["x"]: note["text"] for note in notes} == {1: "<b>NBI</b>", 0.5: "<b>CSI</b>"}
    recall = {r.name: r.mean("recall") for r in visitor(app).comparison.results}
    assert f"It is {recall['nbi']:.1%} at NBI and {recall['csi']:.1%} at CSI." in said(app.markdown)
    for ending, first in {"pdf": b"%PDF", "svg": b"<?xml", "png": b"\x89PNG"}.items():
        assert visitor(app).downloads[f"sweep.{ending}"]().startswith(first)
    for title, in_use in ((beta, -0.8), (threshold, 3)):
        assert len(app.selectbox("knob").select(title).run().get("plotly_chart")) == 2
        ring = last_chart(click(app, "Sweep"))["data"][-1]
        assert (ring["name"], set(numbers(ring["x"]))) == ("Value in use", {in_use})


def test_the_first_screen_loads_no_code_viewer(mine):
    assert not mine.code
    assert any("csi compare" in each.proto.body for each in mine.get("html"))


def test_the_thesis_table_has_the_columns_chosen(mine):
    labelled(mine.multiselect, "Columns of the table").select("auc").run()
    latex = visitor(mine).downloads["results.tex"]().decode()
    assert ("AUC" in latex, "NDCG" in latex) == (True, False)


def test_the_paper_is_fetched_shown_downloaded_and_continued(server):  # noqa: F811
    app = upload(start(length="5", split="time", min_user_likes="2"), RATINGS)
    click(go(app, "paper"), FETCH)
    assert "not MovieLens 100K" in said(app.warning)
    [table] = (each.proto.body for each in app.get("html") if "<table" in each.proto.body)
    latex = visitor(app).downloads["paper.tex"]().decode()
    measured = [line for line in latex.splitlines() if line.startswith("GRM & ")][1]
    assert measured.split(" & ")[1].partition("\\")[0] in table
    assert "0.1486(0.0020)" in table
    assert "csi-product" not in table
    assert last_chart(app)["layout"]["xaxis"]["title"]["text"] == "Precision"
    click(app, "Continue on Compare with these settings")
    found = visitor(app).comparison
    assert (found.data.name, found.repeat_settings) == ("ml-100k.zip", paper_settings("movielens"))
    assert f"{found.results[0].mean('ranking_score'):.4f}(" in measured


def test_a_server_that_refuses_leaves_the_other_ways_open(mine, server):  # noqa: F811
    server.shutdown()
    server.server_close()
    app = click(go(mine, "paper"), FETCH)
    assert "refused). Fetch ml-100k.zip by the link above" in said(app.error)
    click(app, "Run the paper's experiment on the data in use")
    assert "mine.csv is not MovieLens 100K" in said(app.warning)


@pytest.mark.usefixtures("silent_server")
def test_a_server_that_hangs_can_be_stopped_and_is_given_up(mine, monkeypatch):
    app = go(mine, "paper")
    with monkeypatch.context() as patch:
        patch.setattr(runner, "PATIENCE_SECONDS", 0)
        run = visitor(click(app, FETCH)).runs["movielens"]
        click(app, "Stop")
        assert run.wait(download._SILENT_SECONDS / 2)
    assert "Stopped" in said(app.run().info)
    monkeypatch.setattr(download, "_SILENT_SECONDS", 0.1)
    assert "timed out" in said(click(app, FETCH).error)


def test_a_plugins_method_is_on_every_page_and_no_link_can_load_one(tmp_path):
    (path := tmp_path / "mine.py").write_text(SOURCE)
    app = start(plugin=str(path), method="mine", sample_users="20", seeds="0")
    assert "plugin was ignored" in said(app.warning)
    assert visitor(app).settings.methods == PAPER_METHODS
    assert "--plugin" in said(app.warning)
    with plugged_in([str(path)]):
        app = upload(start(length="5", seeds="0", method="grm"), RATINGS)
        visitor(app).change(methods=None)
        assert visitor(app.run()).comparison.results[-1].label == "My method"
        for page in tour(app):
            assert_sound(page)
        assert "My method: power" in go(app, "trade_offs").selectbox("knob").options
