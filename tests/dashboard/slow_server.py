"""The dashboard, held up on demand by files in the server's folder.

With `slow`, a page takes its time before and after its sidebar. With `hold`, a search waits.
With `fault`, the pages have the fault that it names, which a test must then notice.
"""

import time
from pathlib import Path

from csi_core.search.searching import Searcher
from dashboard.controls import downloads, sidebar
from dashboard.session.state import Session
from tests import probe

COMMAND = [part.replace("tests.probe", __name__) for part in probe.command("streamlit")]


def has_fault(name):
    return Path("fault").exists() and Path("fault").read_text() == name


def main():
    show, run, is_current = sidebar.show, Searcher.run, Session.is_current.fget
    deliver, offered = downloads.deliver, {}

    def slow_show(*given):
        if has_fault("Traceback"):
            raise TypeError("on purpose")
        pause = 0.2 * Path("slow").exists()
        time.sleep(pause)
        show(*given)
        time.sleep(pause)

    def held_run(*given):
        while Path("hold").exists():
            time.sleep(0.05)
        return run(*given)

    def faulty_deliver(session, page):
        if has_fault("old download"):
            offered.update(session.downloads | offered)
            session.downloads.update(offered)
        deliver(session, page)

    def faulty_is_current(session):
        if has_fault("old results"):
            session.record(answered=session.request)
        return is_current(session)

    sidebar.show, Searcher.run = slow_show, held_run
    downloads.deliver, Session.is_current = faulty_deliver, property(faulty_is_current)
    probe.main()
