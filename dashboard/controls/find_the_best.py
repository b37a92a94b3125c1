"""“Find the best”: the offer under the verdict, and the standings meanwhile."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.settings import PAPER_METHODS
from csi_core.methods import METHODS, parse_method
from csi_core.results.findings import Attempt, Findings
from csi_core.results.standings import DECIDING_METRIC
from csi_core.studies.search.efforts import DEFAULT_EFFORT, EFFORTS
from dashboard.charts import comparison_charts, look
from dashboard.controls import takeaway
from dashboard.controls.widgets import kept
from dashboard.markup import say
from dashboard.steering import comparison_job, jobs, search_job
from dashboard.visitor.state import Session

_STRONG = {key for key, method in METHODS.items() if method.is_strong}


def show(visitor: Session, comparison: Findings | None) -> None:
    """Also without a comparison, which may be too long to have run yet."""
    comparing = jobs.current(visitor, comparison_job.SLOT, visitor.request)
    if visitor.opened or (comparing and comparing.error):  # a search would fail in the same way
        return
    with st.container(border=True, key="best"):
        if visitor.is_current and comparison and (chosen := comparison.chosen_result):
            takeaway.show(visitor, chosen.name)
            st.button(
                "Start again from the paper's five methods",
                on_click=partial(visitor.change, methods=PAPER_METHODS),
                type="tertiary",
                icon=":material/undo:",
            )
        else:
            _offer(visitor)
    if search_job.take_in(visitor):
        st.rerun()  # the sidebar and the verdict above are drawn already


def _offer(visitor: Session) -> None:
    tried = {parse_method(spec).method.key for spec in visitor.settings.methods}
    run = visitor.runs.get(search_job.SLOT)
    words, action = st.columns([3, 2], gap="medium")
    with words:
        lacking = (
            "Other settings may do better"
            if tried >= _STRONG
            else "Stronger methods have not been tried"
        )
        st.markdown(
            f"**{lacking}.** One click tries every method that fits, tunes the promising ones, "
            "and gives you lists to take away."
        )
        st.radio(
            "Effort",
            list(EFFORTS),
            list(EFFORTS).index(DEFAULT_EFFORT),
            str.capitalize,
            horizontal=True,
            help="\n\n".join(f"**{k.capitalize()}**: {e.meaning}." for k, e in EFFORTS.items()),
            disabled=bool(run and run.under_way),
            **kept("effort"),
        )
    with action:
        search_job.offer(visitor, partial(_standings, visitor.settings.tune or DECIDING_METRIC))
        if found := search_job.set_aside(visitor):
            again = partial(visitor.change, **vars(found))
            st.button(
                "Show the last search", on_click=again, type="tertiary", icon=":material/redo:"
            )


def _standings(goal: str, attempts: Sequence[Attempt]) -> None:
    methods = [parse_method(attempt.name).method for attempt in attempts]
    shares = [
        (method.plain, look.colour(method.key), attempt.value or 0)
        for method, attempt in zip(methods, attempts, strict=True)
    ]
    form = ".1%" if goal == DECIDING_METRIC else METRICS[goal].display
    st.html(comparison_charts.bars("Standings so far, on a separate set of likes", shares, form))
    say(st.caption, "Stop keeps the best so far.")
