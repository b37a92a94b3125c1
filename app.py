"""Start with `streamlit run app.py`, which imports the server and then runs this for each page."""

import streamlit as st

from dashboard import serving

if __name__ == "__main__":
    from dashboard.main import main

    main()
else:
    app = st.App(__file__, **serving.AROUND)
