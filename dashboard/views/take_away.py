"""Take away: the sheets that a shop sends out, starting from the advice."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any
from uuid import uuid4

import streamlit as st

from csi_core.likes.threshold import terms_of
from csi_core.methods import METHODS
from csi_core.results import verdict
from csi_core.results.advice import Case, spec_of
from csi_core.results.findings import Findings
from csi_core.results.naming import full_name, method_name
from csi_core.saving.workbook import cell_count
from csi_core.words import Terms, counted
from csi_core.workflow import sheets
from csi_core.workflow.sheets import KINDS, Offers, SheetKind, SheetOptions, SheetSet, SheetSource
from dashboard.controls import name_lookup, never_recommend
from dashboard.controls.doubts import show_doubts
from dashboard.controls.downloads import large_download
from dashboard.controls.fields import kept, open_tab
from dashboard.controls.widgets import grid
from dashboard.jobs import comparison_job, runner
from dashboard.markup import say
from dashboard.session import state
from dashboard.session.state import Session

_FIRST_ROWS, _MOST_OFFERS = 8, 1000
_SLOT = "sheet"
_DOUBLE_CLICK_SECONDS = 0.6


def show(session: Session) -> None:
    st.title("Sheets to take away", anchor=False)
    terms = terms_of(session.ratings)
    with st.container():
        comparison = comparison_job.for_the_data_in_use(session)
        if comparison:
            headline = verdict.judge(comparison).headline
            say(st.caption, f"The advice on {comparison.data.name}: {headline}.")
            show_doubts(comparison.doubts)
    options = _options(session, comparison, *st.columns(2))
    if (restrictions := never_recommend.choose(session, terms, *st.columns(2))) is None:
        return
    kinds = {terms(kind.tab): kind for kind in KINDS.values() if kind.tab}
    label, tab = open_tab(f"sheets {terms.person}", kinds)
    # A method is fitted once, however often its sheet changes.
    learnt = name_lookup.data_key(session), options.method, options.repeats
    fitted: dict[object, Any] = session.remembered("fitted for sheets", learnt, dict)
    with tab:
        source = SheetSource(session.experiment(), restrictions, comparison, True, fitted)
        _sheet(session, kinds[label], source, options)


def _options(session: Session, comparison: Findings | None, left: Any, right: Any) -> SheetOptions:
    """Without advice, the method is empty until the visitor picks one. New advice starts the
    controls afresh."""
    settings = session.settings
    if comparison:
        start = SheetOptions.advised(comparison)
        results = [r for r in comparison.results if r.method in METHODS and not r.outside]
        names = {spec_of(result): full_name(comparison, result) for result in results}
        if Case(comparison).advice and start.method.partition(":")[0] in METHODS:
            names[start.method] = (
                f"{names.get(start.method, method_name(start.method))}, as advised"
            )
    else:
        start = SheetOptions("", settings.length, settings.repeats)
        specs = session.experiment().fitting(settings) if settings.repeats else settings.methods
        names = {spec: method_name(spec, with_values=True) for spec in specs}
    with left:
        method = kept(
            st.selectbox,
            "Method",
            f"sheet method {session.data_token} {start.method} {list(names)}",
            start.method,
            options=list(names),
            format_func=names.__getitem__,
            placeholder="Wait for the advice, or choose",
        )
    with right:
        label = f"{terms_of(session.ratings).items.capitalize()} in a list"
        key = f"sheet length {session.data_token} {start.length}"
        length = kept(st.number_input, label, key, start.length, min_value=1)
    return replace(start, method=method or "", length=length)


def _pick_item(session: Session, source: SheetSource, none: str | None) -> str | None:
    """From those on offer, the most popular first. `none` is what no choice stands for."""
    (names, directory), network = name_lookup.items(session), source.experiment.network
    query = st.text_input("Search", width=240) if directory.needs_search else ""
    barred = set(
        network.item_ids[source.restrictions.excluded if none else ~source.restrictions.offered]
    )
    options = [item for item in directory.options(query) if item not in barred]
    return kept(
        st.selectbox,
        source.terms.item.capitalize(),
        f"sheet item {none} {session.data_token} {query}",
        None if none else next(iter(options), None),
        options=options,
        format_func=names.__getitem__,
        placeholder=none or "Nothing matches",
        filter_mode="contains",
        width=420,
        **{"index": None} if none else {},
    )


def _size(session: Session, source: SheetSource) -> int:
    label, how = source.terms.people.capitalize(), {"min_value": 1, "step": 10, "width": 150}
    return kept(st.number_input, label, "audience size", SheetOptions.people, **how)


def _by_visit(session: Session, source: SheetSource) -> bool:
    has_baskets = partial(sheets.has_baskets, source.experiment.network)
    if not session.remembered("baskets", name_lookup.data_key(session), has_baskets):
        return False
    tip = "Count only what was taken at the same time, as in one basket."
    return kept(st.toggle, "Count by visit", "by visit", False, help=tip)


# The control of each option that only some sheets have.
_CONTROLS: dict[str, Callable[[Session, SheetSource], Any]] = {
    "offer": lambda session, source: _pick_item(session, source, None),
    "item": lambda session, source: _pick_item(session, source, f"Every {source.terms.item}"),
    "people": _size,
    "sure": lambda *_: not kept(st.toggle, "Also pairs that may be luck", "unsure pairs", False),
    "by_visit": _by_visit,
}


def _sheet(session: Session, kind: SheetKind, source: SheetSource, options: SheetOptions) -> None:
    if names := [name for name in kind.options if name in _CONTROLS]:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            options = replace(options, **{name: _CONTROLS[name](session, source) for name in names})
    if "method" in kind.options and not options.method:
        st.info("This sheet needs a method.")
        return
    if "offer" in kind.options and options.offer is None:
        return
    key = kind.key, source.restrictions, source.comparison, options
    job = runner.Job(_SLOT, key, sheets.making(kind, source, options))
    if not (sheet_set := runner.result(session, job)):
        return
    count, words = len(next(iter(sheet_set.table.values()))), st.container()
    if sheet_set.offers and sheet_set.offers.most_first:
        words, table = words.columns(2, gap="medium")
        with table:
            _offered_most(session, sheet_set.offers, source.terms, key)
    with words:
        sentence = [sheet_set.offers.sentence(source.terms)] if sheet_set.offers else []
        said = " ".join([sheet_set.purpose, *sentence]), " ".join(source.restrictions.notes)
        say(st.markdown, *filter(None, said))
        show_doubts(sheet_set.doubts)
    if not count:
        return
    _preview(sheet_set)
    with st.container(horizontal=True, vertical_alignment="center"):
        _download(session, sheet_set, "Excel", f"{kind.key}.xlsx", type="primary")
        _download(session, sheet_set, "CSV", f"{kind.key}.csv")
        shown = f"The first {_FIRST_ROWS} of " if count > _FIRST_ROWS else ""
        st.caption(f"{shown}{counted(count, 'row')}. The Excel file explains the columns.")
    if "newcomers" in sheet_set.sheets:
        newcomers = replace(sheet_set, sheets={"newcomers": sheet_set.sheets["newcomers"]})
        st.markdown("**For newcomers**, who are not in the data. The Excel file has it too.")
        _preview(newcomers)
        _download(session, newcomers, "Newcomers as CSV", "newcomers.csv")
    with st.expander("Make this sheet from the command line"):
        st.code(sheets.repeating(kind, source, options), "bash", wrap_lines=True)


def _offered_most(session: Session, offers: Offers, terms: Terms, sheet: object) -> None:
    """A click tells only its row, so each sheet has a table of its own."""
    titles, people, names = zip(*offers.most_first[:_MOST_OFFERS], strict=True)
    key, _ = session.remembered("offers", sheet, lambda: (f"offers-{uuid4().hex}", names))
    columns = {
        "title": st.column_config.Column("Offered most"),
        "people": st.column_config.ProgressColumn(
            terms.people.capitalize(), format="%d", min_value=0, max_value=offers.lists
        ),
        "button": st.column_config.ButtonColumn(
            "", width=150, on_click=_exclude, args=(session, key), key=key
        ),
    }
    table = {"title": [*titles], "people": [*people], "button": ["Never recommend"] * len(titles)}
    grid(table, height=min(35 * len(titles) + 38, 230), column_config=columns, key=f"table-{key}")


def _exclude(session: Session, key: str) -> None:
    """The second half of a double click would meet the item that has moved up."""
    _, (shown, names) = session.slots.get("offers", (None, (None, ())))
    last, st.session_state["excluded at"] = st.session_state.get("excluded at"), time.monotonic()
    if shown == key and not (last and time.monotonic() - last < _DOUBLE_CLICK_SECONDS):
        never_recommend.exclude(session, names[st.session_state[key].row])


def _preview(sheet_set: SheetSet) -> None:
    """Widths that a table found by itself would stay when its rows change."""
    first = {name: column[:_FIRST_ROWS] for name, column in sheet_set.table.items()}
    letters = [max(len(str(cell)) for cell in [name, *cells]) for name, cells in first.items()]
    columns = [st.column_config.Column(width=min(24 + 7 * most, 420)) for most in letters]
    grid(first, height="content", column_config=dict(enumerate(columns, 1)))


def _download(
    session: Session, sheet_set: SheetSet, label: str, file_name: str, **more: str
) -> None:
    make = partial(sheet_set.to_bytes, file_name[file_name.index(".") :])
    key = session.runs[_SLOT].key
    large_download(session, label, make, file_name, cell_count(sheet_set.sheets), key, **more)


show(state.current())
