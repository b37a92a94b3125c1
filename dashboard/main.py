"""Navigation, and what surrounds every page."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import streamlit as st

from csi_core.errors import CsiError
from csi_core.reading.demo import DEMO_CREDIT
from dashboard.controls import data_retention, doubts, downloads, sidebar
from dashboard.jobs import comparison_job, ratings_job, runner, saved_file_job, search_job
from dashboard.markup import say
from dashboard.session import address, state, tab

STYLE = Path(__file__).with_name("style.css")
LOGO = Path(__file__).with_name("logo.svg")
PAGES = {  # the file's name is the page's address
    "compare": "Compare",
    "explore": "Explore",
    "data": "Data",
    "recommendations": "Recommendations",
    "take_away": "Take away",
    "who_wins": "Who wins where",
    "your_study": "Your study",
    "trade_offs": "Trade-offs",
    "how_it_works": "How it works",
    "paper": "The paper",
}
EVERYDAY = ("compare", "explore", "data", "recommendations", "take_away")  # the others share a menu


def main() -> None:
    st.set_page_config("CSI Lab", "🧭", layout="wide")  # a Material icon is fetched from Google
    pages = {
        name: st.Page(doubts.VIEWS / f"{name}.py", title=title, url_path=name.replace("_", "-"))
        for name, title in PAGES.items()
    }
    menus = {
        "": [page for name, page in pages.items() if name in EVERYDAY],
        "More": [page for name, page in pages.items() if name not in EVERYDAY],
    }
    page = st.navigation(menus, position="top")
    st.html(STYLE)
    st.logo(LOGO.read_text(encoding="utf-8"), size="large")
    with _messages_not_tracebacks():
        if session := tab.session():
            _show(session, page, pages["data"])
            tab.end_page(session)


def _show(session: state.Session, page: st.Page, data_page: st.Page) -> None:
    runner.begin_page(session)
    session.downloads.clear()
    address.follow(session)
    history = st.container(key="history")
    with st.container():
        saved_file_job.open_what_is_waiting(session)
        ratings_job.read_what_is_waiting(session)
    doubts.follow_upload(session, page.url_path)
    search_job.take_in(session)
    comparison_job.keep_up(session)
    with history:
        address.write(session, page.url_path)
    on_data_page = page.url_path == data_page.url_path  # which tells of a refused file itself
    if session.found.lost and not (session.chosen.unread and on_data_page):
        say(st.warning, *session.found.notices)
        _refused_file(session, data_page)
        data_retention.show_what_is_lost(session)
        return
    with st.sidebar:
        sidebar.show(session)
    notices = st.container()
    shown = len(session.found.notices)
    with notices:
        say(st.warning, *session.found.notices)
        if not on_data_page:
            _refused_file(session, data_page)
    with st.container(key="page"), _messages_not_tracebacks():
        page.run()
    with st.container(key="download_status"), _messages_not_tracebacks():
        downloads.deliver(session, page.url_path)
    if session.is_demo:
        st.caption(DEMO_CREDIT)
    with notices:
        say(st.warning, *session.found.notices[shown:])
        runner.show_the_others(session)


def _refused_file(session: state.Session, data_page: st.Page) -> None:
    if session.found.read_error:
        meanwhile = "" if session.found.lost else f" Still showing {session.ratings.report.name}."
        say(st.error, session.found.read_error + meanwhile)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Dismiss", on_click=ratings_job.dismiss, args=[session])
            st.page_link(
                data_page, label="Say how to read it on the Data page", icon=":material/tune:"
            )


@contextmanager
def _messages_not_tracebacks() -> Iterator[None]:
    try:
        yield
    except CsiError as error:
        say(st.error, str(error))
    except Exception:
        # A run that is overtaken can trip over its successor's state. Drawing ends it, unlogged.
        st.error("Something went wrong on this page. Your data and results are kept.")
        logging.getLogger(__name__).exception("A page failed")


if __name__ == "__main__":
    main()
