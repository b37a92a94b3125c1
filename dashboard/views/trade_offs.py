"""Trade-offs: accuracy against diversity, list length, and sweeps."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from csi_core.evaluation.metrics import ACCURACY, METRICS
from csi_core.results import tables
from csi_core.results.findings import Findings, Result
from csi_core.results.naming import full_name
from csi_core.words import joined
from csi_core.workflow.sweeps import Sweep, sweep_bytes, sweep_options, sweeping
from dashboard.charts import comparison_charts
from dashboard.charts.look import SHARES
from dashboard.charts.palette import Palette
from dashboard.charts.paper_charts import with_marks
from dashboard.charts.result_tables import why_popular_lists_differ
from dashboard.controls.downloads import download
from dashboard.controls.fields import kept
from dashboard.controls.thesis import figure_downloads
from dashboard.controls.widgets import chart, pick_metric, section
from dashboard.jobs import comparison_job, runner
from dashboard.markup import plotly, say
from dashboard.session import state
from dashboard.session.state import Session


def show(session: Session) -> None:
    st.title("What does accuracy cost?", anchor=False)
    comparison = comparison_job.results(session)
    if comparison is None:
        return
    _front(comparison)
    if not session.is_current:
        st.info("List lengths and sweeps need an up-to-date run on the data.")
        return
    _lengths(session, comparison)
    _sweep(session, comparison)


def _front(comparison: Findings) -> None:
    answer = st.container()
    with st.container(horizontal=True):
        y = pick_metric("Accuracy", ACCURACY, "front_y")
        x = pick_metric(
            "Diversity", [k for k in METRICS if k not in ACCURACY], "front_x", "hamming"
        )
    with answer:
        if not (front := tables.pareto_front(comparison, x, y)):
            st.markdown("One of these measures has no value on this data.")
            return
        say(st.markdown, _what_it_costs(comparison, front, x, y))
        chart(comparison_charts.trade_off(comparison, x, y), "front")
        st.caption(
            "The top right is best. A ring marks each method that no other beats on both "
            "measures (the Pareto front)."
        )
        if x == "hamming":
            say(st.caption, *why_popular_lists_differ(comparison))


def _what_it_costs(comparison: Findings, front: list[Result], x: str, y: str) -> str:
    """The advice, beside the most diverse method, with which the front ends."""
    star, diverse = Palette(comparison).star, front[-1]
    star = front[0] if None in (star.mean(x), star.mean(y)) else star
    accuracy, diversity = (f"“{comparison.terms(METRICS[key].plain)}”" for key in (y, x))
    name = full_name(comparison, star)
    if star.mean(x) == diverse.mean(x):
        return f"{name} gives up nothing here, since no method beats it on {diversity}."

    def against(key: str) -> str:
        return f"{_figure(key, diverse.mean(key))} against {_figure(key, star.mean(key))}"

    if math.isclose(star.mean(x) or 0, diverse.mean(x) or 0, rel_tol=0.1):
        return (
            f"{name} gives up little here. The best method on {diversity} is hardly ahead of it "
            f"({against(x)})."
        )
    return (
        f"{full_name(comparison, diverse)} is better than {name} on {diversity} ({against(x)}). "
        f"On {accuracy} it has {against(y)}."
    )


def _swept(
    session: Session,
    slot: str,
    *asked: Any,  # the settings, the parameter and any values
    button: str | None = None,
) -> Sweep | None:
    task = comparison_job.on_the_data(
        session, "Trying each value", lambda data: sweeping(data, *asked)
    )
    return runner.result(session, runner.Job(slot, (session.files, asked), task, button))


def _lengths(session: Session, comparison: Findings) -> None:
    section("List length", "These are the same rankings, cut shorter or longer.")
    keys = [key for key, metric in METRICS.items() if metric.uses_length]
    metric = pick_metric("Measure", keys, "length_metric")
    swept = _swept(session, "lengths", session.settings, "length")
    if swept is None:
        st.empty()  # in the chart's place, so that what follows stays where it is
        return
    figure = comparison_charts.along(comparison, swept.table, metric, "List length")
    chart(with_marks(figure, swept, metric), "lengths")


def _sweep(session: Session, comparison: Findings) -> None:
    options = {o.title: o for o in sweep_options(comparison, session.settings, session.ratings)}
    if not options:
        return
    section(
        "Turn one knob",
        "See how the results move with one setting. Picking the best point would flatter it. "
        "“Find the best”, on the Compare page, chooses fairly.",
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        first = next(iter(options))
        title = kept(st.selectbox, "Setting", "knob", first, options=list(options), width=520)
        metric = pick_metric("Measure", METRICS, "sweep_metric")
    option = options[title]
    say(st.caption, option.meaning)
    with st.container():
        asked = option.settings, option.parameter, option.values
        if not (swept := _swept(session, "sweep", *asked, button="Sweep")):
            return
        swept = swept if option.is_compared else replace(swept, in_use={})
        say(st.markdown, *_where_it_peaks(comparison, swept, metric))
        axis = plotly(option.axis)
        figure = comparison_charts.along(comparison, swept.table, metric, axis, swept.is_wide)
        chart(with_marks(figure, swept, metric), "sweep")
        say(st.caption, *swept.notes)
        with st.container(horizontal=True):
            download("Sweep as CSV", partial(sweep_bytes, swept, ".csv"), "sweep.csv")
            figure_downloads(partial(sweep_bytes, swept, metrics=[metric]), "sweep")


def _where_it_peaks(comparison: Findings, swept: Sweep, key: str) -> list[str]:
    """Only along a parameter: each threshold hides other likes, so those figures do not compete."""
    found = {r["value"]: r[key] for r in tables.records(swept.table) if r[key] is not None}
    if swept.parameter == "threshold" or len(set(found.values())) < 2:
        return []
    [spec], best = swept.labels, max(found, key=lambda value: METRICS[key].merit(found[value]))
    named = {**dict.fromkeys(swept.in_use.values(), "the value in use"), **swept.names(spec)}
    others = [f"{_figure(key, found[at])} at {name}" for at, name in named.items() if at in found]
    return [
        f"“{comparison.terms(METRICS[key].plain)}” is best when {swept.parameter} is {best:g}, "
        f"with {_figure(key, found[best])}." + (f" It is {joined(others)}." if others else "")
    ]


def _figure(key: str, value: float | None) -> str:
    return format(value, ".1%" if key in SHARES else METRICS[key].display.replace("4", "3"))


show(state.current())
