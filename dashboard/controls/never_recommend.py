"""Choosing the items that leave all lists: by name, by category, or with a file."""

from collections.abc import Hashable
from functools import partial

import streamlit as st

from csi_core.reading import rules
from csi_core.reading.item_list import MOST_MEGABYTES, read_item_list
from csi_core.sheets.stock import Catalogue, Stock
from csi_core.words import Terms
from csi_core.workflow import estimates
from csi_core.workflow.task import Task
from dashboard.controls import name_lookup, uploads
from dashboard.controls.fields import kept
from dashboard.jobs import runner
from dashboard.markup import markdown
from dashboard.session.state import Session, Upload

_SLOT = "excluded list"

Category = tuple[str, str]  # a column and one of its values


def choose(session: Session, terms: Terms) -> Stock | None:
    """None while a dropped list is unread: no sheet may go out without it."""
    experiment, data = session.experiment(), name_lookup.data_key(session)
    make = partial(Catalogue, experiment.ratings, experiment.network)
    catalogue = session.remembered("catalogue", data, make)
    names, directory = name_lookup.items(session)
    key = f"never {session.data_token}"  # in another file the same ID is another item
    query = st.text_input(f"Search the {terms.items}") if directory.needs_search else ""
    picked = kept(
        st.multiselect,
        "Never recommend",
        key,
        [],
        options=list(dict.fromkeys([*directory.options(query), *session.control(key, [])])),
        format_func=lambda item: names.get(item, item),
        placeholder="Sold-out goods, postage…",
        filter_mode="contains",
        select_all=False,
        help="They leave every list, and are still learnt from. No other score moves.",
    )
    grouped = bool(catalogue.categories)
    with st.expander("By category, or from a list" if grouped else "From a list"):
        banned, only = _categories(session, catalogue) if grouped else ([], [])
        label = f"Drop in a list of {terms.items} never to recommend"
        forms = "IDs or titles: one a line, or a column of a table."
        uploads.uploader(session, label, _take, forms, most_mb=MOST_MEGABYTES)
    listed = _listed(session, catalogue, data)
    if listed is None:
        return None

    def stock() -> Stock:
        items = listed[0].union(picked, *(catalogue.in_category(c, [v]) for c, v in banned))
        columns = {column: [v for c, v in only if c == column] for column, _ in only}
        return catalogue.stock(items, rules.rule_texts(columns), listed[1])

    chosen = tuple(picked), tuple(banned), tuple(only), session.control(_list_key(session))
    return session.remembered("stock", (data, chosen), stock)


def _categories(session: Session, catalogue: Catalogue) -> tuple[list[Category], list[Category]]:
    sizes = {
        (column, value): count
        for column, counts in catalogue.categories.items()
        for value, count in counts.most_common(name_lookup.MOST_IN_BROWSER // 10)
    }
    several = len(catalogue.categories) > 1

    def pick(label: str) -> list[Category]:
        key = f"{label} {session.data_token}"
        return kept(
            st.multiselect,
            label,
            key,
            [],
            options=list(dict.fromkeys([*sizes, *session.control(key, [])])),
            format_func=lambda c: f"{f'{c[0]}: ' * several}{c[1]} ({sizes.get(c, 0):,})",
            placeholder="Choose categories",
            filter_mode="contains",
            select_all=False,
        )

    left, right = st.columns(2)
    with left:
        banned = pick("Never from")
    with right:
        return banned, pick("Only from")


def _list_key(session: Session) -> str:
    return f"{_SLOT} {session.data_token}"


def _take(session: Session, upload: Upload) -> None:
    session.set_control(_list_key(session), upload)


def _forget(session: Session) -> None:
    session.set_control(_list_key(session), None)
    session.discard(_SLOT)


def _listed(
    session: Session, catalogue: Catalogue, data: Hashable
) -> tuple[set[str], list[str]] | None:
    upload: Upload | None = session.control(_list_key(session))
    if upload is None:
        return set(), []
    label = markdown(f"Stop using {upload.name}")
    st.button(label, on_click=_forget, args=[session], type="tertiary", icon=":material/close:")
    task = Task(
        "Reading the list",
        partial(estimates.of_reading, [upload.content]),
        lambda _: catalogue.listed(upload.name, read_item_list(upload.content, upload.name)),
    )
    return runner.result(session, runner.Job(_SLOT, (data, upload), task))
