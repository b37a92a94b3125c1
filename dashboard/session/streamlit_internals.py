"""All use of names that Streamlit does not document. Each may go, and the page is still drawn."""

import sys
from contextlib import suppress
from functools import cache
from pkgutil import resolve_name
from typing import Any

import streamlit as st

_GONE = (ImportError, AttributeError, TypeError)
_UPLOAD_LIMIT = "server.maxUploadSize"


def _context() -> Any:
    return resolve_name("streamlit.runtime.scriptrunner:get_script_run_ctx")()


def release_upload(file_id: str) -> None:
    """Without it, Streamlit keeps its own copy of a file until long after the tab has gone."""
    with suppress(*_GONE):
        _context().uploaded_file_mgr.remove_file(_context().session_id, file_id)


@cache
def allow_uploads(megabytes: int) -> int:
    """The limit that then holds. The server reads both settings anew for each upload, and none can
    come before a drop zone is drawn. Without them, Streamlit's own limit holds if it is smaller,
    and a large upload passes through a temporary file."""
    with suppress(*_GONE):
        resolve_name("starlette.formparsers:MultiPartParser").spool_max_size = sys.maxsize
    with suppress(*_GONE):
        config = resolve_name("streamlit.config")
        if not config.is_manually_set(_UPLOAD_LIMIT):
            config.set_option(_UPLOAD_LIMIT, megabytes)
    return min(megabytes, st.get_option(_UPLOAD_LIMIT))
