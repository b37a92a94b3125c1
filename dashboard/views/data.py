"""Data: what was read and assumed, how to correct it, and what the data looks like."""

from dataclasses import fields, replace
from functools import partial
from typing import Any

import streamlit as st

from csi_core.checks import LARGEST_SEED
from csi_core.errors import CsiError
from csi_core.likes.diagnosis import thin_data_warnings
from csi_core.likes.network import Network
from csi_core.reading import ReadOptions
from csi_core.results import tables
from dashboard.charts import data_charts
from dashboard.controls import uploads
from dashboard.controls.widgets import chart, download, grid, say, section, setting
from dashboard.visitor import state
from dashboard.visitor.state import Session, Upload

TEMPLATE = (
    "user,item,rating,date\n"
    "user 1,item A,5,2024-01-15\n"
    "user 1,item B,2,2024-02-03\n"
    "user 2,item A,4,2024-01-20\n"
    "user 2,item C,5,2024-03-11\n"
    "user 3,item B,3,2024-02-27\n"
    "user 3,item C,4,2024-04-02\n"
)


def show(visitor: Session) -> None:
    st.title("What was read", anchor=False)
    network = None
    with st.container():
        try:
            network = visitor.experiment().network
        except CsiError as error:
            say(st.error, str(error))
        else:
            _headline(visitor, network)
    _overrides(visitor)
    _report(visitor, network)
    with st.container():
        if network:
            _charts(visitor, network)
    _filters(visitor)
    _more_files(visitor, network)
    section(
        "Starting from nothing?", "Fill in this template. Only the first two columns are needed."
    )
    download("Template file", lambda: TEMPLATE, "ratings_template.csv")


def _headline(visitor: Session, network: Network) -> None:
    say(st.caption, f"{visitor.ratings.report.name}. Like threshold: {network.threshold_text}.")
    with st.container(horizontal=True):
        for name, count in zip(
            ("Users", "Items", "Likes"), (*network.shape, len(network)), strict=True
        ):
            st.metric(name, f"{count:,}", border=True)
    say(st.warning, *thin_data_warnings(network, visitor.settings.length))


def _report(visitor: Session, network: Network | None) -> None:
    report = visitor.ratings.report
    with st.container():
        say(st.warning, *report.warnings, *(f"{group}." for group in report.skipped))
    left, right = st.columns(2, gap="medium")
    with left:
        section("What was assumed", "Anything wrong here can be corrected above.")
        grid({"About": list(report.assumed), "Assumed": list(report.assumed.values())})
    with right:
        section("From rows to likes", "Every row of the file is accounted for.")
        if network:
            steps = network.tally.steps
            counts = {"Rows": st.column_config.NumberColumn(format="localized")}
            grid({"Step": list(steps), "Rows": list(steps.values())}, column_config=counts)
    section("The first rows", "The columns in use, as they are typed in the file.")
    grid(tables.from_records(report.preview))


def _overrides(visitor: Session) -> None:
    files = visitor.unread or visitor.files
    with st.expander("Correct how the file is read", expanded=visitor.read_error is not None):
        if files.ratings is None:
            st.markdown("This is for a file of your own. Drop one in on the left.")
            return
        current = dict(files.options)
        keys = {
            option.name: f"{option.name} {files.ratings.token}" for option in fields(ReadOptions)
        }

        def apply() -> None:
            given = {name: st.session_state[key] for name, key in keys.items()}
            options = tuple(pair for pair in given.items() if pair[1] not in (None, ""))
            uploads.ask_to_read(visitor, replace(visitor.unread or visitor.files, options=options))

        say(st.caption, f"For {files.ratings.name}. Whatever you leave empty is guessed.")
        if files.ratings is visitor.files.ratings:
            say(st.caption, f"Its columns: {', '.join(visitor.ratings.report.columns[:30])}")
        with st.form("overrides", border=False):
            with st.container(horizontal=True):
                for option in fields(ReadOptions):
                    _override(
                        option.name, option.metadata, keys[option.name], current.get(option.name)
                    )
            st.form_submit_button("Read again", on_click=apply, type="primary")


def _override(name: str, about: Any, key: str, value: Any) -> None:
    common = {"key": key, "help": about["help"], "placeholder": "Guess", "width": 190}
    if choices := (True, False) if name == "header" else about.get("choices"):
        st.session_state.setdefault(key, value)
        words = {True: "yes", False: "no"}
        st.selectbox(about["label"], choices, None, lambda c: words.get(c, c), **common)
    else:
        st.session_state.setdefault(key, "" if value is None else str(value))
        st.text_input(about["label"], **common)


def _charts(visitor: Session, network: Network) -> None:
    values, threshold = visitor.ratings.values, network.threshold
    if values is not None and threshold is not None:
        section("The ratings", "Those from the threshold up count as likes. Move it on the left.")
        make = partial(data_charts.rating_histogram, values, threshold)
        chart(visitor.remembered("histogram", (visitor.files, threshold), make), "histogram")
    section(
        "How the likes are spread",
        "Usually a few people and a few items have most of the likes. Both axes are logarithmic.",
    )
    users, items = st.columns(2, gap="medium")
    with users:
        chart(data_charts.degree_distribution(network.user_degrees, "user"), "user_degrees")
    with items:
        chart(data_charts.degree_distribution(network.item_degrees, "item"), "item_degrees")


def _filters(visitor: Session) -> None:
    section("Filters", "Leave out users and items with too few likes, or try a sample first.")
    number = partial(setting, visitor, st.number_input, step=1, width=210)
    with st.container(horizontal=True):
        number("Minimum likes per user", "min_user_likes", min_value=0)
        number("Minimum likes per item", "min_item_likes", min_value=0)
        number("Sample of users", "sample_users", min_value=1, value=None, placeholder="All")
        number("Seed of the sample", "sample_seed", min_value=0, max_value=LARGEST_SEED)


def _more_files(visitor: Session, network: Network | None) -> None:
    section(
        "Titles and a test file",
        "A table of item IDs and names makes the recommendations readable. A ready-made test "
        "file says which likes to hide.",
    )
    if visitor.is_demo:
        st.markdown("The demo has its titles. Drop in ratings of your own to add these.")
        return
    titles, test = st.columns(2, gap="medium")
    with titles:
        _side_file(visitor, "Titles file", "titles")
        if network:
            st.caption(f"{network.titled_items:,} of {network.shape[1]:,} items have a title.")
    with test:
        _side_file(visitor, "Test file", "test")
        if network and network.test_file_text and visitor.test:
            report = visitor.test.report
            say(st.caption, network.test_file_text, *report.warnings, *map(str, report.skipped))


def _side_file(visitor: Session, label: str, field: str) -> None:
    def take(visitor: Session, upload: Upload | None) -> None:
        change: dict[str, Any] = {field: upload}
        uploads.ask_to_read(visitor, replace(visitor.files, **change))

    uploads.uploader(visitor, label, take)
    if upload := getattr(visitor.files, field):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.text(upload.name)
            st.button("Remove", key=f"remove {field}", on_click=take, args=[visitor, None])


show(state.session())
