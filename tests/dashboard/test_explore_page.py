"""Explore, the examples on How it works, and their part in the report."""

import json
import math
from dataclasses import replace

import pandas as pd
import pytest

from csi_core import Recommender, compare, explore, read_ratings
from csi_core.likes.selection import Selection
from csi_core.workflow.comparisons import Experiment
from dashboard.charts import match_cards
from dashboard.charts.report import html_report
from tests.dashboard.pages import TINY, assert_sound, click, go, labelled, said, start, upload
from tests.helpers import camps_frame

MARKUP = "<img src=x>**a0**"
FRAME = camps_frame(bestsellers=3).replace({"a0": MARKUP})


def showing(page, content=None):
    app = start(seeds="0", method="grm")
    return go(upload(app, content or FRAME.to_csv(index=False).encode()), page)


def drawn(app, name):
    charts = [each.proto for each in app.get("bidi_component")]
    return next((json.loads(each.json) for each in charts if each.component_name == name), None)


def html(app):
    return "".join(each.proto.body for each in app.get("html"))


def marked(app, kind):
    return [mark["item"] for mark in drawn(app, "taste_map")["marks"] if mark["kind"] == kind]


def test_the_map_marks_an_items_matches_and_a_persons_lists():
    app = showing("explore")
    shown = pd.DataFrame(drawn(app, "taste_map")["items"])[["item", "x", "y"]]
    assert shown.equals(pd.DataFrame(explore(FRAME)["map"])[["item", "x", "y"]])

    labelled(app.selectbox, "Search for a title").select(MARKUP).run()
    assert marked(app, "chosen") == [MARKUP]
    assert marked(app, "match") == Recommender(FRAME).similar(MARKUP, 6)["similar_item"].tolist()
    assert sorted(app.dataframe[0].value["Person"]) == sorted(FRAME.user[FRAME.item == MARKUP])
    assert "<img" not in html(app)

    app.radio("on map").set_value("Somebody in the data").run()
    labelled(app.selectbox, "Person").select("b-fan1").run()
    liked = shown["item"][drawn(app, "taste_map")["liked"]]
    assert sorted(liked) == sorted(FRAME.item[FRAME.user == "b-fan1"])
    lists = [Recommender(FRAME, key).for_user("b-fan1", 8)["item"] for key in ("nbi", "csi")]
    assert [each[0] for each in lists] == marked(app, "rank")[::8]

    app.radio("on map").set_value("Pick titles yourself").run()
    labelled(app.multiselect, "What you liked").select("c1").run()
    assert [marked(app, "rank")[at][0] for at in (0, 8)] == ["h", "c"]  # a bestseller, its own camp
    assert_sound(app)


def test_somebody_who_rated_everything_is_told_why_there_is_no_list():
    survey = pd.crosstab(FRAME.user, FRAME.item).stack().map({0: 1, 1: 5}).rename("rating")
    app = showing("explore", survey.to_csv().encode())
    app.radio("on map").set_value("Somebody in the data").run()
    assert "Nothing is left to offer" in said(app.info)
    assert (bool(drawn(app, "taste_map")["liked"]), marked(app, "rank")) == (True, [])


def test_how_it_works_opens_on_an_example_and_follows_the_choice():
    app = showing("how_it_works")
    assert "It offers hit0" in html(app)
    assert "NBI offers hit0 as the best match for 26" in said(app.markdown)
    labelled(app.selectbox, "Somebody liked this. What next?").select(MARKUP).run()
    assert "&lt;img src=x&gt;**a0**" in html(app)
    assert "<img" not in html(app)
    slider = drawn(app, "slider")
    firsts = [slider["rows"][listed[0]]["title"] for listed in slider["lists"]]
    assert (firsts[0], firsts[10][0]) == ("hit0", "a")
    example = next(each.label for each in app.button if str(each.key).startswith("example "))
    assert f"fans of {example} also" in html(click(app, example))


def test_thin_data_gets_no_map_but_a_portrait_and_says_why():
    app = showing("explore", TINY + b"d,alone\n")
    assert "too thin for a map" in said(app.info)
    assert drawn(app, "taste_map") is None
    assert "Most liked" in html(app)
    assert "too thin to say" in said(go(app, "how_it_works").markdown)
    labelled(app.selectbox, "Somebody liked this. What next?").select("alone").run()
    assert "Nobody who liked alone liked anything else." in said(app.info)


def test_the_circles_overlap_by_the_area_of_the_common_fans():
    lens = 2 * math.pi / 3 - math.sqrt(3) / 2  # of two unit circles through each other's centre
    assert match_cards._distance(1, 1, lens) == pytest.approx(1, abs=1e-4)
    assert match_cards._distance(1, 3, math.pi) == pytest.approx(2, abs=1e-3)


def test_the_report_has_the_titles_and_the_example_but_no_people():
    ratings = replace(read_ratings(FRAME), user_details={"name": {"a-fan1": "Shop A"}})
    comparison = compare(ratings, methods=["grm", "csi"], length=5, seeds=[0])
    report = html_report(comparison, Experiment(ratings, Selection()))
    assert all(text in report for text in ("Most liked", "It offers hit0", "best match for 26"))
    assert not any(text in report for text in ("-fan", "Shop A", MARKUP))
