"""Trade-offs: accuracy against diversity, list length, sweeps and tuning."""

from dataclasses import replace
from functools import cache, partial

import streamlit as st

from csi_core.evaluation.metrics import ACCURACY, METRICS
from csi_core.evaluation.settings import Settings
from csi_core.methods import METHODS, parse_method
from csi_core.results import tables
from csi_core.results.findings import Findings
from csi_core.results.naming import short_name
from csi_core.saving import exports
from csi_core.studies import estimates
from csi_core.studies.sweeps import Sweep, run_sweep
from dashboard.charts import comparison_charts
from dashboard.controls.widgets import (
    chart,
    download,
    grid,
    kept,
    metric_name,
    pick_metric,
    section,
)
from dashboard.markup import say
from dashboard.steering import comparison_job, jobs
from dashboard.visitor import state
from dashboard.visitor.state import Session

THRESHOLD = "threshold"


def show(visitor: Session) -> None:
    st.title("What does accuracy cost?", anchor=False)
    comparison = comparison_job.results(visitor)
    if comparison is None:
        return
    _front(comparison)
    if not visitor.is_current:
        st.info("List lengths, sweeps and tuning need an up-to-date run on the data.")
        return
    _lengths(visitor, comparison)
    _sweep(visitor)
    _tuning(visitor, comparison)


def _front(comparison: Findings) -> None:
    section(
        "Accuracy against diversity",
        "The top right is best. A ringed method is a best trade-off (the Pareto front): no "
        "other method beats it on one measure without losing on the other.",
    )
    with st.container(horizontal=True):
        y = pick_metric("Accuracy", ACCURACY, "front_y")
        x = pick_metric(
            "Diversity", [k for k in METRICS if k not in ACCURACY], "front_x", "hamming"
        )
    if front := tables.pareto_front(comparison, x, y):
        chart(comparison_charts.trade_off(comparison, x, y), "front")
        say(st.markdown, f"Best trade-offs: {', '.join(short_name(comparison, r) for r in front)}.")
    else:
        st.markdown("One of these measures has no value on this data.")


def _swept(
    visitor: Session, slot: str, settings: Settings, parameter: str, button: str | None = None
) -> Sweep | None:
    experiment = cache(partial(comparison_job.ready_experiment, visitor))
    job = jobs.Job(
        slot,
        (visitor.files, settings, parameter),
        f"Sweeping {parameter}",
        lambda run: run_sweep(experiment(), settings, parameter, None, run),
        lambda: estimates.of_sweep(experiment(), settings, parameter),
        button,
    )
    return jobs.result(visitor, job)


def _lengths(visitor: Session, comparison: Findings) -> None:
    section("List length", "The same rankings, cut shorter or longer.")
    keys = [key for key, metric in METRICS.items() if metric.uses_length]
    metric = pick_metric("Measure", keys, "length_metric")
    swept = _swept(visitor, "lengths", visitor.settings, "length")
    if swept is None:
        st.empty()  # in the chart's place, so that what follows stays where it is
        return
    labels = {result.name: short_name(comparison, result) for result in comparison.results}
    figure = comparison_charts.along(swept.table, labels, metric, "List length")
    chosen = min(visitor.settings.length, comparison.data.items)
    chart(figure.add_vline(chosen, line={"dash": "dot", "color": "gray"}), "lengths")


def _sweep(visitor: Session) -> None:
    section(
        "Turn one knob",
        "See how the results move with one setting. These points are measured on the hidden "
        "likes, so picking the best one flatters it; use fair tuning for that.",
    )
    knobs = {f"{m.label}: {p.key}": (m.key, p.key) for m in METHODS.values() for p in m.parameters}
    if visitor.ratings.values is not None:
        knobs["Like threshold"] = "", THRESHOLD
    with st.container(horizontal=True, vertical_alignment="bottom"):
        knob = str(st.selectbox("Setting", list(knobs), width=240, **kept("knob")))
        metric = pick_metric("Measure", METRICS, "sweep_metric")
    method, parameter = knobs[knob]
    settings = visitor.settings
    if method:
        specs = [spec for spec in settings.methods if parse_method(spec).method.key == method]
        settings = replace(settings, methods=tuple(specs[:1] or [method]))
    with st.container():
        if swept := _swept(visitor, "sweep", settings, parameter, "Sweep"):
            labels = {spec: parse_method(spec).label for spec in swept.table["method"]}
            values = swept.table["value"]
            wide = min(values) > 0 and max(values) > 100 * min(values)
            chart(comparison_charts.along(swept.table, labels, metric, knob, log=wide), "sweep")
            say(st.caption, *swept.notes)
            download(
                "Sweep as CSV", partial(exports.table_bytes, swept.table, ".csv", ""), "sweep.csv"
            )


def _tuning(visitor: Session, comparison: Findings) -> None:
    section(
        "Fair tuning",
        "Each method tries its settings on a part of the likes it may learn from, never on the "
        "hidden ones. All pages then show the tuned methods.",
    )

    def tune(metric: str | None) -> None:
        visitor.change(tune=metric)
        comparison_job.approve(visitor)

    if goal := comparison.settings.tune:
        chosen = {
            f"{result.label}: {key}": [values[key] for values in result.parameters]
            for result in comparison.results
            for key in result.tuned
        }
        if chosen:
            st.markdown(f"Tuned for **{metric_name(goal)}**. The values chosen:")
            grid({"Seed": list(comparison.run_seeds)} | chosen, width="content")
        else:
            st.markdown("Nothing was tuned: you have set every parameter yourself.")
        st.button("Stop tuning", on_click=tune, args=[None])
    elif any(parse_method(spec).open_parameters for spec in visitor.settings.methods):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            metric = pick_metric("Tune for", METRICS, "tune_metric")
            st.button("Tune fairly", type="primary", on_click=tune, args=[metric])
    else:
        tunable = ", ".join(method.label for method in METHODS.values() if method.parameters)
        st.markdown(f"Nothing is left to tune. These methods have settings: {tunable}.")


show(state.session())
