"""Trade-offs: accuracy against diversity, list length, and sweeps."""

import math
from dataclasses import replace
from functools import partial

import streamlit as st

from csi_core.evaluation.metrics import ACCURACY, METRICS
from csi_core.evaluation.settings import Settings
from csi_core.methods import METHODS, parse_method
from csi_core.results import tables
from csi_core.results.findings import Findings, Result
from csi_core.results.naming import full_name, method_name
from csi_core.saving import exports
from csi_core.workflow.sweeps import Sweep, sweeping
from dashboard.charts import comparison_charts
from dashboard.charts.look import SHARES
from dashboard.charts.palette import Palette
from dashboard.charts.result_tables import why_popular_lists_differ
from dashboard.controls.downloads import download
from dashboard.controls.fields import kept
from dashboard.controls.widgets import chart, pick_metric, section
from dashboard.jobs import comparison_job, runner
from dashboard.markup import say
from dashboard.session import state
from dashboard.session.state import Session

THRESHOLD = "threshold"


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
            "The top right is best. No method beats a ringed one on one measure without losing "
            "on the other (the Pareto front)."
        )
        if x == "hamming":
            say(st.caption, *why_popular_lists_differ(comparison))


def _what_it_costs(comparison: Findings, front: list[Result], x: str, y: str) -> str:
    """The advice, beside the most diverse method, with which the front ends."""
    star, diverse = Palette(comparison).star, front[-1]
    star = front[0] if None in (star.mean(x), star.mean(y)) else star
    accuracy, diversity = (f"“{comparison.terms(METRICS[key].plain)}”" for key in (y, x))
    if star.mean(x) == diverse.mean(x):
        return f"Nothing here: no method is ahead of {full_name(comparison, star)} on {diversity}."

    def against(key: str) -> str:
        form = ".1%" if key in SHARES else METRICS[key].display.replace("4", "3")
        return f"{diverse.mean(key):{form}} against {star.mean(key):{form}}"

    if math.isclose(star.mean(x) or 0, diverse.mean(x) or 0, rel_tol=0.1):
        return (
            f"Little here: the best method on {diversity} is hardly ahead of "
            f"{full_name(comparison, star)} ({against(x)})."
        )
    return (
        f"Beside {full_name(comparison, star)}, {full_name(comparison, diverse)} is better on "
        f"{diversity} ({against(x)}). On {accuracy} it has {against(y)}."
    )


def _swept(
    session: Session, slot: str, settings: Settings, parameter: str, button: str | None = None
) -> Sweep | None:
    task = comparison_job.on_the_data(
        session, f"Sweeping {parameter}", lambda data: sweeping(data, settings, parameter)
    )
    key = session.files, settings, parameter
    return runner.result(session, runner.Job(slot, key, task, button))


def _lengths(session: Session, comparison: Findings) -> None:
    section("List length", "The same rankings, cut shorter or longer.")
    keys = [key for key, metric in METRICS.items() if metric.uses_length]
    metric = pick_metric("Measure", keys, "length_metric")
    swept = _swept(session, "lengths", session.settings, "length")
    if swept is None:
        st.empty()  # in the chart's place, so that what follows stays where it is
        return
    figure = comparison_charts.along(comparison, swept.table, metric, "List length")
    chosen = min(session.settings.length, comparison.data.items)
    chart(figure.add_vline(chosen, line={"dash": "dot", "color": "gray"}), "lengths")


def _sweep(session: Session, comparison: Findings) -> None:
    section(
        "Turn one knob",
        "See how the results move with one setting. Picking the best point would flatter it: "
        "“Find the best”, on the Compare page, chooses fairly.",
    )
    knobs = {
        f"{method_name(m.key)}: {p.key}": (m.key, p.key)
        for m in METHODS.values()
        for p in m.parameters
    }
    if session.ratings.values is not None:
        knobs["Like threshold"] = "", THRESHOLD
    with st.container(horizontal=True, vertical_alignment="bottom"):
        knob = kept(
            st.selectbox, "Setting", "knob", next(iter(knobs)), options=list(knobs), width=380
        )
        metric = pick_metric("Measure", METRICS, "sweep_metric")
    method, parameter = knobs[knob]
    settings = session.settings
    if method:
        specs = [spec for spec in settings.methods if parse_method(spec).method.key == method]
        settings = replace(settings, methods=tuple(specs[:1] or [method]))
    with st.container():
        if swept := _swept(session, "sweep", settings, parameter, "Sweep"):
            values = swept.table["value"]
            wide = min(values) > 0 and max(values) > 100 * min(values)
            chart(comparison_charts.along(comparison, swept.table, metric, knob, log=wide), "sweep")
            say(st.caption, *swept.notes)
            download(
                "Sweep as CSV", partial(exports.table_bytes, swept.table, ".csv", ""), "sweep.csv"
            )


show(state.current())
