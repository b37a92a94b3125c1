"""Compare: the verdict, and then the evidence for it."""

from collections.abc import Sequence
from functools import partial
from html import escape
from typing import Any

import streamlit as st

from csi_core.evaluation.metrics import ACCURACY, METRICS, REPORTED
from csi_core.likes.threshold import terms_of
from csi_core.results import about, verdict
from csi_core.results.findings import Findings
from csi_core.results.naming import method_name, refusals
from csi_core.saving import comparison_file, exports
from csi_core.saving.repeat import command_for
from csi_core.saving.text_report import history_table
from dashboard import markup
from dashboard.charts import comparison_charts, look, result_tables
from dashboard.charts.bars import leaderboard
from dashboard.charts.report import html_report
from dashboard.controls import find_the_best, uploads
from dashboard.controls.doubts import VIEWS, show_doubts
from dashboard.controls.downloads import comparison_download, download
from dashboard.controls.fields import kept, open_tab
from dashboard.controls.thesis import thesis_downloads
from dashboard.controls.widgets import chart, grid, pick_metric, section
from dashboard.jobs import comparison_job
from dashboard.markup import say
from dashboard.session import state


def show(session: state.Session) -> None:
    opened = session.comparison if session.found.opened else None
    terms = opened.terms if opened else terms_of(session.ratings)
    st.title("Which recommender is best?", anchor=False)
    which = "the latest" if (opened or session).settings.splits_by_time else "some"
    st.caption(terms(f"We hide {which} likes, and see which method finds them again."))
    was_current, loading = session.is_current, st.empty()
    if session.comparison is None:  # the browser can fetch Plotly while the methods run
        with loading.container(key="unseen"):
            chart(look.figure([], height=10), "plotly loads")
    comparison = comparison_job.results(session)
    if session.settings.tune and session.is_current and not was_current:
        st.rerun()  # for the sidebar to show the tuned values
    with st.container():
        if comparison:
            _verdict(comparison)
    left, right = st.columns([9, 11], gap="medium")
    with left.container():
        if comparison:
            st.html(leaderboard(comparison))
    if comparison:
        with right:
            _curves(comparison)
        loading.empty()
    with left:
        find_the_best.show(session, comparison)
    if comparison:
        _table(session, comparison)
        _closer_look(comparison)
        _keep(session, comparison)


def _verdict(comparison: Findings) -> None:
    judged, refused = verdict.judge(comparison), refusals(comparison.refused)
    further = [" ".join(sentences) for sentences in judged.further]
    with st.container():
        # Nobody asked for the methods that a search left out.
        show_doubts([*([] if comparison.search else refused), *comparison.doubts])
    with st.container(border=True, key="verdict", gap="xsmall"):
        say(st.subheader, judged.headline, anchor=False)
        say(st.markdown, " ".join(judged.evidence))
        if judged.practice:
            say(st.container(key="practice").markdown, " ".join(judged.practice))
        with st.container(horizontal=True, key="next_steps"):
            st.page_link(VIEWS / "take_away.py", label="Get the sheets", icon=":material/download:")
            if len(comparison.results) > 1:
                icon = ":material/compare_arrows:"
                st.page_link(VIEWS / "who_wins.py", label="Who wins where", icon=icon)
            if further or (comparison.search and refused):
                with st.expander("Why?", type="compact"):
                    say(st.markdown, *further)
                    show_doubts(refused if comparison.search else [])


def _table(session: state.Session, comparison: Findings) -> None:
    spread = " ± is the spread over the seeds." if len(comparison.run_seeds) > 1 else ""
    [(title, keys)] = result_tables.GROUPS.items()
    st.subheader(title, anchor=False)
    _measures(comparison, title, keys)
    with st.container(gap="xxsmall"):
        st.caption(f"★ is the best in its column.{spread} Point at a heading for its meaning.")
        say(st.caption, *result_tables.captions(comparison))
        say(st.caption, _protocol(session, comparison), *about.notes(comparison, comparison.terms))
    if further := result_tables.further_measures(comparison):
        with st.expander("More measures"):
            _measures(comparison, "More measures", further)
    with st.expander("What do these methods do?"):
        for method in result_tables.methods_used(comparison):
            results = [result for result in comparison.results if result.method == method.key]
            given = [r.name.partition(":")[2].replace(",", ", ") for r in results if ":" in r.name]
            values = markup.markdown(f" Here with {'; '.join(given)}.") if given else ""
            st.markdown(f"**{method_name(method.key)}.** {method.description} {values}")


def _measures(comparison: Findings, title: str, keys: Sequence[str]) -> None:
    # The table keeps its first width, so one that was found automatically would cut later names.
    longest = max(map(len, result_tables.row_names(comparison)))
    names = st.column_config.Column(pinned=True, width=min(12 + 6 * longest, 230))
    columns: dict[Any, Any] = {1: names}
    for place, metric in enumerate((REPORTED[key] for key in keys), 2):
        meaning = comparison.terms(metric.explained)
        width = max(
            122 if len(comparison.run_seeds) > 1 else 100,
            round(16 + 5.6 * max(len(comparison.terms(metric.plain)), len(metric.label) + 3)),
        )
        columns[place] = st.column_config.Column(
            width=width, help=f"{meaning}\n\n${metric.formula}$"
        )
    st.dataframe(
        result_tables.sortable(comparison, keys),
        hide_index=True,
        column_config=columns,
        height="content",
        placeholder="–",
        alt=title,
    )


def _protocol(session: state.Session, comparison: Findings) -> str:
    protocol = about.protocol(comparison, comparison.terms)
    if session.is_demo and session.is_current and comparison.run_seeds == state.DEMO_SETTINGS.seeds:
        protocol += " For a quick start the demo has fewer seeds than the usual ten."
    return protocol


def _curves(comparison: Findings) -> None:
    with st.container(gap="xxsmall", key="plot"):
        st.subheader("Precision and recall", anchor=False)
        figure = st.container()
        st.caption(
            comparison.terms(
                "Each line is one method as its lists grow longer: they find more hidden likes, "
                "but hold more misses. The top right is best. The marker is your list length."
            )
        )
        label = "As in the paper: every length, and the axes swapped"
        paper_axes = kept(st.toggle, label, "paper_axes", False)
    with figure:
        chart(comparison_charts.precision_recall(comparison, paper_axes, height=350), "curves")


def _closer_look(comparison: Findings) -> None:
    """Only the open tab is drawn, since every chart slows the page."""
    parts = {"Is the difference real?": _significance}
    if len(comparison.run_seeds) > 1:
        parts["Across seeds"] = _seeds
    if history_table(comparison):
        parts["Newcomers"] = _history
    st.subheader("A closer look", anchor=False)
    label, tab = open_tab("closer_look", parts)
    with tab:
        parts[label](comparison)


def _seeds(comparison: Findings) -> None:
    st.caption(
        comparison.terms("Each seed hides other likes. Lines that never cross mean a steady order.")
    )
    chart(
        comparison_charts.across_seeds(comparison, pick_metric("Measure", METRICS, "seeds_metric")),
        "seeds_chart",
    )


def _significance(comparison: Findings) -> None:
    if leads := result_tables.leaders_pairs(comparison):
        st.caption(
            comparison.terms(
                "The leader is compared with each other method, person by person. “Yes” means "
                "that luck alone would rarely give its lead on both measures (two paired t-tests "
                "at 5%)."
            )
        )
        grid(leads, height="content")
    with st.expander("Every pair, on any measure", expanded=not leads):
        st.caption(
            "Asking about all pairs at once needs stronger evidence for each (Holm's correction), "
            "so this table can say “No” where the one above says “Yes”."
        )
        metric = pick_metric("Measure", ACCURACY, "pairs_metric")
        if pairs := result_tables.pairs(comparison, metric):
            grid(pairs)
        else:
            st.markdown("This needs two methods with a value for the measure.")


def _history(comparison: Findings) -> None:
    terms = comparison.terms
    st.caption(
        terms(
            "When all of a person's likes are hidden, a method has nothing to learn their taste "
            "from. “Fill up lists”, under Expert settings, decides their lists."
        )
    )
    grid(history_table(comparison), width="content")


def _keep(session: state.Session, comparison: Findings) -> None:
    section(
        "Keep and share",
        "The report is for reading. A saved comparison opens here again without the data. "
        "It, the Excel file and the per-user file hold everybody's ID.",
    )
    report = partial(html_report, comparison, session.experiment() if session.is_current else None)
    exported = partial(exports.comparison_bytes, comparison)
    with st.container(horizontal=True):
        download("HTML report", report, "report.html", type="primary")
        download("Save", partial(comparison_file.to_bytes, comparison), "comparison.json")
        download("CSV", partial(exported, ".csv"), "comparison.csv")
        with st.container(width="content"):
            comparison_download(session, comparison, "Excel", "comparison.xlsx")
        with st.container(width="content"):
            comparison_download(session, comparison, "Per-user CSV", "per_user.csv", "per_user")
    thesis_downloads(comparison)
    with st.expander("Repeat this run, or open a saved one"):
        # Streamlit's code block would make every first visit load a 1.5 MB viewer.
        st.html(f'<pre class="command">{escape(command_for(comparison))}</pre>')
        uploads.uploader(session, "Open a saved comparison", uploads.take_saved)


show(state.current())
