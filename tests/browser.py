"""A dashboard on localhost, and a visitor in Chromium."""

import json
import os
import re
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import pytest
import streamlit
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect, sync_playwright

from dashboard.main import PAGES

expect.set_options(timeout=120_000)

_WATCHED = Path(__file__).with_name("watched_socket.js").read_text(encoding="utf-8")
_AT_REST = """window.socket && !socket.asked && !socket.drawing
    && document.querySelector("[data-test-script-state=notRunning]") !== null"""
_OWN_SCRIPTS_LOADED = "Object.hasOwn(history, 'pushState') && !window['csi-waiting']"
# Streamlit draws what it has heard, and then imports a component's script to call it.
_CAUGHT_UP = """new Promise(drawn => requestAnimationFrame(() => requestAnimationFrame(drawn)))
    .then(() => import("data:text/javascript,"))"""
# Loading these is most of the work of a page that has them.
_BUNDLES = {
    "charts": ["PlotlyChart"],
    "tables": ["DataFrame"],
    "code": ["StreamlitSyntaxHighlighter"],
    "fields": ["NumberInput", "TextInput", "Selectbox", "Multiselect", "Radio"],
}
# The table's bundle holds its module under the name n.
_NOTHING = "const none = () => null; export default none; export const n = {default: none}"
EVERYTHING = " ".join(_BUNDLES)
_PATHS = {title: f"/{name}".replace("_", "-") for name, title in PAGES.items()} | {"Compare": "/"}


@cache
def _drawing_only(parts):
    """A script whose import map swaps the other bundles for nothing."""
    folder = Path(streamlit.__file__).with_name("static") / "static/js"
    swaps = {
        f"/static/js/{file.name}": f"data:text/javascript,{_NOTHING}"
        for part in _BUNDLES.keys() - parts.split()
        for bundle in _BUNDLES[part]
        for file in folder.glob(f"{bundle}.*.js")
    }
    return f"""new MutationObserver((_, observer) => {{
        if (!document.head) return;
        observer.disconnect();
        const textContent = JSON.stringify({json.dumps({"imports": swaps})});
        const map = document.createElement("script");
        document.head.prepend(Object.assign(map, {{type: "importmap", textContent}}));
    }}).observe(document, {{childList: true, subtree: true}})"""


@contextmanager
def served(command, folder, port=0, **environment):
    """Yields the port and the process. The home folder is empty, as for a new user."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        probe.bind(("127.0.0.1", port))
        port = probe.getsockname()[1]
    log = folder / "server.log"
    log.unlink(missing_ok=True)
    with log.open("a") as out:  # so that a test can empty it
        process = subprocess.Popen(
            [*command, "--server.port", str(port), "--server.headless", "true"],
            cwd=folder,
            env=os.environ | {"HOME": str(folder)} | environment,
            stdout=out,
            stderr=out,
        )
    try:
        for _ in range(1200):
            assert process.poll() is None, log.read_text()
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        yield port, process
    finally:
        process.kill()
        process.wait()
    assert "Traceback" not in log.read_text(), log.read_text()


@contextmanager
def chromium(*flags):
    # The shell is the same engine without the windows, and needs about a third less CPU.
    found = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    path = os.environ.get("CSI_BROWSER") or found
    if not path:
        reason = "Chromium was not found; install it or set CSI_BROWSER"
        (pytest.fail if os.environ.get("CSI_REQUIRE_BROWSER") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        only_localhost = (
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE *.localhost"
        )
        browser = playwright.chromium.launch(
            executable_path=path, args=[only_localhost, "--disable-gpu", *flags]
        )
        context = browser.new_context(viewport={"width": 1400, "height": 1000})
        context.add_init_script(_WATCHED)
        yield context


class Visitor:
    """A tab, and so a session, of its own. Attempts to leave localhost fail, and are noted."""

    def __init__(self, browser, port, address="", script="", page=None, draws=EVERYTHING):
        """`script` runs before every page. `page` is a tab that is open already."""
        self.page, self._port = page or browser.new_page(), port
        self.page.add_init_script(f"{_drawing_only(draws)}; {script}")
        self.page.set_default_timeout(120_000)
        self.outside, home = [], f"http://localhost:{port}/"

        def note(request):
            if request.url.startswith("http") and not request.url.startswith(home):
                self.outside.append(request.url)

        self.page.on("request", note)
        if page is None:
            self.page.goto(home + address)
        self.sidebar = self.page.get_by_test_id("stSidebar")
        self.main = self.page.get_by_test_id("stMain")

    def sees(self, text):
        # Unless it is given a list, each try that fails describes the whole page, at great cost.
        expect(self.main).to_contain_text([text])

    def misses(self, text):
        expect(self.main).not_to_contain_text(text)

    def uses(self, name):
        expect(self.sidebar.get_by_test_id("stText").first).to_have_text([name])

    def press(self, label):
        self.page.get_by_test_id("stButton").get_by_role("button", name=label).click()

    def duplicate(self):
        """Like the browser's Duplicate, opening a window copies the tab's sessionStorage."""
        self.settle()
        with self.page.expect_popup() as opened:
            self.page.evaluate("void window.open(location.href)")
        return Visitor(self.page.context, self._port, page=opened.value)

    @contextmanager
    def offline(self):
        app, connection = self.page.get_by_test_id("stApp"), "data-test-connection-state"
        self.settle()
        self.page.route("**/_stcore/**", lambda route: route.abort())
        self.page.evaluate("window.cut = true; socket.close()")
        expect(app).not_to_have_attribute(connection, "CONNECTED")
        yield
        self.page.evaluate("window.cut = false")
        self.page.unroute("**/_stcore/**")
        expect(app).to_have_attribute(connection, "CONNECTED")
        self.settle()

    @contextmanager
    def late_fields(self):
        """The scripts that draw fields arrive only afterwards, as on a busy machine."""
        scripts, held = re.compile(f"/static/js/({'|'.join(_BUNDLES['fields'])})\\."), []
        self.page.route(scripts, lambda route: held.append(route))
        yield
        self.settle()
        assert held
        for route in held:
            route.continue_()
        self.page.unroute(scripts)

    def settle(self):
        """Until each request is answered and drawn, and the tab has no more to say."""
        for _ in range(20):
            self.page.wait_for_function(_AT_REST)
            if self.page.evaluate(f"{_CAUGHT_UP}.then(() => {_AT_REST})"):
                return
        pytest.fail("The page never came to rest")

    def has_arrived(self):
        """Before address.js and tab.js are there, an edit makes no step and a link may be lost."""
        self.page.wait_for_function(_OWN_SCRIPTS_LOADED)
        self.settle()

    def reload(self):
        self.settle()
        self.page.reload()
        self.has_arrived()

    def upload(self, path, label="Drop in your ratings"):
        self.settle()
        zone = self.page.get_by_test_id("stFileUploader").filter(has_text=label)
        zone.locator("input[type=file]").set_input_files(path)

    def enter(self, label, value):
        field = self.page.get_by_role("spinbutton", name=label)
        field.fill(str(value))
        field.press("Enter")

    def go(self, title):
        """The address follows a moment after the page, and a reload or Back goes by the address."""
        self._click_in_menu(title)
        self.page.wait_for_function("path => location.pathname == path", arg=_PATHS[title])

    def _click_in_menu(self, title):
        bar = self.page.get_by_test_id("stHeader")
        bar.get_by_role("link", name="Compare").wait_for()
        if (link := bar.get_by_role("link", name=title)).count():
            return link.click()
        entry = self.page.get_by_role("menuitem", name=title)
        for _ in range(12):  # the menu may close when the page is drawn again
            if not entry.count():
                bar.get_by_text("More", exact=True).locator("visible=true").first.click()
            with suppress(PlaywrightTimeout):
                return entry.click(timeout=5000)
        pytest.fail(f"The menu never led to {title}")

    def download(self, label, folder, at_once=False):
        if not at_once:
            self.settle()
        with self.page.expect_download() as started:
            self.main.locator("[class*=st-key-download-]").filter(has_text=label).first.get_by_role(
                "button"
            ).click()
        path = folder / started.value.suggested_filename
        started.value.save_as(path)
        return path

    def table_shows(self, number):
        """The table is drawn on a canvas; its copy for screen readers holds the full numbers."""
        table = self.page.get_by_test_id("stDataFrame").first.locator("table")
        expect(table).to_contain_text([str(number)[:12]])
