"""Downloads that hold what the page shows.

Streamlit's own button fetches the file of the last drawing, and so misses a value that was typed
just before the click. Ours is a plain button: the page is drawn again, with every edit, and then a
hidden button of Streamlit's delivers the file that this drawing offers.
"""

from collections.abc import Callable, Hashable
from functools import partial
from pathlib import PurePath
from typing import Any
from uuid import uuid4

import streamlit as st

from csi_core.compute.progress import Progress, silent
from csi_core.results.findings import Findings
from csi_core.saving import exports
from csi_core.workflow import estimates
from csi_core.workflow.task import Task
from dashboard.jobs import runner
from dashboard.session import state
from dashboard.session.state import Session

MOST_CELLS_AT_A_CLICK = 500_000  # a few seconds, and a few tens of megabytes
_WANTED, _READY = "wanted file", "ready file"
_PRESS = """<script>
(function press(tries) {
  const key = "st-key-%s", button = document.querySelector(`.${key} button:enabled`);
  if (window[key]) return;
  if (!button) return tries && setTimeout(press, 100, tries - 1);
  window[key] = true;
  button.click();
})(1200);
</script>"""


def download(label: str, make: Callable[[], bytes | str], file_name: str, **more: Any) -> None:
    """The file is made only when the button is pressed."""
    session = state.current()
    session.downloads[file_name] = make  # here, and not with Streamlit, it goes when the data does
    key, icon = f"download {file_name}", ":material/download:"
    st.button(label, key, icon=icon, on_click=_want, args=[file_name], **more)


def _want(file_name: str) -> None:
    address = state.current().found.address
    st.session_state[_WANTED] = address and address.page, file_name


def deliver(session: Session, page: str) -> None:
    """After the page is drawn. A wish lapses if the page is left, or no longer offers the file."""
    wanted_on, name = st.session_state.get(_WANTED, (None, None))
    if wanted_on == page and runner.is_catching_up():
        st.text(f"{name} will follow when the page is up to date.")
        return
    try:
        if wanted_on == page and name in session.downloads:
            key = f"file-{uuid4().hex}"
            with st.spinner("Making your file…"):
                session.remembered(_READY, key, session.downloads[name])
            st.session_state[_READY] = key, name
    except Exception:
        del st.session_state[_WANTED]
        raise
    st.session_state.pop(_WANTED, None)
    key, name = st.session_state.get(_READY, (None, None))
    if key and session.recalled(_READY, key) is not None:
        with st.container(key="delivery"):
            content = partial(session.recalled, _READY, key)
            st.download_button("Download", content, name, key=key, on_click="ignore")
            st.html(_PRESS % key, unsafe_allow_javascript=True)


def large_download(
    session: Session,
    label: str,
    make: Callable[[Progress], bytes],
    file_name: str,
    cells: int,
    key: Hashable,
    **more: Any,
) -> None:
    """One that may be too large to make at a click, and then waits its turn in the queue.
    `key` is all that the content depends on."""
    slot, needs = f"file {file_name}", estimates.of_file(cells, PurePath(file_name).suffix)
    if not runner.current(session, slot, key):
        session.discard(slot)
    if cells <= MOST_CELLS_AT_A_CLICK:
        download(label, lambda: make(silent), file_name, **more)
        return
    job = runner.Job(slot, key, Task(f"Writing {file_name}", lambda: needs, make), f"Make {label}")
    if (content := runner.result(session, job)) is not None:
        download(label, lambda: content, file_name, **more)


def comparison_download(
    session: Session, comparison: Findings, label: str, file_name: str, table: str | None = None
) -> None:
    """For the workbook and the per-user table, which grow with the data."""
    make = partial(exports.comparison_bytes, comparison, PurePath(file_name).suffix, table)
    large_download(session, label, make, file_name, exports.most_cells(comparison), comparison)
