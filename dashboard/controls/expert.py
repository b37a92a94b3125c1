"""The sidebar's expert settings: the split, the fill and the methods' parameters."""

from functools import partial
from statistics import mode

import streamlit as st

from csi_core.checks import number_text
from csi_core.errors import CsiError
from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.settings import FILLS, SPLITS
from csi_core.methods import Choice
from dashboard.controls.widgets import bound, metric_name, setting
from dashboard.visitor.state import Session


def show(visitor: Session, choices: list[Choice]) -> None:
    _split(visitor)
    setting(
        visitor,
        st.selectbox,
        "Fill up lists",
        "fill",
        options=list(FILLS),
        format_func=FILLS.get,
        help="What a method offers when it knows nothing more about a person, as with a newcomer.",
    )
    _parameters(visitor, choices)


def _split(visitor: Session) -> None:
    settings = visitor.settings
    possible = ["file"] if visitor.test else ["random"]
    if visitor.test is None and visitor.ratings.times is not None:
        possible += ["time", "last"]
    setting(
        visitor,
        st.selectbox,
        "Likes to hide",
        "split",
        options=[kind for kind in SPLITS if kind in (*possible, settings.split)],
        format_func=SPLITS.get,
        help="The methods learn from the other likes, and are judged on finding these. "
        "Hiding by time needs a time column; a test file is added on the Data page.",
    )
    if settings.split == "time" and visitor.ratings.has_dates:
        bound(
            st.text_input,
            "Hide from",
            "split_date",
            settings.split_date or "",
            lambda text: visitor.change(split_date=text.strip() or None),
            placeholder="A date, as 2024-01-31",
            help="The likes from this date on are hidden. Leave it empty to hide a share.",
        )
    if settings.split == "last":
        setting(visitor, st.number_input, "Last likes per user", "last_n", min_value=1)
    elif settings.split != "file" and settings.cut is None:
        share = "The share of the likes that is hidden: 0.1 is a tenth."
        setting(
            visitor,
            st.number_input,
            "Test fraction",
            "test_fraction",
            step=0.05,
            format="%g",
            help=share,
        )


def _parameters(visitor: Session, choices: list[Choice]) -> None:
    for index, choice in enumerate(choices):
        for parameter in choice.method.parameters:
            tuned = visitor.settings.tune and parameter in choice.open_parameters
            by_seed = _tuned_values(visitor, choice, parameter.key) if tuned else []
            bound(
                st.number_input,
                f"{choice.method.label}: {parameter.key}"
                + (" (tuned, unless you change it)" if tuned else ""),
                f"{choice.method.key} {index} {parameter.key}",
                mode(by_seed or [choice.values[parameter.key]]),
                partial(_change_parameter, visitor, choices, index, parameter.key),
                step=1.0 if parameter.whole or parameter.high > 10 else 0.1,
                format="%g",
                help=f"{parameter.meaning} The default is {parameter.default:g}.",
            )
            if len(set(by_seed)) > 1:
                st.caption(f"By seed: {', '.join(map(number_text, by_seed))}.")
    setting(
        visitor,
        st.selectbox,
        "Tune parameters for",
        "tune",
        options=list(METRICS),
        index=None,
        placeholder="No tuning",
        format_func=metric_name,
        help="Parameters that you have not set are chosen without looking at the hidden likes.",
    )


def _tuned_values(visitor: Session, choice: Choice, key: str) -> list[float]:
    results = visitor.comparison.results if visitor.comparison and visitor.is_current else ()
    return [values[key] for r in results if r.name == choice.spec for values in r.parameters]


def _change_parameter(
    visitor: Session, choices: list[Choice], index: int, key: str, value: float
) -> None:
    method = choices[index].method
    values = choices[index].values | {key: round(value, 10)}
    # Under tuning a value that is set stays fixed, even the default.
    kept = {key, *dict(choices[index].fixed)} if visitor.settings.tune else set()
    moved = {
        p.key: values[p.key]
        for p in method.parameters
        if values[p.key] != p.default or p.key in kept
    }
    specs = [choice.spec for choice in choices]
    try:
        specs[index] = Choice(method).fixing(moved).spec
    except CsiError as error:
        visitor.notices = [str(error)]
    else:
        visitor.change(methods=tuple(dict.fromkeys(specs)))
