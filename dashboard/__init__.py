"""The Streamlit and Plotly front end. It calls csi_core and holds no mathematics."""
