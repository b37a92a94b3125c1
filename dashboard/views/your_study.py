"""Your study: the split to take away, lists to bring back, and several runs in one table."""

from functools import partial

import streamlit as st

from csi_core.evaluation.metrics import METRICS
from csi_core.results.findings import LONGEST_TITLE, Findings, named
from csi_core.results.outside_notes import outside_notes
from csi_core.results.overview import Overview
from csi_core.results.sentences.outside import against_the_advice
from csi_core.saving.overview_exports import overview_bytes
from csi_core.studies.outside.split_files import split_zip, zip_estimate
from dashboard.charts import runs_chart
from dashboard.charts.bars import leaderboard
from dashboard.controls import uploads
from dashboard.controls.doubts import VIEWS, show_doubts
from dashboard.controls.widgets import bound, chart, download, grid, pick_metric, section
from dashboard.markup import markdown, say
from dashboard.steering import comparison_job, jobs, study_jobs
from dashboard.visitor import state
from dashboard.visitor.state import Session


def show(visitor: Session) -> None:
    st.title("How do your own lists compare?", anchor=False)
    with st.container():
        study_jobs.read_what_is_waiting(visitor)
    out, back = st.columns(2, gap="medium")
    with out:
        _split(visitor)
    with back:
        _lists(visitor)
    comparison = comparison_job.results(visitor)
    with st.container():
        if comparison and any(result.outside for result in comparison.results):
            _judged(comparison)
    _keeping(visitor, comparison)
    if visitor.kept:
        _table(visitor)


def _split(visitor: Session) -> None:
    st.subheader("1. Take the split", anchor=False)
    name = visitor.ratings.report.name
    say(st.caption, f"The likes of {name}: some to learn from, and the hidden ones.")
    experiment, settings = visitor.experiment(), visitor.settings
    job = jobs.Job(
        "split",
        (visitor.files.ratings, visitor.files.test, visitor.files.options, settings),
        "Packing the split",
        lambda run: split_zip(experiment, settings, run),
        partial(zip_estimate, experiment, settings),
        button="Pack the split" if zip_estimate(experiment, settings).seconds > 2 else None,
        spare=True,
    )
    if content := jobs.result(visitor, job):
        download("Split as zip", lambda: content, "split.zip", type="primary")
    st.caption(
        "Learn from a train file, and send back the columns user, item and rank. "
        "Or bring what your shop shows today: one list for everybody will do."
    )


def _lists(visitor: Session) -> None:
    st.subheader("2. Bring lists back", anchor=False)
    uploads.uploader(
        visitor,
        "Drop in your lists",
        study_jobs.take,
        "User and item with a rank or a score, one row a person, a TREC run, or one list for "
        "everybody. A seed column gives lists for several seeds. They are named after the file.",
        several=True,
    )
    with st.container(horizontal=True):
        for lists in visitor.files.lists:
            remove = partial(study_jobs.remove_lists, visitor, lists.name)
            label = markdown(f"Remove {lists.name}")
            st.button(label, on_click=remove, type="tertiary", icon=":material/close:")


def _judged(comparison: Findings) -> None:
    show_doubts(comparison.doubts)
    with st.container(border=True):
        words, bars = st.columns([5, 4], gap="medium")
        say(words.markdown, " ".join(against_the_advice(comparison)))
        say(words.caption, *outside_notes(comparison))
        bars.html(leaderboard(comparison))
        label, icon = "Every measure is on the Compare page", ":material/arrow_forward:"
        words.page_link(VIEWS / "compare.py", label=label, icon=icon)


def _keeping(visitor: Session, comparison: Findings | None) -> None:
    section(
        "3. Put several runs in one table",
        "Keep a run, change the data or a setting, and keep the next.",
    )
    this, saved = st.columns(2, gap="medium")
    with this:
        if comparison:
            data, rename = comparison.data, partial(study_jobs.name_the_data, visitor)
            more = {"placeholder": data.name, "max_chars": LONGEST_TITLE}
            bound(st.text_input, "Name of the data set", "title", data.title or "", rename, **more)
            is_ready = visitor.is_current or bool(visitor.opened)
            if st.button("Keep this run", disabled=not is_ready, icon=":material/add:"):
                study_jobs.keep(visitor, comparison)
    with saved:
        uploads.uploader(visitor, "Or drop in saved comparisons", study_jobs.take, several=True)


def _table(visitor: Session) -> None:
    metric = pick_metric("Measure", METRICS, "runs_metric")
    overview = visitor.remembered(
        "overview", (visitor.kept, metric), partial(Overview, visitor.kept, metric)
    )
    with st.container():
        say(st.warning, *overview.warnings)
    grid(overview.shown(), height="content")
    say(st.caption, overview.legend)
    chart(runs_chart.by_run(overview), "runs_chart")
    with st.container(horizontal=True):
        for form, ending in (("CSV", ".csv"), ("Excel", ".xlsx"), ("LaTeX", ".tex")):
            download(form, partial(overview_bytes, overview, ending), f"runs{ending}")
    with st.expander("Rename or remove runs"):
        for at, run in enumerate(visitor.kept):
            with st.container(horizontal=True, vertical_alignment="bottom"):
                more = {"placeholder": run.data.name, "max_chars": LONGEST_TITLE, "width": 320}
                rename = partial(_rename, visitor, at)
                bound(
                    st.text_input,
                    f"Run {at + 1}",
                    f"run {at}",
                    run.data.title or "",
                    rename,
                    **more,
                )
                st.button("Remove", f"remove run {at}", on_click=_remove, args=[visitor, at])
        say(st.caption, *overview.notes())


def _rename(visitor: Session, at: int, title: str) -> None:
    visitor.kept = tuple(named(r, title) if i == at else r for i, r in enumerate(visitor.kept))


def _remove(visitor: Session, at: int) -> None:
    visitor.kept = visitor.kept[:at] + visitor.kept[at + 1 :]


show(state.session())
