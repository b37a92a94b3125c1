"""“Find the best”: the offer under the verdict, its standings, and taking in its result."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import streamlit as st

from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.settings import PAPER_METHODS
from csi_core.methods import parse_method
from csi_core.results.findings import Attempt, Findings
from csi_core.results.standings import DECIDING_METRIC
from csi_core.studies.search.efforts import DEFAULT_EFFORT, EFFORTS
from csi_core.studies.search.searching import Searcher
from dashboard.charts import comparison_charts, look
from dashboard.controls import running, runs, takeaway
from dashboard.controls.widgets import kept, say
from dashboard.visitor.run import Run
from dashboard.visitor.state import Request, Session

SLOT = "search"
_STRONG = {"ease", "ials"}


def show(visitor: Session, comparison: Findings | None) -> None:
    """Also without a comparison, which may be too long to have run yet."""
    comparing = runs.current(visitor, running.SLOT, visitor.request)
    if visitor.opened or (comparing and comparing.error):  # a search would fail in the same way
        return
    with st.container(border=True, key="best"):
        if visitor.is_current and comparison and (chosen := comparison.chosen_result):
            takeaway.show(visitor, chosen.name)
            st.button(
                "Start again from the paper's five methods",
                on_click=_reset,
                args=[visitor],
                type="tertiary",
                icon=":material/undo:",
            )
        else:
            _offer(visitor)
    if take_in(visitor):
        st.rerun()  # the sidebar and the verdict above are drawn already


def take_in(visitor: Session) -> bool:
    """On any page: a search that has finished becomes the visitor's comparison."""
    run = visitor.runs.get(SLOT)
    if run and run.key != _key(visitor):  # its result would answer another question
        if not run.halted:
            visitor.notices.append("The search was ended, because a setting changed.")
        visitor.discard(SLOT)
        return False
    if not (run and run.finished):
        return False
    visitor.settings, visitor.found_methods = run.value.settings, run.value.settings.methods
    visitor.comparison, visitor.answered, visitor.opened = run.value, visitor.request, None
    visitor.discard(SLOT, running.SLOT)
    return True


def _effort(visitor: Session) -> str:
    return str(visitor.choices.get("effort", DEFAULT_EFFORT))


def _key(visitor: Session) -> tuple[Request, str]:
    """The methods in the sidebar make no difference to a search."""
    settings = replace(visitor.settings, methods=PAPER_METHODS)
    return Request(visitor.files, settings), _effort(visitor)


def _reset(visitor: Session) -> None:
    visitor.change(methods=PAPER_METHODS)


def _offer(visitor: Session) -> None:
    settings, effort = visitor.settings, _effort(visitor)
    tried = {parse_method(spec).method.key for spec in settings.methods}
    run = visitor.runs.get(SLOT)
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
    searcher = cache(lambda: Searcher(running.ready_experiment(visitor), settings, effort))

    def search(run: Run) -> Findings:
        return searcher().run(run, partial(setattr, run, "so_far"), lambda: run.stop_asked)

    job = runs.Job(
        SLOT,
        _key(visitor),
        "Finding the best",
        search,
        searcher,
        button="Find the best",
        time_first=True,
        soft_stop=True,
        live=partial(_standings, settings.tune or DECIDING_METRIC),
    )
    with action:
        runs.result(visitor, job)


def _standings(goal: str, attempts: Sequence[Attempt]) -> None:
    methods = [parse_method(attempt.name).method for attempt in attempts]
    shares = [
        (method.plain, look.colour(method.key), attempt.value or 0)
        for method, attempt in zip(methods, attempts, strict=True)
    ]
    form = ".1%" if goal == DECIDING_METRIC else METRICS[goal].display
    st.html(comparison_charts.bars("Standings so far, on a separate set of likes", shares, form))
    say(st.caption, "Stop keeps the best so far.")
