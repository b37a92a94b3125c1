"""Taking in files. Only bytes from the browser are read, never a path on the server."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import streamlit as st

from csi_core import storage
from csi_core.errors import CsiError
from csi_core.methods import parse_method
from csi_core.ratings import Ratings
from csi_core.reading import Limits, read_ratings
from csi_core.settings import Settings
from csi_core.threshold import propose_threshold
from dashboard import state, url
from dashboard.state import Files, Session, Upload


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

    megabytes = Limits.from_environment().upload_mb
    st.file_uploader(label, key=key, on_change=dropped, help=help, max_upload_size=megabytes)


def take_ratings(visitor: Session, upload: Upload) -> None:
    if storage.is_saved_comparison(upload.content):
        take_saved(visitor, upload)
        return
    saved = visitor.comparison.data if visitor.opened and visitor.comparison else None
    options = saved.read_options if saved and saved.name == upload.name else {}
    ask_to_read(visitor, Files(upload, options=tuple(options.items())))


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
    visitor.halted = visitor.approved = None
    dismiss(visitor)


def ask_to_read(visitor: Session, files: Files) -> None:
    visitor.unread, visitor.read_error = files, None


def dismiss(visitor: Session) -> None:
    visitor.unread = visitor.read_error = None


def read_what_is_waiting(visitor: Session) -> None:
    """On failure the data in use stays as it is."""
    files = visitor.unread
    if files is None or visitor.read_error:
        return
    try:
        with st.spinner("Reading…"):
            ratings, test = _read(files)
    except CsiError as error:
        visitor.read_error = str(error)
        return
    visitor.settings = _carried_over(visitor, files, ratings)
    if visitor.opened and files.ratings:
        visitor.approved = state.Request(files, visitor.settings)
    visitor.files, visitor.ratings, visitor.test = files, ratings, test
    visitor.experiments, visitor.slots, visitor.halted = {}, {}, None
    dismiss(visitor)


def _read(files: Files) -> tuple[Ratings, Ratings | None]:
    if files.ratings is None:
        return state.demo(), None
    reading = files.ratings
    try:
        titles = files.titles.content if files.titles else None
        ratings = read_ratings(
            reading.content, name=reading.name, titles=titles, **dict(files.options)
        )
        if files.test is None:
            return ratings, None
        reading, options = files.test, ratings.report.options_for_test_file
        return ratings, read_ratings(reading.content, name=reading.name, **options)
    except CsiError as error:
        raise CsiError(f"{reading.name}: {error}") from error


def _carried_over(visitor: Session, files: Files, ratings: Ratings) -> Settings:
    """The visitor's choices, less those that make no sense for the new data."""
    settings = visitor.settings
    if files.test or settings.split == "file":
        settings = replace(settings, split="file" if files.test else "random")
    if (
        visitor.opened
        and visitor.comparison
        and visitor.comparison.data.name == ratings.report.name
    ):
        return settings
    if ratings.times is None and settings.split in ("time", "last"):
        settings = replace(settings, split="random")
    if visitor.opened or propose_threshold(ratings) != propose_threshold(visitor.ratings):
        settings = replace(settings, threshold=None)
    if visitor.is_demo and files.ratings and settings.seeds == state.DEMO_SETTINGS.seeds:
        settings = replace(settings, seeds=Settings().seeds)
    return settings
