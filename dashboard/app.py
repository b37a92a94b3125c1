"""What `csi-dashboard` has Streamlit serve. Streamlit looks for the call of App in the file."""

from pathlib import Path

import streamlit as st

from dashboard import serving

app = st.App(Path(__file__).with_name("main.py"), **serving.AROUND)
