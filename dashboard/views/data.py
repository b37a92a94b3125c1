"""Data: the file and how it is read, and the means to correct that."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from csi_core.errors import CsiError
from csi_core.likes.diagnosis import thin_data_warnings
from csi_core.likes.network import Network
from csi_core.likes.threshold import terms_of
from csi_core.notices import as_notice
from csi_core.results import tables
from csi_core.words import counted
from csi_core.workflow.exploring import portray
from dashboard.controls import doubts, file_roles, rare_options, uploads
from dashboard.controls.downloads import download
from dashboard.controls.file_menus import menu
from dashboard.controls.template import template_text
from dashboard.controls.widgets import grid, section, setting, settings_in
from dashboard.jobs import ratings_job
from dashboard.markup import say
from dashboard.session import state
from dashboard.session.state import Session, Upload


def show(session: Session) -> None:
    """While a file is refused or being read, no figure of an earlier one is shown."""
    upload, is_read = session.files_shown.ratings, session.chosen.unread is None
    st.title(
        "How should this file be read?" if session.found.read_error else "What was read",
        anchor=False,
    )
    say(st.caption, upload.name if upload else session.ratings.report.name)
    with st.container():
        network = _outcome(session) if is_read else _refusal(session)
    wanted = doubts.wanted_control(session)
    with st.container():
        _file(session, wanted, network)
    with st.container():
        if network:
            settings = session.settings
            thin = thin_data_warnings(network, settings.length, settings.selection)
            doubts.show_doubts(as_notice(each).reworded(terms_of(session.ratings)) for each in thin)
        if is_read:
            _report(session, network)
    if is_read:
        _filters(session)
        _more_files(session, network)
    section(
        "Starting from nothing?",
        "Put your own rows in place of this file's invented ones. Only the first two columns are "
        "needed.",
    )
    download("Template file", template_text, "ratings_template.csv")
    if wanted:
        doubts.point_at(wanted)


def _refusal(session: Session) -> Network | None:
    if session.found.read_error:
        doubts.show_doubts([session.found.read_error], is_error=True)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Dismiss", on_click=ratings_job.dismiss, args=[session])
            if not session.found.lost:
                say(st.caption, f"The other pages still show {session.ratings.report.name}.")
    return None


def _outcome(session: Session) -> Network | None:
    report, terms = session.ratings.report, terms_of(session.ratings)
    try:
        network = session.experiment().network
    except CsiError as error:
        doubts.show_doubts([as_notice(error)], is_error=True)
        doubts.show_doubts(report.warnings)
        return None
    with st.container(horizontal=True, vertical_alignment="center"):
        counts = (*network.shape, len(network))
        for name, count in zip(("People", "Items", "Likes"), counts, strict=True):
            st.metric(terms(name), f"{count:,}", border=True, width=170)
        with st.container(gap="xsmall"):
            rule = network.like_text
            if rule == report.verb:
                which = f"that a person {rule}" if rule.isalpha() else rule  # "in the basket"
                say(st.markdown, terms(f"Every item {which} counts as a like."))
            else:
                say(st.markdown, f"What counts as a {terms.like}: {rule}.")
            if st.button("See the verdict", type="primary", icon=":material/arrow_forward:"):
                st.switch_page(doubts.VIEWS / "compare.py")
    say(st.caption, " ".join(portray(session.ratings, network).lines(terms)))
    doubts.show_doubts(report.warnings)
    return network


def _file(session: Session, wanted: str | None, network: Network | None) -> None:
    if session.files_shown.ratings is None:
        section(
            "The first rows", "Drop a file into the sidebar to choose its columns and rows here."
        )
        grid(tables.from_records(session.ratings.report.preview[:5]))
        return
    if session.chosen.unread and not session.found.read_error:
        return
    outline = session.found.refused_outline if session.chosen.unread else session.found.outline
    with st.container():
        if outline.headings:
            section(
                "How it is read", "The menus hold the reader's guesses. Change any that is wrong."
            )
        file_roles.show_file(session, outline, network.threshold if network else None)
    rare_options.show(session, wanted, outline)


def _report(session: Session, network: Network | None) -> None:
    report = session.ratings.report
    left, right = st.columns(2, gap="medium")
    with left:
        section(
            f"From rows to {terms_of(session.ratings).likes}",
            "Every row of the file is accounted for.",
        )
        if network:
            steps = network.tally.steps
            counts = {"Rows": st.column_config.NumberColumn(format="localized")}
            grid({"Step": list(steps), "Rows": list(steps.values())}, column_config=counts)
        say(st.caption, *(f"{group}." for group in report.skipped))
    with right:
        section("What was assumed", "For a file of your own, all of this can be corrected above.")
        assumed = {
            **report.assumed,
            **({"Like threshold": network.threshold_text} if network else {}),
        }
        grid({"About": list(assumed), "Assumed": list(assumed.values())})


def _filters(session: Session) -> None:
    terms = terms_of(session.ratings)
    section("Filters", terms("Leave out people and items with few likes, or try a sample first."))
    with st.container(horizontal=True):
        for name in settings_in("filters"):
            setting(session, name, width=210)


def _more_files(session: Session, network: Network | None) -> None:
    section(
        "Titles and a test file",
        "A table of item IDs and names makes the recommendations readable. A ready-made test "
        "file says which likes to hide.",
    )
    if session.is_demo:
        st.markdown("The demo has its titles. Drop in ratings of your own to add these.")
        return
    titles, test = st.columns(2, gap="medium")
    with titles:
        _side_file(session, "Titles file", "titles")
        if names := {name: name for name in session.found.outline.titles_columns}:
            key, option = session.found.outline.titles_key, "titles_id_column"
            pick = partial(_pick_titles_id, session)
            menu(session, "Titles' ID column", option, key, pick, names)
        if network:
            verb = "has" if network.titled_items == 1 else "have"
            items = counted(network.shape[1], terms_of(session.ratings).item)
            st.caption(f"{network.titled_items:,} of {items} {verb} a title.")
    with test:
        _side_file(session, "Test file", "test")
        if network and network.test_file_text and session.test:
            report = session.test.report
            say(st.caption, network.test_file_text, *report.warnings, *map(str, report.skipped))


def _pick_titles_id(session: Session, column: str | None) -> None:
    ratings_job.change_options(session, titles_id_column=column)


def _side_file(session: Session, label: str, field: str) -> None:
    def take(session: Session, upload: Upload | None) -> None:
        options = [pair for pair in session.files.options if pair[0] != f"{field}_id_column"]
        change: dict[str, Any] = {field: upload, "options": tuple(options)}
        ratings_job.ask_to_read(session, replace(session.files, **change))

    uploads.uploader(session, label, take)
    if upload := getattr(session.files, field):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.text(upload.name)
            st.button("Remove", key=f"remove {field}", on_click=take, args=[session, None])


show(state.current())
