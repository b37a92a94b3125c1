"""The sidebar: the file, the three everyday controls, and the expert settings."""

from functools import partial

import streamlit as st

from csi_core.checks import parse_seeds
from csi_core.errors import CsiError
from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.settings import SPLITS
from csi_core.likes.threshold import propose_threshold
from csi_core.methods import METHODS, Choice, parse_methods
from csi_core.reading.demo import DEMO_CREDIT
from csi_core.results.about import filters_text
from dashboard.controls import keeping, uploads
from dashboard.controls.widgets import bound, metric_name, say, setting
from dashboard.visitor import url
from dashboard.visitor.state import Files, Session


def show(visitor: Session) -> None:
    uploads.ratings_uploader(visitor)
    with st.container(border=True, gap="xsmall"):
        _data_in_use(visitor)
    _threshold(visitor)
    setting(
        visitor,
        st.number_input,
        "List length",
        "length",
        min_value=1,
        max_value=url.LONGEST_LIST,
        help="How many items each person is recommended; $L$ in the paper.",
    )
    choices = parse_methods(visitor.settings.methods)
    _methods(visitor, choices)
    with st.expander("Expert settings"):
        _split(visitor)
        _parameters(visitor, choices)
    if visitor.is_demo:
        st.caption(DEMO_CREDIT)


def _data_in_use(visitor: Session) -> None:
    st.text(visitor.ratings.report.name)
    try:
        network = visitor.experiment().network
    except CsiError:
        st.caption("No likes at this threshold and these filters.")
    else:
        users, items = network.shape
        counts = f"{users:,} users, {items:,} items, {len(network):,} likes"
        st.caption(", ".join(filter(None, [counts, filters_text(visitor.settings)])))
    if not visitor.is_demo:
        back = partial(uploads.ask_to_read, visitor, Files())
        st.button("Back to the demo data", on_click=back, type="tertiary", icon=":material/undo:")
    keeping.offer_to_forget(visitor)


def _threshold(visitor: Session) -> None:
    proposal = visitor.remembered(
        "proposal", visitor.files, lambda: propose_threshold(visitor.ratings)
    )
    if proposal.value is None:
        st.caption("There is no rating column, so every row is a like.")
        return
    chosen = visitor.settings.threshold
    bound(
        st.number_input,
        "Like threshold",
        "threshold",
        float(proposal.value if chosen is None else chosen),
        lambda new: visitor.change(threshold=None if new == proposal.value else new),
        step=0.5,
        format="%g",
        help="A rating at or above this counts as a like; the rest are left out.",
    )
    say(st.caption, f"Proposed: {proposal.value:g} ({proposal.reason}).")


def _methods(visitor: Session, choices: list[Choice]) -> None:
    def changed(keys: list[str]) -> None:
        specs = [[c.spec for c in choices if c.method.key == key] or [key] for key in keys]
        visitor.change(methods=tuple(spec for group in specs for spec in group))

    bound(
        st.multiselect,
        "Methods",
        "methods",
        list(dict.fromkeys(choice.method.key for choice in choices)),
        changed,
        options=list(METHODS),
        format_func=lambda key: METHODS[key].label,
        help="\n\n".join(f"**{m.label}**: {m.description}" for m in METHODS.values()),
    )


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
    if settings.split == "last":
        setting(visitor, st.number_input, "Last likes per user", "last_n", min_value=1)
    elif settings.split != "file":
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
    if settings.split == "random":
        bound(
            st.text_input,
            "Split seeds",
            "seeds",
            url.seeds_text(settings.seeds),
            partial(_change_seeds, visitor),
            help="Each number hides other likes. More seeds give steadier figures: try 0-9.",
        )


def _change_seeds(visitor: Session, text: str) -> None:
    try:
        visitor.change(seeds=parse_seeds(text, url.MOST_SEEDS))
    except CsiError as error:
        visitor.notices = [str(error)]


def _parameters(visitor: Session, choices: list[Choice]) -> None:
    for index, choice in enumerate(choices):
        for parameter in choice.method.parameters:
            tuned = visitor.settings.tune and parameter in choice.open_parameters
            bound(
                st.number_input,
                f"{choice.method.label}: {parameter.key}"
                + (" (tuned, unless you change it)" if tuned else ""),
                f"{choice.method.key} {index} {parameter.key}",
                choice.values[parameter.key],
                partial(_change_parameter, visitor, choices, index, parameter.key),
                step=0.1 if parameter.high <= 10 else 50.0,
                format="%g",
                help=f"{parameter.meaning} The default is {parameter.default:g}.",
            )
    setting(
        visitor,
        st.selectbox,
        "Tune parameters for",
        "tune",
        options=list(METRICS),
        index=None,
        placeholder="No tuning",
        format_func=metric_name,
        help="Parameters at their default are chosen without looking at the hidden likes.",
    )


def _change_parameter(
    visitor: Session, choices: list[Choice], index: int, key: str, value: float
) -> None:
    method = choices[index].method
    values = choices[index].values | {key: round(value, 10)}
    moved = {p.key: values[p.key] for p in method.parameters if values[p.key] != p.default}
    specs = [choice.spec for choice in choices]
    try:
        specs[index] = Choice(method).fixing(moved).spec
    except CsiError as error:
        visitor.notices = [str(error)]
    else:
        visitor.change(methods=tuple(dict.fromkeys(specs)))
