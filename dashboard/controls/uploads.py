"""Taking in files. Only bytes from the browser are read, never a path on the server."""

from collections.abc import Callable

import streamlit as st
from streamlit.typing import UploadedFile

from csi_core.reading import Limits
from csi_core.version import is_saved_comparison
from dashboard.jobs import ratings_job
from dashboard.session import streamlit_internals
from dashboard.session.state import Files, Session, Upload


def uploader(
    session: Session,
    label: str,
    take: Callable[[Session, Upload], None],
    help: str | None = None,
    several: bool = False,
    most_mb: int | None = None,
) -> None:
    """A drop zone that empties itself: the session holds the file, so no control can lose it."""
    key = f"{label} {session.chosen.uploads}"

    def dropped() -> None:
        # Until it is redrawn, the browser goes on naming a file that has been taken.
        given = st.session_state.get(key)
        listed = given if isinstance(given, list) else [given]
        if files := [file for file in listed if isinstance(file, UploadedFile)]:
            session.choose(uploads=session.chosen.uploads + 1)
            session.record(notices=())
            take(session, Upload.of(list(map(_taken, files))))

    megabytes = streamlit_internals.allow_uploads(Limits.from_environment().upload_mb)
    st.file_uploader(
        label,
        accept_multiple_files=several,
        key=key,
        on_change=dropped,
        help=help,
        max_upload_size=min(megabytes, most_mb or megabytes),
    )


def _taken(file: UploadedFile) -> Upload:
    streamlit_internals.release_upload(file.file_id)
    with file:
        return Upload(file.name, file.getvalue())


def ratings_uploader(session: Session) -> None:
    uploader(
        session,
        "Drop in your ratings",
        take_ratings,
        "One row for each rating: who, what and, if you have it, how much. CSV, text, Excel, "
        "JSON, Parquet, SQLite and zip all work. Drop in several files at once if they belong "
        "together, such as orders and their lines. A saved comparison opens here too.",
        several=True,
    )


def take_ratings(session: Session, upload: Upload) -> None:
    if is_saved_comparison(upload.content):
        take_saved(session, upload)
    else:
        ratings_job.ask_to_read(session, Files(upload))


def take_saved(session: Session, upload: Upload) -> None:
    session.choose(unopened=upload)
