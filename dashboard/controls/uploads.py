"""Taking in files. Only bytes from the browser are read, never a path on the server."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import streamlit as st
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx

from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.methods import parse_method
from csi_core.reading import Limits
from csi_core.saving import storage
from csi_core.version import is_saved_comparison
from dashboard.controls import reading, running
from dashboard.visitor import url
from dashboard.visitor.state import Files, Session, Upload


def uploader(
    visitor: Session, label: str, take: Callable[[Session, Upload], None], help: str | None = None
) -> None:
    """A drop zone that empties itself: the session holds the file, so no control can lose it."""
    key = f"{label} {visitor.uploads}"

    def dropped() -> None:
        if file := st.session_state[key]:
            visitor.uploads += 1
            visitor.notices = []
            take(visitor, Upload(file.name, file.getvalue()))
            _release(file.file_id)
            file.close()

    megabytes = Limits.from_environment().upload_mb
    st.file_uploader(label, key=key, on_change=dropped, help=help, max_upload_size=megabytes)


def ratings_uploader(visitor: Session) -> None:
    uploader(
        visitor,
        "Drop in your ratings",
        take_ratings,
        "One row for each rating: who, what and, if you have it, how much. CSV, text, Excel, "
        "JSON, Parquet and zip all work. A saved comparison opens here too.",
    )


def _release(file_id: str) -> None:
    """Streamlit would keep its copy until the tab has gone."""
    context = get_script_run_ctx()
    if context and isinstance(context.uploaded_file_mgr, MemoryUploadedFileManager):
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)


def take_ratings(visitor: Session, upload: Upload) -> None:
    if is_saved_comparison(upload.content):
        take_saved(visitor, upload)
        return
    ask_to_read(visitor, Files(upload))


def take_saved(visitor: Session, upload: Upload) -> None:
    try:
        saved = storage.from_bytes(upload.content, upload.name)
    except CsiError as error:
        visitor.notices = [str(error)]
        return
    methods = []
    for spec in saved.settings.methods[: url.MOST_METHODS]:
        with suppress(CsiError):  # a researcher's own method can be shown, but not run again
            methods.append(parse_method(spec).spec)
    visitor.settings = replace(
        saved.repeat_settings,
        methods=tuple(dict.fromkeys(methods)) or Settings().methods,
        length=min(saved.settings.length, url.LONGEST_LIST),
        seeds=saved.settings.seeds[: url.MOST_SEEDS],
    )
    visitor.comparison, visitor.opened, visitor.answered = saved, upload.name, visitor.request
    visitor.approved = visitor.lost = None
    visitor.discard(running.SLOT)
    dismiss(visitor)


def ask_to_read(visitor: Session, files: Files) -> None:
    visitor.unread, visitor.read_error = files, None
    visitor.discard(reading.SLOT)


def dismiss(visitor: Session) -> None:
    visitor.unread = visitor.read_error = None
    visitor.discard(reading.SLOT)
