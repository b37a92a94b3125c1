"""Compare: the verdict, and then the evidence for it."""

from functools import partial
from typing import Any

import streamlit as st

from csi_core.evaluation.metrics import ACCURACY, METRICS, PER_LINK
from csi_core.results import about, tables, verdict
from csi_core.results.findings import Findings
from csi_core.results.naming import short_name
from csi_core.saving import comparison_file, exports
from csi_core.saving.repeat import command_for
from csi_core.saving.text_report import history_table
from dashboard import markup
from dashboard.charts import comparison_charts, result_tables
from dashboard.charts.report import html_report
from dashboard.controls import find_the_best, uploads
from dashboard.controls.doubts import show_doubts
from dashboard.controls.thesis import thesis_downloads
from dashboard.controls.widgets import chart, download, grid, kept, pick_metric, section
from dashboard.markup import say
from dashboard.steering import comparison_job
from dashboard.visitor import state


def show(visitor: state.Session) -> None:
    st.title("Which recommender is best on these ratings?", anchor=False)
    st.caption(
        "Some of each person's likes are hidden. Every method learns from the rest and "
        "recommends a list. The more hidden likes its lists find, the more accurate it is."
    )
    was_current = visitor.is_current
    comparison = comparison_job.results(visitor)
    if visitor.settings.tune and visitor.is_current and not was_current:
        st.rerun()  # for the sidebar to show the tuned values
    with st.container():
        if comparison:
            _verdict(comparison)
    find_the_best.show(visitor, comparison)
    if comparison:
        _protocol(visitor, comparison)
        _table(comparison)
        _curves(comparison)
        _closer_look(comparison)
        _keep(visitor, comparison)


def _verdict(comparison: Findings) -> None:
    judged = verdict.judge(comparison)
    with st.container():
        show_doubts([*comparison.refused.values(), *comparison.doubts])
    with st.container(border=True, key="verdict"):
        say(st.subheader, judged.headline, anchor=False)
        words, bars = st.columns([5, 4], gap="medium")
        say(words.markdown, *(" ".join(sentences) for sentences in judged.paragraphs))
        bars.html(comparison_charts.leaderboard(comparison))


def _protocol(visitor: state.Session, comparison: Findings) -> None:
    protocol = about.protocol(comparison)
    if visitor.is_demo and visitor.is_current and comparison.run_seeds == state.DEMO_SETTINGS.seeds:
        protocol += (
            " For a quick start the demo has fewer seeds (ways of hiding) than the usual ten."
        )
    say(st.caption, protocol)
    with st.expander("What do these methods do?"):
        for method in result_tables.methods_used(comparison):
            results = [result for result in comparison.results if result.method == method.key]
            given = [r.name.partition(":")[2].replace(",", ", ") for r in results if ":" in r.name]
            values = markup.markdown(f" Here with {'; '.join(given)}.") if given else ""
            st.markdown(f"**{method.plain} ({method.label}).** {method.description} {values}")


def _table(comparison: Findings) -> None:
    spread = " ± is the spread over the repeats." if len(comparison.run_seeds) > 1 else ""
    section(
        "Every measure",
        f"★ is the best in its column; ↑ means higher is better, ↓ lower.{spread} "
        "Point at a heading for its meaning, or click it to sort.",
    )
    # The table keeps its first width, so one that was found automatically would cut later names.
    names_width = min(25 + 7 * max(len(short_name(comparison, r)) for r in comparison.results), 320)
    for title, keys in result_tables.GROUPS.items():
        columns: dict[Any, Any] = {1: st.column_config.Column(pinned=True, width=names_width)}
        for place, metric in enumerate((METRICS[key] for key in keys), 2):
            meaning = f"{metric.meaning} {metric.direction.capitalize()} is better."
            columns[place] = st.column_config.Column(
                width=127, help=f"{meaning}\n\n${metric.formula}$"
            )
        styled = result_tables.sortable(comparison, keys)
        st.dataframe(
            styled,
            hide_index=True,
            column_config=columns,
            height="content",
            placeholder="–",
            alt=title,
        )
    with st.container():
        say(st.caption, *about.notes(comparison))


def _curves(comparison: Findings) -> None:
    section(
        "Short lists or long ones",
        "A longer list finds more hidden likes, but holds more misses. The further a curve lies "
        "to the top right, the better. The marker is your list length; a band is the spread.",
    )
    paper_axes = st.toggle(
        "The paper's axes",
        help="Precision across, recall up.",
        **kept("paper_axes"),
    )
    chart(comparison_charts.precision_recall(comparison, paper_axes), "curves")


def _closer_look(comparison: Findings) -> None:
    """Only the open tab is drawn, since every chart slows the page."""
    parts = {
        "Across seeds": _seeds,
        "Is the difference real?": _significance,
        "People and items": _breakdowns,
        "People without history": _history,
    }
    st.subheader("A closer look", anchor=False)
    tabs = st.tabs(list(parts), default=list(parts)[1], key="closer_look", on_change="rerun")
    for tab, draw in zip(tabs, parts.values(), strict=True):
        if tab.open:
            with tab:
                draw(comparison)


def _seeds(comparison: Findings) -> None:
    st.caption("Each seed hides other likes. Lines that never cross mean a steady order.")
    if len(comparison.run_seeds) == 1:
        st.markdown("The likes were hidden in one way only, so there is no spread to show.")
        return
    chart(
        comparison_charts.across_seeds(comparison, pick_metric("Measure", METRICS, "seeds_metric")),
        "seeds_chart",
    )


def _significance(comparison: Findings) -> None:
    if leads := result_tables.leaders_pairs(comparison):
        st.caption(
            "The verdict rests on this table. The leader is compared with each other method, "
            "person by person. “Yes” means that luck alone would rarely give its lead on both "
            "measures (two paired t-tests at 5%)."
        )
        grid(leads)
    st.caption(
        "Every pair, on one measure. Asking about all pairs at once needs stronger evidence for "
        "each (Holm's correction), so this table can say “No” where the verdict's says “Yes”."
    )
    if pairs := result_tables.pairs(comparison, pick_metric("Measure", ACCURACY, "pairs_metric")):
        grid(pairs)
    else:
        st.markdown("This needs two methods with a value for the measure.")


def _history(comparison: Findings) -> None:
    st.caption(
        "When all of a person's likes are hidden, a method has nothing to learn their taste from, "
        "as with a new customer. “Fill up lists”, under Expert settings, decides their lists."
    )
    if table := history_table(comparison):
        grid(table, width="content")
    elif comparison.history:
        st.markdown("Everybody with a hidden like also had a like to learn from.")
    else:
        st.markdown("This saved comparison does not say. Run it again to find out.")


def _breakdowns(comparison: Findings) -> None:
    st.caption(
        "People are grouped by how much they have liked, and items by how popular they are. "
        "The long tail of little-known items is the hardest to find."
    )
    users, items = st.columns(2, gap="medium")
    for column, who, keys, table in (
        (users, "People", ACCURACY, tables.by_user_activity),
        (items, "Items", PER_LINK, tables.by_item_popularity),
    ):
        with column:
            metric = pick_metric(f"Measure for {who.lower()}", keys, f"{who} metric")
            axis = f"{who}, by their number of likes"
            chart(comparison_charts.by_group(comparison, table(comparison), metric, axis), who)


def _keep(visitor: state.Session, comparison: Findings) -> None:
    section(
        "Keep and share",
        "A saved comparison opens here again without the data. It, the Excel file and the "
        "per-user file include the users' IDs; the report only if a doubt names one.",
    )
    exported = partial(exports.comparison_bytes, comparison)
    with st.container(horizontal=True):
        download(
            "Save", partial(comparison_file.to_bytes, comparison), "comparison.json", type="primary"
        )
        download("HTML report", partial(html_report, comparison), "report.html")
        download("CSV", partial(exported, ".csv"), "comparison.csv")
        download("Excel", partial(exported, ".xlsx"), "comparison.xlsx")
        download("LaTeX", partial(exported, ".tex"), "comparison.tex")
        download("Per-user CSV", partial(exported, ".csv", "per_user"), "per_user.csv")
    thesis_downloads(comparison)
    uploads.uploader(visitor, "Open a saved comparison", uploads.take_saved)
    with st.expander("Repeat this run from the command line"):
        st.code(command_for(comparison), language=None, wrap_lines=True)


show(state.session())
