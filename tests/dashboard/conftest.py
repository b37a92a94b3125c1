from functools import cache

import pytest
from streamlit.components.v2 import manifest_scanner

from tests import probe
from tests.browser import Visitor, chromium, served
from tests.dashboard.pages import RATINGS, start, upload

pytest.register_assert_rewrite("tests.dashboard.walk")

# Tabs then share what has been compiled, and none lives long enough for optimising to pay.
FRUGAL = "--process-per-site", "--js-flags=--no-maglev --no-turbofan"
# A click can miss what is moving, such as the inside of an expander, which a script animates.
KEEP_STILL = """const animate = Element.prototype.animate;
Element.prototype.animate = function (frames) { return animate.call(this, frames, 0); };
const still = new CSSStyleSheet();
still.replaceSync("#root * {animation: none !important; transition: none !important}");
document.adoptedStyleSheets.push(still)"""


@pytest.fixture(autouse=True)
def patient_pages(monkeypatch):
    """AppTest has no timers, so a page waits for its runs, however busy the machine is."""
    monkeypatch.setattr("dashboard.jobs.runner.PATIENCE_SECONDS", 120)


@pytest.fixture(scope="session", autouse=True)
def one_search_for_components():
    """Each new AppTest would read every installed package's metadata, which outlasts its page."""
    name = "scan_component_manifests"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(manifest_scanner, name, cache(getattr(manifest_scanner, name)))
        yield


@pytest.fixture(scope="session")
def port(tmp_path_factory):
    """One server for all. A module that needs other settings has a `port` of its own."""
    folder = tmp_path_factory.mktemp("server")
    with served(probe.command("streamlit"), folder, CSI_MAX_RUNS="1") as (port, _):
        yield port


@pytest.fixture(scope="package")
def browser():
    """Not for the session: Playwright keeps an event loop running, which would mislead Dask."""
    with chromium(*FRUGAL) as started:
        started.add_init_script(KEEP_STILL)
        keeper = started.new_page()  # of the process that the tabs share
        keeper.route("**", lambda route: route.fulfill(content_type="text/html"))
        keeper.goto("http://localhost/")
        yield started


@pytest.fixture
def visit(browser, port):
    """Opens a tab on the server at `port`, or a blank one for the address None. `draws` names
    its costly parts; see browser.py."""
    visitors, already_open = [], set(browser.pages)

    def arrive(address="", draws="fields", **more):
        blank = {"page": browser.new_page()} if address is None else {}
        visitors.append(Visitor(browser, port, address, draws=draws, **blank, **more))
        if not blank:
            visitors[-1].has_arrived()
        return visitors[-1]

    yield arrive
    for page in set(browser.pages) - already_open:
        page.close()
    browser.clear_cookies()
    assert not [address for visitor in visitors for address in visitor.outside]


@pytest.fixture
def mine():
    return upload(start(length="5"), RATINGS)
