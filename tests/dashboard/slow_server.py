"""The dashboard, held up on demand by files in the server's folder.

With `slow`, a page takes its time before and after its sidebar. With `hold`, a search waits.
"""

import time
from pathlib import Path

from csi_core.search.searching import Searcher
from dashboard.controls import sidebar
from tests import probe

COMMAND = [part.replace("tests.probe", __name__) for part in probe.command("streamlit")]


def main():
    show, run = sidebar.show, Searcher.run

    def slow_show(*given):
        pause = 0.2 * Path("slow").exists()
        time.sleep(pause)
        show(*given)
        time.sleep(pause)

    def held_run(*given):
        while Path("hold").exists():
            time.sleep(0.05)
        return run(*given)

    sidebar.show, Searcher.run = slow_show, held_run
    probe.main()
