"""Start with `streamlit run app.py`."""

from dashboard.main import main

main()
