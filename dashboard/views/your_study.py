"""Your study: the split to take away, lists to bring back, and several runs in one table."""

from collections.abc import Callable
from datetime import date, datetime, timedelta
from functools import partial

import streamlit as st

from csi_core.evaluation.metrics import METRICS
from csi_core.results.external_notes import external_notes
from csi_core.results.findings import LONGEST_TITLE, Findings
from csi_core.results.overview import Overview
from csi_core.results.sentences.external import against_the_advice
from csi_core.saving.overview_exports import overview_bytes
from csi_core.workflow.external_lists import origin_of, packing_the_split
from dashboard.charts import runs_chart
from dashboard.charts.bars import leaderboard
from dashboard.controls import uploads
from dashboard.controls.doubts import VIEWS, show_doubts
from dashboard.controls.downloads import download
from dashboard.controls.fields import bound
from dashboard.controls.widgets import chart, grid, pick_metric, section
from dashboard.jobs import comparison_job, runner, study_jobs
from dashboard.markup import markdown, say
from dashboard.session import state
from dashboard.session.kept_runs import KeptRuns
from dashboard.session.state import Session


def show(session: Session) -> None:
    st.title("How do your own lists compare?", anchor=False)
    with st.container():
        study_jobs.read_what_is_waiting(session)
    out, back = st.columns(2, gap="medium")
    with out:
        _split(session)
    with back:
        _lists(session)
    comparison = comparison_job.results(session)
    with st.container():
        if comparison and any(result.outside for result in comparison.results):
            _judged(comparison)
    _keeping(session, comparison)
    if runs := session.chosen.kept.by_identity:
        with st.expander("Rename or remove runs"):  # above the table, whose height changes
            for key, run in runs.items():
                with st.container(horizontal=True, vertical_alignment="bottom"):
                    _rename_or_remove(session, key, run)
    if session.chosen.kept.shown:
        _table(session, session.chosen.kept.shown)


def _split(session: Session) -> None:
    st.subheader("1. Take the split", anchor=False)
    name = session.ratings.report.name
    say(st.caption, f"The likes of {name}: some to learn from, and the hidden ones.")
    task = packing_the_split(session.experiment(), session.settings)
    button = "Pack the split" if task.estimate().seconds > 2 else None
    job = runner.Job("split", session.request, task, button, spare=True)
    if content := runner.result(session, job):
        download("Split as zip", lambda: content, "split.zip", type="primary")
    st.caption(
        "Learn from a train file, and send back the columns user, item and rank. "
        "Or bring what your shop shows today, or a sheet that you made here from older data."
    )


def _lists(session: Session) -> None:
    st.subheader("2. Bring lists back", anchor=False)
    uploads.uploader(
        session,
        "Drop in your lists",
        study_jobs.take,
        "User and item with a rank or a score, one row a person, a TREC run, or one list for "
        "everybody. A seed column gives lists for several seeds. They are named after the file.",
        several=True,
    )
    with st.container(horizontal=True):
        for lists in session.files.lists:
            remove = partial(study_jobs.remove_lists, session, lists.name)
            label = markdown(f"Remove {lists.name}")
            st.button(label, on_click=remove, type="tertiary", icon=":material/close:")
    _date_of_sheets(session)


def _date_of_sheets(session: Session) -> None:
    """A sheet of ours is judged on what came after its data. Only a workbook knows the date."""
    origins = {lists.file: origin for lists in session.files.lists if (origin := origin_of(lists))}
    if not origins or not session.ratings.has_dates:
        return
    start, day = session.settings.split_date if session.settings.cut else None, timedelta(days=1)

    def changed(last: date | None) -> None:
        if last:
            study_jobs.follow_sheets(session, str(last + day))

    if undated := [name for name, origin in origins.items() if not origin.split_date]:
        last = start and (datetime.fromisoformat(start) - timedelta(seconds=1)).date()
        label = markdown(f"On which day did the data behind {undated[0]} end?")
        limits = {"min_value": date(1970, 1, 1), "max_value": date(2200, 1, 1)}
        bound(st.date_input, label, "sheet date", last, changed, value=None, width=420, **limits)
    if start:
        st.caption(f"All lists are judged on what came from {start.replace('T', ' ')} on.")


def _judged(comparison: Findings) -> None:
    show_doubts(comparison.doubts)
    with st.container(border=True):
        words, bars = st.columns([5, 4], gap="medium")
        say(words.markdown, " ".join(against_the_advice(comparison)))
        say(words.caption, *external_notes(comparison))
        bars.html(leaderboard(comparison))
        label, icon = "Every measure is on the Compare page", ":material/arrow_forward:"
        words.page_link(VIEWS / "compare.py", label=label, icon=icon)


def _keeping(session: Session, comparison: Findings | None) -> None:
    section(
        "3. Put several runs in one table",
        "Keep a run, change the data or a setting, and keep the next.",
    )
    this, saved = st.columns(2, gap="medium")
    with this:
        if comparison:
            data, rename = comparison.data, partial(study_jobs.name_the_data, session)
            more = {"placeholder": data.name, "max_chars": LONGEST_TITLE}
            bound(st.text_input, "Name of the data set", "title", data.title or "", rename, **more)
            is_ready = session.is_current or bool(session.found.opened)
            if st.button("Keep this run", disabled=not is_ready, icon=":material/add:"):
                study_jobs.keep(session, comparison)
    with saved:
        uploads.uploader(session, "Or drop in saved comparisons", study_jobs.take, several=True)


def _table(session: Session, runs: tuple[Findings, ...]) -> None:
    metric = pick_metric("Measure", METRICS, "runs_metric")
    overview = session.remembered("overview", (runs, metric), partial(Overview, runs, metric))
    with st.container():
        say(st.warning, *overview.warnings)
    grid(overview.shown(), height="content")
    say(st.caption, overview.legend)
    chart(runs_chart.by_run(overview), "runs_chart")
    with st.container(horizontal=True):
        for form, ending in (("CSV", ".csv"), ("Excel", ".xlsx"), ("LaTeX", ".tex")):
            download(form, partial(overview_bytes, overview, ending), f"runs{ending}")
    say(st.caption, *overview.notes())


def _rename_or_remove(session: Session, key: str, run: Findings) -> None:
    """A removed run keeps its row, so the second click of a double click lands on nothing."""

    def change(how: Callable[..., KeptRuns], *more: str) -> None:
        session.choose(kept=how(session.chosen.kept, key, *more))

    is_removed = key in session.chosen.kept.removed
    label = markdown(f"Name of the run on {run.data.name}, with lists of {run.settings.length}")
    more = {"max_chars": LONGEST_TITLE, "width": 320, "disabled": is_removed}
    rename = partial(change, KeptRuns.renaming)
    bound(st.text_input, label, f"run {key}", run.data.title or "", rename, **more)
    remove = partial(change, KeptRuns.removing)
    st.button("Remove", f"remove run {key}", on_click=remove, disabled=is_removed)
    if is_removed:
        st.button("Undo", f"restore run {key}", on_click=change, args=[KeptRuns.restoring])


show(state.current())
