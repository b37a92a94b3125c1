"""The way from the advice to the sheets."""

import streamlit as st

from dashboard.controls.doubts import VIEWS


def sheets_link() -> None:
    with st.container(key="sheets_link", width="content"):
        st.page_link(VIEWS / "take_away.py", label="Get the sheets", icon=":material/download:")
