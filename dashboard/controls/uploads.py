"""Taking in files. Only bytes from the browser are read, never a path on the server."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import streamlit as st

from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.likes.network import fingerprint
from csi_core.likes.selection import Selection
from csi_core.likes.threshold import propose_threshold
from csi_core.methods import parse_method
from csi_core.reading import Limits, read_ratings
from csi_core.reading.ratings import Ratings
from csi_core.saving import storage
from csi_core.version import is_saved_comparison
from dashboard.visitor import state, url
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

    megabytes = Limits.from_environment().upload_mb
    st.file_uploader(label, key=key, on_change=dropped, help=help, max_upload_size=megabytes)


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
            as_saved = _read_as_saved(visitor, files)
            files, ratings, test = as_saved or (files, *_read(files))
    except CsiError as error:
        visitor.read_error = str(error)
        return
    if not as_saved:
        visitor.settings = _carried_over(visitor, files, ratings)
    lacks_test_file = visitor.settings.split == "file" and test is None
    if visitor.opened and files.ratings and not lacks_test_file:
        visitor.approved = state.Request(files, visitor.settings)
    elif visitor.opened and as_saved:
        visitor.answered = state.Request(files, visitor.settings)
    if files == visitor.files:
        for experiment in visitor.experiments.values():
            experiment.retitle(ratings)
    else:
        visitor.experiments, visitor.halted = {}, None
    visitor.files, visitor.ratings, visitor.test, visitor.slots = files, ratings, test, {}
    dismiss(visitor)


def _read_as_saved(visitor: Session, files: Files) -> tuple[Files, Ratings, Ratings | None] | None:
    """If this is the data of the opened comparison, by content or by name, read it the same way."""
    saved = visitor.comparison
    if not (visitor.opened and saved and files.ratings) or (
        files.test and not saved.data.test_name
    ):
        return None
    files = replace(files, options=files.options or tuple(saved.data.read_options.items()))
    with suppress(CsiError):
        ratings, test = _read(files)
        digest = fingerprint(ratings, times=saved.settings.splits_by_time)
        if digest == saved.data.fingerprint or ratings.report.name == saved.data.name:
            return files, ratings, test
    return None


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
    if ratings.times is None and settings.splits_by_time:
        settings = replace(settings, split="random")
    if files.ratings is not visitor.files.ratings and (visitor.opened or not visitor.is_demo):
        settings = replace(settings, **vars(Selection(settings.threshold)))
    if visitor.opened or propose_threshold(ratings) != propose_threshold(visitor.ratings):
        settings = replace(settings, threshold=None)
    if visitor.is_demo and files.ratings and settings.seeds == state.DEMO_SETTINGS.seeds:
        settings = replace(settings, seeds=Settings().seeds)
    return settings
