"""How it works: the paper's small example to play with, and every method and metric."""

import numpy as np
import streamlit as st

from csi_core.evaluation.metrics import REPORTED
from csi_core.methods import METHODS
from csi_core.paper.example import ITEMS, LIKES, USERS, Worked, work_out
from csi_core.results.naming import method_name
from dashboard.charts import example_charts
from dashboard.controls.fields import kept
from dashboard.controls.widgets import chart, section
from dashboard.session import state

MEASURE_SYMBOLS = (
    "$m$ users, $n$ items, lists of $L$; $c_i$ lists hold item $i$; user $u$ has $t_u$ test "
    "links, which are the hidden likes; $p_i$ is item $i$'s share of the test links of those who "
    "could be offered it."
)
METHOD_SYMBOLS = (
    "$a_{ui}$ is 1 when user $u$ likes item $i$; $k$ is a number of likes; $c_{uv}$ is the cosine "
    r"between two users. With a similarity $s$, $\text{score}(u,i)=\sum_j s_{ij}\,a_{uj}$."
)


def show() -> None:
    st.title("How it works", anchor=False)
    st.markdown(
        "A recommender follows lines: from what you like, to others who like it, to what else "
        f"they like. {method_name('csi')} also asks whether the lines lead back."
    )
    section(
        "A network small enough to see",
        "Six people (u) and three items (o); a line is a like. Switch likes on and off, and "
        "watch the numbers follow.",
    )
    outcome = st.container()
    drawing, switches = st.columns([3, 2], gap="medium")
    with switches:
        likes = _switches()
        with st.container(horizontal=True, vertical_alignment="bottom"):
            user = USERS.index(
                kept(st.selectbox, "Recommend to", "example", USERS[0], options=USERS, width=140)
            )
            st.button("Back to the paper's example", on_click=_reset)
    with drawing:
        chart(example_charts.network(likes, user), "network")
    worked = work_out(likes)
    outcome.info(_outcome(worked, user))
    _heat_maps(worked, likes[user])
    _glossary()


def _glossary() -> None:
    st.subheader("What the names mean", anchor=False)
    with_formulas = kept(st.toggle, "Show the formulas", "formulas", False)
    methods = [(method_name(m.key), m.description, m.formula) for m in METHODS.values()]
    measures = [(f"{m.plain} ({m.label})", m.explained, m.formula) for m in REPORTED.values()]
    parts = ("Methods", METHOD_SYMBOLS, methods), ("Measures", MEASURE_SYMBOLS, measures)
    for column, (title, symbols, entries) in zip(st.columns(2, gap="large"), parts, strict=True):
        column.markdown(f"#### {title}", anchors=False)
        if with_formulas:
            column.caption(symbols)
        column.markdown(
            "\n\n".join(
                f"**{name}.** {meaning}" + (f"\n\n$$\n{formula}\n$$" if with_formulas else "")
                for name, meaning, formula in entries
            )
        )


def _reset() -> None:
    for user, row in zip(USERS, LIKES, strict=True):
        for item, liked in zip(ITEMS, row, strict=True):
            state.current().set_control(f"{user} {item}", bool(liked))


def _switches() -> np.ndarray:
    likes = []
    with st.container(gap="xxsmall"):
        for user, row in zip(USERS, LIKES, strict=True):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.text(f"{user} likes", width=60)
                usual = zip(ITEMS, map(bool, row), strict=True)
                likes.append([kept(st.toggle, item, f"{user} {item}", on) for item, on in usual])
    return np.array(likes)


def _outcome(worked: Worked, user: int) -> str:
    if not worked.candidates[user].any():
        return f"{USERS[user]} already likes every item, so there is nothing to recommend."
    sentences, tied = [], {}
    for method, scores in worked.scores.items():
        best = [ITEMS[item] for item in worked.favourites(method, user)]
        tied[method] = len(best) > 1
        figures = ", ".join(
            f"{ITEMS[item]} {scores[user, item]:.3f}"
            for item in np.flatnonzero(worked.candidates[user])
        )
        pick = f"cannot choose between {' and '.join(best)}" if tied[method] else f"picks {best[0]}"
        sentences.append(f"**{method_name(method.lower())}** {pick} ({figures}).")
    if tied["NBI"] and not tied["CSI"]:
        sentences.append("Looking backward too breaks the tie.")
    return f"For {USERS[user]}: {' '.join(sentences)}"


def _heat_maps(worked: Worked, liked: np.ndarray) -> None:
    with st.container(horizontal=True):
        for title, explanation, matrix in (
            (
                "1. Forward",
                "The share of the liked item's fans' attention that reaches the candidate.",
                worked.forward,
            ),
            (
                "2. Backward",
                "The share that comes back. A popular candidate spreads it thin.",
                worked.backward,
            ),
            (
                "3. Both ways",
                "The square root of forward times backward: high only if both are.",
                worked.corrected,
            ),
        ):
            with st.container(width=320):
                st.markdown(f"**{title}**")
                st.caption(explanation)
                chart(example_charts.heat_map(matrix, liked), title)
    st.caption("A candidate's score is the sum of the outlined cells in its row.")


show()
