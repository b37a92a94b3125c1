"""How it works: the correction on the data's own titles, the paper's example, and a glossary."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from csi_core.errors import CsiError
from csi_core.evaluation.metrics import REPORTED
from csi_core.likes.network import Network
from csi_core.likes.threshold import terms_of
from csi_core.methods import METHODS
from csi_core.results.naming import method_name
from csi_core.workflow import exploring
from csi_core.workflow.exploring import papers_example
from dashboard.charts import example_charts, match_cards
from dashboard.controls import name_lookup, seeing
from dashboard.controls.fields import kept
from dashboard.controls.widgets import chart, section
from dashboard.jobs import runner
from dashboard.markup import markdown, say
from dashboard.session import state
from dashboard.session.state import Session

USERS, ITEMS, LIKES = papers_example.USERS, papers_example.ITEMS, papers_example.LIKES
MEASURE_SYMBOLS = (
    "$m$ users, $n$ items, lists of $L$; $c_i$ lists hold item $i$; user $u$ has $t_u$ test "
    "links, which are the hidden likes; $p_i$ is item $i$'s share of the test links of those who "
    "could be offered it."
)
METHOD_SYMBOLS = (
    "$a_{ui}$ is 1 when user $u$ likes item $i$; $k$ is a number of likes; $c_{uv}$ is the cosine "
    r"between two users. With a similarity $s$, $\text{score}(u,i)=\sum_j s_{ij}\,a_{uj}$."
)


def show(session: Session) -> None:
    st.html(match_cards.STYLE)
    st.title("How it works", anchor=False)
    with st.container():
        try:
            _on_real_titles(session, session.experiment().network)
        except CsiError as error:  # the rest of the page needs no data
            say(st.error, str(error))
    _papers_example()
    _glossary()


def _on_real_titles(session: Session, network: Network) -> None:
    key, task = name_lookup.data_key(session), exploring.correcting(network)
    if not (correction := runner.result(session, runner.Job("examples", key, task, spare=True))):
        return
    terms = terms_of(session.ratings)
    item = seeing.chosen_item(session, "example") or correction.opening
    matches = exploring.matches_of(network, item)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seeing.item_menu(session, "example", f"Somebody {terms.liked} this. What next?", item)
        for example in correction.clearest:
            label = markdown(exploring.short_title(network.titles.get(example, example)))
            kind: Any = "primary" if example == item else "secondary"
            choose = partial(seeing.choose_item, session, "example", example)
            st.button(label, f"example {example}", on_click=choose, type=kind)
    if correction.items and not correction.examples:
        st.caption(
            "Any data gives matches. The page Compare tells whether a method beats the bestsellers."
        )
    if len(matches.others):
        st.html(match_cards.cards(matches, terms))
    else:
        say(st.info, f"Nobody who {terms.liked} {matches.title} {terms.liked} anything else.")
    st.markdown(f"**Overall.** {markdown(correction.overall(terms))}")
    if price := correction.price(terms):
        st.markdown(f"**The price.** {markdown(price)}")
    if len(matches.others):
        section(
            "From one way to both ways",
            terms(
                "Drag the slider. On the left only the forward bar counts, so bestsellers win. On "
                "the right only the backward bar counts, so rare items win. The order can differ "
                "from the bars, because a person with few likes counts for more than one with many."
            ),
        )
        seeing.scripted("slider", match_cards.slider(matches, terms))


def _papers_example() -> None:
    section(
        "A network small enough to see",
        "This is the paper's example: six people (u) and three items (o), where a line is a like. "
        "Switch likes on and off, and watch the numbers follow.",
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
    worked = papers_example.work_out(likes)
    outcome.info(_outcome(worked, user))
    _heat_maps(worked, likes[user])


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


def _outcome(worked: papers_example.Worked, user: int) -> str:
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


def _heat_maps(worked: papers_example.Worked, liked: np.ndarray) -> None:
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


show(state.current())
