"""The dashboard in Chromium."""

import ipaddress
import sys
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import expect

from csi_core import compare, load
from tests.browser import Visitor, chromium, served
from tests.helpers import MARKUP_ITEMS, markup_frame, ratings_frame

ROOT = Path(__file__).parents[2]
COMMANDS = {
    "streamlit": [sys.executable, "-m", "streamlit", "run", ROOT / "app.py"],
    "csi-dashboard": [sys.executable, "-c", "from dashboard.launch import main; main()"],
}


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture(scope="module")
def port(tmp_path_factory, browser):
    folder = tmp_path_factory.mktemp("server")
    with served(COMMANDS["streamlit"], folder, CSI_MAX_RUNS="1") as (port, _):
        yield port


@pytest.fixture
def visit(browser, port):
    visitors = []

    def arrive(address=""):
        visitors.append(Visitor(browser, port, address))
        expect(visitors[-1].main.locator("h1")).to_be_visible()
        return visitors[-1]

    yield arrive
    for visitor in visitors:
        visitor.page.close()
        assert not visitor.outside


def csi_recall(path, **settings):
    return compare(path, methods="csi", **settings).results[0].mean("recall")


@pytest.mark.parametrize("command", COMMANDS)
def test_it_listens_on_localhost_only_and_calls_nobody(browser, tmp_path, command):
    with served(COMMANDS[command], tmp_path, PYTHONPATH=str(ROOT)) as (port, process):
        visitor = Visitor(browser, port)
        visitor.sees("MovieLens demo: 671 users")
        sockets = psutil.Process(process.pid).net_connections()
        visitor.page.close()
    addresses = [each.laddr.ip for each in sockets if each.status == "LISTEN"]
    assert addresses
    assert all(ipaddress.ip_address(address).is_loopback for address in addresses)
    assert not visitor.outside


def test_upload_compare_recommend_save_and_reopen(visit, ratings_file, tmp_path):
    visitor = visit("?length=5")
    visitor.upload(ratings_file)
    visitor.sees("ratings.csv: 60 users")
    before, after = (csi_recall(ratings_file, length=5, threshold=t) for t in (3, 4))
    assert before != after
    visitor.table_shows(before)
    visitor.enter("Like threshold", 4)
    visitor.table_shows(after)

    visitor.go("Recommendations")
    visitor.sees("Because you liked")
    assert "threshold=4" in visitor.page.url
    visitor.page.get_by_role("button", name="Make all lists").click()
    visitor.sees("Download all lists")
    assert visitor.download("Download all lists", tmp_path).read_text().startswith("method,user")

    visitor.go("Compare")
    visitor.sees("Keep and share")
    saved = visitor.download("Save", tmp_path)
    assert load(saved).data.threshold == 4

    colleague = visit()
    colleague.sees("Keep and share")
    colleague.upload(saved, "Open a saved comparison")
    colleague.sees("This is the saved comparison comparison.json")
    colleague.table_shows(after)


def test_movielens_gives_the_table_and_the_curves(visit, shared):
    visitor = visit()
    visitor.upload(shared / "data/ml-100k/u.data")
    visitor.sees("943 users, 1,574 items, 82,520 likes")
    visitor.table_shows(csi_recall(shared / "data/ml-100k/u.data"))
    expect(visitor.page.locator(".st-key-curves .legend .traces")).to_have_count(5)


def test_eight_visitors_at_once_each_get_their_own_answer(visit, tmp_path):
    visitors = {tmp_path / f"file{n}.csv": visit("paper") for n in range(8)}
    for number, (path, visitor) in enumerate(visitors.items()):
        ratings_frame(600 + number, 300, seed=number).to_csv(path, index=False)
        visitor.upload(path)
        expect(visitor.page.get_by_test_id("stSidebar")).to_contain_text(path.name)
    for visitor in visitors.values():
        visitor.go("Compare")
    for path, visitor in visitors.items():
        visitor.sees(f"{path.name}: ")
        visitor.sees(compare(path).verdict())
        text = visitor.page.locator("body").inner_text()
        assert [other for other in visitors if other.name in text] == [path]


def test_a_long_run_is_announced_holds_others_back_and_can_be_stopped(visit):
    first, second = visit("paper?seeds=0-99&tune=auc"), visit("paper?seeds=50-55")
    first.go("Compare")
    first.sees("Comparing the methods should take about")
    first.page.get_by_role("button", name="Run").click()
    first.sees("Comparing the methods… This should take")
    second.go("Compare")
    second.sees("Waiting for the server")
    first.main.get_by_role("button", name="Stop").click()
    first.sees("Stopped.")
    second.sees("at random, 6 times")


def test_users_text_stays_text_in_the_pages_and_the_offline_report(visit, tmp_path):
    name = "<i>**a** :red[b] :smile: $c$ www.example.org -> :material_home: ![d](e).csv"
    path = tmp_path / name
    markup_frame().to_csv(path, index=False)
    visitor = visit("?length=3")
    visitor.upload(path)
    visitor.sees("9 users")
    caption = visitor.main.get_by_test_id("stCaptionContainer").filter(has_text="9 users")
    assert caption.inner_text().replace("\u2060", "").startswith(name)
    assert caption.locator("p *").count() == 0
    report = visitor.download("HTML report", tmp_path)

    visitor.go("Recommendations")
    visitor.sees("Because")
    titles = [text.split(". ", 1)[1] for text in visitor.main.locator(".lists b").all_inner_texts()]
    assert titles
    assert set(titles) <= set(MARKUP_ITEMS)

    visitor.page.goto(report.as_uri())
    expect(visitor.page.locator(".js-plotly-plot")).to_have_count(4)
    expect(visitor.page.locator("body")).to_contain_text(name)
    assert visitor.page.locator("i").count() == 0


def test_back_and_forward_restore_the_settings(visit):
    visitor = visit("data?threshold=4")
    visitor.sees("Like threshold: 4 ")
    visitor.enter("Like threshold", 5)
    visitor.sees("Like threshold: 5 ")
    visitor.page.go_back()
    visitor.sees("Like threshold: 4 ")
    visitor.page.go_forward()
    visitor.sees("Like threshold: 5 ")
