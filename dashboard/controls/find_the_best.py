"""“Find the best”: the offer under the verdict, and the standings meanwhile."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.settings import PAPER_METHODS
from csi_core.methods import METHODS, parse_method
from csi_core.results.advice import Case
from csi_core.results.findings import Attempt, Findings, Search
from csi_core.results.naming import full_name, method_name
from csi_core.workflow.comparisons import EFFORTS
from csi_core.workflow.questions import question_of, usual_methods
from dashboard.charts import look
from dashboard.charts.bars import Bar, bars
from dashboard.charts.palette import LANDMARKS
from dashboard.controls.fields import kept
from dashboard.controls.widgets import metric_name
from dashboard.jobs import comparison_job, runner, search_job
from dashboard.markup import say
from dashboard.session.state import Session

_STRONG = {key for key, method in METHODS.items() if method.is_strong}


def show(session: Session, comparison: Findings | None) -> None:
    """Also without a comparison, which may be too long to have run yet."""
    comparing = runner.current(session, comparison_job.SLOT, session.request)
    if session.found.opened or (comparing and comparing.error):  # a search would fail too
        return
    with st.container(border=True, key="best"):
        search = comparison.search if session.is_current and comparison else None
        wanted = search_job.effort(session), search_job.goal(session)
        if comparison and search and not search.stopped and (search.effort, search.goal) == wanted:
            _afterwards(session, comparison)
        else:
            _offer(session, search)
    if search_job.take_in(session):
        st.rerun()  # the sidebar and the verdict above are drawn already


def is_running(session: Session) -> bool:
    run = session.runs.get(search_job.SLOT)
    return bool(run and run.under_way)


def _afterwards(session: Session, comparison: Findings) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        # On somebody's own data a second ranking would compete with the advice.
        story = _since_the_paper(comparison) if session.is_demo else ""
        say(st.markdown, story or "These are the best of each family of methods, tuned.")
        _start_again(session)


def _start_again(session: Session) -> None:
    usual = usual_methods(question_of(session.settings), session.ratings.has_dates)
    is_papers = usual == PAPER_METHODS and not session.settings.repeats
    st.button(
        "Start again from the paper's five methods" if is_papers else "Start again",
        on_click=partial(session.change, methods=None),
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


def _offer(session: Session, shown: Search | None) -> None:
    """`shown` is a search whose results are on the page, if it is not the one that is wanted."""
    button = "Finish the search" if shown and shown.stopped else "Find the best"
    tried = {parse_method(spec).method.key for spec in session.settings.methods}
    if shown and shown.stopped:
        lacking = "The search was stopped, so a better method may still be untried."
    elif shown:
        lacking = "These results come from a search with another effort or goal."
    elif session.settings.repeats:
        lacking = "Other settings may do better."
    elif tried == set(PAPER_METHODS):
        lacking = "Newer methods may beat these five from 2014."
    else:
        lacking = f"{'Other settings' if tried >= _STRONG else 'Newer methods'} may do better."
    words, action = st.columns(2, gap="medium", vertical_alignment="center")
    with words:
        st.markdown(lacking)
        if shown:
            _start_again(session)
        elif found := search_job.set_aside(session):
            again = partial(session.change, methods=found, tune=None)
            st.button(
                "Show the last search", on_click=again, type="tertiary", icon=":material/redo:"
            )
    with action, st.container(key="search"):
        search_job.offer(session, button, partial(_standings, search_job.goal(session)))


def options(session: Session) -> None:
    """For the expert settings."""
    kept(
        st.radio,
        "Effort",
        "effort",
        search_job.effort(session),
        options=list(EFFORTS),
        format_func=str.capitalize,
        help="\n\n".join(f"**{k.capitalize()}**: {e.meaning}." for k, e in EFFORTS.items()),
        disabled=is_running(session),
    )
    kept(
        st.selectbox,
        "Best at",
        "goal",
        search_job.goal(session),
        options=list(METRICS),
        format_func=metric_name,
        help="The measure for which each method's parameters are tuned, and one method chosen.",
        disabled=is_running(session),
    )


def _standings(goal: str, attempts: Sequence[Attempt]) -> None:
    shown, sign = [], -1 if METRICS[goal].higher_is_better else 1
    in_order = sorted(attempts, key=lambda each: (each.value is None, sign * (each.value or 0)))
    for place, attempt in enumerate(in_order):
        colour = look.colour(attempt.name) if not place or attempt.name in LANDMARKS else look.FAINT
        shown.append(Bar(method_name(attempt.name), colour, attempt.value or 0, not place))
    form = "" if goal in look.SHARES else METRICS[goal].display
    if shown:
        st.html(bars("Standings so far, in a rehearsal", shown, form))
    say(st.caption, "Stop keeps the best so far.")
