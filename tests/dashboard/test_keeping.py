"""In Chromium: a visitor's work outlasts reloads and lost connections, or they are told."""

import os

import pytest
from playwright.sync_api import expect

from csi_core import compare, load
from dashboard.session import tab
from tests import probe
from tests.browser import served
from tests.helpers import ratings_frame

# Streamlit gives up a lost session at once, and not after two minutes.
COMMAND = [*probe.command("streamlit"), "--server.disconnectedSessionTTL", "0"]
VISITORS = int(os.environ.get("CSI_TEST_VISITORS", 3))  # 20 for a soak test
DEMO = "MovieLens demo"
NO_STORAGE = "reloading the page loses your file"
WATCH_FOR_THE_DEMO = f"""new MutationObserver(() => {{
    window.sawDemo ||= document.body?.textContent.includes("{DEMO}");
}}).observe(document, {{subtree: true, childList: true, characterData: true}})"""
BLOCK_STORAGE = """Object.defineProperty(window, "sessionStorage", {
    get() { throw new DOMException("blocked", "SecurityError"); }
})"""
NOTE_THE_TIMER = f"""window.setInterval = new Proxy(setInterval, {{apply(start, _, [act, ms]) {{
    if (ms == {tab._PULSE_SECONDS * 1000}) window.pulse = act;
    return start(act, ms);
}}}})"""
TELL_WHEN_BLANK = """new MutationObserver(() => {
    if (!document.querySelector("h1")) console.log("blank");
}).observe(document, {subtree: true, childList: true})"""
HOLD_A_TICK_BACK = """socket.send = tick => {
    delete socket.send;
    const bytes = tick.slice();
    window.sendTick = () => { window.sent = socket.asked = true; socket.send(bytes); };
};
pulse()"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("server")


@pytest.fixture(scope="module")
def port(folder, browser):
    with served(COMMAND, folder) as (port, _):
        yield port


def with_file(visit, path, address="paper", **more):
    visitor = visit(address, **more)
    visitor.upload(path)
    visitor.uses(path.name)
    visitor.settle()
    return visitor


def watch_for_the_demo(visitor):
    expect(visitor.page.locator("body")).not_to_contain_text(DEMO)
    visitor.page.add_init_script(WATCH_FOR_THE_DEMO)
    visitor.page.evaluate(f"() => {{ {WATCH_FOR_THE_DEMO} }}")
    return lambda: bool(visitor.page.evaluate("window.sawDemo"))


def secret(visitor):
    stored = "JSON.parse(sessionStorage['csi-lab'] ?? '{}').secret"
    return visitor.page.wait_for_function(stored).json_value()


def with_a_tick_held_back(visit):
    """The tab's timer has made a request, with the controls as they stand; sendTick sends it."""
    visitor = visit("paper", script=NOTE_THE_TIMER)
    expect(visitor.sidebar.get_by_role("textbox", name="Split seeds")).to_have_value("0-3")
    visitor.settle()
    visitor.page.evaluate(HOLD_A_TICK_BACK)
    visitor.page.wait_for_function("!!window.sendTick")
    return visitor


def test_a_reload_keeps_the_file_the_settings_and_a_sweep(visit, ratings_file, port):
    visitor = with_file(visit, ratings_file, "trade-offs?length=7")
    visitor.page.get_by_role("combobox", name="Setting").fill("Like threshold")
    visitor.page.keyboard.press("Enter")
    visitor.press("Sweep")
    visitor.sees("Sweep as CSV")
    saw_demo = watch_for_the_demo(visitor)
    visitor.reload()
    visitor.sees("Sweep as CSV")
    visitor.page.goto(f"http://localhost:{port}/")
    visitor.sees("ratings.csv: 60 users")
    visitor.sees("lists of 7,")
    assert not saw_demo()

    visitor.has_arrived()
    expect(visitor.sidebar).not_to_contain_text(NO_STORAGE)
    assert secret(visitor) not in visitor.page.url + str(visitor.page.context.cookies())
    colleague = visit(visitor.page.url.split("/", 3)[3])
    colleague.sees(f"{DEMO}: 671 users")
    colleague.sees("lists of 7,")


def test_a_link_pasted_into_a_tab_sets_its_settings(visit, port, folder):
    visitor = visit("data?threshold=4")
    first, visitors = secret(visitor), probe.ask(folder, "expire")["visitors"]
    visitor.page.goto(f"http://localhost:{port}/data?threshold=5")
    visitor.has_arrived()
    visitor.sees("a rating of 5 or more")
    assert probe.ask(folder)["visitors"] == visitors  # it is recognised
    assert secret(visitor) == first


def test_save_works_after_a_long_time_offline_even_without_storage(visit, ratings_file, tmp_path):
    visitor = with_file(visit, ratings_file, "", script=BLOCK_STORAGE)
    visitor.sees("ratings.csv: 60 users")
    expect(visitor.sidebar).to_contain_text(NO_STORAGE)
    saw_demo = watch_for_the_demo(visitor)
    with visitor.offline():
        visit("paper").page.close()  # Streamlit clears out old sessions when another one ends
    assert load(visitor.download("Save", tmp_path)).data.name == "ratings.csv"
    assert not saw_demo()


def test_a_timers_request_that_arrives_late_undoes_no_change(visit, ratings_file, port):
    """A file brings ten seeds, and until it hears of that the browser goes on sending four."""
    visitor = with_a_tick_held_back(visit)
    visitor.upload(ratings_file)
    visitor.uses("ratings.csv")
    visitor.settle()
    visitor.page.evaluate("sendTick()")
    visitor.page.goto(f"http://localhost:{port}/")  # a link or a reload would send the seeds anew
    visitor.sees("ratings.csv: 60 users")
    assert "at random, 10 times" in visitor.main.inner_text()


def test_a_timers_request_from_the_page_before_leaves_no_blank_page(visit, tmp_path):
    visitor = with_a_tick_held_back(visit)
    # Streamlit still makes this call at the moment when it learns of the switch.
    visitor.page.evaluate("history.pushState = () => window.sent || sendTick(); 0")
    (tmp_path / "page.csv").write_text("<!DOCTYPE html><html></html>")
    visitor.upload(tmp_path / "page.csv")
    visitor.page.wait_for_url("**/data")
    visitor.settle()
    assert visitor.page.evaluate("window.sent")
    visitor.sees("How should this file be read?")

    visitor.settle()
    visitor.page.evaluate(f"window.sendTick = null; {HOLD_A_TICK_BACK}")
    visitor.page.wait_for_function("!!window.sendTick")
    visitor.go("The paper")
    visitor.settle()
    with visitor.page.expect_console_message(lambda message: message.text == "blank"):
        visitor.page.evaluate(f"{TELL_WHEN_BLANK}; sendTick()")
    expect(visitor.main.locator("h1")).to_be_visible()
    assert visitor.page.url.endswith("/paper")


def test_a_copy_of_a_tab_goes_its_own_way_but_is_forgotten_too(visit, ratings_file, folder):
    visitor = with_file(visit, ratings_file)
    copy = visitor.duplicate()
    copy.uses("ratings.csv")
    assert probe.ask(folder, "expire")["alive"]["Upload"] == 1
    copy.enter("List length", 7)
    copy.page.wait_for_url("**length=7")
    visitor.go("How it works")
    assert "length" not in visitor.page.url
    visitor.press("Forget my data")
    visitor.sees("The server has forgotten ratings.csv")
    assert probe.ask(folder)["alive"] == {}
    copy.reload()
    copy.sees("no longer has ratings.csv")
    visitor.reload()
    visitor.uses(DEMO)


def test_after_expiry_the_page_names_the_file_and_takes_it_back(visit, ratings_file, folder):
    """To the tab, a server that has restarted looks the same."""
    visitor = with_file(visit, ratings_file, "data")
    visitor.enter("Like threshold", 4)
    visitor.sees("a rating of 4 or more")
    saw_demo = watch_for_the_demo(visitor)
    with visitor.offline():
        assert probe.ask(folder, "expire")["alive"] == {}
    visitor.sees("no longer has ratings.csv")
    assert not saw_demo()
    visitor.reload()
    visitor.sees("no longer has ratings.csv")
    visitor.upload(ratings_file)
    visitor.uses("ratings.csv")
    visitor.sees("a rating of 4 or more")
    assert not saw_demo()


def test_visitors_see_only_their_own_data_and_leave_nothing_behind(visit, folder, tmp_path):
    paths = [tmp_path / f"file{number:02}.csv" for number in range(VISITORS)]
    visitors = {path: visit("paper?method=csi&seeds=1", "") for path in paths}
    for number, (path, visitor) in enumerate(visitors.items()):
        ratings_frame(100 + number, 60, seed=number).to_csv(path, index=False)
        visitor.upload(path)
    for number, (path, visitor) in enumerate(visitors.items()):
        visitor.uses(path.name)
        visitor.settle()
        # Either way the tab has to claim its session again, and reconnecting costs far less.
        if number % 5:
            visitor.page.evaluate("socket.asked = true; socket.close()")
        else:
            visitor.page.reload(wait_until="commit")
    for path, visitor in visitors.items():
        visitor.has_arrived()
        visitor.uses(path.name)
        visitor.go("Compare")
    for path, visitor in visitors.items():
        expected = compare(path, methods="csi", fill="popular", length=10, seeds=[1])
        visitor.sees(f"{path.name}: ")
        shown = load(visitor.download("Save", tmp_path))
        assert shown.results[0].mean("recall") == expected.results[0].mean("recall")
        text = visitor.page.locator("body").inner_text()
        assert [other for other in paths if other.name in text] == [path]

    present, kinds = probe.ask(folder, "expire"), ("Upload", "Ratings", "Experiment", "Findings")
    assert present["visitors"] == VISITORS
    assert present["alive"] == dict.fromkeys(kinds, VISITORS)
    assert present["held"] > sum(path.stat().st_size for path in paths)
    for visitor in visitors.values():
        visitor.page.close()
    for _ in range(50):  # until the server has seen the last tab close
        if not (left := probe.ask(folder, "expire"))["visitors"]:
            break
    assert (left["visitors"], left["held"], left["alive"]) == (0, 0, {})
