"""Choosing what is left out: the items that leave all lists, and the people who get none.

These choices outlast an upload, since next month's export needs them again. The demo has its own.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from csi_core.errors import CsiError
from csi_core.reading.item_list import MOST_MEGABYTES
from csi_core.reading.rules import rule_text, rule_texts
from csi_core.words import Terms
from csi_core.workflow.sheets import (
    ID_COLUMN,
    Catalogue,
    ListFile,
    Omissions,
    Restrictions,
    reading_list,
)
from dashboard.controls import name_lookup, uploads
from dashboard.controls.fields import kept
from dashboard.jobs import runner
from dashboard.markup import markdown, say
from dashboard.session.state import Session, Upload

_ITEMS, _BANNED, _ONLY = "Never recommend", "Never from", "Only from"
_PEOPLE, _GROUPS = "Do not write to", "Not to anybody with"
_ITEM_FILE, _PEOPLE_FILE = "list of items", "list of people"
_ALL = _ITEMS, _BANNED, _ONLY, _PEOPLE, _GROUPS, _ITEM_FILE, _PEOPLE_FILE
_CHOSEN_ON = "left out first on"


def choose(session: Session, terms: Terms, for_items: Any, for_people: Any) -> Restrictions | None:
    """The two menus go into the given containers. None while a choice cannot be applied: no sheet
    may go out without it."""
    catalogue = _catalogue(session)
    with for_items:
        tip = "They leave every list, and are still learnt from. No other score moves."
        _pick(session, _ITEMS, name_lookup.items(session), "Sold-out goods, postage…", tip)
    with for_people:
        tip = "They get no row in any sheet, and are still learnt from. No other list moves."
        _pick(session, _PEOPLE, _people(session), "Those who opted out", tip)
    with st.expander("Leave out by category, by a column, or with a list"):
        left, right = st.columns(2, gap="medium")
        with left:
            _pick_values(session, _BANNED, catalogue.categories)
            _pick_values(session, _ONLY, catalogue.categories)
            label = f"Drop in a list of {terms.items} never to recommend"
            _uploader(session, _ITEM_FILE, label, "IDs or titles")
        with right:
            _pick_values(session, _GROUPS, catalogue.groups)
            label = f"Drop in a list of {terms.people} not to write to"
            _uploader(session, _PEOPLE_FILE, label, "IDs, names or e-mail addresses")
    with st.container():
        are_read = [_is_read(session, name) for name in (_ITEM_FILE, _PEOPLE_FILE)]
        _say_if_carried_over(session)
        try:
            return _restrictions(session) if all(are_read) else None
        except CsiError as error:
            say(st.error, str(error))
            return None


def current(session: Session) -> Restrictions:
    """For other pages. It draws nothing."""
    try:
        return _restrictions(session)
    except CsiError as error:
        doubt = f"What is left out on Take away cannot be applied. {error}"
        return replace(_catalogue(session).restrictions(), doubts=(doubt,))


def exclude(session: Session, name: str) -> None:
    session.set_control(_key(session, _ITEMS), [*dict.fromkeys([*_value(session, _ITEMS), name])])


def _key(session: Session, name: str) -> str:
    return f"{name} on the demo" if session.is_demo else name


def _value(session: Session, name: str) -> Any:
    return session.control(_key(session, name)) or ()


def _catalogue(session: Session) -> Catalogue:
    make = partial(Catalogue, session.ratings, session.experiment().network)
    return session.remembered("catalogue", name_lookup.data_key(session), make)


def _people(session: Session) -> tuple[dict[str, str], name_lookup.Directory]:
    """With their addresses, by which they opt out, and with those who have no like."""
    ids, details = session.ratings.user_ids, session.ratings.user_details.values()

    def make() -> tuple[dict[str, str], name_lookup.Directory]:
        names = {user: " · ".join([user, *(d[user] for d in details if user in d)]) for user in ids}
        return names, name_lookup.Directory(ids, [*names.values()], np.array([*map(len, ids)]))

    return session.remembered("addressees", name_lookup.data_key(session), make)


def _restrictions(session: Session) -> Restrictions:
    value = partial(_value, session)
    people = [(ID_COLUMN, each) for each in value(_PEOPLE)]
    asked = Omissions(
        (*value(_ITEMS), *(rule_text(*category) for category in value(_BANNED))),
        (file,) if isinstance(file := value(_ITEM_FILE), ListFile) else (),
        _rules(value(_ONLY)),
        _rules([*people, *value(_GROUPS)]),
        (file,) if isinstance(file := value(_PEOPLE_FILE), ListFile) else (),
    )
    make = partial(_catalogue(session).carried_over, asked)
    return session.remembered("restrictions", (name_lookup.data_key(session), asked), make)


def _rules(pairs: Iterable[tuple[str, str]]) -> tuple[str, ...]:
    values = defaultdict(list)
    for column, value in pairs:
        values[column].append(value)
    return rule_texts(values)


def _menu(
    session: Session, label: str, options: Iterable[Any], named: Callable[[Any], str], **more: str
) -> None:
    """What was chosen stays on offer, whatever the data in use."""
    every = list(dict.fromkeys([*options, *_value(session, label)]))
    how = {"options": every, "format_func": named, "filter_mode": "contains", "select_all": False}
    kept(st.multiselect, label, _key(session, label), [], **how, **more)


def _pick(
    session: Session,
    label: str,
    known: tuple[Mapping[str, str], name_lookup.Directory],
    placeholder: str,
    tip: str,
) -> None:
    names, directory = known
    query = st.text_input(f"Search for “{label}”") if directory.needs_search else ""
    options = directory.options(query)
    _menu(session, label, options, lambda id: names.get(id, id), placeholder=placeholder, help=tip)


def _pick_values(session: Session, label: str, columns: Mapping[str, Counter[str]]) -> None:
    sizes = {
        (column, value): count
        for column, counts in columns.items()
        for value, count in counts.most_common(name_lookup.MOST_IN_BROWSER // 10)
    }

    def named(pair: tuple[str, str]) -> str:
        return f"{pair[0]}: {pair[1] or '(empty)'} ({sizes.get(pair, 0):,})"

    if sizes or _value(session, label):
        _menu(session, label, sizes, named, placeholder="Choose some")


def _uploader(session: Session, name: str, label: str, entries: str) -> None:
    def take(session: Session, upload: Upload) -> None:
        session.set_control(_key(session, name), upload)

    forms = f"{entries}: one a line, or a column of a table."
    uploads.uploader(session, label, take, forms, most_mb=MOST_MEGABYTES)


def _is_read(session: Session, name: str) -> bool:
    """Once it is, what it lists takes the upload's place."""
    if not (file := _value(session, name)):
        return True
    label, icon = markdown(f"Stop using {file.name}"), ":material/close:"
    st.button(label, name, on_click=_forget, args=[session, name], type="tertiary", icon=icon)
    if isinstance(file, Upload):
        job = runner.Job(name, file, reading_list(file.name, file.content))
        if (listed := runner.result(session, job)) is None:
            return False
        session.set_control(_key(session, name), listed)
        session.discard(name)
    return True


def _forget(session: Session, *names: str) -> None:
    for name in names:
        session.set_control(_key(session, name), ())
    session.discard(*names)


def _say_if_carried_over(session: Session) -> None:
    """In an unrelated file, the same IDs are other items and people."""
    data, first = (session.data_token, session.ratings.report.name), _value(session, _CHOSEN_ON)
    if not any(_value(session, name) for name in _ALL):
        _forget(session, _CHOSEN_ON)
    elif not first:
        session.set_control(_key(session, _CHOSEN_ON), data)
    elif first[0] != session.data_token:
        with st.container(horizontal=True, vertical_alignment="center"):
            text = f"What you left out for {first[1]} still applies, to the IDs that this data has."
            say(st.info, text)
            st.button("Leave nothing out", on_click=_forget, args=[session, *_ALL])
