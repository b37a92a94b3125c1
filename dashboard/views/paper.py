"""The paper: measured beside published, and where its text and table differ."""

from functools import partial

import streamlit as st

from csi_core.engine.experiment import Experiment
from csi_core.errors import CsiError
from csi_core.evaluation.metrics import METRICS
from csi_core.reading import read_ratings
from csi_core.reading.ratings import Ratings
from csi_core.studies.paper import download
from csi_core.studies.paper.protocol import (
    READINGS,
    Reproduction,
    is_movielens,
    paper_settings,
    reproduce,
)
from csi_core.studies.paper.published import (
    CAVEAT,
    CITATION,
    COLUMNS,
    DIFFERENCES,
    PUBLISHED,
    published_text,
)
from dashboard.controls import running
from dashboard.controls.widgets import grid, say, section
from dashboard.visitor import state
from dashboard.visitor.state import Session


def show(visitor: Session) -> None:
    st.title("Does the paper reproduce?", anchor=False)
    st.caption(
        f"{CITATION}. Its experiment hides a tenth of the likes, ten times, with lists of 50."
    )
    dataset = st.selectbox(
        "The paper's data set", list(PUBLISHED), 0, lambda key: PUBLISHED[key].name, width=240
    )
    key = visitor.files, dataset
    with st.container():
        if not visitor.recalled("paper", key):
            offer = st.empty()
            with offer.container():
                ratings = _offer(visitor, dataset)
            if ratings:
                visitor.remembered("paper", key, partial(_measure, ratings, dataset))
                offer.empty()
    with st.container():
        if measured := visitor.recalled("paper", key):
            _measured(measured)
        else:
            _published(dataset)
    section("Where its text and its table differ", f"On MovieLens 100K. {CAVEAT}")
    st.markdown("\n".join(f"- **{subject}.** {finding}" for subject, finding in DIFFERENCES))


def _offer(visitor: Session, dataset: str) -> Ratings | None:
    """The ratings to measure on, once the visitor has asked."""
    if dataset != "movielens":
        st.info(
            "We do not have the paper's subset of this data, so we could not check these figures."
        )
        if visitor.is_demo:
            return None
        return visitor.ratings if st.button("My file is that subset: measure") else None
    if visitor.remembered("is_movielens", visitor.files, partial(is_movielens, visitor.ratings)):
        st.success("Your file is MovieLens 100K, the paper's data set.")
        return visitor.ratings if st.button("Measure", type="primary") else None
    if cached := download.cached():
        return (
            read_ratings(cached) if st.button("Measure on MovieLens 100K", type="primary") else None
        )
    st.info(
        "Measuring needs MovieLens 100K, which may not be shipped with this app. Drop "
        f"[ml-100k.zip]({download.URL}) in on the left, or let the app fetch it."
    )
    st.caption(download.TERMS)
    with st.container(horizontal=True):
        fetch = st.button("Accept the terms, download and measure", type="primary")
        anyway = st.button("Run the paper's experiment on the data in use")
    if fetch:
        try:
            with st.spinner("Downloading…"):
                return read_ratings(download.download())
        except CsiError as error:
            cause = str(error).removesuffix(download.manual_way())
            say(st.error, f"{cause} Fetch ml-100k.zip by the link above, and drop it in.")
    return visitor.ratings if anyway else None


def _measure(ratings: Ratings, dataset: str) -> Reproduction:
    settings = paper_settings(dataset)
    experiment = Experiment(ratings, settings.selection, client=state.cluster_client())
    with running.watched("Running the paper's experiment") as progress:
        return reproduce(experiment, settings, dataset, progress)


def _measured(result: Reproduction) -> None:
    reproducible = result.is_movielens and result.published is PUBLISHED["movielens"]
    say(st.success if reproducible else st.warning, f"{result.remark} {result.answer()}")
    for key, reading in READINGS.items():
        section(reading.title, result.summary(key))
        grid(
            result.grid(key),
            height="content",
            row_height=28,
            column_config={"Source": st.column_config.Column(width=210)},
        )


def _published(dataset: str) -> None:
    rows = PUBLISHED[dataset].rows
    section("As published", "These are the paper's figures; nothing here is measured yet.")
    columns = {
        f"{METRICS[key].label} {METRICS[key].arrow}": [
            published_text(key, figures[place]) for figures in rows.values()
        ]
        for place, key in enumerate(COLUMNS)
    }
    grid({"Method": list(rows)} | columns)


show(state.session())
