"""Results as figures and tables. No Streamlit calls, so the HTML report shares them."""
