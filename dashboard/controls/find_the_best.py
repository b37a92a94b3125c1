"""“Find the best”: the offer under the verdict, and the standings meanwhile."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.settings import PAPER_METHODS
from csi_core.methods import METHODS, parse_method
from csi_core.results.advice import Case
from csi_core.results.findings import Attempt, Findings
from csi_core.results.naming import full_name, method_name
from csi_core.results.standings import DECIDING_METRIC
from csi_core.search.efforts import DEFAULT_EFFORT, EFFORTS
from csi_core.workflow.questions import question_of, usual_methods
from dashboard.charts import look
from dashboard.charts.bars import Bar, bars
from dashboard.charts.palette import LANDMARKS
from dashboard.controls.widgets import kept, metric_name
from dashboard.jobs import comparison_job, runner, search_job
from dashboard.markup import say
from dashboard.session.state import Session

_STRONG = {key for key, method in METHODS.items() if method.is_strong}


def show(session: Session, comparison: Findings | None) -> None:
    """Also without a comparison, which may be too long to have run yet."""
    comparing = runner.current(session, comparison_job.SLOT, session.request)
    if session.opened or (comparing and comparing.error):  # a search would fail in the same way
        return
    with st.container(border=True, key="best"):
        if session.is_current and comparison and comparison.search:
            _afterwards(session, comparison)
        else:
            _offer(session)
    if search_job.take_in(session):
        st.rerun()  # the sidebar and the verdict above are drawn already


def is_running(session: Session) -> bool:
    run = session.runs.get(search_job.SLOT)
    return bool(run and run.under_way)


def _afterwards(session: Session, comparison: Findings) -> None:
    usual = usual_methods(question_of(session.settings), session.ratings.has_dates)
    is_papers = usual == PAPER_METHODS and not session.settings.repeats
    with st.container(horizontal=True, vertical_alignment="center"):
        # On somebody's own data a second ranking would compete with the advice.
        story = _since_the_paper(comparison) if session.is_demo else ""
        say(st.markdown, story or "These are the best of each family of methods, tuned.")
        st.button(
            "Start again from the paper's five methods" if is_papers else "Start again",
            on_click=partial(session.change, methods=usual),
            type="tertiary",
            icon=":material/undo:",
        )


def _since_the_paper(comparison: Findings) -> str:
    standings = Case(comparison).standings
    methods = [result for result in standings.ranked if not result.outside]
    csi = next((result for result in methods if result.method == "csi"), None)
    if csi is None:
        return ""
    ahead = sum(standings.found(result) > standings.found(csi) for result in methods)
    return (
        f"{full_name(comparison, csi)}, which the paper of 2014 proposed, is "
        f"{'now ' * bool(ahead)}number {ahead + 1} of {len(methods)}."
    )


def _offer(session: Session) -> None:
    tried = {parse_method(spec).method.key for spec in session.settings.methods}
    if session.settings.repeats:
        lacking = "Other settings may do better."
    elif tried == set(PAPER_METHODS):
        lacking = "Newer methods may beat these five from 2014."
    else:
        lacking = f"{'Other settings' if tried >= _STRONG else 'Newer methods'} may do better."
    words, action = st.columns(2, gap="medium", vertical_alignment="center")
    with words:
        st.markdown(lacking)
        if found := search_job.set_aside(session):
            again = partial(session.change, **vars(found))
            st.button(
                "Show the last search", on_click=again, type="tertiary", icon=":material/redo:"
            )
    with action, st.container(key="search"):
        search_job.offer(session, partial(_standings, search_job.goal(session)))


def options(session: Session) -> None:
    """For the expert settings."""
    st.radio(
        "Effort",
        list(EFFORTS),
        list(EFFORTS).index(DEFAULT_EFFORT),
        str.capitalize,
        help="\n\n".join(f"**{k.capitalize()}**: {e.meaning}." for k, e in EFFORTS.items()),
        disabled=is_running(session),
        **kept("effort"),
    )
    st.selectbox(
        "Best at",
        list(METRICS),
        list(METRICS).index(session.settings.tune or DECIDING_METRIC),
        metric_name,
        help="The measure for which each method's parameters are tuned, and one method chosen.",
        disabled=is_running(session),
        **kept("goal"),
    )


def _standings(goal: str, attempts: Sequence[Attempt]) -> None:
    shown = []
    for place, attempt in enumerate(attempts):
        colour = look.colour(attempt.name) if not place or attempt.name in LANDMARKS else look.FAINT
        shown.append(Bar(method_name(attempt.name), colour, attempt.value or 0, not place))
    form = "" if goal in look.SHARES else METRICS[goal].display
    if shown:
        st.html(bars("Standings so far, in a rehearsal", shown, form))
    say(st.caption, "Stop keeps the best so far.")
