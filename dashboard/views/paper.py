"""The paper: measured beside published, and where its text and table differ."""

from functools import cache, partial
from typing import Any

import pandas as pd
import streamlit as st

from csi_core.compute.progress import Progress
from csi_core.errors import CsiError
from csi_core.evaluation.metrics import METRICS
from csi_core.methods import METHODS
from csi_core.notices import as_notice
from csi_core.paper import download
from csi_core.paper.protocol import (
    Reproduction,
    is_movielens,
    paper_settings,
)
from csi_core.paper.published import (
    CAVEAT,
    CITATION,
    COLUMNS,
    DIFFERENCES,
    PUBLISHED,
)
from csi_core.reading import read_ratings
from csi_core.reading.ratings import Ratings
from csi_core.results.naming import method_name
from csi_core.results.tables import Table
from csi_core.workflow import estimates
from csi_core.workflow.comparisons import Experiment
from csi_core.workflow.paper import Block, blocks, published_block, reproducing
from csi_core.workflow.task import Task
from dashboard.charts import look
from dashboard.charts.bars import Bar, bars
from dashboard.controls import thesis
from dashboard.controls.fields import kept
from dashboard.controls.widgets import section
from dashboard.jobs import resources, runner
from dashboard.markup import say
from dashboard.session import state
from dashboard.session.state import Session

IN_USE, FETCHED = "the data in use", "MovieLens 100K"
_FETCHING = estimates.Estimate(seconds=0, memory=50 * 10**6)  # it waits for the network, not a core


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
            _measured(measured)
        else:
            _published(dataset)
    with st.expander("Where its text and its table differ"):
        st.caption(f"On MovieLens 100K. {CAVEAT}")
        st.markdown("\n".join(f"- **{_named(subject)}.** {why}" for subject, why in DIFFERENCES))
    st.caption(
        f"{CITATION}. Its experiment hides a tenth of the likes, ten times, with lists of 50."
    )


def _named(row: str) -> str:
    """The paper knows its methods by their abbreviations."""
    return method_name(row.lower()) if row.lower() in METHODS else row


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
                session.slots["paper source"] = about, source
                session.discard("movielens", "paper")
    if source is None:
        return None
    fetch = runner.Job("movielens", None, Task(f"Fetching {FETCHED}", lambda: _FETCHING, _fetch))
    ratings = session.ratings if source == IN_USE else runner.result(session, fetch)
    if ratings is None:
        return None
    settings = paper_settings(dataset)
    experiment = cache(
        lambda: Experiment(ratings, settings.selection, client=resources.cluster_client())
    )
    task = Task(
        "Running the paper's experiment",
        lambda: reproducing(experiment(), settings, dataset).estimate(),
        lambda progress: reproducing(experiment(), settings, dataset).run(progress),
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
    if session.remembered("is_movielens", session.files, partial(is_movielens, session.ratings)):
        st.success("Your file is MovieLens 100K, the paper's data set.")
        return IN_USE if st.button("Measure", type="primary") else None
    if download.cached():
        return FETCHED if st.button("Measure on MovieLens 100K", type="primary") else None
    st.info(
        "Measuring needs MovieLens 100K, which may not be shipped with this app. Drop "
        f"[ml-100k.zip]({download.URL}) into the sidebar, or let the app fetch it."
    )
    st.caption(download.TERMS)
    with st.container(horizontal=True):
        fetch = st.button("Accept the terms, download and measure", type="primary")
        anyway = st.button("Run the paper's experiment on the data in use")
    return FETCHED if fetch else IN_USE if anyway else None


def _fetch(progress: Progress) -> Ratings:
    try:
        return read_ratings(download.cached() or download.download())
    except CsiError as error:
        cause = as_notice(error).cause
        raise CsiError(f"{cause} Fetch ml-100k.zip by the link above, and drop it in.") from error


def _measured(result: Reproduction) -> None:
    reproducible = result.is_movielens and result.published is PUBLISHED["movielens"]
    say(st.success if reproducible else st.warning, f"{result.remark} {result.answer()}")
    for block in blocks(result):
        section(block.name, block.title)
        _grid(block, row_height=28)
    thesis.paper_downloads(result)


def _published(dataset: str) -> None:
    rows, precision = PUBLISHED[dataset].rows, COLUMNS.index("precision")
    section("As published", "These are the paper's figures; nothing here is measured yet.")
    shares = [
        Bar(_named(r), look.colour(r.lower()), rows[r][precision]) for r in reversed(list(rows))
    ]
    st.html(bars(f"{METRICS['precision'].plain}, as published", shares, ".2%"))
    _grid(published_block(PUBLISHED[dataset]))


def _grid(block: Block, **more: Any) -> None:
    """With the plain names of the paper's methods and measures."""
    table: Table = {"Method": list(block.rows)} | {
        METRICS[key].label: [row[place].text for row in block.rows.values()]
        for place, key in enumerate(COLUMNS)
    }
    metrics = {m.label: (m.plain, f"{m.label} {m.arrow}") for m in METRICS.values()}
    table = table | {"Method": list(map(_named, table["Method"]))}
    columns = {metrics.get(label, ("", label)): cells for label, cells in table.items()}
    widths = {"Method": 160, "Source": 190}
    config: dict[Any, Any] = {
        place: st.column_config.Column(width=widths.get(label, 128))
        for place, label in enumerate(table, 1)
    }
    frame = pd.DataFrame(columns)
    st.dataframe(frame, hide_index=True, height="content", column_config=config, **more)


show(state.current())
