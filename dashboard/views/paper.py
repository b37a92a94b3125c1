"""The paper: measured beside published, and where its text and table differ."""

from dataclasses import replace
from functools import cache, partial

import streamlit as st

from csi_core.compute.progress import Progress
from csi_core.errors import CsiError
from csi_core.evaluation.metrics import METRICS
from csi_core.notices import as_notice
from csi_core.reading import read_ratings
from csi_core.reading.ratings import Ratings
from csi_core.results.naming import method_name
from csi_core.workflow import paper
from csi_core.workflow.comparisons import Experiment
from csi_core.workflow.paper import PUBLISHED, Reproduction
from csi_core.workflow.task import Task
from dashboard.charts import look
from dashboard.charts.bars import Bar, bars
from dashboard.charts.paper_charts import paper_curves, paper_table
from dashboard.controls.doubts import VIEWS
from dashboard.controls.downloads import download
from dashboard.controls.fields import kept
from dashboard.controls.thesis import figure_downloads
from dashboard.controls.widgets import chart, section
from dashboard.jobs import ratings_job, resources, runner
from dashboard.markup import say
from dashboard.session import state
from dashboard.session.state import Files, Session, Upload

IN_USE, FETCHED = "the data in use", "MovieLens 100K"
_FILES = {"LaTeX table": ".tex", "CSV": ".csv", "Excel": ".xlsx", "BibTeX": ".bib"}


def show(session: Session) -> None:
    st.title("Does the paper reproduce?", anchor=False)
    st.markdown(
        "The paper of 2014 found its own method the most accurate of five. This page sets its "
        "published figures beside ones measured here."
    )
    dataset = kept(
        st.selectbox,
        "The paper's data set",
        "dataset",
        "movielens",
        options=list(PUBLISHED),
        format_func=lambda key: PUBLISHED[key].name,
        width=240,
    )
    with st.container():
        measured = _measure_when_asked(session, dataset)
    with st.container():
        if measured:
            _measured(session, measured, dataset)
        else:
            _published(dataset)
    with st.expander("Where its text and its table differ"):
        st.caption(f"On MovieLens 100K. {paper.CAVEAT}")
        st.markdown("\n".join(f"- **{subject}.** {why}" for subject, why in paper.DIFFERENCES))
    st.caption(
        f"{paper.CITATION}. Its experiment hides a tenth of the likes, ten times, with lists of 50."
    )


def _measure_when_asked(session: Session, dataset: str) -> Reproduction | None:
    about, offer = (session.files, dataset), st.empty()
    measuring = (
        each for each in (IN_USE, FETCHED) if runner.current(session, "paper", (about, each))
    )
    source = next(measuring, session.recalled("paper source", about))
    run = runner.current(session, "paper", (about, source))
    if run is None or run.halted:
        with offer.container():
            if pressed := _offer(session, dataset):
                source = pressed
                session.discard("movielens", "paper")
    if source is None:
        return None
    session.slots["paper source"] = about, source
    fetching = paper.fetching()
    fetch = runner.Job("movielens", None, Task(fetching.doing, fetching.estimate, _fetch))
    ratings = session.ratings if source == IN_USE else runner.result(session, fetch)
    if ratings is None:
        return None
    settings = paper.paper_settings(dataset)
    experiment = cache(
        lambda: Experiment(ratings, settings.selection, client=resources.cluster_client())
    )
    task = Task(
        "Running the paper's experiment",
        lambda: paper.reproducing(experiment(), settings, dataset).estimate(),
        lambda progress: paper.reproducing(experiment(), settings, dataset).run(progress),
    )
    job = runner.Job("paper", (about, source), task)
    measured = runner.result(session, job)
    if (run := runner.current(session, job.slot, job.key)) and not run.halted:
        offer.empty()
    return measured


def _offer(session: Session, dataset: str) -> str | None:
    """What to measure on, when the visitor asks."""
    if dataset != "movielens":
        st.info(
            "We do not have the paper's subset of this data, so we could not check these figures."
        )
        if session.is_demo:
            return None
        return IN_USE if st.button("My file is that subset: measure") else None
    if session.remembered(
        "is_movielens", session.files, partial(paper.is_movielens, session.ratings)
    ):
        st.success("Your file is MovieLens 100K, the paper's data set.")
        return IN_USE if st.button("Measure", type="primary") else None
    if paper.download.cached():
        return FETCHED if st.button("Measure on MovieLens 100K", type="primary") else None
    st.info(
        "Measuring needs MovieLens 100K, which may not be shipped with this app. Drop "
        f"[ml-100k.zip]({paper.download.URL}) into the sidebar, or let the app fetch it."
    )
    st.caption(paper.download.TERMS)
    with st.container(horizontal=True):
        fetch = st.button("Accept the terms, download and measure", type="primary")
        anyway = st.button("Run the paper's experiment on the data in use")
    return FETCHED if fetch else IN_USE if anyway else None


def _fetch(progress: Progress) -> Ratings:
    try:
        return read_ratings(paper.fetching().run(progress))
    except CsiError as error:
        cause = as_notice(error).cause
        raise CsiError(f"{cause} Fetch ml-100k.zip by the link above, and drop it in.") from error


def _measured(session: Session, result: Reproduction, dataset: str) -> None:
    say(st.success if result.is_comparable else st.warning, f"{result.remark} {result.answer()}")
    st.html(paper_table(paper.blocks(result)))
    say(st.caption, f"{paper.key_to(result)} Point at a figure to see its gap.")
    section(
        "Precision and recall",
        "These curves are measured, and drawn on the paper's axes. The top right is best. Each "
        "curve runs through every list length, and its marker is at 50.",
    )
    for column, panel in zip(st.columns(2), result.curves.panels, strict=True):
        with column:
            st.markdown(f"**{panel.title}**")
            chart(paper_curves(panel), panel.title)
    with st.container(horizontal=True):
        for label, ending in _FILES.items():
            download(label, partial(paper.paper_bytes, result, ending), f"paper{ending}")
        figure_downloads(partial(paper.paper_bytes, result), "paper")
    is_fetched = session.recalled("paper source", (session.files, dataset)) == FETCHED
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Continue on Compare with these settings", type="primary"):
            _continue(session, dataset, is_fetched)
        say(
            st.caption,
            "Compare uses the formulas as printed, with IC-NBI at its default beta."
            + f" {FETCHED} takes the place of {session.ratings.report.name}." * is_fetched,
        )


def _continue(session: Session, dataset: str, is_fetched: bool) -> None:
    if is_fetched:
        if not (path := paper.download.cached()):
            raise CsiError(f"{FETCHED} is no longer on the server. Drop in ml-100k.zip.")
        ratings_job.ask_to_read(session, Files(Upload(path.name, path.read_bytes())))
    elif session.files.test:
        ratings_job.ask_to_read(session, replace(session.files, test=None))
    session.change()  # a step for Back
    # They are named even at their defaults, since the data about to be read may have others.
    settings, names = (
        paper.paper_settings(dataset),
        ("threshold", "length", "seeds", "split", "fill"),
    )
    session.choose(asked={name: getattr(settings, name) for name in names})
    session.record(opened=None, answered=None)
    st.switch_page(VIEWS / "compare.py")


def _published(dataset: str) -> None:
    rows, precision = PUBLISHED[dataset].rows, paper.COLUMNS.index("precision")
    section("As published", "These are the paper's figures. Nothing here is measured yet.")
    shares = [
        Bar(method_name(row.lower()), look.colour(row.lower()), figures[precision])
        for row, figures in reversed(list(rows.items()))
    ]
    st.html(bars(f"{METRICS['precision'].plain}, as published", shares, ".2%"))
    st.html(paper_table([paper.published_block(PUBLISHED[dataset])]))
    st.caption("Standard deviations are in brackets.")


show(state.current())
