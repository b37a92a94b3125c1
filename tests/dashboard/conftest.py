import pytest
from playwright.sync_api import expect

from tests.browser import Visitor, chromium
from tests.dashboard.pages import RATINGS, start, upload


@pytest.fixture(autouse=True)
def patient_pages(monkeypatch):
    """AppTest has no timers, so a page waits for its runs, however busy the machine is."""
    monkeypatch.setattr("dashboard.steering.jobs.PATIENCE_SECONDS", 120)


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def visit(browser, port):
    """Opens a tab on the server of the module's `port` fixture."""
    visitors = []

    def arrive(address="", **more):
        visitors.append(Visitor(browser, port, address, **more))
        expect(visitors[-1].main.locator("h1")).to_be_visible()
        return visitors[-1]

    yield arrive
    for page in browser.pages:
        page.close()
    browser.clear_cookies()
    assert not [address for visitor in visitors for address in visitor.outside]


@pytest.fixture
def mine():
    return upload(start(length="5"), RATINGS)
