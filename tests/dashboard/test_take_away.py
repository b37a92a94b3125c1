"""What leaves the dashboard: the report, charts as SVG, and the files for a thesis."""

import io
import re
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pytest

from csi_core import compare, load
from csi_core.methods import METHODS
from csi_core.results import verdict
from csi_core.saving.exports import comparison_bytes
from dashboard.charts import look
from dashboard.charts.report import html_report
from tests.helpers import ratings_frame
from tests.release.cases import saved_file

DOUBT = "Is <b>price</b> a rating?"


@pytest.fixture(scope="module")
def doubted():
    made = compare(ratings_frame(200), methods=["grm", "csi"], length=5, split="last")
    return replace(made, doubts=(DOUBT,), data=replace(made.data, name="a\udcff.csv"))


def test_doubts_stand_beside_the_verdict_in_the_terminal_and_in_excel(doubted):
    evidence = verdict.judge(doubted).paragraphs[0][0]
    assert f"Caution: {DOUBT} {evidence}" in " ".join(repr(doubted).split())
    for table in None, "per_user":
        book = openpyxl.load_workbook(io.BytesIO(comparison_bytes(doubted, ".xlsx", table)))
        assert [cell.value for cell in book["about"]["A"][2:4]] == [
            doubted.verdict(),
            f"Caution: {DOUBT}",
        ]


def test_the_report_shows_doubts_first_and_saves_a_chart_as_svg(browser, doubted, tmp_path):
    report = tmp_path / "report.html"
    report.write_text(html_report(doubted), encoding="utf-8")
    page = browser.new_page()
    page.goto(report.as_uri())
    assert page.locator("aside").inner_text().strip() == f"Caution: {DOUBT}"
    assert page.locator("aside").bounding_box()["y"] < 500
    with page.expect_download() as started:
        page.get_by_role("button", name="Download as SVG", exact=True).first.click()
    picture = ElementTree.parse(started.value.path()).getroot()
    assert started.value.suggested_filename == "chart.svg"
    page.close()
    assert {"Most popular", "Two-way match"} <= set(picture.itertext())


def test_the_pages_give_a_chart_as_svg_and_the_papers_figures(visit, ratings_file, tmp_path):
    visitor = visit("?sample_users=30", "fields charts")
    visitor.sees("Keep and share")
    visitor.upload(ratings_file)
    visitor.sees("ratings.csv")
    visitor.settle()
    chart = visitor.page.locator(".js-plotly-plot").first
    chart.hover()
    with visitor.page.expect_download() as started:
        chart.locator(".modebar-btn[data-title^='Download']").click()
    assert "Two-way match" in ElementTree.parse(started.value.path()).getroot().itertext()
    visitor.go("The paper")
    visitor.page.get_by_role("button", name="on the data in use").click()
    visitor.sees("BibTeX")
    book = openpyxl.load_workbook(visitor.download("Excel", tmp_path))
    assert "{zhou2008effect," in visitor.download("BibTeX", tmp_path).read_text()
    assert {"measured", "published"} < {cell.value for cell in book["paper"][1]}
    assert "is not MovieLens 100K" in book["about"]["A3"].value


def test_people_without_history_are_shown_apart():
    made = compare(saved_file("time").parents[1] / "data/ratings.csv", split="time", length=5)
    row = made.by_history().iloc[1]
    for text in repr(made), html_report(made):
        assert re.search(rf"Without history \(.*{row['recall']:.1%}", text, re.DOTALL)


@pytest.mark.parametrize("name", ["random", "last", "own"])
def test_a_file_of_the_first_format_goes_into_every_output(name):
    opened = load(saved_file(name))
    assert "Without history" not in html_report(opened)
    assert comparison_bytes(opened, ".tex", "thesis").count(b"Recall per user") == (
        opened.table()["user_recall"].notna().any()
    )
    assert b"CSI Lab 0.1.0" in comparison_bytes(opened, ".txt")
    assert (b"by item ID" in comparison_bytes(opened, ".txt")) == (name == "last")


def test_each_method_has_a_colour_and_a_marker_of_its_own():
    marks = [look.marker(key) for key in [*METHODS, "one's own"]]
    assert len({m["color"] for m in marks}) == len({m["symbol"] for m in marks}) == len(marks)
