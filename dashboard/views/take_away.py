"""Take away: the sheets that a shop sends out, starting from the advice."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial

import streamlit as st

from csi_core.compute.progress import Progress
from csi_core.likes.threshold import terms_of
from csi_core.methods import METHODS, parse_method
from csi_core.results import verdict
from csi_core.results.advice import Case
from csi_core.results.findings import Findings
from csi_core.results.naming import full_name, method_name, plain_name
from csi_core.saving.workbook import cell_count
from csi_core.sheets import items, people
from csi_core.sheets.book import Book, SheetSource
from csi_core.sheets.recipe import Recipe, spec_of
from csi_core.sheets.recommending import Lister
from csi_core.words import counted
from csi_core.workflow import estimates
from csi_core.workflow.task import Task
from dashboard.controls import name_lookup, never_recommend
from dashboard.controls.doubts import show_doubts
from dashboard.controls.downloads import large_download
from dashboard.controls.fields import kept, open_tab
from dashboard.controls.widgets import grid
from dashboard.jobs import comparison_job, runner
from dashboard.markup import say
from dashboard.session import state
from dashboard.session.state import Session

_FIRST_ROWS = 8
_SLOT = "sheet"


def show(session: Session) -> None:
    st.title("Sheets to take away", anchor=False)
    terms = terms_of(session.ratings)
    with st.container():
        comparison = comparison_job.for_the_data_in_use(session)
        if comparison:
            headline = verdict.judge(comparison).headline
            say(st.caption, f"The advice on {comparison.data.name}: {headline}.")
            show_doubts(comparison.doubts)
    left, right = st.columns(2, gap="medium")
    with left:
        recipe = _recipe(session, comparison)
    with right:
        stock = never_recommend.choose(session, terms)
    if stock is None:
        return
    source = SheetSource(session.experiment(), stock, comparison, for_people=True)
    parts = {
        f"For each {terms.person}": _for_each_person,
        "Who to offer this to": _audience,
        "Goes with": _goes_with,
    }
    label, tab = open_tab(f"sheets {terms.person}", parts)
    with tab:
        parts[label](session, source, recipe)


def _recipe(session: Session, comparison: Findings | None) -> Recipe:
    """Without advice, the method is empty until the visitor picks one. New advice starts the
    controls afresh."""
    settings = session.settings
    if comparison:
        start, advised = Recipe.advised(comparison), Case(comparison).advised
        names = {
            spec_of(result): full_name(comparison, result) + ", as advised" * (result is advised)
            for result in comparison.results
            if result.method in METHODS and not result.outside
        }
    else:
        start = Recipe("", settings.length, settings.repeats)
        specs = list(
            session.experiment().fitting(settings) if settings.repeats else settings.methods
        )
        names = {spec: method_name(spec, with_values=True) for spec in specs}
    specs, noun = list(names), terms_of(session.ratings).items.capitalize()
    with st.container(horizontal=True):
        method = kept(
            st.selectbox,
            "Method",
            f"sheet method {session.data_token} {start.method} {specs}",
            start.method,
            options=specs,
            format_func=names.__getitem__,
            placeholder="Wait for the advice, or choose",
        )
        key = f"sheet length {session.data_token} {start.length}"
        length = kept(
            st.number_input, f"{noun} in a list", key, start.length, min_value=1, width=150
        )
    return replace(start, method=method or "", length=length)


def _for_each_person(session: Session, source: SheetSource, recipe: Recipe) -> None:
    def make(lister: Lister, progress: Progress) -> Book:
        return people.for_each_person(lister, source, recipe, progress)

    if book := _from_method(session, source, recipe, "lists", make):
        _offer(session, source, book, "lists")
        newcomers = replace(book, sheets={"newcomers": book.sheets["newcomers"]})
        st.markdown("**For newcomers**, who are not in the data. The Excel file has it too.")
        _preview(newcomers)
        _download(session, newcomers, "Newcomers as CSV", "newcomers.csv")


def _audience(session: Session, source: SheetSource, recipe: Recipe) -> None:
    with st.container(horizontal=True):
        item = _pick_item(session, source, "audience", None)
        label, usual = source.terms.people.capitalize(), people.AUDIENCE_SIZE
        size = kept(st.number_input, label, "audience size", usual, min_value=1, step=10, width=150)
    if item is None:
        return
    if source.comparison and recipe.method and not parse_method(recipe.method).method.personal:
        recipe = Recipe.advised(source.comparison, personal=True)
        stand_in = plain_name(recipe.method)
        st.caption(f"Bestsellers cannot tell who would want it, so this comes from {stand_in}.")

    def make(lister: Lister, progress: Progress) -> Book:
        return people.audience(lister, source, item, size, progress)

    if book := _from_method(session, source, replace(recipe, length=1), (item, size), make):
        _offer(session, source, book, "audience")


def _goes_with(session: Session, source: SheetSource, recipe: Recipe) -> None:
    experiment = source.experiment
    with st.container(horizontal=True, vertical_alignment="bottom"):
        item = _pick_item(session, source, "together", f"Every {source.terms.item}")
        unsure = kept(st.toggle, "Also pairs that may be luck", "unsure pairs", False)
        has_baskets = partial(items.has_baskets, experiment.network)
        by_visit = session.remembered(
            "baskets", name_lookup.data_key(session), has_baskets
        ) and kept(
            st.toggle,
            "Count by visit",
            "by visit",
            False,
            help="Count only what was taken at the same time, as in one basket.",
        )

    def make(run: Progress) -> Book:
        return items.goes_with(
            source, recipe.length, item, by_visit=by_visit, only_sure=not unsure, progress=run
        )

    key = source.stock, source.comparison, recipe.length, item, by_visit, unsure
    needs = partial(estimates.of_pairs, experiment, recipe.length)
    task = Task("Counting the pairs", needs, make)
    if book := runner.result(session, runner.Job(_SLOT, key, task)):
        _offer(session, source, book, "goes_with")


def _pick_item(session: Session, source: SheetSource, sheet: str, none: str | None) -> str | None:
    """From those on offer, the most popular first. `none` is what no choice stands for."""
    (names, directory), network = name_lookup.items(session), source.experiment.network
    query = st.text_input("Search", width=240) if directory.needs_search else ""
    barred = set(network.item_ids[source.stock.excluded if none else ~source.stock.offered])
    options = [item for item in directory.options(query) if item not in barred]
    return kept(
        st.selectbox,
        source.terms.item.capitalize(),
        f"{sheet} item {session.data_token} {query}",
        None if none else next(iter(options), None),
        options=options,
        format_func=names.__getitem__,
        placeholder=none or "Nothing matches",
        filter_mode="contains",
        width=420,
        **{"index": None} if none else {},
    )


def _from_method(
    session: Session,
    source: SheetSource,
    recipe: Recipe,
    key: Hashable,
    make: Callable[[Lister, Progress], Book],
) -> Book | None:
    """The method is fitted once, however often the sheet changes."""
    if not recipe.method:
        st.info("This sheet needs a method.")
        return None
    learnt = name_lookup.data_key(session), recipe.method, recipe.repeats
    fitted: list[Lister] = session.remembered("sheet lister", learnt, list)

    def work(run: Progress) -> Book:
        progress = run
        if not fitted:
            lister, progress = recipe.fitted(source.experiment, run)
            fitted.append(lister)
        return make(fitted[0], progress)

    needs = partial(estimates.of_sheet, source.experiment, recipe.method, recipe.length)
    key = source.stock, source.comparison, recipe, key
    return runner.result(session, runner.Job(_SLOT, key, Task("Making the sheet", needs, work)))


def _offer(session: Session, source: SheetSource, book: Book, file_stem: str) -> None:
    count = len(next(iter(book.table.values())))
    say(st.markdown, " ".join([book.purpose, *source.stock.notes]))
    show_doubts(book.doubts)
    if not count:
        return
    _preview(book)
    with st.container(horizontal=True, vertical_alignment="center"):
        _download(session, book, "Excel", f"{file_stem}.xlsx", type="primary")
        _download(session, book, "CSV", f"{file_stem}.csv")
        shown = f"The first {_FIRST_ROWS} of " if count > _FIRST_ROWS else ""
        st.caption(f"{shown}{counted(count, 'row')}. The Excel file explains the columns.")


def _preview(book: Book) -> None:
    """Widths that a table found by itself would stay when its rows change."""
    first = {name: column[:_FIRST_ROWS] for name, column in book.table.items()}
    letters = [max(len(str(cell)) for cell in [name, *cells]) for name, cells in first.items()]
    columns = [st.column_config.Column(width=min(24 + 7 * most, 420)) for most in letters]
    grid(first, height="content", column_config=dict(enumerate(columns, 1)))


def _download(session: Session, book: Book, label: str, file_name: str, **more: str) -> None:
    make = partial(book.to_bytes, file_name[file_name.index(".") :])
    key = session.runs[_SLOT].key
    large_download(session, label, make, file_name, cell_count(book.sheets), key, **more)


show(state.current())
