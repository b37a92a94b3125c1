"""What a shop takes away: lists for everyone, and the similar items of every item."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from csi_core.compute.progress import stage
from csi_core.methods import METHODS, parse_method
from csi_core.results import tables
from csi_core.saving import exports
from csi_core.studies import estimates
from csi_core.studies.recommending import all_lists, all_similar
from dashboard.controls.widgets import download
from dashboard.steering import jobs
from dashboard.visitor.background import Run
from dashboard.visitor.state import Session

_USUAL_LENGTH = 10  # the Recommendations page makes any other


def show(visitor: Session, chosen: str) -> None:
    """For the method that a search chose."""
    method = parse_method(chosen).method
    st.markdown(f"**Chosen: {method.plain} ({method.label}).** {method.description}")
    offer(visitor, [chosen], min(visitor.settings.length, _USUAL_LENGTH))


def offer(visitor: Session, specs: Sequence[str], length: int) -> None:
    experiment, fill = visitor.experiment(), visitor.settings.fill
    personal = [spec for spec in specs if parse_method(spec).method.personal]
    key = visitor.files, visitor.files.titles, visitor.settings.selection, tuple(specs), length

    def job(
        slot: str, specs: Sequence[str], make: Callable[..., tables.Table], button: str
    ) -> jobs.Job[tables.Table]:
        def work(run: Run) -> tables.Table:
            parts = []
            for index, spec in enumerate(specs):
                table = make(experiment, spec, length, stage(run, index, len(specs)))
                parts.append({"method": [spec] * len(table["rank"])} | table)
            return tables.stacked(parts)

        needs = partial(estimates.of_sheet, experiment, specs[0], length)
        return jobs.Job(slot, (key, fill), f"Making the {slot}", work, needs, button)

    people, items = st.columns(2, gap="medium")
    with people:
        st.markdown("**Lists for everyone**")
        st.caption(f"Each person's top {length:,}, without what they have already rated or bought.")
        lists = job("lists", specs, partial(all_lists, fill=fill), "Make all lists")
        _downloads(jobs.result(visitor, lists), "Lists", "recommendations")
    with items:
        st.markdown("**People who liked this also liked**")
        stand_in = (
            ""
            if personal
            else f" These come from {METHODS['csi'].label}, as bestsellers know none."
        )
        st.caption(f"For each item, up to {length:,} that go with it.{stand_in}")
        similar = job("similar items", personal or ["csi"], all_similar, "Make the table")
        _downloads(jobs.result(visitor, similar), "Table", "also_liked")


def _downloads(table: tables.Table | None, label: str, name: str) -> None:
    if table is None:
        return
    with st.container(horizontal=True):
        for form, ending in (("CSV", ".csv"), ("Excel", ".xlsx")):
            make = partial(exports.table_bytes, table, ending, name)
            download(f"{label} as {form}", make, name + ending, type="primary")
