"""The sidebar's expert settings: the split, the fill and the methods' parameters."""

from functools import partial
from statistics import mode

import streamlit as st

from csi_core.checks import number_text
from csi_core.errors import CsiError
from csi_core.evaluation.settings import LOOKING_AHEAD, SPLITS, Settings
from csi_core.likes.declarations import declared
from csi_core.methods import Choice
from csi_core.results.naming import plain_name
from dashboard.controls.fields import bound
from dashboard.controls.widgets import setting, settings_in
from dashboard.session.state import Session


def show(session: Session) -> None:
    settings, ratings = session.settings, session.ratings
    has = {None: True, "times": ratings.times is not None, "dates": ratings.has_dates}
    splits = {"file"} if session.test else SPLITS.keys() - {"file"} if has["times"] else {"random"}
    splits = set(LOOKING_AHEAD) if settings.repeats else splits
    setting(session, "split", options=[s for s in SPLITS if s in {*splits, settings.split}])
    # "Find the best" tunes. Tuning that came with a link or a saved comparison can be ended here.
    left_out = {"split", *settings.unused} | (set() if settings.tune else {"tune"})
    for name in settings_in("expert"):
        if name not in left_out and has[declared(Settings)[name].needs]:
            setting(session, name)


def parameters(session: Session, choices: list[Choice]) -> None:
    if any(choice.method.parameters for choice in choices):
        st.markdown("**Parameters**")
    for index, choice in enumerate(choices):
        twins_before = sum(each.method is choice.method for each in choices[:index])
        for parameter in choice.method.parameters:
            tuned = session.settings.tune and parameter in choice.open_parameters
            by_seed = _tuned_values(session, choice, parameter.key) if tuned else []
            bound(
                st.number_input,
                f"{plain_name(choice.spec)}: {parameter.key}"
                + (" (tuned, unless you change it)" if tuned else ""),
                f"{choice.method.key} {twins_before} {parameter.key}",
                float(mode(by_seed or [choice.values[parameter.key]])),
                partial(_change_parameter, session, choices, index, parameter.key),
                step=1.0 if parameter.whole or parameter.high > 10 else 0.1,
                format="%g",
                help=f"{parameter.meaning} The default is {parameter.default:g}.",
            )
            if len(set(by_seed)) > 1:
                st.caption(f"By seed: {', '.join(map(number_text, by_seed))}.")


def _tuned_values(session: Session, choice: Choice, key: str) -> list[float]:
    results = session.comparison.results if session.comparison and session.is_current else ()
    return [values[key] for r in results if r.name == choice.spec for values in r.parameters]


def _change_parameter(
    session: Session, choices: list[Choice], index: int, key: str, value: float
) -> None:
    method = choices[index].method
    values = choices[index].values | {key: round(value, 10)}
    # Under tuning a value that is set stays fixed, even the default.
    kept = {key, *dict(choices[index].fixed)} if session.settings.tune else set()
    defaults = Choice(method).values
    moved = {k: v for k, v in values.items() if v != defaults.get(k) or k in kept}
    specs = [choice.spec for choice in choices]
    try:
        specs[index] = Choice(method).fixing(moved).spec
    except CsiError as error:
        session.record(notices=(str(error),))
    else:
        session.change(methods=tuple(dict.fromkeys(specs)))
